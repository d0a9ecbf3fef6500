"""Stops from the students who board at them."""

import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace

from solver.model.district import District, Stop
from solver.model.places import Point
from solver.model.roster import Roster, Student

LETTERS = "BCDFGHJKLMNPQRSTVWXZ"


def stop_ids(points: Collection[Point], taken: Collection[str] = ()) -> dict[Point, str]:
    """An id such as "K48213" follows from the place, so that it lasts from plan to plan."""
    ids, used = {}, set(taken)
    for point in sorted(points):
        number = zlib.crc32(f"{point[0]:.6f} {point[1]:.6f}".encode())
        while (own := f"{LETTERS[number // 10**5 % len(LETTERS)]}{number % 10**5:05}") in used:
            number += 1
        used.add(own)
        ids[point] = own
    return ids


def stop_of(stop_id: str, name: str, point: Point, riders: Sequence[Student]) -> Stop:
    """The stop of some students of one school. It has the shortest of their ride limits."""
    am, pm = sum(own.am for own in riders), sum(own.pm for own in riders)
    return Stop(
        *(stop_id, name or f"Stop {stop_id}", *point, riders[0].school, max(am, pm)),
        curb_side=any(own.is_met_at_home for own in riders),
        am_students=None if am == pm else am,
        pm_students=None if am == pm else pm,
        wheelchairs=max(
            sum(own.wheelchair and own.rides_in(period) for own in riders)
            for period in ("am", "pm")
        ),
        max_ride_minutes=min(filter(None, (own.max_ride_minutes for own in riders)), default=None),
    )


def with_roster(district: District, roster: Roster) -> District:
    """The district with this roster, and with a stop at each home until others are placed."""
    homes: dict[tuple[str, Point], list[Student]] = {}
    for student in roster.students:
        if student.home:
            homes.setdefault((student.school, student.home), []).append(student)
    ids = stop_ids({home for _, home in homes})
    stops = (
        replace(stop_of(ids[home], riders[0].address, home, riders), is_home=True)
        for (_, home), riders in homes.items()
    )
    return replace(district, stops=tuple(stops), roster=replace(roster, placement=None))
