"""Find a table's headings, what it holds, and which column is which."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from solver.io import limits
from solver.io.reading import values
from solver.io.reading.choices import (
    KIND_FIELDS,
    PLACE_FIELDS,
    SCHOOL_FIELDS,
    TIME_FIELDS,
    Choices,
    Kind,
)
from solver.io.reading.headings import Meaning, folded, meaning_of
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS, Row, too_many_rows
from solver.model.wording import listed

SAMPLE_ROWS = 200
MOST_COLUMNS = 1000


@dataclass
class Sheet:
    table: Table
    heading_row: int
    headings: list[str]
    """Each is unique, and none is empty."""
    rows: list[Row]
    meanings: dict[int, Meaning] = field(default_factory=dict)
    kind: Kind = "other"
    columns: dict[str, int] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def texts(self, column: int, most: int | None = None) -> list[str]:
        return [
            cells[column] for _, cells in self.rows[:most] if column < len(cells) and cells[column]
        ]

    def complain(self, cause: str) -> None:
        self.problems.append(f"{self.table.name}, row {self.heading_row}: {cause}.")

    def place_fields(self, prefix: str = "") -> tuple[str, ...]:
        """The fields that give a place, or the school's place; none if there is no whole set."""
        forms = [("longitude", "latitude"), ("position",), ("x", "y")]
        named = (tuple(prefix + name for name in form) for form in forms)
        return next((form for form in named if all(name in self.columns for name in form)), ())

    def says(self, subjects: Sequence[str], attributes: Sequence[str] | None = None) -> bool:
        return any(
            meaning.subject in subjects and (attributes is None or meaning.attribute in attributes)
            for meaning in self.meanings.values()
        )


def sheets_of(tables: Sequence[Table], choices: Choices) -> list[Sheet]:
    sheets = [_headed(table, choices.columns_for(table.name)) for table in tables]
    for sheet in sheets:
        sheet.kind = _kind(sheet)
    if len(sheets) == 2 and sheets[0].kind == sheets[1].kind != "other":
        _tell_apart(sheets)
    for sheet in sheets:
        if sheet.kind == "stops" and (choices.roster or _is_roster(sheet)):
            sheet.kind = "roster"
        sheet.kind = choices.kinds.get(sheet.table.name, sheet.kind)
        _assign_columns(sheet, choices.columns_for(sheet.table.name))
    return sheets


def _headed(table: Table, chosen: dict[str, str]) -> Sheet:
    wanted = {folded(heading) for heading in chosen.values() if heading}

    def likeness(row: Row) -> tuple[int, int]:
        cells = [cell for cell in row[1][:MOST_COLUMNS] if cell]
        known = len(
            {meaning_of(cell) or (folded(cell) in wanted and cell) or None for cell in cells}
            - {None}
        )
        return (known if known > 1 else 0), len(cells)

    heading = max(table.rows[:TITLE_ROWS], key=likeness)
    rows = [row for row in table.rows if row[0] > heading[0] and row[1] != heading[1]]
    if len(rows) > limits.ROWS:
        raise too_many_rows(table.name)
    headings: dict[str, None] = {}
    for column, cell in enumerate(heading[1][:MOST_COLUMNS], start=1):
        headings[cell if cell and cell not in headings else f"{cell} (column {column})".strip()] = (
            None
        )
    sheet = Sheet(table, heading[0], list(headings), rows)
    for column, cell in enumerate(heading[1][: len(headings)]):
        if meaning := meaning_of(cell):
            if meaning.attribute == "position" and not _holds_points(
                sheet.texts(column, SAMPLE_ROWS)
            ):
                meaning = meaning._replace(attribute="address")
            sheet.meanings[column] = meaning
    for name, text in chosen.items():
        if (named := _column_named(sheet, text)) is not None:
            subject, _, attribute = (
                name.partition("_") if name.startswith("school") else ("", "", name)
            )
            sheet.meanings[named] = Meaning(subject, attribute or "id")
    return sheet


def _column_named(sheet: Sheet, heading: str) -> int | None:
    if heading in sheet.headings:
        return sheet.headings.index(heading)
    return next((n for n, own in enumerate(sheet.headings) if folded(own) == folded(heading)), None)


def _holds_points(texts: list[str]) -> bool:
    return 2 * sum(
        len(re.findall(r"\d[.,°]\s?\d", text)) > 1 or text.startswith("POINT") for text in texts
    ) >= len(texts)


def _title(sheet: Sheet) -> str:
    return PurePath(sheet.table.name.rpartition(", sheet ")[2]).stem.lower()


def _kind(sheet: Sheet) -> Kind:
    places = list(PLACE_FIELDS)
    if sheet.says([""], ["trip"]) and not sheet.says(["", "stop", "school"], places):
        return "other"  # a plan's visits
    of_stops = sheet.says(["stop", "student"]) or sheet.says([""], ["personal"])
    if of_stops or (sheet.says([""], places) and sheet.says(["school"], places)):
        return "stops" if len(sheet.meanings) > 1 or len(sheet.headings) > 2 else "other"
    if len(sheet.meanings) > 1 and (
        sheet.says(["", "school"], list(TIME_FIELDS)) or sheet.says(["school"], places)
    ):
        repeats = any(
            len(set(texts := sheet.texts(column))) < len(texts) / 2
            for column, meaning in sheet.meanings.items()
            if meaning in (("school", "itself"), ("school", "id"), ("school", "name"))
        )
        return "stops" if repeats and sheet.says([""], places) else "schools"
    if len(sheet.headings) > 2 and re.search("stop|student|roster|rider", _title(sheet)):
        return "stops"
    if len(sheet.headings) > 2 and "school" in _title(sheet):
        return "schools"
    if sheet.says([""], places):
        return "stops" if sheet.says(["school"]) or sheet.says([""], ["students"]) else "schools"
    return "other"


def _tell_apart(pair: list[Sheet]) -> None:
    """Two tables that look alike but differ in their columns are the schools and the stops."""
    if pair[0].headings != pair[1].headings and not any(
        s.says(["school"], list(PLACE_FIELDS)) for s in pair
    ):
        schools, stops = sorted(pair, key=lambda s: (s.says([""], ["students"]), len(s.rows)))
        if not schools.says(["stop", "student"]):
            schools.kind, stops.kind = "schools", "stops"


def _is_roster(sheet: Sheet) -> bool:
    """Only on evidence: a table of stops with its counts overlooked would lose most students."""
    if sheet.says(["", "stop"], ["students"]):
        return False
    if sheet.says(["student"], ["id", "name", "itself", "personal"]) or sheet.says(
        [""], ["personal"]
    ):
        return True
    named = re.search("student|roster|pupil", _title(sheet)) or sheet.says([""], ["grade"])
    if "stop" in _title(sheet) and not named:
        return False
    if named or sheet.says(["student"]):
        return not sheet.says(["stop"]) or not _might_hold_counts(sheet)
    return not _might_hold_counts(sheet) and not sheet.says(["", "stop"], ["id", "name", "itself"])


def _might_hold_counts(sheet: Sheet) -> bool:
    unknown = (
        sheet.texts(c, SAMPLE_ROWS) for c in range(len(sheet.headings)) if c not in sheet.meanings
    )
    return any(texts and all(re.fullmatch(r"\d{1,3}", text) for text in texts) for texts in unknown)


def _claim(kind: Kind, meaning: Meaning) -> tuple[str, int] | None:
    """The field that a column could fill, and how strong its claim is."""
    subject, attribute = meaning
    own = subject == ("school" if kind == "schools" else "stop")
    if attribute in SCHOOL_FIELDS:
        return (attribute, 2) if subject in ("", "school") else None
    if subject == "school" and kind != "schools":
        return ("school" if attribute == "id" else f"school_{attribute}"), 2
    if attribute in PLACE_FIELDS or attribute in ("students", "curb_side"):
        return attribute, 3 if own else 1 if subject else 2
    if not own and (subject or kind == "roster"):
        return None  # it names a student, which is never read
    if attribute in ("address", "spare_id"):
        return ("name" if attribute == "address" else "id"), int(own)
    return attribute, 3 if own else 2


def _assign_columns(sheet: Sheet, chosen: dict[str, str]) -> None:
    fields = KIND_FIELDS[sheet.kind]
    settled = {name: _column_named(sheet, text) for name, text in chosen.items() if name in fields}
    settled = {
        name: column for name, column in settled.items() if column is not None or not chosen[name]
    }
    claims: dict[str, dict[int, int]] = {}
    for column, meaning in sheet.meanings.items():
        if (
            column not in settled.values()
            and sheet.texts(column)
            and (claim := _claim(sheet.kind, meaning))
        ):
            claims.setdefault(claim[0], {})[column] = claim[1]
    # A bare "School" or "Stop" is whichever of the name and the id has no column of its own.
    for bare, (first, second) in {
        "itself": ("name", "id"),
        "school_itself": ("school", "school_name"),
    }.items():
        taken = first in settled or max(claims.get(first, {0: 0}).values()) > 1
        for column in claims.pop(bare, {}):
            claims.setdefault(second if taken else first, {})[column] = 2 if not taken else 1

    sheet.columns = {name: column for name, column in settled.items() if column is not None}
    for name, strengths in claims.items():
        if name not in fields or name in settled:
            continue
        best = [
            column for column, strength in strengths.items() if strength == max(strengths.values())
        ]
        if strengths[best[0]] > 0 and any(sheet.texts(c) != sheet.texts(best[0]) for c in best[1:]):
            rivals = listed([values.quoted(sheet.headings[column]) for column in best])
            sheet.complain(f'the columns {rivals} could each be "{name}"; choose one')
        sheet.columns[name] = best[0]
