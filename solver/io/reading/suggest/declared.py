"""Map the tables whose kind is declared as data, such as address points or today's routes."""

from collections.abc import Iterator

from solver.io import limits
from solver.io.reading.choices import Choices
from solver.io.reading.declared_kinds import COORDINATES, DECLARED_KINDS
from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.headings import Meaning
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.columns import assign_columns, user_headings
from solver.io.reading.suggest.completeness import rival_problems
from solver.io.reading.suggest.heading_rows import sheet_with_headings
from solver.io.reading.vocabulary import heading_rank
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS


def declared_sheet(table: Table, kind: str, choices: Choices) -> Sheet:
    """Find the headings of a table of a declared kind, and assign its columns to fields."""
    known_headings = [
        cell
        for _, cells in table.rows[:TITLE_ROWS]
        for cell in cells[: limits.COLUMNS]
        if cell and _best_field(cell, kind)
    ]
    sheet = sheet_with_headings(table, [*user_headings(table, choices), *known_headings])
    sheet.kind = kind
    claims: dict[str, dict[int, int]] = {}
    for column in sheet.unread_columns():
        if best := _best_field(sheet.headings[column], kind):
            rank, name = best
            heading_count = len(DECLARED_KINDS[kind].fields[name].headings)
            claims.setdefault(name, {})[column] = heading_count - rank
    sheet.meanings = {
        column: meaning
        for column, meaning in sheet.meanings.items()
        if _is_own_location(meaning) and not any(column in columns for columns in claims.values())
    }
    assign_columns(sheet, choices, claims)
    return sheet


def _is_own_location(meaning: Meaning) -> bool:
    """Return whether a heading gives a coordinate of its row, and not of a school."""
    return meaning.attribute in PLACE_FIELDS and meaning.subject not in ("school", "afternoon")


def _best_field(heading: str, kind: str) -> tuple[int, str] | None:
    """Return the field that lists a heading, after the heading's place in that list, or None."""
    ranks = (
        (rank, name)
        for name, field in DECLARED_KINDS[kind].fields.items()
        if (rank := heading_rank(heading, field.headings)) is not None
    )
    return min(ranks, default=None)


def declared_problems(sheet: Sheet) -> Iterator[str]:
    """Yield a message for each column that a sheet of a declared kind lacks or has twice."""
    problems = list(rival_problems(sheet))
    found = {*sheet.fields.values(), COORDINATES if sheet.place_fields() else ""}
    for group in filter(found.isdisjoint, DECLARED_KINDS[sheet.kind].needs):
        names = " or ".join(
            '"latitude" and "longitude"' if name == COORDINATES else f'"{name}"' for name in group
        )
        problems.append(f"there is no column for {names}. Add one, or choose which column holds it")
    for problem in problems:
        yield f"{sheet.name}, row {max(sheet.heading_row, 1)}: {problem}."
