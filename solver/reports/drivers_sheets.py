"""Make the drivers' sheets: for each bus, every direction and stop in driving order."""

from collections.abc import Iterator
from typing import Any

from solver.reports.briefing import letterhead
from solver.reports.driver_days import Sheet, sheets_of
from solver.reports.driver_headings import sheet_heading
from solver.reports.driver_tables import stop_places, table_rows
from solver.reports.maps import Maps
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts
from solver.travel import SOURCE_NOTES

VISITS_PER_PART = 250
"""Sheets are typeset in batches of about this many stops."""


def drivers_sheets(data: ReportData, *, names_riders: bool = False) -> bytes:
    """Make one PDF of the route sheets that drivers follow, with each bus's stops and maps.

    If `names_riders` is true, the sheets also name the students at each stop, with their notes
    and medical alerts. No other document has those.
    """
    title = f"{data.district.name}: drivers' sheets"
    return typeset_in_parts(
        "drivers", drivers_sheet_batches(data, names_riders=names_riders), title
    )


def drivers_sheet_batches(data: ReportData, *, names_riders: bool) -> Iterator[dict[str, Any]]:
    """Yield the data for printing the drivers' route sheets, a batch of buses at a time.

    Each batch fills the template drivers.typ. If `names_riders` is true, the sheets name the
    students at each stop, which needs a roster.
    """
    if names_riders:
        data.require_roster()
    maps = Maps(data, exact=True)
    source = f"{SOURCE_NOTES[data.scenario.travel_source]}. {data.street_credit}"
    heading = {**letterhead(data, "drivers"), "source": source}
    sheets, visit_count = [], 0
    for sheet in sheets_of(data):
        sheets.append(_bus_sheet(maps, sheet, names_riders))
        visit_count += sum(map(len, sheet.steps))
        if visit_count >= VISITS_PER_PART:
            yield {**heading, "buses": sheets}
            sheets, visit_count = [], 0
    if sheets:
        yield {**heading, "buses": sheets}


def _bus_sheet(maps: Maps, sheet: Sheet, names_riders: bool) -> dict[str, Any]:
    """Build one sheet: its title, totals, instructions and trips."""
    days, trips = list(sheet.work), []
    first_number = 1
    for index, steps in enumerate(sheet.steps):
        same_trips = [work.trips[index] for work in sheet.work.values()]
        period, places = same_trips[0].leg.bus.period, stop_places(steps)
        rows = list(table_rows(steps, days, first_number, names_riders=names_riders))
        driven = [(each.leg.bus, each.leg.trip) for each in same_trips]
        trips.append(
            {
                "title": same_trips[0].title,
                "facts": same_trips[0].facts,
                "count_heading": "On" if period == "am" else "Off",
                "rows": rows,
                "map": maps.draw_trip(driven, places, first_number),
            }
        )
        first_number += len(places)
    return sheet_heading(maps.data, sheet, trips, names_riders=names_riders) | {"trips": trips}
