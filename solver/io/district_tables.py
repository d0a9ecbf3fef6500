"""Write a district as Bellroute's standard tables: schools.csv, stops.csv and perhaps buses.csv."""

from collections.abc import Sequence
from dataclasses import replace

from solver.io.escaping import csv_bytes
from solver.io.tables import Source
from solver.model.district import PERIOD_NAMES, District, School, yard_title
from solver.model.fleet import RATED_RIDERS_PER_SEAT, BusType
from solver.model.wording import exact_clock

YARD_ID = "yard"
"""The id in schools.csv of the yard that has no name."""

Rows = list[list[object]]


def district_files(district: District) -> dict[str, bytes]:
    """Build a district's schools.csv and stops.csv, and buses.csv if it has a fleet, by name."""
    files = {
        "schools.csv": csv_bytes(_school_rows(district)),
        "stops.csv": csv_bytes(_stop_rows(district)),
    }
    if district.fleet:
        files["buses.csv"] = csv_bytes(_bus_rows(district.fleet))
    return files


def school_sources(district: District) -> list[Source]:
    """Build in-memory schools.csv and, if there is a fleet, buses.csv from an existing district.

    They are read along with a new roster that comes without those files. They show the district as
    it was loaded, before any edits.
    """
    files = district_files(replace(district.as_loaded or district, stops=()))
    return [Source(name, data) for name, data in files.items() if name != "stops.csv"]


def _coordinate_headings(district: District) -> list[str]:
    """Return the headings of the two coordinate columns: latitude and longitude, or x and y."""
    if district.geographic:
        return ["latitude", "longitude"]
    unit = f" ({district.plane_unit})" if district.plane_unit else ""
    return [f"x{unit}", f"y{unit}"]


def _coordinates(district: District, x: float, y: float) -> list[float]:
    """Put a point in the order of the columns: latitude and longitude, or x and y."""
    return [y, x] if district.geographic else [x, y]


def _school_rows(district: District) -> Rows:
    """Build the rows of schools.csv: the headings, the schools and then the yards.

    The bell columns are always there, and any other optional column only if some school uses it.
    """
    details = [_school_details(school) for school in district.schools]
    columns = [
        column
        for column in details[0]
        if column.endswith("_time") or any(cells[column] not in ("", None) for cells in details)
    ]
    rows: Rows = [["id", "name", *_coordinate_headings(district), *columns]]
    for school, cells in zip(district.schools, details, strict=True):
        coordinates = _coordinates(district, school.x, school.y)
        rows.append([school.id, school.name, *coordinates, *map(cells.get, columns)])
    blanks = [""] * len(columns)
    if district.yard:
        rows.append([YARD_ID, "Bus yard", *_coordinates(district, *district.yard), *blanks])
    for yard in district.yards:
        coordinates = _coordinates(district, yard.x, yard.y)
        rows.append([yard.name, yard_title(yard.name), *coordinates, *blanks])
    return rows


def _school_details(school: School) -> dict[str, object]:
    """Return a school's cell in each column after its coordinates. A default is left blank."""
    am_earliest, am_latest = school.am_window or (None, None)
    pm_earliest, pm_latest = school.pm_window or (None, None)
    has_rated_seats = school.riders_per_seat == RATED_RIDERS_PER_SEAT
    return {
        "start_time": _time_cell(school.start_time),
        "end_time": _time_cell(school.end_time),
        "am_earliest": _time_cell(am_earliest),
        "am_latest": _time_cell(am_latest),
        "pm_earliest": _time_cell(pm_earliest),
        "pm_latest": _time_cell(pm_latest),
        "max_ride_minutes": school.max_ride_minutes,
        "earlier_minutes": school.earlier_minutes,
        "later_minutes": school.later_minutes,
        "group": school.group,
        "walk_zone_miles": school.walk_zone_miles,
        "max_walk_miles": school.max_walk_miles,
        "riders_per_seat": None if has_rated_seats else school.riders_per_seat,
        "loading_minutes": school.loading_minutes,
    }


def _time_cell(seconds: float | None) -> str:
    """Format a time of day as HH:MM, with seconds only if it has some, or None as a blank."""
    return "" if seconds is None else exact_clock(seconds).removesuffix(":00")


def _stop_rows(district: District) -> Rows:
    """Build the rows of stops.csv, headings first."""
    optional = _optional_stop_columns(district)
    rows: Rows = [["id", "name", *_coordinate_headings(district), "school", "students", *optional]]
    for stop, *optional_cells in zip(district.stops, *optional.values(), strict=True):
        coordinates = _coordinates(district, stop.x, stop.y)
        rows.append([stop.id, stop.name, *coordinates, stop.school, stop.students, *optional_cells])
    return rows


def _optional_stop_columns(district: District) -> dict[str, list[object]]:
    """Return each optional column of stops.csv that some stop needs, with a cell for every stop."""
    stops = district.stops
    columns: dict[str, list[object]] = {}
    if any(stop.riders("am") != stop.riders("pm") for stop in stops):
        for period in PERIOD_NAMES:
            columns[f"{period}_students"] = [stop.riders(period) for stop in stops]
    if any(stop.wheelchairs for stop in stops):
        columns["wheelchairs"] = [stop.wheelchairs for stop in stops]
    if any(stop.max_ride_minutes for stop in stops):
        columns["max_ride_minutes"] = [stop.max_ride_minutes for stop in stops]
    if any(stop.curb_side for stop in stops):
        columns["curb_side"] = ["yes" if stop.curb_side else "" for stop in stops]
    if any(stop.aide for stop in stops):
        columns["aide"] = ["yes" if stop.aide else "" for stop in stops]
    met = {(stop.school, stop.id) for stop in stops if stop.must_be_met}
    for rider, assignment in district.roster.assigned() if district.roster else ():
        if rider.student.must_be_met and assignment.stop:
            met.add((rider.school, assignment.stop))
    if met:
        columns["must_be_met"] = ["yes" if (stop.school, stop.id) in met else "" for stop in stops]
    return columns


def _bus_rows(fleet: Sequence[BusType]) -> Rows:
    """Build the rows of buses.csv: one for each type, or for each bus if the type has numbers."""
    rows: Rows = [["name", "seats", "wheelchairs", "count", "yearly_cost", "yard", "number"]]
    for bus_type in fleet:
        cells = [
            bus_type.name,
            bus_type.seats,
            bus_type.wheelchairs,
            1 if bus_type.numbers else bus_type.count,
            bus_type.yearly_cost,
            bus_type.yard,
        ]
        rows += [[*cells, number] for number in bus_type.numbers or [""]]
    has_numbers = any(bus_type.numbers for bus_type in fleet)
    return rows if has_numbers else [row[:-1] for row in rows]
