"""Decide who walks to school, choose stops for the others, and assign each of them to one.

A rider is a student at one of their places, and is identified by an index into the roster's
`riders`. A place is identified by its number in `Candidates`.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Point, School, Stop
from solver.model.groups import Group, groups_by_school
from solver.model.roster import Assignment, Roster
from solver.model.rules import Rules
from solver.model.session_stops import folded, unfolded
from solver.runtime.progress import Progress
from solver.students.candidates import Candidates
from solver.students.choice import Household, choose_separate_stop, choose_stops
from solver.students.households import HouseholdKey, build_households
from solver.students.making_stops import METERS_PER_MILE, KeptStop, StopChoice, make_stops
from solver.students.placement import Zones, widest_walk_zones, with_placement

SECONDS_PER_METER_FROM_SCHOOL = 0.002
"""A tiny cost that makes the stop nearer the school win, when two serve equally well."""

Homes = Mapping[int, Point]
"""Where some riders live, by their index in the roster's `riders`."""


def place_all_stops(district: District, rules: Rules, progress: Progress) -> District:
    """Return the district with stops placed from scratch for its whole roster."""
    if district.has_week:
        return unfolded(place_all_stops(folded(district), rules, progress), district)
    roster = district.roster
    assert roster is not None
    homes = located_homes(roster)
    candidates = candidates_for(homes, district, rules, ())
    progress.checkpoint(0.3)
    walkers = find_walkers(homes, district, rules, candidates) if candidates else {}
    riding = {index: home for index, home in homes.items() if index not in walkers}
    stops, assignments = assign_stops(
        riding, district, rules, candidates, (), progress.part(0.4, 1)
    )
    zones = walk_zones(district, rules, candidates) if candidates else ()
    return with_placement(district, rules, stops, assignments | walkers, zones)


def candidates_for(
    homes: Homes, district: District, rules: Rules, existing_stops: Sequence[Stop]
) -> Candidates | None:
    """Number the places where these riders' stops could go, or return None if only at home."""
    roster = district.roster
    assert roster is not None
    if not (homes and (roster.places_stops or district.streets)):
        return None
    return Candidates(district, rules, (roster.riders[index] for index in homes), existing_stops)


def located_homes(roster: Roster) -> dict[int, Point]:
    """Return the coordinates of each student address that has them, by index in `roster.riders`."""
    return {
        index: rider.place.point for index, rider in enumerate(roster.riders) if rider.place.point
    }


def walk_zones(district: District, rules: Rules, candidates: Candidates) -> Zones:
    """Return school ids, each with map outlines of the area whose students walk and get no bus.

    `candidates` measures the walks. A school with no such walk zone is left out. Where its grades
    have different zones, the widest is drawn.
    """
    zones = []
    for school, miles in widest_walk_zones(district, rules).items():
        place = candidates.numbers[school.x, school.y]
        zones.append((school.id, candidates.walk_zone_outlines(place, METERS_PER_MILE * miles)))
    return tuple(zones)


def find_walkers(
    homes: Homes, district: District, rules: Rules, candidates: Candidates
) -> dict[int, Assignment]:
    """Find the students who live near enough to walk to school, and mark each as "walks".

    `homes` and the result are by index in the roster's `riders`. The distance is that of a safe
    walk, which `candidates` measures. A student who must be picked up at home never walks.
    """
    assert district.roster is not None
    zone_miles = widest_walk_zones(district, rules)
    if not zone_miles:
        return {}
    schools = list(zone_miles)
    origins = np.array([candidates.numbers[school.x, school.y] for school in schools], int)
    limits_meters = METERS_PER_MILE * np.array(list(zone_miles.values()))
    meters_by_school = {
        schools[index].id: dict(zip(places.tolist(), meters.tolist(), strict=True))
        for index, (places, meters) in candidates.walks.places_within(origins, limits_meters)
    }
    walkers = {}
    for index, home in homes.items():
        rider = district.roster.riders[index]
        miles = rules.walk_zone_miles_for(district.school(rider.school), rider.student, rider.place)
        walk_meters = meters_by_school.get(rider.school, {}).get(candidates.numbers[home])
        if walk_meters is not None and miles and walk_meters <= METERS_PER_MILE * miles:
            walkers[index] = Assignment("walks", "", walk_meters / METERS_PER_MILE)
    return walkers


def assign_stops(
    homes: Homes,
    district: District,
    rules: Rules,
    candidates: Candidates | None,
    kept_stops: Sequence[KeptStop],
    progress: Progress,
) -> tuple[list[Stop], dict[int, Assignment]]:
    """Give each student in `homes` a stop, using an existing one (`kept_stops`) where possible.

    `homes` is by index in the roster's `riders`. `candidates` has the places where stops may go,
    and without it each student gets a stop at home. Returns every stop that has students, old or
    new, and the stop and walk of each student in `homes`.
    """
    assert district.roster is not None
    if candidates is None:
        choices = {index: StopChoice(home, 0.0) for index, home in homes.items()}
    else:
        choices = _choose_stop_points(homes, district, rules, candidates, kept_stops, progress)
    return make_stops(district, choices, candidates, kept_stops)


def _choose_stop_points(
    homes: Homes,
    district: District,
    rules: Rules,
    candidates: Candidates,
    kept_stops: Sequence[KeptStop],
    progress: Progress,
) -> dict[int, StopChoice]:
    """Choose where each student in `homes` waits for the bus, by index in the roster's `riders`.

    `candidates` has the places where stops may go, and `kept_stops` the existing stops. Schools
    that share trips are handled together, so that brothers and sisters wait together.
    """
    roster = district.roster
    assert roster is not None
    groups = groups_by_school(district, rules)
    indexes_by_key = defaultdict[HouseholdKey, list[int]](list)
    for index, home in homes.items():
        group = groups[roster.riders[index].school]
        indexes_by_key[group, candidates.numbers[home]].append(index)
    joinable_stops = defaultdict[Group, list[KeptStop]](list)
    for kept_stop in kept_stops:
        if not any(rider.student.needs_separate_stop for rider in kept_stop.riders):
            joinable_stops[groups[kept_stop.stop.school]].append(kept_stop)
    riders_by_key = {
        key: [roster.riders[index] for index in indexes] for key, indexes in indexes_by_key.items()
    }
    households_by_group = defaultdict[Group, list[Household]](list)
    all_households = build_households(riders_by_key, joinable_stops, district, rules, candidates)
    for (group, _), household in all_households.items():
        households_by_group[group].append(household)

    choices = {}
    for groups_done, (group, households) in enumerate(sorted(households_by_group.items())):
        progress.checkpoint(groups_done / len(households_by_group))
        loads = Counter[int]()
        for stop, staying in joinable_stops[group]:
            loads[candidates.numbers[stop.x, stop.y]] += len(staying)
        places = {}
        if roster.places_stops:
            costs = _stop_costs(candidates, district.school(group[0]))
            sharing = [household for household in households if not household.is_apart]
            chosen = choose_stops(sharing, costs, rules.max_stop_students, loads)
            places = {
                household.home: place for household, place in zip(sharing, chosen, strict=True)
            }
        taken = {*places.values(), *+loads} if roster.places_stops else set()
        for household in households:
            place = places.get(household.home)
            if place is None:
                place = choose_separate_stop(household, candidates.cost_seconds, taken)
            walk_meters = household.walk_meters.get(place, 0)
            for index in indexes_by_key[group, household.home]:
                choices[index] = StopChoice(
                    candidates.points[place], walk_meters, household.is_apart
                )
    return choices


def _stop_costs(candidates: Candidates, school: School) -> Array:
    """Return the seconds that a bus would lose by stopping at each possible place for a stop.

    Places nearer the school cost slightly less, to break ties.
    """
    walks = candidates.walks
    meters_from_school = np.hypot(*(walks.places - walks.flat.meters((school.x, school.y))).T)
    costs: Array = candidates.cost_seconds + SECONDS_PER_METER_FROM_SCHOOL * meters_from_school
    return costs
