"""Read how many ride from each row: for which school, in each period and in wheelchairs."""

from typing import NamedTuple

from solver.io.reading.fields import COUNT_FIELDS
from solver.io.reading.headings import period_of
from solver.io.reading.report import ReadingReport
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.count_columns import CountColumns
from solver.io.reading.values import parse_count
from solver.io.reading.vocabulary import mentions
from solver.model.district import PERIOD_NAMES, Period


class Riders(NamedTuple):
    """The riders of one school in one row."""

    school: str
    """The school, if a count column's heading names it. It is empty otherwise."""
    am: int
    pm: int
    wheelchairs: int


ONE_STUDENT, ONE_IN_A_WHEELCHAIR = [Riders("", 1, 1, 0)], [Riders("", 1, 1, 1)]


class CountReader:
    """Reads the riders in one sheet's rows. Each pair of numbers is [morning, afternoon]."""

    def __init__(self, sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> None:
        self._sheet = sheet
        self._report = report
        self._period_by_column = {
            column: period_of(sheet.headings[column]) for column in sheet.fields
        }
        self._columns = CountColumns(sheet, school_names, report)
        self._wheelchair_note_columns = {
            column
            for column, by_text in self._columns.wheelchair_counts.items()
            if any(mentions(text, "wheelchair") for text in by_text)
        }
        self._all_count_columns = sheet.columns_of(*COUNT_FIELDS)
        if self._columns.adds_wheelchairs:
            self._all_count_columns += sheet.columns_of("wheelchairs")
        self._stop_columns = sheet.columns_of(*sheet.place_fields(), "school", "school_name")

    def riders_in_row(self, number: int, cells: list[str]) -> list[Riders]:
        """Count a row's morning, afternoon and wheelchair riders. `number` is its row number.

        The list has one entry, unless the sheet has a column for each school. Then it has one for
        each school with riders. A bad count raises `ValueError`.
        """
        if self._sheet.kind == "roster":
            for column, by_text in self._columns.wheelchair_counts.items():
                if by_text.get(cells[column]):
                    return ONE_IN_A_WHEELCHAIR
            return ONE_STUDENT
        wheelchairs = self._wheelchairs_in_row(cells)
        if self._columns.school_by_column:
            return self._riders_by_school(number, cells, wheelchairs)
        counts = [self._count_in_period(number, cells, period) for period in PERIOD_NAMES]
        return [self._make_riders("", counts, wheelchairs)]

    def _add_to_periods(self, totals: list[int], column: int, count: int) -> None:
        """Add a count from this column to `totals`, which is [morning, afternoon].

        It goes to the one that the column's heading names, or else to both.
        """
        for index, period in enumerate(PERIOD_NAMES):
            if self._period_by_column[column] in (None, period):
                totals[index] += count

    def _wheelchairs_in_row(self, cells: list[str]) -> list[int]:
        """Return a row's wheelchairs in the morning and in the afternoon."""
        from_counts, from_notes = [0, 0], [0, 0]
        for column, by_text in self._columns.wheelchair_counts.items():
            if count := by_text.get(cells[column]):
                totals = from_notes if column in self._wheelchair_note_columns else from_counts
                self._add_to_periods(totals, column, count)
        # A note describes the same riders as a count does, so the two are not added.
        return list(map(max, from_counts, from_notes))

    def _riders_by_school(
        self, number: int, cells: list[str], wheelchairs: list[int]
    ) -> list[Riders]:
        """Count a row's riders by school, in a sheet with a column of counts for each school.

        `number` is the row number. The row's `wheelchairs`, as [morning, afternoon], all go to its
        first school with riders.
        """
        by_school: dict[str, list[int]] = {}
        for column, school in self._columns.school_by_column.items():
            totals = by_school.setdefault(school, [0, 0])
            self._add_to_periods(totals, column, self._count_in_cell(number, cells, column))
        served = [school for school, counts in by_school.items() if any(counts)] or list(by_school)[
            :1
        ]
        if any(wheelchairs) and len(served) > 1:
            self._report.warn(
                "doubt",
                f"{self._sheet.name}, row {number}: the row does not say which school its "
                "wheelchair riders attend, so they were assigned to its first school. To change "
                "that, give each school its own row.",
            )
        return [
            self._make_riders(
                school, by_school[school], wheelchairs if school == served[0] else [0, 0]
            )
            for school in served
        ]

    def _make_riders(self, school: str, counts: list[int], wheelchairs: list[int]) -> Riders:
        """Build one school's rider counts from [morning, afternoon] students and wheelchairs.

        Raises `ValueError` if there are more wheelchairs than students.
        """
        am, pm = counts
        if self._columns.adds_wheelchairs:
            am += wheelchairs[0]
            pm += wheelchairs[1]
        if max(wheelchairs) > max(am, pm):
            raise ValueError("the row has more wheelchairs than students")
        return Riders(school, am, pm, max(wheelchairs))

    def _count_in_period(self, number: int, cells: list[str], period: Period) -> int:
        """Return how many students in row `number` ride in the morning, or in the afternoon.

        It uses that period's own column, or else the overall count, and adds any columns that are
        counted separately, such as "Special Ed".
        """
        if not any(cells[column] for column in self._all_count_columns):
            raise ValueError("the number of students is missing")
        main = self._columns.by_period[period]
        if main is None or not cells[main]:
            main = self._columns.students
        total = 0 if main is None else self._count_in_cell(number, cells, main)
        for column in self._columns.subgroups:
            if self._period_by_column[column] in (None, period):
                total += self._count_in_cell(number, cells, column)
        return total

    def _count_in_cell(self, number: int, cells: list[str], column: int) -> int:
        """Parse the number of students in one column of row `number`. An empty cell is 0.

        A merged cell counts only in the first row that it covers.
        """
        merged = self._sheet.table.merged
        if (number, column) in merged:
            if not all((number, stop_column) in merged for stop_column in self._stop_columns):
                raise ValueError(
                    "the number of students is in a cell that is merged with another stop's. Give "
                    "each stop its own count"
                )
            return 0
        return parse_count(cells[column]) if cells[column] else 0
