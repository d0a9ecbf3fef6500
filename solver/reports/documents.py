"""Every document that can be made of a plan, for the command line and the dashboard alike."""

from collections.abc import Callable
from typing import NamedTuple

from solver.io.exports.geojson import geojson
from solver.io.exports.gpx import gpx
from solver.io.exports.workbook import workbook
from solver.reports.board import board_report, slides
from solver.reports.drivers_sheets import drivers_sheets
from solver.reports.report_data import ReportData
from solver.reports.school_sheets import school_sheets


class Document(NamedTuple):
    title: str
    extension: str
    make: Callable[[ReportData], bytes]


DOCUMENTS = {
    "board": Document("Board report", "pdf", board_report),
    "slides": Document("Slides", "html", slides),
    "drivers": Document("Drivers' sheets", "pdf", drivers_sheets),
    "schools": Document("Schools' sheets", "pdf", school_sheets),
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
