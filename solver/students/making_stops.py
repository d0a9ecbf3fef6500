"""Turn the points chosen for riders into stops, with ids, names and counts of students."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.model.district import District, Point, Stop
from solver.model.home_stops import stop_for, stop_ids, street_of
from solver.model.remembering import ForEach
from solver.model.roster import Assignment, Roster
from solver.model.student import Rider
from solver.model.units import METERS
from solver.students.candidates import Candidates
from solver.travel.flat import LocalProjection
from solver.travel.streets.distinct_names import distinct_names

METERS_PER_MILE = METERS["miles"]
GROUP_NUMBER = re.compile(r" \(group \d+\)$")
"""The end of the name of a school's second or later stop at one point."""


_Spot = tuple[str, Point, bool]
"""A school's id, a point, and whether the students there ride apart from all others."""


class KeptStop(NamedTuple):
    """A stop from an earlier placement, with the riders who stay at it."""

    stop: Stop
    riders: list[Rider]


class StopChoice(NamedTuple):
    """Where a rider is to wait for the bus, and how far they walk to get there."""

    point: Point
    walk_meters: float
    is_apart: bool = False
    """Whether the rider's household needs a stop of its own, even where others wait too."""


_counted_for = ForEach[Stop, list[object]](lambda _stop: [])
"""Each stop's list holds the riders for whom its details were last found to be right, if any."""


def make_stops(
    district: District,
    choices: Mapping[int, StopChoice],
    candidates: Candidates | None,
    kept_stops: Sequence[KeptStop],
) -> tuple[list[Stop], dict[int, Assignment]]:
    """Put each student on the existing stop at the point chosen for them, or on a new stop there.

    `choices` are by index in the roster's `riders`. `candidates` describes the points, and without
    it all are homes. `kept_stops` are the existing stops, with the students who stay at them.
    Returns every stop that has students, and the stop and walk of each student in `choices`.
    """
    roster = district.roster
    assert roster is not None
    newcomers_by_spot = defaultdict[_Spot, list[int]](list)
    for index, choice in sorted(choices.items()):
        newcomers_by_spot[roster.riders[index].school, choice.point, choice.is_apart].append(index)
    stops, assignments = [], {}
    old_stops = [stop for stop, _ in kept_stops]
    entries = dict(zip(map(id, old_stops), _counted_for(old_stops), strict=True))

    def fill_stop(stop: Stop, staying: list[Rider], newcomer_indexes: list[int]) -> None:
        """Add students to those `staying` at a stop, and record the stop unless nobody uses it.

        `newcomer_indexes` are indexes into the roster's `riders`.
        """
        riders = staying + [roster.riders[index] for index in newcomer_indexes]
        if riders:
            stops.append(_with_riders_counted(stop, riders, roster, entries.get(id(stop), [])))
        for index in newcomer_indexes:
            walk_miles = choices[index].walk_meters / METERS_PER_MILE
            assignments[index] = Assignment("rides", stop.id, walk_miles)

    # A stop that still has students has the first claim on those who come to its point.
    joining = {}
    points = {point for _, point, _ in newcomers_by_spot}
    at_points = (kept for kept in kept_stops if (kept.stop.x, kept.stop.y) in points)
    for stop, staying in sorted(at_points, key=lambda kept: not kept.riders):
        for is_apart in _any_rides_apart(staying), not _any_rides_apart(staying):
            spot = stop.school, (stop.x, stop.y), is_apart
            newcomers = [roster.riders[index] for index in newcomers_by_spot.get(spot, ())]
            if newcomers and (
                not staying or _any_rides_apart(staying) == _any_rides_apart(newcomers)
            ):
                joining[stop.school, stop.id] = newcomers_by_spot.pop(spot)
                break
    for stop, staying in kept_stops:
        fill_stop(stop, staying, joining.get((stop.school, stop.id), []))
    spots = list(newcomers_by_spot)
    looks = _stops_by_point(district, [point for _, point, _ in spots], candidates, stops)
    names_in_use = {(stop.school, (stop.x, stop.y), stop.name) for stop in stops}
    for spot, stop_id in zip(spots, _new_stop_ids(roster, spots, kept_stops), strict=True):
        school, point, _ = spot
        name, number = looks[point].name, 1
        while name and (school, point, name) in names_in_use:
            number += 1
            name = f"{looks[point].name} (group {number})"
        names_in_use.add((school, point, name))
        stop = replace(looks[point], id=stop_id, name=name, school=school)
        fill_stop(stop, [], newcomers_by_spot[spot])
    return stops, assignments


def _any_rides_apart(riders: list[Rider]) -> bool:
    """Return whether any of these students needs a stop that is kept separate from others'.

    That is a student with a wheelchair, an aide or a personal limit on ride time.
    """
    return any(rider.student.needs_separate_stop for rider in riders)


def _with_riders_counted(
    stop: Stop, riders: list[Rider], roster: Roster, counted_for: list[object]
) -> Stop:
    """Return a stop with the details that depend on its students filled in.

    They are its student counts, its limit on ride time, and whether the bus must stop on the
    students' side of the street. `counted_for` is the stop's entry in `_counted_for`.
    """
    facts = riders, (stop.school, stop.id) in roster.curb_side_stops
    if counted_for == [facts]:
        return stop
    counted = stop_for(stop.id, stop.name, (stop.x, stop.y), riders)
    counted = replace(
        counted,
        curb_side=counted.curb_side or (stop.school, stop.id) in roster.curb_side_stops,
        is_home=stop.is_home,
        street=stop.street,
        is_set_by_hand=stop.is_set_by_hand,
        key=stop.key,
    )
    if counted != stop or counted.is_numbered != stop.is_numbered:
        return counted
    counted_for[:] = [facts]
    return stop


def _stops_by_point(
    district: District, points: list[Point], candidates: Candidates | None, in_use: list[Stop]
) -> dict[Point, Stop]:
    """Describe a new stop at each point, with a name that no stop at another point has.

    Where one of the stops `in_use` is at the same point, the new one is described alike.
    """
    assert district.roster is not None
    if not points:
        return {}
    addresses = _street_addresses(district.roster)
    looks = {
        (stop.x, stop.y): replace(stop, key="", name=GROUP_NUMBER.sub("", stop.name))
        for stop in in_use
    }
    fixed = {*looks, *(approved.point for approved in district.roster.approved)}
    for point in dict.fromkeys(points):
        if point not in looks:
            address = addresses.get(point, "")
            at_home = Stop("", address, *point, "", 0, is_home=True, street=street_of(address))
            looks[point] = candidates.empty_stop(point, address) if candidates else at_home
    names = {point: stop.name for point, stop in looks.items() if stop.name}
    flat = LocalProjection(points[0], None if district.geographic else 1)
    for point, name in distinct_names(names, fixed & names.keys(), flat).items():
        if name != names[point]:
            looks[point] = replace(looks[point], name=name)
    return looks


def _new_stop_ids(
    roster: Roster, spots: list[_Spot], kept_stops: Sequence[KeptStop]
) -> Iterator[str]:
    """Yield an id for a new stop at each of the `spots`. Schools at one point share an id."""
    id_by_point = {approved.point: approved.id for approved in roster.approved if approved.id}
    id_by_point |= {(stop.x, stop.y): stop.id for stop, _ in kept_stops}
    taken_ids = {*id_by_point.values(), *(stop.id for stop, _ in kept_stops)}
    id_by_point |= stop_ids({point for _, point, _ in spots} - set(id_by_point), taken_ids)
    taken_ids |= set(id_by_point.values())
    in_use = {(stop.school, stop.id) for stop, _ in kept_stops}
    for school, point, _ in spots:
        stop_id = id_by_point[point]
        if (school, stop_id) in in_use:  # by others at this point, who ride apart from these
            stop_id = stop_ids([point], taken_ids)[point]
            taken_ids.add(stop_id)
        in_use.add((school, stop_id))
        yield stop_id


def _street_addresses(roster: Roster) -> dict[Point, str]:
    """Return the address of the first rider at each home, without any ", Apt" ending."""
    addresses: dict[Point, str] = {}
    for _, place, *_ in roster.riders:
        if place.point and place.address:
            addresses.setdefault(place.point, place.address.partition(", Apt")[0])
    return addresses
