"""Count the riders in a row: for which school, in each period and in wheelchairs."""

from typing import NamedTuple

from solver.io.reading.headings import period_of
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import parse_count
from solver.model.district import PERIOD_NAMES, Period

WHEELCHAIR_TOPICS = "wheelchairs", "wheelchair_words"


class Riders(NamedTuple):
    """The riders of one school in one row."""

    school: str
    """The school, if a count column's heading names it. It is empty otherwise."""
    am: int
    pm: int
    wheelchairs: int


def riders_in_row(
    sheet: Sheet, number: int, cells: list[str], report: ReadingReport
) -> list[Riders]:
    """Count the riders in row `number`, or raise `ValueError` if a count is bad.

    The list has one entry, unless the sheet has a column for each school. Then it has one for each
    school with riders, and the first has the row's wheelchairs.
    """
    mapping = sheet.riders
    if sheet.kind == "roster":
        has_wheelchair = any(any(mapping.said(topic, cells)) for topic in WHEELCHAIR_TOPICS)
        return [Riders("", 1, 1, int(has_wheelchair))]
    totals = {count.school: dict.fromkeys(PERIOD_NAMES, 0) for count in mapping.counts}
    is_filled = mapping.adds_wheelchairs and bool(mapping.said("wheelchairs", cells))
    for period, columns, school in mapping.counts:
        for column in [column for column in columns if cells[column]][:1]:
            totals[school][period] += _count_in_cell(sheet, number, cells, column)
            is_filled = True
    if "" in totals and not is_filled:
        raise ValueError("the number of students is missing")
    first, *others = [school for school in totals if any(totals[school].values())] or [*totals][:1]
    wheelchairs = {period: _wheelchairs_in(sheet, cells, period) for period in PERIOD_NAMES}
    most_wheelchairs = max(wheelchairs.values())
    for period in PERIOD_NAMES if mapping.adds_wheelchairs else ():
        totals[first][period] += wheelchairs[period]
    if most_wheelchairs > max(totals[first].values()):
        raise ValueError("the row has more wheelchairs than students")
    if most_wheelchairs and others:
        report.warn(
            "doubt",
            f"{sheet.name}, row {number}: the row does not say which school its wheelchair riders "
            "attend, so they were assigned to its first school. To change that, give each school "
            "its own row.",
        )
    return [
        Riders(first, totals[first]["am"], totals[first]["pm"], most_wheelchairs),
        *(Riders(school, totals[school]["am"], totals[school]["pm"], 0) for school in others),
    ]


def _wheelchairs_in(sheet: Sheet, cells: list[str], period: Period) -> int:
    """Return a row's wheelchairs in one period, by its counts or by its words if they say more."""
    return max(
        sum(
            by_text.get(cells[column], 0)
            for column, by_text in sheet.riders.values[topic].items()
            if period_of(sheet.headings[column]) in (None, period)
        )
        for topic in WHEELCHAIR_TOPICS
    )


def _count_in_cell(sheet: Sheet, number: int, cells: list[str], column: int) -> int:
    """Parse one count in row `number`. A merged cell counts only in the first row it covers."""
    merged = sheet.table.merged
    if (number, column) not in merged:
        return parse_count(cells[column])
    stop_columns = sheet.columns_of(*sheet.place_fields(), "school", "school_name")
    if any((number, stop_column) not in merged for stop_column in stop_columns):
        raise ValueError(
            "the number of students is in a cell that is merged with another stop's. Give each "
            "stop its own count"
        )
    return 0
