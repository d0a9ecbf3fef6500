"""Read the list of the only places where a district allows a stop."""

from collections.abc import Callable, Sequence
from functools import cache

from solver.addresses.gazetteer import Gazetteer
from solver.addresses.geocoder import geocode
from solver.io.long_tables import LongTable
from solver.io.point_tables import (
    PlaceRows,
    PointFiles,
    district_box,
    point_files,
    sheet_of_places,
)
from solver.io.reading.choices import Choices
from solver.io.reading.report import ReadingReport
from solver.io.reading.values import quoted
from solver.model.district import District, Point
from solver.model.errors import InputError
from solver.model.roster import ApprovedStop
from solver.model.wording import counted
from solver.travel.streets.osm import OsmData


def suggest_approved_stops(
    tables: Sequence[LongTable], choices: Choices, *, geographic: bool
) -> PointFiles:
    """Suggest how to read tables of approved stops, for a district that is in degrees or not."""
    report = ReadingReport(choices)
    sheets = [sheet_of_places(table, "approved_stops", report) for table in tables]
    return point_files(tables, sheets, report, geographic=geographic)


def read_approved_stops(
    files: PointFiles, district: District
) -> tuple[tuple[ApprovedStop, ...], ReadingReport]:
    """Return the stops near the district, one for each point, and the account of their reading.

    A row with no coordinates is looked up on the street map, by its address or corner. Raises
    `InputError` for an id that is used for two points, or if there are no stops.
    """
    report = files.mapping.report.copy()
    find = _finder_on(district)
    stops: dict[Point, ApprovedStop] = {}
    points_by_id: dict[str, Point] = {}
    reasons = []
    for table, sheet in files.usable_tables():
        rows = PlaceRows(table, sheet, report, district_box(district))
        unplaced_rows = []
        for number, texts, points in rows:
            stop_id, name, address = (texts.get(key, "") for key in ("id", "name", "address"))
            point = points[0] if len(points) == 1 else find(address or name)
            if not point:
                unplaced_rows.append(number)
            elif stop_id and points_by_id.setdefault(stop_id, point) != point:
                raise InputError(
                    f"{sheet.name}, row {number}: the ID {quoted(stop_id)} is already used for a "
                    "stop at another location. Give each stop its own ID."
                )
            else:
                stops.setdefault(point, ApprovedStop(stop_id, name or address or stop_id, point))
        rows.report_to(report)
        if unplaced_rows:
            report.warn(
                "left out",
                f"{sheet.name}: left out {rows.describe(unplaced_rows)}, with no coordinates and "
                "no address or corner that was found for certain on the street map.",
            )
        reasons.append(
            rows.nothing_near()
            if sheet.place_fields()
            else f"{sheet.name}: it has no columns for latitude and longitude, and none of its "
            "stops was found on a street map. Add those columns, or add streets first."
        )
    if not stops:
        raise InputError(*reasons)
    report.note("assumed", f"Read {counted(len(stops), 'approved stop')}.")
    return tuple(stops.values()), report


def _finder_on(district: District) -> Callable[[str], Point | None]:
    """Make a function that gives the point of an address or corner, if the map has it exactly."""

    @cache
    def gazetteer() -> Gazetteer:
        streets = district.streets
        return Gazetteer.of_map(OsmData.read(streets.data)) if streets else Gazetteer([])

    def find(address: str) -> Point | None:
        found = geocode(gazetteer(), address)
        return found.points[0] if found.quality == "exact" else None

    return find
