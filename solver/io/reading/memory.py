"""Remember what was chosen for a table, for the next one that has such headings."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from solver.io.reading.choices import Choices, TableChoices
from solver.io.reading.columns import chosen_fields
from solver.io.reading.heading_rows import headed
from solver.io.reading.reader import Reading
from solver.io.reading.shapes import reshaped
from solver.io.reading.vocabulary import folded
from solver.io.tables import Source, Table
from solver.model.errors import InputError

FORMAT, VERSION = "bellroute-choices", 1
LEAST_LIKENESS = 0.7
"""The share of their headings that two tables must have in common."""
MOST_TABLES = 200


@dataclass(frozen=True)
class Remembered:
    title: str
    headings: list[str]
    choices: TableChoices


Memory = list[Remembered]
"""The newest first."""
_ADAPTER = TypeAdapter(Memory)


def remember(reading: Reading, memory: Memory) -> Memory:
    """With what the user settled in this reading, in place of what was held for such tables."""
    choices, fresh = reading.account.choices, []
    settled = [own.question for own in reading.account.remarks if own.question]
    for sheet in reading.sheets:
        fields = {sheet.headings[c]: name for c, name in chosen_fields(sheet, choices).items()}
        if sheet.barred:
            unread = (
                c
                for c in range(len(sheet.headings))
                if c not in sheet.fields and c in sheet.meanings
            )
            fields |= {sheet.headings[column]: "" for column in unread}
        answers = {
            own.key: own.answer or ""
            for own in settled
            if own.is_settled and own.table == sheet.name
        }
        kind = choices.of(sheet.table).kind or (
            "roster" if choices.roster and sheet.has_riders else None
        )
        fresh.append(
            Remembered(sheet.table.title, sheet.own_headings, TableChoices(kind, fields, answers))
        )
    older = [own for own in memory if all(_likeness(own, new.headings) < 1 for new in fresh)]
    has_choices = any(own.choices != TableChoices() for own in fresh)
    # A table that was left out has no use for its headings, which may be anything.
    kept = [
        own
        for own, sheet in zip(fresh, reading.sheets, strict=True)
        if sheet.kind != "other" or own.choices.kind
    ]
    return [*kept * has_choices, *older][:MOST_TABLES]


def recall(tables: Sequence[Table], memory: Memory, choices: Choices) -> Choices:
    """With what was chosen for the most alike of earlier tables."""
    recalled = {}
    for table in reshaped(tables) if memory else ():
        wanted = (heading for own in memory for heading in own.choices.fields)
        headings = headed(table, wanted).headings
        best = max(memory, key=lambda own: (_likeness(own, headings), own.title == table.title))
        drops_another = best.choices.kind == "other" and best.title != table.title
        if (
            _likeness(best, headings) >= LEAST_LIKENESS
            and not drops_another
            and best.choices != TableChoices()
        ):
            recalled[table.name] = best.choices
    return replace(choices, tables={**recalled, **choices.tables})


def _likeness(remembered: Remembered, headings: list[str]) -> float:
    ours, theirs = set(map(folded, headings)), set(map(folded, remembered.headings))
    share = len(ours & theirs) / len(ours | theirs)
    is_numbered = "column1" in ours  # one more column may have moved all the others
    return 0 if is_numbered and share < 1 else share


def to_document(memory: Memory) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "tables": _ADAPTER.dump_python(memory, mode="json"),
    }


def from_document(document: Any, name: str) -> Memory:
    try:
        if document["format"] == FORMAT and document["version"] > VERSION:
            raise InputError(f"{name}: a newer Bellroute wrote it. Upgrade Bellroute to open it.")
        return _ADAPTER.validate_python(document["tables"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{name}: it is not a file of Bellroute's choices.") from None


def load_memory(path: Path) -> Memory:
    data = Source.load(path).data
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        document = None
    return from_document(document, str(path))
