"""Read tables that only list points: addresses, and the stops that a district has approved."""

from collections.abc import Iterator, Sequence

from solver.io.reading.apply.place_reader import PlaceReader
from solver.io.reading.choices import Choices
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.columns import assign_columns
from solver.io.reading.suggest.heading_rows import sheet_with_headings
from solver.io.reading.values import quoted
from solver.io.tables import Source, Table, read_all_tables
from solver.model.district import District, Point
from solver.model.errors import InputError
from solver.model.roster import ApprovedStop

FARTHEST_DEGREES = 2
"""How far an approved stop may be from the first school, in latitude or in longitude."""


def _sheet_of_points(table: Table) -> Sheet:
    """Find a table's headings and what its columns mean. Refuse one that has no coordinates."""
    sheet = sheet_with_headings(table, [])
    sheet.kind = "places"
    assign_columns(sheet, Choices())
    if not sheet.place_fields():
        raise InputError(
            f"{table.name}: there are no columns for latitude and longitude. Add them."
        )
    return sheet


def point_rows(table: Table) -> Iterator[tuple[int, dict[str, str], Point]]:
    """Yield the number, the cells by heading and the point of each row that has coordinates."""
    sheet = _sheet_of_points(table)
    reader = PlaceReader(sheet, "", has_crs=False)
    for number, cells in sheet.rows:
        if reader.is_filled(cells):
            try:
                yield number, dict(zip(sheet.headings, cells, strict=True)), reader.read(cells)
            except ValueError as error:
                raise InputError(f"{table.name}, row {number}: {error}.") from None


def approved_stops(sources: Sequence[Source], district: District) -> tuple[ApprovedStop, ...]:
    """Read files that list the places where stops are allowed, keeping one stop for each point.

    Raises `InputError` for a point far from the district, an id used for two points, or no stops.
    """
    stops: dict[Point, ApprovedStop] = {}
    points_by_id: dict[str, Point] = {}
    school = district.schools[0]
    for table in read_all_tables(sources):
        sheet = _sheet_of_points(table)
        headings = {name: sheet.headings[column] for name, column in sheet.columns.items()}
        for number, cells, (x, y) in point_rows(table):
            stop_id = cells.get(headings.get("id", ""), "")
            name = cells.get(headings.get("name", ""), "")
            where = f"{table.name}, row {number}"
            if district.geographic and max(abs(x - school.x), abs(y - school.y)) > FARTHEST_DEGREES:
                raise InputError(
                    f"{where}: {y:g}, {x:g} is not near this district. Check its latitude and "
                    "longitude."
                )
            if stop_id and points_by_id.setdefault(stop_id, (x, y)) != (x, y):
                raise InputError(
                    f"{where}: the ID {quoted(stop_id)} is already used for a stop at another "
                    "location. Give each stop its own ID."
                )
            stops.setdefault((x, y), ApprovedStop(stop_id, name or stop_id, (x, y)))
    if not stops:
        raise InputError(f"{sources[0].name}: it lists no stops with a latitude and longitude.")
    return tuple(stops.values())
