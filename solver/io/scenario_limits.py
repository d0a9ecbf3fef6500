"""Hold a scenario from a file to the limits on size and value that the reader sets for tables."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from solver.io import limits
from solver.io.reading.apply.buses import MAX_SEATS, MAX_WHEELCHAIR_POSITIONS, MAX_YEARLY_COST
from solver.io.reading.apply.stops import refuse_too_many_stops
from solver.io.reading.values import LARGEST_NUMBER
from solver.model.days import Day, in_week_order
from solver.model.district import District, School, Stop
from solver.model.errors import InputError
from solver.model.fleet import RATED_RIDERS_PER_SEAT, BusType, Yard
from solver.model.places import Closure
from solver.model.plan import Bus, Drive, SchoolCall, Trip, Visit
from solver.model.road_notes import RoadNote
from solver.model.roster import Assignment
from solver.model.scenario import Scenario
from solver.model.school import Times
from solver.model.stop import StopRiders
from solver.model.student import GRADES, ListedStop, RideNeed, Student

Range = tuple[float, float]
DAY_SECONDS = 86_400
ANY_NUMBER = -1e15, 1e15
NOT_NEGATIVE = 0, LARGEST_NUMBER
RIDERS = 0, limits.STUDENTS_PER_STOP
BELL = -DAY_SECONDS, 2 * DAY_SECONDS
"""A bell that was moved, or a window around it, may cross midnight."""
TIME = -1e11, 1e11
"""A drive that has no route counts as months, so a plan's own times may be far outside the day."""
BELLS: dict[str, Range] = dict.fromkeys(Times._fields, BELL)
TIMES = dict.fromkeys(("arrive", "depart", "printed", "wait"), TIME)
OWN_LIMITS = {"max_ride_minutes": NOT_NEGATIVE, "max_walk_miles": NOT_NEGATIVE}
BUS = {
    "seats": (0, MAX_SEATS),
    "wheelchairs": (0, MAX_WHEELCHAIR_POSITIONS),
    "yearly_cost": (0, MAX_YEARLY_COST),
}
RANGES: dict[type, dict[str, Range]] = {
    School: BELLS
    | OWN_LIMITS
    | dict.fromkeys(("earlier_minutes", "later_minutes", "loading_minutes"), NOT_NEGATIVE)
    | {"walk_zone_miles": NOT_NEGATIVE, "riders_per_seat": (1, RATED_RIDERS_PER_SEAT)},
    Times: BELLS,
    Stop: OWN_LIMITS
    | dict.fromkeys(("students", "am_students", "pm_students", "wheelchairs"), RIDERS),
    StopRiders: dict.fromkeys(("am", "pm", "wheelchairs"), RIDERS),
    Student: OWN_LIMITS | {"grade": (GRADES[0], GRADES[-1])},
    Assignment: {"walk_miles": NOT_NEGATIVE},
    BusType: BUS | {"count": (0, limits.BUSES)},
    Bus: {**BUS},
    Trip: TIMES | {"meters": (0, ANY_NUMBER[1])},
    SchoolCall: {**TIMES},
    Visit: TIMES | {"students": RIDERS, "wheelchairs": RIDERS},
    Drive: {"seconds": NOT_NEGATIVE, "meters": NOT_NEGATIVE},
}
"""The smallest and largest value of some fields of each class. Others may hold `ANY_NUMBER`."""
POINT_FIELDS = "point", "points", "guesses", "yard", "home", "old_stop", "subject", "zones"
WEEKDAY_FIELDS = {
    (Day, "weekdays"),
    (StopRiders, "weekdays"),
    (RideNeed, "days"),
    (ListedStop, "days"),
    (District, "planned_weekdays"),
    (District, "route_days"),
}
FEWEST_POINTS = {"point": 1, "line": 2, "area": 3}


def refuse_too_large(district: District) -> None:
    """Raise `InputError` if a district has more of anything than the reader would take."""
    refuse_too_many_stops(Counter(stop.school for stop in district.stops))
    sizes = {
        "schools": (len(district.real_schools), limits.SCHOOLS),
        "students": (len(district.roster.students) if district.roster else 0, limits.ROWS),
        "bus numbers": (sum(len(bus_type.numbers) for bus_type in district.fleet), limits.BUSES),
        "bus types": (len({bus_type.name for bus_type in district.fleet}), limits.BUS_TYPES),
        "yards": (len(district.yards), limits.BUSES),
    }
    for things, (count, limit) in sizes.items():
        if count > limit:
            raise InputError(
                f"The district has {count:,} {things}, which is over the limit of {limit:,}."
            )


def unusable_values(scenario: Scenario) -> Iterator[str]:
    """Yield a sentence for each value that is out of range. It gives the place, never the value."""
    for path, reason in _problems_in(scenario, scenario.district.geographic):
        yield f"The value at {path.removeprefix('.')} {reason}."


def _problems_in(record: Any, is_geographic: bool) -> Iterator[tuple[str, str]]:
    """Yield the path of each unusable value inside one of the model's records, with the reason."""
    kind: type = type(record)
    ranges = RANGES.get(kind, {})
    for name in _field_names(kind):
        value = getattr(record, name)
        if (kind, name) in WEEKDAY_FIELDS:
            patterns = value if isinstance(value, tuple) else (value,)
            if not all(days and days == in_week_order(days) for days in patterns):
                yield f".{name}", "must be letters of MTWRF, in that order"
        elif value and not isinstance(value, str | bool):
            for path, reason in _problems_of(value, name, ranges, is_geographic):
                yield f".{name}{path}", reason
        elif value == 0 and ranges.get(name, ANY_NUMBER)[0] > 0:
            yield f".{name}", "cannot be zero"
    if kind in (School, Stop, Yard) and not _is_on_map((record.x, record.y), is_geographic):
        yield "", "has coordinates that are off the map"
    if kind in (Closure, RoadNote) and len(record.points) < FEWEST_POINTS[record.shape]:
        yield ".points", f"has too few points for its {record.shape}"


def _problems_of(
    value: Any, name: str, ranges: dict[str, Range], is_geographic: bool
) -> Iterator[tuple[str, str]]:
    """Do the same for the value of the field called `name`, or for an item in that value."""
    kind: type = type(value)
    if kind in (int, float):
        low, high = ranges.get(name, ANY_NUMBER)
        if not low <= value <= high:  # This is also true of NaN.
            yield "", f"must be a number from {low:,.0f} to {high:,.0f}"
    elif _field_names(kind):
        yield from _problems_in(value, is_geographic)
    elif name in POINT_FIELDS and isinstance(value, tuple) and value and type(value[0]) is float:
        if not _is_on_map(value, is_geographic):
            yield "", "is a point that is off the map"
    elif isinstance(value, tuple | dict):
        for index, item in enumerate(value.values() if isinstance(value, dict) else value):
            for path, reason in _problems_of(item, name, ranges, is_geographic):
                yield f".{index}{path}", reason


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    """Name the fields of a dataclass or a named tuple. Settings have none, and check themselves."""
    if is_dataclass(kind):
        return tuple(field.name for field in fields(kind))
    return tuple(getattr(kind, "_fields", ()))


def _is_on_map(point: tuple[float, ...], is_geographic: bool) -> bool:
    most_x, most_y = (180, 90) if is_geographic else (LARGEST_NUMBER, LARGEST_NUMBER)
    return abs(point[0]) <= most_x and abs(point[1]) <= most_y
