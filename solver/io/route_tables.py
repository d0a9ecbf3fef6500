"""Find the tables of today's routes, and map their columns with the reader."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from solver.io.day_rows import SPECIAL_PREFIX
from solver.io.reading import Choices
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.completeness import ColumnsError
from solver.io.reading.suggest.declared import suggest_declared
from solver.io.reading.suggest.routes import ROUTES, missing_route_fields
from solver.io.tables import Source, Table, read_all_tables
from solver.io.visits import VISITS_FILE

OWN_HEADINGS = {"bus", "trip", "school", "stop"}


@dataclass(frozen=True)
class RouteTables:
    """The tables that give today's routes, with what the user said about how to read them."""

    tables: tuple[Table, ...]
    choices: Choices
    special_days: Table | None = None
    """The routes of the special days, if they were beside a visits.csv."""

    @property
    def name(self) -> str:
        return self.tables[0].name

    @property
    def has_own_headings(self) -> bool:
        """Return whether it is one table whose first row has the headings of visits.csv."""
        headings = {heading.lower() for heading in self.tables[0].rows[0][1]}
        return len(self.tables) == 1 and headings >= OWN_HEADINGS

    def mapped(self) -> tuple[list[Sheet], ReadingReport]:
        """Return the tables with their columns mapped, or raise `ColumnsError` if any is lacking.

        A workbook's other sheets are left out.
        """
        mapping = suggest_declared(self.tables, ROUTES, self.choices)
        sheets = list(mapping.usable_sheets())
        if all(map(missing_route_fields, sheets)):
            raise ColumnsError(*_missing_columns(sheets[0]))
        usable = [sheet for sheet in sheets if not missing_route_fields(sheet) or _is_list(sheet)]
        for sheet in sheets:
            if sheet not in usable:
                mapping.report.warn("left out", f"{sheet.name} was not read as today's routes.")
        return usable, mapping.report


PlanTable = Source | Path | RouteTables
"""A table of routes. Given the path of a visits.csv, the special days beside it are read too."""


def route_tables(
    table: PlanTable, choices: Choices | None = None, others: Sequence[Table] = ()
) -> RouteTables:
    """Load a file of routes. `others` go with it, such as a list of its stops."""
    if isinstance(table, RouteTables):
        return table
    choices = choices or Choices()
    source = table if isinstance(table, Source) else Source.load(table)
    special_days = None
    if isinstance(table, Path) and table.name == VISITS_FILE:
        special = table.with_name(SPECIAL_PREFIX + VISITS_FILE)
        special_days = read_all_tables([Source.load(special)])[0] if special.is_file() else None
    tables = {each.name: each for each in (*read_all_tables([source], choices.encoding), *others)}
    return RouteTables(tuple(tables.values()), choices, special_days)


def _is_list(sheet: Sheet) -> bool:
    """Return whether a table with no buses says where stops are, or which one each student has."""
    has_stop = sheet.columns_of("stop", "stop_name", "am_stop", "pm_stop", "am_stop_name")
    has_subject = sheet.place_fields() or sheet.columns_of("student_id", "student_name")
    return bool(has_stop and has_subject)


def _missing_columns(sheet: Sheet) -> Iterator[str]:
    for name in missing_route_fields(sheet):
        yield (
            f'{sheet.name}, row {max(sheet.heading_row, 1)}: there is no "{name}" column. A plan '
            f"needs one. If it has another heading, choose that column for {name}."
        )
