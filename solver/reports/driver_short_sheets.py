"""Make the drivers' short sheets: a page for each morning or afternoon, with no turns or maps."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from solver.model.day_titles import days_title
from solver.model.days import EVERY_DAY
from solver.model.district import PERIOD_NAMES
from solver.reports.briefing import letterhead
from solver.reports.driver_days import Sheet, sheets_of
from solver.reports.driver_headings import sheet_heading
from solver.reports.driver_steps import Row
from solver.reports.driver_tables import stop_places, table_rows
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts

PAGES_PER_PART = 20
RAILROAD = "Stop at the railroad crossing"


def short_sheets(data: ReportData) -> bytes:
    """Make one PDF of the short sheets, for drivers who know their way."""
    title = f"{data.district.name}: drivers' short sheets"
    return typeset_in_parts("drivers_short", short_sheet_batches(data), title)


def short_sheet_batches(data: ReportData) -> Iterator[dict[str, Any]]:
    """Yield the data for drivers_short.typ, a batch of pages at a time."""
    heading, pages = letterhead(data, "drivers"), list[dict[str, Any]]()
    for sheet in sheets_of(data):
        pages += _pages(data, sheet)
        if len(pages) >= PAGES_PER_PART:
            yield {**heading, "pages": pages}
            pages = []
    if pages:
        yield {**heading, "pages": pages}


def _pages(data: ReportData, sheet: Sheet) -> Iterator[dict[str, Any]]:
    """Yield a page for each part of a sheet's day. Stops have the full sheet's numbers."""
    days, trips = list(sheet.work), next(iter(sheet.work.values())).trips
    parts_of_day = [
        "midday" if each.leg.trip.midday else PERIOD_NAMES[each.leg.bus.period] for each in trips
    ]
    days_name = days_title(days) if data.district.days != (EVERY_DAY,) else ""
    first_number = 1
    for when, group in groupby(range(len(trips)), parts_of_day.__getitem__):
        indexes, sections = list(group), []
        for index in indexes:
            rows = table_rows(sheet.steps[index], days, first_number, names_riders=False)
            sections.append(
                {
                    "title": trips[index].title,
                    "facts": trips[index].facts,
                    "rows": list(filter(None, map(_without_turns, rows))),
                }
            )
            first_number += len(stop_places(sheet.steps[index]))
        title = f"Bus {trips[0].leg.bus.id}, {when}"
        part = sheet.part(slice(indexes[0], indexes[-1] + 1))
        heading = sheet_heading(data, part, sections, names_riders=False)
        yield heading | {"title": title, "days": days_name, "trips": sections}


def _without_turns(row: Row) -> Row | None:
    """Return a row as the short sheet has it. Of the directions, only railroad crossings stay."""
    if "directions" not in row:
        return row
    crossings = [text for text, _ in row["directions"] if RAILROAD in text]
    return {"note": " ".join(crossings), "days": row["days"]} if crossings else None
