"""A district in the plain form: schools.csv, stops.csv and perhaps buses.csv."""

from collections.abc import Sequence
from dataclasses import replace

from solver.io.escaping import csv_bytes
from solver.io.tables import Source
from solver.model.district import PERIOD_NAMES, District, School, Stop, yard_title
from solver.model.fleet import RATED_RIDERS_PER_SEAT, BusType
from solver.model.wording import exact_clock

YARD_ID = "yard"


def district_files(district: District) -> dict[str, bytes]:
    """The contents of its files, by name."""
    unit = f" ({district.plane_unit})" * bool(district.plane_unit)
    axes = ["latitude", "longitude"] if district.geographic else [f"x{unit}", f"y{unit}"]

    def place(x: float, y: float) -> list[float]:
        return [y, x] if district.geographic else [x, y]

    details = [_details(school) for school in district.schools]
    columns = [
        column
        for column in details[0]
        if column.endswith("_time") or any(own[column] not in ("", None) for own in details)
    ]
    schools: list[list[object]] = [["id", "name", *axes, *columns]]
    for school, own in zip(district.schools, details, strict=True):
        schools.append([school.id, school.name, *place(school.x, school.y), *map(own.get, columns)])
    if district.yard:
        schools.append([YARD_ID, "Bus yard", *place(*district.yard), *[""] * len(columns)])
    for yard in district.yards:
        schools.append(
            [yard.name, yard_title(yard.name), *place(yard.x, yard.y), *[""] * len(columns)]
        )
    more = _more_columns(district.stops)
    stops: list[list[object]] = [["id", "name", *axes, "school", "students", *more]]
    for stop, *rest in zip(district.stops, *more.values(), strict=True):
        stops.append(
            [stop.id, stop.name, *place(stop.x, stop.y), stop.school, stop.students, *rest]
        )
    return {
        "schools.csv": csv_bytes(schools),
        "stops.csv": csv_bytes(stops),
        **({"buses.csv": csv_bytes(_bus_rows(district.fleet))} if district.fleet else {}),
    }


def _bus_rows(fleet: Sequence[BusType]) -> list[list[object]]:
    """A row for each type, or for each bus that has a number."""
    rows: list[list[object]] = [
        ["name", "seats", "wheelchairs", "count", "yearly_cost", "yard", "number"]
    ]
    for own in fleet:
        count = 1 if own.numbers else own.count
        row = own.name, own.seats, own.wheelchairs, count, own.yearly_cost, own.yard
        rows += [[*row, number] for number in own.numbers or [""]]
    return rows if any(own.numbers for own in fleet) else [row[:-1] for row in rows]


def _more_columns(stops: Sequence[Stop]) -> dict[str, list[object]]:
    """Those of a stop's optional columns that any stop needs."""
    columns: dict[str, list[object]] = {}
    if any(stop.riders("am") != stop.riders("pm") for stop in stops):
        columns |= {f"{p}_students": [stop.riders(p) for stop in stops] for p in PERIOD_NAMES}
    if any(stop.wheelchairs for stop in stops):
        columns["wheelchairs"] = [stop.wheelchairs for stop in stops]
    if any(stop.max_ride_minutes for stop in stops):
        columns["max_ride_minutes"] = [stop.max_ride_minutes for stop in stops]
    if any(stop.curb_side for stop in stops):
        columns["curb_side"] = ["yes" * stop.curb_side for stop in stops]
    return columns


def _details(school: School) -> dict[str, object]:
    am, pm = school.am_window or (None, None), school.pm_window or (None, None)
    times = {
        "start_time": school.start_time,
        "end_time": school.end_time,
        "am_earliest": am[0],
        "am_latest": am[1],
        "pm_earliest": pm[0],
        "pm_latest": pm[1],
    }
    written = {
        column: "" if time is None else exact_clock(time).removesuffix(":00")
        for column, time in times.items()
    }
    return {
        **written,
        **{
            name: getattr(school, name)
            for name in ("max_ride_minutes", "earlier_minutes", "later_minutes", "group")
        },
        **{name: getattr(school, name) for name in ("walk_zone_miles", "max_walk_miles")},
        "riders_per_seat": None
        if school.riders_per_seat == RATED_RIDERS_PER_SEAT
        else school.riders_per_seat,
    }


def school_sources(district: District) -> list[Source]:
    """Its schools and any buses as files, to be read beside a new roster that comes alone."""
    files = district_files(replace(district.as_loaded or district, stops=()))
    return [Source(name, data) for name, data in files.items() if name != "stops.csv"]
