"""A district in the plain form: schools.csv and stops.csv."""

from solver.io.escaping import csv_bytes
from solver.model.district import District, School
from solver.model.wording import exact_clock

YARD_ID = "yard"


def district_files(district: District) -> dict[str, bytes]:
    """The contents of schools.csv and stops.csv, by name."""
    axes = ["latitude", "longitude"] if district.geographic else ["x", "y"]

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
    stops: list[list[object]] = [["id", "name", *axes, "school", "students"]]
    stops += [[s.id, s.name, *place(s.x, s.y), s.school, s.students] for s in district.stops]
    if any(stop.curb_side for stop in district.stops):
        marks = ["curb_side", *("yes" * stop.curb_side for stop in district.stops)]
        stops = [[*row, mark] for row, mark in zip(stops, marks, strict=True)]
    return {
        "schools.csv": csv_bytes(schools),
        "stops.csv": csv_bytes(stops),
    }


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
            for name in ("max_ride_minutes", "earlier_minutes", "later_minutes")
        },
    }
