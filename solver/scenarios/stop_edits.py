"""A planner's changes to a district's stops. One id is one place, whichever schools use it."""

from dataclasses import replace
from itertools import count

from solver.io import limits
from solver.model.district import District, Point, Stop
from solver.model.errors import InputError


def with_new_stop(district: District, school: str, point: Point) -> District:
    """It is the district's last, with one student."""
    _refuse_roster(district)
    if school not in district.school_places:
        raise InputError("Choose the stop's school.")
    ids = {own.id for own in district.stops}
    highest = max((int(own) for own in ids if own.isdecimal() and len(own) < 10), default=0)
    number = next(str(own) for own in count(highest + 1) if str(own) not in ids)
    return replace(
        district, stops=(*district.stops, Stop(number, f"Stop {number}", *point, school, 1))
    )


def with_riders(district: District, stop: Stop, am: int, pm: int, wheelchairs: int) -> District:
    _refuse_roster(district)
    if not 0 < max(am, pm) <= limits.STUDENTS_PER_STOP or min(am, pm) < 0:
        raise InputError(
            f"A stop has from 1 to {limits.STUDENTS_PER_STOP:,} students. To have none, delete it."
        )
    if not 0 <= wheelchairs <= max(am, pm):
        raise InputError("Those in wheelchairs are among the stop's students, and cannot be more.")
    changed = replace(
        stop,
        students=max(am, pm),
        am_students=None if am == pm else am,
        pm_students=None if am == pm else pm,
        wheelchairs=wheelchairs,
    )
    return replace(district, stops=tuple(changed if own == stop else own for own in district.stops))


def with_stop_named(district: District, stop: Stop, name: str) -> District:
    name = " ".join(name.split()) or stop.name
    stops = (replace(own, name=name) if _is_there(own, stop) else own for own in district.stops)
    return replace(district, stops=tuple(stops))


def with_stop_at(district: District, stop: Stop, point: Point) -> District:
    x, y = point
    stops = (replace(own, x=x, y=y) if _is_there(own, stop) else own for own in district.stops)
    return replace(district, stops=tuple(stops))


def without_stop(district: District, stop: Stop) -> District:
    _refuse_roster(district)
    if len(district.stops) == 1:
        raise InputError("That would leave nobody to carry.")
    return replace(district, stops=tuple(own for own in district.stops if own != stop))


def _is_there(one: Stop, other: Stop) -> bool:
    return (one.id, one.x, one.y) == (other.id, other.x, other.y)


def _refuse_roster(district: District) -> None:
    if district.roster:
        raise InputError("This district's stops follow from its students, so change those instead.")
