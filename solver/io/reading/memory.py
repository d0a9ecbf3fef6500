"""Save the user's choices for a table, and apply them to later tables with similar headings."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from solver.io.reading.apply.reader import Reading
from solver.io.reading.choices import Choices, TableChoices
from solver.io.reading.mapping import TableMapping
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.columns import chosen_fields
from solver.io.reading.suggest.heading_rows import sheet_with_headings
from solver.io.reading.suggest.shapes import reshaped
from solver.io.reading.vocabulary import folded
from solver.io.tables import Source, Table
from solver.model.errors import InputError

FORMAT, VERSION = "bellroute-choices", 1
MIN_SIMILARITY = 0.7
"""The share of their headings that two tables must have in common."""
MAX_TABLES = 200


@dataclass(frozen=True)
class Remembered:
    """The choices that were made for one table, with the title and headings that identify it."""

    title: str
    headings: list[str]
    choices: TableChoices


SavedChoices = list[Remembered]
"""The saved choices for earlier tables, the newest first."""
_ADAPTER = TypeAdapter(SavedChoices)


def with_choices_saved(reading: Reading | TableMapping, memory: SavedChoices) -> SavedChoices:
    """Add the user's latest choices on how to read their tables to the saved ones.

    `reading` is the result of reading the latest files, and `memory` is the saved list. In the list
    that is returned, new choices replace old ones for the same headings.
    """
    entries = [_entry_for(sheet, reading.report) for sheet in reading.sheets]
    older = [
        old for old in memory if all(_similarity(old, entry.headings) < 1 for entry in entries)
    ]
    if all(entry.choices == TableChoices() for entry in entries):
        return older[:MAX_TABLES]
    # The headings of a table that was left out are of no use, and may be anything.
    newer = [
        entry
        for entry, sheet in zip(entries, reading.sheets, strict=True)
        if sheet.kind != "other" or entry.choices.kind
    ]
    return [*newer, *older][:MAX_TABLES]


def _entry_for(sheet: Sheet, report: ReadingReport) -> Remembered:
    """Collect what the user chose about one sheet, to be saved for similar files.

    That is what the sheet lists, what its columns hold, and the answers to questions about it.
    `report` holds the user's answers.
    """
    choices = report.choices
    fields = {
        sheet.headings[column]: name for column, name in chosen_fields(sheet, choices).items()
    }
    questions = [remark.question for remark in report.remarks if remark.question]
    answers = {
        question.key: question.answer or ""
        for question in questions
        if question.is_settled and question.table == sheet.name
    }
    kind = choices.for_table(sheet.table).kind
    if not kind and choices.roster and sheet.has_riders:
        kind = "roster"
    chosen = TableChoices(kind, fields, answers, tuple(sorted(sheet.barred_fields)))
    return Remembered(sheet.table.title, sheet.original_headings, chosen)


def with_saved_choices_applied(
    tables: Sequence[Table], memory: SavedChoices, choices: Choices
) -> Choices:
    """Return the user's `choices` on how to read these tables, plus saved ones that fit.

    `memory` has the choices for earlier tables. Each table gets those of the one with the most
    similar headings, if it is similar enough.
    """
    recalled = {}
    for table in reshaped(tables) if memory else ():
        saved_headings = (heading for entry in memory for heading in entry.choices.fields)
        headings = sheet_with_headings(table, saved_headings).headings
        best = max(
            memory, key=lambda entry: (_similarity(entry, headings), entry.title == table.title)
        )
        # "Do not read this table" holds only for a table of the same title.
        would_drop_other_table = best.choices.kind == "other" and best.title != table.title
        if (
            _similarity(best, headings) >= MIN_SIMILARITY
            and not would_drop_other_table
            and best.choices != TableChoices()
        ):
            recalled[table.name] = best.choices
    return replace(choices, tables={**recalled, **choices.tables})


def _similarity(remembered: Remembered, headings: list[str]) -> float:
    """Return the share, from 0 to 1, of two tables' headings that they have in common.

    `remembered` is the saved entry for an earlier table, and `headings` are a new table's.
    """
    new_headings, old_headings = set(map(folded, headings)), set(map(folded, remembered.headings))
    share = len(new_headings & old_headings) / len(new_headings | old_headings)
    is_numbered = "column1" in new_headings  # one more column may have moved all the others
    return 0 if is_numbered and share < 1 else share


def to_document(memory: SavedChoices) -> dict[str, Any]:
    """Return `memory`, the user's saved choices on how to read tables, as JSON for a file."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "tables": _ADAPTER.dump_python(memory, mode="json"),
    }


def from_document(document: Any, name: str) -> SavedChoices:
    """Parse a file's JSON into the user's saved choices on how to read tables.

    `name` is the file's name, for the `InputError` that is raised if it is not such a file.
    """
    try:
        if document["format"] == FORMAT and document["version"] > VERSION:
            raise InputError(
                f"{name}: a newer Bellroute wrote this choices file. Upgrade Bellroute to open it."
            )
        return _ADAPTER.validate_python(document["tables"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{name}: this is not a Bellroute choices file. Use a file that was written by "
            "bellroute inspect --save-choices."
        ) from None


def load_saved_choices(path: Path) -> SavedChoices:
    """Read saved choices from a file that `bellroute inspect --save-choices` wrote."""
    data = Source.load(path).data
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        document = None
    return from_document(document, str(path))
