"""Turn the points chosen for riders into stops, with ids, names and counts of students."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.model.district import Point, Stop
from solver.model.home_stops import stop_for, stop_ids
from solver.model.roster import Assignment, Rider, Roster
from solver.model.units import METERS

METERS_PER_MILE = METERS["miles"]


class KeptStop(NamedTuple):
    """A stop from an earlier placement, with the riders who stay at it."""

    stop: Stop
    riders: list[Rider]


class StopChoice(NamedTuple):
    """Where a rider is to wait for the bus, and how far they walk to get there."""

    point: Point
    walk_meters: float


def make_stops(
    roster: Roster,
    choices: Mapping[int, StopChoice],
    public_names: Mapping[Point, str],
    kept_stops: Sequence[KeptStop],
) -> tuple[list[Stop], dict[int, Assignment]]:
    """Put each student on the existing stop at the point chosen for them, or on a new stop there.

    `choices` are by index in the roster's `riders`. `public_names` names the points that are not
    homes. `kept_stops` are the existing stops, with the students who stay at them. Returns every
    stop that has students, and the stop and walk of each student in `choices`.
    """
    newcomers_by_spot = defaultdict[tuple[str, Point], list[int]](list)
    for index in sorted(choices):
        newcomers_by_spot[roster.riders[index].student.school, choices[index].point].append(index)
    stops, assignments = [], {}

    def fill_stop(stop: Stop, staying: list[Rider], newcomer_indexes: list[int]) -> None:
        """Add students to those `staying` at a stop, and record the stop unless nobody uses it.

        `newcomer_indexes` are indexes into the roster's `riders`.
        """
        riders = staying + [roster.riders[index] for index in newcomer_indexes]
        if riders:
            stops.append(_with_riders_counted(stop, riders, roster))
        for index in newcomer_indexes:
            walk_miles = choices[index].walk_meters / METERS_PER_MILE
            assignments[index] = Assignment("rides", stop.id, walk_miles)

    for stop, staying in kept_stops:
        spot = stop.school, (stop.x, stop.y)
        newcomers = [roster.riders[index] for index in newcomers_by_spot.get(spot, ())]
        may_join = not staying or _any_rides_apart(staying) == _any_rides_apart(newcomers)
        fill_stop(stop, staying, newcomers_by_spot.pop(spot, []) if may_join else [])
    for stop in _new_empty_stops(roster, list(newcomers_by_spot), public_names, kept_stops):
        fill_stop(stop, [], newcomers_by_spot[stop.school, (stop.x, stop.y)])
    return stops, assignments


def _any_rides_apart(riders: list[Rider]) -> bool:
    """Return whether any of these students needs a stop that is kept separate from others'.

    That is a student with a wheelchair, or with a personal limit on ride time.
    """
    return any(rider.student.needs_separate_stop for rider in riders)


def _with_riders_counted(stop: Stop, riders: list[Rider], roster: Roster) -> Stop:
    """Return a stop with the details that depend on its students filled in.

    They are its student counts, its limit on ride time, and whether the bus must stop on the
    students' side of the street.
    """
    counted = stop_for(stop.id, stop.name, (stop.x, stop.y), riders)
    is_curb_side = counted.curb_side or (stop.school, stop.id) in roster.curb_side_stops
    return replace(
        counted,
        curb_side=is_curb_side,
        is_home=stop.is_home,
        is_set_by_hand=stop.is_set_by_hand,
        key=stop.key,
    )


def _new_empty_stops(
    roster: Roster,
    spots: list[tuple[str, Point]],
    public_names: Mapping[Point, str],
    kept_stops: Sequence[KeptStop],
) -> Iterator[Stop]:
    """Yield a stop with no students for each school id and point in `spots`.

    Stops of different schools at one point share an id. A stop takes its name from `public_names`,
    or else it is a home stop and is named by its address.
    """
    if not spots:
        return
    addresses = _street_addresses(roster)
    id_by_point = {approved.point: approved.id for approved in roster.approved if approved.id}
    id_by_point |= {(stop.x, stop.y): stop.id for stop, _ in kept_stops}
    taken_ids = {*id_by_point.values(), *(stop.id for stop, _ in kept_stops)}
    id_by_point |= stop_ids({point for _, point in spots} - set(id_by_point), taken_ids)
    taken_ids |= set(id_by_point.values())
    in_use = {(stop.school, stop.id) for stop, _ in kept_stops}
    for school, point in spots:
        stop_id = id_by_point[point]
        if (school, stop_id) in in_use:  # by others at this point, who ride apart from these
            stop_id = stop_ids([point], taken_ids)[point]
            taken_ids.add(stop_id)
        name = public_names.get(point, addresses.get(point, ""))
        yield Stop(stop_id, name, *point, school, 0, is_home=point not in public_names)


def _street_addresses(roster: Roster) -> dict[Point, str]:
    """Return the address of the first rider at each home, without any ", Apt" ending."""
    addresses: dict[Point, str] = {}
    for _, place, _, _ in roster.riders:
        if place.point and place.address:
            addresses.setdefault(place.point, place.address.partition(", Apt")[0])
    return addresses
