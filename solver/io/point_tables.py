"""Tables that are only lists of points: addresses, and the stops that a district has approved."""

from collections.abc import Iterator, Sequence

from solver.io.reading.choices import Choices
from solver.io.reading.columns import assign_columns
from solver.io.reading.heading_rows import headed
from solver.io.reading.records import PlaceReader
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted
from solver.io.tables import Source, Table, tables_in
from solver.model.district import District, Point
from solver.model.errors import InputError
from solver.model.roster import ApprovedStop

FARTHEST_DEGREES = 2


def _sheet_of(table: Table) -> Sheet:
    sheet = headed(table, [])
    sheet.kind = "places"
    assign_columns(sheet, Choices())
    if not sheet.place_fields():
        raise InputError(f"{table.name}: there are no columns for latitude and longitude.")
    return sheet


def point_rows(table: Table) -> Iterator[tuple[int, dict[str, str], Point]]:
    """Each row that has a place: its number, its cells by heading, and that place."""
    sheet = _sheet_of(table)
    reader = PlaceReader(sheet, "", has_grid=False)
    for number, cells in sheet.rows:
        if reader.is_filled(cells):
            try:
                yield number, dict(zip(sheet.headings, cells, strict=True)), reader.read(cells)
            except ValueError as error:
                raise InputError(f"{table.name}, row {number}: {error}.") from None


def approved_stops(sources: Sequence[Source], district: District) -> tuple[ApprovedStop, ...]:
    stops: dict[Point, ApprovedStop] = {}
    places: dict[str, Point] = {}
    school = district.schools[0]
    for table in tables_in(sources):
        sheet = _sheet_of(table)
        headings = {name: sheet.headings[column] for name, column in sheet.columns.items()}
        for number, cells, (x, y) in point_rows(table):
            stop_id, name = (cells.get(headings.get(own, ""), "") for own in ("id", "name"))
            where = f"{table.name}, row {number}"
            if district.geographic and max(abs(x - school.x), abs(y - school.y)) > FARTHEST_DEGREES:
                raise InputError(f"{where}: {y:g}, {x:g} is no latitude and longitude near here.")
            if stop_id and places.setdefault(stop_id, (x, y)) != (x, y):
                raise InputError(f"{where}: the id {quoted(stop_id)} is that of another place.")
            stops.setdefault((x, y), ApprovedStop(stop_id, name or stop_id, (x, y)))
    if not stops:
        raise InputError(f"{sources[0].name}: it lists no stops.")
    return tuple(stops.values())
