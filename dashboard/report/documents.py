"""Every document that can be made of a plan, for the command line and the dashboard alike."""

from collections.abc import Callable
from typing import NamedTuple

from dashboard.report.board import board_report, slides
from dashboard.report.sheets import drivers_sheets, school_sheets
from dashboard.report.subject import Subject
from solver.files.exports.geojson import geojson
from solver.files.exports.gpx import gpx
from solver.files.exports.workbook import workbook


class Document(NamedTuple):
    title: str
    extension: str
    make: Callable[[Subject], bytes]


DOCUMENTS = {
    "board": Document("Board report", "pdf", board_report),
    "slides": Document("Slides", "html", slides),
    "drivers": Document("Drivers' sheets", "pdf", drivers_sheets),
    "schools": Document("Schools' sheets", "pdf", school_sheets),
    "workbook": Document(
        "Workbook",
        "xlsx",
        lambda own: workbook(own.scenario, twelve_hour=own.preferences.clock == "12-hour"),
    ),
    "geojson": Document(
        "Map layers", "geojson", lambda own: geojson(own.scenario, own.travel, own.pulse)
    ),
    "gpx": Document(
        "Navigator routes", "gpx", lambda own: gpx(own.scenario, own.travel, own.pulse)
    ),
}
