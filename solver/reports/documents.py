"""List every document that can be made from a plan, for the command line and the dashboard."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.io.assignments import assignments_csv
from solver.io.day_rows import PlanDays
from solver.io.exports.geojson import geojson
from solver.io.exports.gpx import gpx
from solver.io.exports.workbook import workbook
from solver.model.privacy import Privacy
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
    privacy: Privacy

    @property
    def needs_roster(self) -> bool:
        """Tell whether it names or identifies students, and so needs a plan made from a roster."""
        return self.privacy is Privacy.DETAILS

    def privacy_with(self, data: ReportData) -> Privacy:
        """Return what it holds when it is made from `data`, which may ask to show the stops."""
        return Privacy.HOMES if data.show_stops and self.privacy is Privacy.PUBLIC else self.privacy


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
    "board": Document("Board report", "pdf", board_report, Privacy.PUBLIC),
    "slides": Document("Slides", "html", slides, Privacy.PUBLIC),
    "drivers": Document("Drivers' sheets", "pdf", drivers_sheets, Privacy.HOMES),
    "drivers-short": Document("Drivers' short sheets", "pdf", short_sheets, Privacy.HOMES),
    "schools": Document("Schools' sheets", "pdf", school_sheets, Privacy.HOMES),
    "riders": Document(
        "Drivers' sheets with riders",
        "pdf",
        partial(drivers_sheets, names_riders=True),
        Privacy.DETAILS,
    ),
    "dismissal": Document("Dismissal lists", "pdf", dismissal_lists, Privacy.DETAILS),
    "families": Document("Families' notices", "pdf", notices, Privacy.DETAILS),
    "assignments": Document("Assignments", "csv", _make_assignments, Privacy.DETAILS),
    "calls": Document("Call list", "csv", call_list, Privacy.DETAILS),
    "workbook": Document("Workbook", "xlsx", _make_workbook, Privacy.HOMES),
    "board-workbook": Document("Board workbook", "xlsx", board_workbook, Privacy.PUBLIC),
    "state": Document("State report", "pdf", state_report_pdf, Privacy.PUBLIC),
    "state-workbook": Document("State workbook", "xlsx", state_workbook, Privacy.PUBLIC),
    "geojson": Document("Map layers", "geojson", _make_geojson, Privacy.HOMES),
    "gpx": Document("GPS routes", "gpx", _make_gpx, Privacy.HOMES),
}
BOARD_DOCUMENTS = "board", "slides", "board-workbook"
"""The keys of the documents that are fit to publish."""
STATE_DOCUMENTS = "state", "state-workbook"
"""The keys of those that need a count date."""
DAY_EXPORTS = "assignments", "geojson", "gpx"
"""The keys of those that cover either the weekdays or one special day. Others cover every day."""
