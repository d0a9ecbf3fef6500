"""Stops from the students who board at them."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count

from solver.model.district import District, Stop
from solver.model.places import Point
from solver.model.roster import Rider, Roster

LETTERS = "BCDFGHJKLMNPQRSTVWXZ"


def stop_ids(points: Collection[Point], taken: Collection[str] = ()) -> dict[Point, str]:
    """An id such as "K48213" follows from the place, so that it lasts from plan to plan."""
    ids, used = {}, set(taken)
    for point in sorted(points):
        number = zlib.crc32(f"{point[0]:.6f} {point[1]:.6f}".encode())
        ids[point] = unused_stop_id(number, used)
        used.add(ids[point])
    return ids


def unused_stop_id(number: int, taken: Collection[str]) -> str:
    """The id that this number stands for, or the next one that is not taken."""
    ids = (f"{LETTERS[n // 10**5 % len(LETTERS)]}{n % 10**5:05}" for n in count(number))
    return next(stop_id for stop_id in ids if stop_id not in taken)


def stop_for(stop_id: str, name: str, point: Point, riders: Sequence[Rider]) -> Stop:
    """The stop of some students of one school. It has the shortest of their ride limits."""
    students = [rider.student for rider in riders]
    am, pm = sum(rider.am for rider in riders), sum(rider.pm for rider in riders)
    return Stop(
        *(stop_id, name or f"Stop {stop_id}", *point, students[0].school, max(am, pm)),
        curb_side=any(student.is_met_at_home for student in students),
        am_students=None if am == pm else am,
        pm_students=None if am == pm else pm,
        wheelchairs=max(
            sum(rider.student.wheelchair and rider.rides_in(period) for rider in riders)
            for period in ("am", "pm")
        ),
        max_ride_minutes=min(filter(None, (s.max_ride_minutes for s in students)), default=None),
    )


def with_roster(district: District, roster: Roster) -> District:
    """The district with this roster, and with a stop at each home until others are placed."""
    homes: dict[tuple[str, Point], list[Rider]] = {}
    for rider in roster.riders:
        if rider.place.point:
            homes.setdefault((rider.student.school, rider.place.point), []).append(rider)
    ids = stop_ids({home for _, home in homes})
    stops = (
        replace(stop_for(ids[home], riders[0].place.address, home, riders), is_home=True)
        for (_, home), riders in homes.items()
    )
    return replace(district, stops=tuple(stops), roster=replace(roster, placement=None))
