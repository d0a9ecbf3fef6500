"""Every document that can be made of a plan, for the command line and the dashboard alike."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.io.assignments import assignments_csv
from solver.io.exports.geojson import geojson
from solver.io.exports.gpx import gpx
from solver.io.exports.workbook import workbook
from solver.reports.board import board_report, slides
from solver.reports.drivers_sheets import drivers_sheets
from solver.reports.notices import notices
from solver.reports.report_data import ReportData
from solver.reports.school_sheets import school_sheets


class Document(NamedTuple):
    title: str
    extension: str
    make: Callable[[ReportData], bytes]
    needs_roster: bool = False


def _assignments(data: ReportData) -> bytes:
    data.require_roster()
    return assignments_csv(data.scenario)


DOCUMENTS = {
    "board": Document("Board report", "pdf", board_report),
    "slides": Document("Slides", "html", slides),
    "drivers": Document("Drivers' sheets", "pdf", drivers_sheets),
    "schools": Document("Schools' sheets", "pdf", school_sheets),
    "riders": Document(
        "Drivers' sheets with riders", "pdf", partial(drivers_sheets, names_riders=True), True
    ),
    "families": Document("Families' notices", "pdf", notices, True),
    "assignments": Document("Assignments", "csv", _assignments, True),
    "workbook": Document(
        "Workbook",
        "xlsx",
        lambda own: workbook(own.scenario, twelve_hour=own.display.clock == "12-hour"),
    ),
    "geojson": Document(
        "Map layers", "geojson", lambda own: geojson(own.scenario, own.travel, own.progress)
    ),
    "gpx": Document(
        "Navigator routes", "gpx", lambda own: gpx(own.scenario, own.travel, own.progress)
    ),
}
