"""Build stops, and their ids, from the students who board at them."""

import re
import zlib
from collections.abc import Collection, Sequence
from dataclasses import replace

from solver.model.district import District, Stop
from solver.model.places import Point
from solver.model.roster import Roster
from solver.model.student import Rider

LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
"""The letters that may begin a generated stop id."""
IDS_PER_LETTER = 10**5
NUMBER_AND_STREET = re.compile(
    r"(?:^|, *)(?:[NSEW] ?\d+[ -]?[NSEW] ?|\d+[NSEW]|[A-Z]-?)?\d+"
    r"(?:[ -]\d/\d| ?[¼½¾]|\.5| ?- ?\d+)?(?:-?[A-Z])?,? +([^,#]+)",
    re.IGNORECASE,
)
APARTMENT = re.compile(r" (?:apt|apartment|flat|unit|suite|ste|lot)\b.*", re.IGNORECASE)


def street_of(address: str) -> str:
    """Return the street of a house's address, as it was typed, or "" if it names no house."""
    match = NUMBER_AND_STREET.search(address.strip())
    return APARTMENT.sub("", match[1]).strip() if match else ""


def stop_ids(points: Collection[Point], taken: Collection[str] = ()) -> dict[Point, str]:
    """Give each point a distinct stop id, such as "K48213", that is not among those `taken`.

    An id is derived from the coordinates, so that a stop keeps it from plan to plan.
    """
    ids = {}
    used = set(taken)
    for point in sorted(points):
        checksum = zlib.crc32(f"{point[0]:.6f} {point[1]:.6f}".encode())
        ids[point] = unused_stop_id(checksum, used)
        used.add(ids[point])
    return ids


def unused_stop_id(number: int, taken: Collection[str]) -> str:
    """Turn a number into a stop id such as "K48213". If that id is taken, use the next free one."""
    while True:
        letter = LETTERS[number // IDS_PER_LETTER % len(LETTERS)]
        stop_id = f"{letter}{number % IDS_PER_LETTER:05}"
        if stop_id not in taken:
            return stop_id
        number += 1


def stop_for(stop_id: str, name: str, point: Point, riders: Sequence[Rider]) -> Stop:
    """Build a bus stop at `point` for these riders, who all attend one school.

    Its numbers of students and wheelchairs are counted from them. If any have a personal limit on
    riding time, the shortest becomes the stop's limit. A stop at one of their addresses is on the
    street of that address.
    """
    students = [rider.student for rider in riders]
    ride_limits = [student.max_ride_minutes for student in students if student.max_ride_minutes]
    streets = (street_of(rider.place.address) for rider in riders if rider.place.point == point)
    x, y = point
    stop = Stop(
        id=stop_id,
        name=name or f"Stop {stop_id}",
        x=x,
        y=y,
        school=riders[0].school,
        students=0,
        curb_side=any(map(needs_door_on_their_side, riders)),
        max_ride_minutes=min(ride_limits, default=None),
        street=next(filter(None, streets), ""),
        aide=any(student.aide for student in students),
    )
    return stop.with_riders(riders)


def shuttle_stop(stop_id: str, riders: Sequence[Rider]) -> Stop:
    """Build the one stop of a shuttle, which is at the school that these riders go to."""
    end = riders[0].place
    assert end.point is not None
    return replace(stop_for(stop_id, end.address, end.point, riders), street="")


def needs_door_on_their_side(rider: Rider) -> bool:
    """Return whether a student may not cross even a quiet street to reach the bus."""
    return rider.student.is_young or rider.student.is_served_at_door(rider.place)


def with_roster(district: District, roster: Roster) -> District:
    """Return the district with this roster, and a stop at each home until real stops are placed."""
    closed = tuple(school.id for school in district.schools if school.is_closed)
    if (roster.day, roster.closed_schools) != (district.day, closed):
        roster = replace(roster, day=district.day, closed_schools=closed)
    riders_by_home: dict[tuple[str, Point], list[Rider]] = {}
    for rider in roster.riders:
        if rider.place.point:
            riders_by_home.setdefault((rider.school, rider.place.point), []).append(rider)
    ids = stop_ids({home for _, home in riders_by_home})
    stops = (
        shuttle_stop(ids[home], riders)
        if riders[0].place.school
        else replace(stop_for(ids[home], riders[0].place.address, home, riders), is_home=True)
        for (_, home), riders in riders_by_home.items()
    )
    return replace(district, stops=tuple(stops), roster=replace(roster, placement=None))
