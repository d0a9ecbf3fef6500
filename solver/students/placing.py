"""Decide who walks to school, place stops for the others, and assign each to one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Point, Stop
from solver.model.groups import Group, groups_by_school
from solver.model.home_stops import stop_for, stop_ids
from solver.model.roster import Assignment, Rider, Roster
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.runtime.progress import Progress
from solver.students.candidates import Candidates
from solver.students.choice import Household, choose_stops
from solver.students.placement import Zones, with_placement

MILE = METERS["miles"]
SECONDS_A_METER_OUT = 0.002
"""Of two stops that serve alike, this makes the one nearer the school the cheaper."""

Homes = Mapping[int, Point]
"""Where some riders live, by their position in the roster's `riders`."""


class KeptStop(NamedTuple):
    """A stop from an earlier placement, with the riders who stay at it."""

    stop: Stop
    riders: list[Rider]


def placed_district(district: District, rules: Rules, progress: Progress) -> District:
    """The district with stops placed afresh for its whole roster."""
    roster = district.roster
    assert roster is not None
    homes = {at: rider.place.point for at, rider in enumerate(roster.riders) if rider.place.point}
    places = Candidates(district, rules, homes.values(), ()) if roster.places_stops else None
    progress.checkpoint(0.3)
    walkers = walkers_among(homes, district, rules, places) if places else {}
    riding = {at: home for at, home in homes.items() if at not in walkers}
    stops, assignments = with_stops_for(riding, district, rules, places, (), progress.part(0.4, 1))
    zones = walk_zones(district, rules, places) if places else ()
    return with_placement(district, rules, stops, assignments | walkers, zones)


def walk_zones(district: District, rules: Rules, places: Candidates) -> Zones:
    return tuple(
        (school.id, places.outlines(places.numbers[school.x, school.y], MILE * miles))
        for school in district.schools
        if (miles := rules.zone_miles(school))
    )


def walkers_among(
    homes: Homes, district: District, rules: Rules, places: Candidates
) -> dict[int, Assignment]:
    """Find those of these riders who can walk to school within its walk zone."""
    assert district.roster is not None
    schools = [school for school in district.schools if rules.zone_miles(school)]
    origins = np.array([places.numbers[school.x, school.y] for school in schools], int)
    limits = MILE * np.array([rules.zone_miles(school) for school in schools])
    reach = {
        schools[at].id: dict(zip(near.tolist(), meters.tolist(), strict=True))
        for at, (near, meters) in places.walks.within(origins, limits)
    }
    walkers = {}
    for at, home in homes.items():
        student = district.roster.riders[at].student
        meters = reach.get(student.school, {}).get(places.numbers[home])
        if meters is not None and not student.is_met_at_home:
            walkers[at] = Assignment("walks", "", meters / MILE)
    return walkers


def with_stops_for(
    homes: Homes,
    district: District,
    rules: Rules,
    places: Candidates | None,
    kept: Sequence[KeptStop],
    progress: Progress,
) -> tuple[list[Stop], dict[int, Assignment]]:
    """Give these riders stops, among the `kept` ones where they can. Without places, at home.

    Returns every stop that has riders, and the assignments of these riders.
    """
    assert district.roster is not None
    if places is None:
        walks = {at: (home, 0.0) for at, home in homes.items()}
    else:
        walks = dict(_choose_points(homes, district, rules, places, kept, progress))
    return _make_stops(district.roster, walks, places.names if places else {}, kept)


def _choose_points(
    homes: Homes,
    district: District,
    rules: Rules,
    places: Candidates,
    kept: Sequence[KeptStop],
    progress: Progress,
) -> Iterator[tuple[int, tuple[Point, float]]]:
    """Yield each rider with the point of their stop, and the meters that they walk to it.

    The schools of a group are placed together, so that brothers and sisters wait together.
    """
    assert district.roster is not None
    groups, riders = groups_by_school(district, rules), district.roster.riders
    members = defaultdict[Group, dict[int, list[int]]](dict)
    for at, home in homes.items():
        members[groups[riders[at].student.school]].setdefault(places.numbers[home], []).append(at)
    kept_by_group = defaultdict[Group, list[KeptStop]](list)
    for kept_stop in kept:
        if not any(rider.student.rides_apart for rider in kept_stop.riders):
            kept_by_group[groups[kept_stop.stop.school]].append(kept_stop)
    households = _households(members, kept_by_group, district, rules, places)
    for done, group in enumerate(sorted(members)):
        progress.checkpoint(done / len(members))
        school, loads = district.school(group[0]), Counter[int]()
        for stop, staying in kept_by_group[group]:
            loads[places.numbers[stop.x, stop.y]] += len(staying)
        out = np.hypot(*(places.walks.places - places.walks.flat.meters((school.x, school.y))).T)
        costs = places.seconds + SECONDS_A_METER_OUT * out
        families = [households[group, home] for home in members[group]]
        chosen = choose_stops(families, costs, rules.max_stop_students, loads)
        for family, place in zip(families, chosen, strict=True):
            walk = places.points[place], family.options.get(place, 0)
            yield from ((at, walk) for at in members[group][family.home])


def _households(
    members: Mapping[Group, dict[int, list[int]]],
    kept: Mapping[Group, list[KeptStop]],
    district: District,
    rules: Rules,
    places: Candidates,
) -> dict[tuple[Group, int], Household]:
    """Find the stops that each group's riders at each home may walk to."""
    assert district.roster is not None
    roster = district.roster
    students = {
        (group, home): [roster.riders[at].student for at in positions]
        for group, by_home in members.items()
        for home, positions in by_home.items()
    }
    keys = list(students)
    limits = [
        min(rules.walk_limit_miles(district.school(s.school), s) for s in family)
        for family in students.values()
    ]
    apart = {key for key, family in students.items() if any(s.rides_apart for s in family)}
    is_open = {
        group: _open_places(
            roster, places, [home for home in by_home if (group, home) not in apart], kept[group]
        )
        for group, by_home in members.items()
    }
    housemates_stops = {
        (group, places.numbers.get(rider.place.point)): places.numbers[stop.x, stop.y]
        for group in members
        for stop, staying in kept[group]
        for rider in staying
        if rider.place.point
    }
    households = {}
    origins = np.array([home for _, home in keys], int)
    for at, (near, meters) in places.walks.within(origins, MILE * np.array(limits)):
        group, home = key = keys[at]
        usable = is_open[group][near] & (limits[at] > 0) & (key not in apart)
        options = dict(zip(near[usable].tolist(), meters[usable].tolist(), strict=True))
        if not (options and roster.approved):
            options[home] = 0
        present = housemates_stops.get(key)
        present = present if present in options else None
        households[key] = Household(home, len(students[key]), options, present)
    return households


def _open_places(
    roster: Roster, places: Candidates, homes: list[int], kept: list[KeptStop]
) -> Array:
    """For each place, whether students may be sent there. An approved list rules out all others."""
    is_open = np.arange(len(places.points)) < len(places.names)
    if not roster.approved:
        is_open[[*homes, *(places.numbers[stop.x, stop.y] for stop, _ in kept)]] = True
    return is_open


def _make_stops(
    roster: Roster,
    walks: Mapping[int, tuple[Point, float]],
    names: Mapping[Point, str],
    kept: Sequence[KeptStop],
) -> tuple[list[Stop], dict[int, Assignment]]:
    """Put each rider on the kept stop at their point, or on a new stop there."""
    joining = defaultdict[tuple[str, Point], list[int]](list)
    for at in sorted(walks):
        joining[roster.riders[at].student.school, walks[at][0]].append(at)
    stops, assignments = [], {}

    def add(stop: Stop, staying: list[Rider], positions: list[int]) -> None:
        if riders := [*staying, *(roster.riders[at] for at in positions)]:
            stops.append(_recounted(stop, riders, roster))
        for at in positions:
            assignments[at] = Assignment("rides", stop.id, walks[at][1] / MILE)

    for stop, staying in kept:
        spot = stop.school, (stop.x, stop.y)
        newcomers = [roster.riders[at] for at in joining.get(spot, ())]
        may_join = not staying or _rides_apart(staying) == _rides_apart(newcomers)
        add(stop, staying, joining.pop(spot, []) if may_join else [])
    for stop in _new_stops(roster, list(joining), names, kept):
        add(stop, [], joining[stop.school, (stop.x, stop.y)])
    return stops, assignments


def _rides_apart(riders: list[Rider]) -> bool:
    return any(rider.student.rides_apart for rider in riders)


def _recounted(stop: Stop, riders: list[Rider], roster: Roster) -> Stop:
    counted = stop_for(stop.id, stop.name, (stop.x, stop.y), riders)
    is_curb_side = counted.curb_side or (stop.school, stop.id) in roster.curb_side_stops
    return replace(
        counted,
        curb_side=is_curb_side,
        is_home=stop.is_home,
        is_set_by_hand=stop.is_set_by_hand,
        key=stop.key,
    )


def _new_stops(
    roster: Roster,
    spots: list[tuple[str, Point]],
    names: Mapping[Point, str],
    kept: Sequence[KeptStop],
) -> Iterator[Stop]:
    """Yield an empty stop for each school and point. Schools at one point share its id."""
    addresses: dict[Point, str] = {}
    for _, place, _, _ in roster.riders if spots else ():
        if place.point and place.address:
            addresses.setdefault(place.point, place.address.partition(", Apt")[0])
    ids = {approved.point: approved.id for approved in roster.approved if approved.id}
    ids |= {(stop.x, stop.y): stop.id for stop, _ in kept}
    taken = {*ids.values(), *(stop.id for stop, _ in kept)}
    ids = stop_ids({point for _, point in spots} - set(ids), taken) | ids
    taken |= set(ids.values())
    in_use = {(stop.school, stop.id) for stop, _ in kept}
    for school, point in spots:
        stop_id = ids[point]
        if (school, stop_id) in in_use:  # by others at this point, who ride apart from these
            stop_id = stop_ids([point], taken)[point]
            taken.add(stop_id)
        name = names.get(point, addresses.get(point, ""))
        yield Stop(stop_id, name, *point, school, 0, is_home=point not in names)
