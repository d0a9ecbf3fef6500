"""List every document that can be made from a plan, for the command line and the dashboard."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.io.assignments import assignments_csv
from solver.io.day_rows import PlanDays
from solver.io.exports.geojson import geojson
from solver.io.exports.gpx import gpx
from solver.io.exports.workbook import workbook
from solver.reports.board import board_report, slides
from solver.reports.board_workbook import board_workbook
from solver.reports.call_list import call_list
from solver.reports.comparison_sheets import comparison_sheets
from solver.reports.dismissal_lists import dismissal_lists
from solver.reports.driver_short_sheets import short_sheets
from solver.reports.drivers_sheets import drivers_sheets
from solver.reports.notices import notices
from solver.reports.report_data import ReportData
from solver.reports.school_sheets import school_sheets
from solver.reports.state_report import state_report_pdf, state_workbook


class Document(NamedTuple):
    """One kind of document: its name in menus, its file type, and the function that makes it."""

    title: str
    extension: str
    make: Callable[[ReportData], bytes]
    needs_roster: bool = False
    """Whether it names or identifies students, and so needs a plan made from a roster."""


def _days(data: ReportData) -> PlanDays:
    return PlanDays.named(data.scenario, data.special_day)


def _make_assignments(data: ReportData) -> bytes:
    """Make the CSV file of each student's stop, buses and times."""
    data.require_roster()
    return assignments_csv(data.scenario, _days(data))


def _make_workbook(data: ReportData) -> bytes:
    """Make the planner's Excel workbook of the whole plan, which names every stop."""
    return workbook(data.scenario, data.display, comparison_sheets(data))


def _make_geojson(data: ReportData) -> bytes:
    """Make the GeoJSON file of schools, yards, trips and stops, for mapping software."""
    return geojson(data.scenario, data.travel, data.progress, _days(data))


def _make_gpx(data: ReportData) -> bytes:
    """Make the GPX file with a route for each trip, for a GPS device."""
    return gpx(data.scenario, data.travel, data.progress, _days(data))


DOCUMENTS = {
    "board": Document("Board report", "pdf", board_report),
    "slides": Document("Slides", "html", slides),
    "drivers": Document("Drivers' sheets", "pdf", drivers_sheets),
    "drivers-short": Document("Drivers' short sheets", "pdf", short_sheets),
    "schools": Document("Schools' sheets", "pdf", school_sheets),
    "riders": Document(
        "Drivers' sheets with riders",
        "pdf",
        partial(drivers_sheets, names_riders=True),
        needs_roster=True,
    ),
    "dismissal": Document("Dismissal lists", "pdf", dismissal_lists, needs_roster=True),
    "families": Document("Families' notices", "pdf", notices, needs_roster=True),
    "assignments": Document("Assignments", "csv", _make_assignments, needs_roster=True),
    "calls": Document("Call list", "csv", call_list, needs_roster=True),
    "workbook": Document("Workbook", "xlsx", _make_workbook),
    "board-workbook": Document("Board workbook", "xlsx", board_workbook),
    "state": Document("State report", "pdf", state_report_pdf),
    "state-workbook": Document("State workbook", "xlsx", state_workbook),
    "geojson": Document("Map layers", "geojson", _make_geojson),
    "gpx": Document("GPS routes", "gpx", _make_gpx),
}
BOARD_DOCUMENTS = "board", "slides", "board-workbook"
"""The keys of the documents that are fit to publish."""
STATE_DOCUMENTS = "state", "state-workbook"
"""The keys of those that need a count date."""
DAY_EXPORTS = "assignments", "geojson", "gpx"
"""The keys of those that cover either the weekdays or one special day. Others cover every day."""
