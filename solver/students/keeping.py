"""Update a roster's stops after its data changes, without moving anyone who need not move.

Assignments are keyed by the rider's index in the roster's `riders`.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.evaluation.families import Families
from solver.evaluation.roster_check import SLACK
from solver.model.district import District, Point, Stop
from solver.model.groups import groups_by_school
from solver.model.keys import Key
from solver.model.roster import Assignment, Placement, Roster
from solver.model.rules import Rules
from solver.model.session_stops import folded, unfolded
from solver.model.student import Place, Rider
from solver.runtime.progress import Progress
from solver.students.candidates import Candidates
from solver.students.listed_stops import Listed, newly_listed
from solver.students.making_stops import METERS_PER_MILE, KeptStop
from solver.students.pairing import match_students
from solver.students.placement import with_placement
from solver.students.placing import (
    assign_stops,
    candidates_for,
    find_walkers,
    located_homes,
    walk_zones,
)
from solver.students.stop_moves import with_moves_recorded
from solver.students.unsafe_stops import without_unsafe_stops


def with_stops_kept(
    district: District, earlier: District, rules: Rules, progress: Progress, *, repairs: bool
) -> District:
    """Return the district with the `earlier` one's stops, plus new ones for those who need them.

    A student gets another stop if their home or needs have changed, or if their walk is no longer
    safe. With `repairs`, so does a student whose stop breaks a rule or is not on the approved list.
    """
    new, old = folded(district), folded(earlier)
    if new.roster and new.roster.has_own_stops:
        placed = _with_own_stops_kept(new, old, rules, progress, repairs=repairs)
    else:
        kept = _assignments_to_keep(new, old, rules, repairs=repairs)
        placed = _place_remaining_riders(
            old.stops, kept, new, old, rules, progress, repairs=repairs
        )
    return unfolded(placed, district, earlier)


def _with_own_stops_kept(
    district: District, earlier: District, rules: Rules, progress: Progress, *, repairs: bool
) -> District:
    """Keep a folded district's own stops and those that its roster lists. Record who moves."""
    assert district.roster is not None
    if not (earlier.roster and earlier.roster.placement):
        earlier = replace(district, stops=(), roster=Roster((), placement=Placement("", ())))
    listed, riders = newly_listed(district, earlier, rules), district.roster.riders
    wanted = _assignments_to_keep(district, earlier, rules, repairs=False) | listed.assignments
    earlier = _with_listed(earlier, district, listed)
    kept = {
        index: assignment
        for index, assignment in wanted.items()
        if not repairs
        or _is_assignment_allowed(riders[index], assignment, district, earlier, rules)
    }
    placed = _place_remaining_riders(
        earlier.stops, kept, district, earlier, rules, progress, repairs=repairs
    )
    return with_moves_recorded(placed, wanted, earlier.stops, rules)


def _with_listed(earlier: District, district: District, listed: Listed) -> District:
    """Return the earlier district as if it already had the stops that a new roster lists."""
    assert earlier.roster is not None
    assert earlier.roster.placement is not None
    new_schools = (each for each in district.schools if each.id not in earlier.school_places)
    placement = replace(earlier.roster.placement, moves=listed.moves)
    return replace(
        earlier,
        schools=(*earlier.schools, *new_schools) if listed.stops else earlier.schools,
        stops=(*earlier.stops, *listed.stops),
        roster=replace(earlier.roster, placement=placement),
    )


def with_new_walkers(district: District, rules: Rules, old: District, old_rules: Rules) -> District:
    """Mark the riders who are inside a walk zone only since it grew, so that they lose the bus.

    Without that, everyone who rides from one of the district's own stops goes on riding.
    """

    def walkers(version: District, version_rules: Rules) -> set[tuple[Key, Place]]:
        week = folded(version)
        assert week.roster is not None
        homes = located_homes(week.roster)
        candidates = candidates_for(homes, week, version_rules, ())
        found = find_walkers(homes, week, version_rules, candidates) if candidates else {}
        riders = [week.roster.riders[index] for index in found]
        return {(rider.student.key, rider.place) for rider in riders}

    roster = district.roster
    assert roster is not None
    assert roster.placement is not None
    added = walkers(district, rules) - walkers(old, old_rules)
    assignments = tuple(
        Assignment("walks") if (rider.student.key, rider.place) in added else assignment
        for rider, assignment in roster.assigned()
    )
    placement = replace(roster.placement, assignments=assignments, premises="")
    return replace(district, roster=replace(roster, placement=placement))


def with_planners_stops_kept(district: District, rules: Rules, progress: Progress) -> District:
    """Place the district's stops from scratch, except for those that the planner moved or renamed.

    Each of those keeps the students who can still walk to it, unless it is unsafe or closed off.
    One that has too many students stays open, and is filled again up to the limit.
    """
    if district.has_week:
        placed = with_planners_stops_kept(folded(district), rules, progress)
        return unfolded(placed, district, district)
    roster = district.roster
    assert roster is not None
    stops = [stop for stop in district.stops if stop.is_set_by_hand]
    loads = Counter(assignment.stop for _, assignment in roster.assigned())
    stops_keeping_riders = {
        (stop.school, stop.id)
        for stop in stops
        if stop.is_home or loads[stop.id] <= rules.max_stop_students
    }
    still_allowed = _assignments_to_keep(district, district, rules, repairs=True)
    kept = {
        index: assignment
        for index, assignment in still_allowed.items()
        if (roster.riders[index].school, assignment.stop) in stops_keeping_riders
    }
    return _place_remaining_riders(stops, kept, district, district, rules, progress, repairs=True)


def _place_remaining_riders(
    earlier_stops: Sequence[Stop],
    kept: dict[int, Assignment],
    district: District,
    earlier: District,
    rules: Rules,
    progress: Progress,
    *,
    repairs: bool,
) -> District:
    """Return the district with `earlier_stops` reused, and a stop for each student who lacks one.

    `kept` says which stop each student keeps, or that they walk to school, by index in the roster's
    `riders`. With `repairs`, or if anything that affects walks has changed since the `earlier`
    district, each kept walk is measured again and dropped if it is now too long.
    """
    roster = district.roster
    earlier_placement = earlier.roster.placement if earlier.roster else None
    assert roster is not None
    assert earlier_placement is not None
    homes = located_homes(roster)
    old_stops = [stop for stop in earlier_stops if stop.school in district.school_places]
    zones, candidates = earlier_placement.zones, None
    if repairs or _walk_inputs(district) != _walk_inputs(earlier):
        candidates = candidates_for(homes, district, rules, old_stops)
    if candidates:
        zones = walk_zones(district, rules, candidates)
        kept = _remeasure_walks(kept, district, earlier, rules, candidates, repairs=repairs)
        kept = without_unsafe_stops(kept, district, earlier, rules, candidates, repairs=repairs)
        # A child who rides from one of the district's own stops does not lose the bus.
        riding = kept if roster.has_own_stops else {}
        may_walk = {index: home for index, home in homes.items() if index not in riding}
        kept |= find_walkers(may_walk, district, rules, candidates)
    waiting = {index: home for index, home in homes.items() if index not in kept}
    if waiting and candidates is None:
        waiting_points = set(waiting.values())
        housemates = {index: home for index, home in homes.items() if home in waiting_points}
        if candidates := candidates_for(housemates, district, rules, old_stops):
            kept |= find_walkers(waiting, district, rules, candidates)

    def place_all_but(kept: dict[int, Assignment]) -> District:
        waiting = {index: home for index, home in homes.items() if index not in kept}
        kept_stops = _stops_still_open(old_stops, kept, roster, set(waiting.values()))
        stops, added = assign_stops(waiting, district, rules, candidates, kept_stops, progress)
        return with_placement(district, rules, stops, kept | added, zones, earlier)

    placed = place_all_but(kept)
    if parted := _parted_from_newcomers(placed, rules, kept):
        return place_all_but({index: kept[index] for index in kept if index not in parted})
    return placed


def _parted_from_newcomers(placed: District, rules: Rules, kept: Container[int]) -> set[int]:
    """Find the riders who `kept` a stop that a brother or sister could not join.

    They are to move, so that the family waits together, unless the planner set their stop by hand.
    Only a shared family name counts here, so that a new neighbor in a building moves nobody.
    """
    roster = placed.roster
    assert roster is not None
    new_homes = {
        rider.place.point for index, rider in enumerate(roster.riders) if index not in kept
    }
    at_new_homes = [
        (index, pair)
        for index, pair in enumerate(roster.assigned())
        if pair[0].place.point in new_homes
    ]
    if not any(index in kept for index, _ in at_new_homes):
        return set()
    groups, families = groups_by_school(placed, rules), Families(roster)
    stops_by_family = defaultdict[Hashable, dict[int, Stop]](dict)
    for index, (rider, assignment) in at_new_homes:
        student = rider.student
        if assignment.stop and student.family:
            family = student.family, families.key_of(rider), rider.place.point, groups[rider.school]
            stops_by_family[family][index] = placed.stop(rider.school, assignment.stop)
    parted = set()
    for stops in stops_by_family.values():
        new_stops = {
            (stop.id, stop.x, stop.y) for index, stop in stops.items() if index not in kept
        }
        for index, stop in stops.items():
            if (
                index in kept
                and new_stops - {(stop.id, stop.x, stop.y)}
                and not stop.is_set_by_hand
            ):
                parted.add(index)
    return parted


def _stops_still_open(
    old_stops: list[Stop], kept: dict[int, Assignment], roster: Roster, waiting_homes: set[Point]
) -> list[KeptStop]:
    """Return the old stops that may still be used, each with the students who stay at it.

    `kept` gives those students' stops, by index in the roster's `riders`. A stop at a home is
    dropped if nobody stays at it and nobody who needs a stop lives there (`waiting_homes`), so that
    no student is sent to the home of a family that has left.
    """
    riders_by_stop = defaultdict[tuple[str, str], list[Rider]](list)
    for index in sorted(kept):
        rider = roster.riders[index]
        riders_by_stop[rider.school, kept[index].stop].append(rider)
    kept_stops = []
    for stop in old_stops:
        riders = riders_by_stop[stop.school, stop.id]
        if riders or not stop.is_home or (stop.x, stop.y) in waiting_homes:
            kept_stops.append(KeptStop(stop, riders))
    return kept_stops


def _walk_inputs(district: District) -> object:
    """Return all the district's data that can affect a walk or a stop's safety."""
    schools = {
        (school.id, school.x, school.y, school.walk_zone_miles, school.max_walk_miles)
        for school in district.schools
    }
    hazards = district.roster.hazards if district.roster else None
    streets_digest = district.streets.digest if district.streets else None
    corrections = district.road_notes, district.closures
    return schools, hazards, streets_digest, corrections, district.plane_unit


def _assignments_to_keep(
    district: District, earlier: District, rules: Rules, *, repairs: bool
) -> dict[int, Assignment]:
    """Find the students who can keep the stop, or the walk to school, that they had in `earlier`.

    Returns those assignments by index in the new roster's `riders`. The student must be at the same
    point, with no new needs such as a wheelchair. With `repairs`, the stop must also be one that is
    still allowed, such as one on the district's approved list.
    """
    assert district.roster is not None
    assert earlier.roster is not None
    old_records, students = earlier.roster.by_key, district.roster.by_key
    # Unless some students have come and others have left, their keys tell who is who.
    is_nested = students.keys() <= old_records.keys() or old_records.keys() <= students.keys()
    if not is_nested or "" in students or "" in old_records:
        old_records = match_students(district.roster.students, earlier.roster.students)
    old_assignments = {
        (rider.student.key, rider.place.point, rider.place.stop, rider.school): (rider, assignment)
        for rider, assignment in earlier.roster.assigned()
    }
    kept = {}
    for index, rider in enumerate(district.roster.riders):
        student, home = rider.student, rider.place.point
        old_record = old_records.get(student.key)
        if not (old_record and home):
            continue
        old_key = old_record.key, home, rider.place.stop, rider.school
        if old_key not in old_assignments:
            continue
        old_rider, assignment = old_assignments[old_key]
        may_have_changed = student is not old_record
        if may_have_changed and _has_new_needs(rider, old_rider, assignment, district, rules):
            continue
        if not repairs or _is_assignment_allowed(rider, assignment, district, earlier, rules):
            kept[index] = assignment
    return kept


def _has_new_needs(
    rider: Rider, old_rider: Rider, assignment: Assignment, district: District, rules: Rules
) -> bool:
    """Return whether a change to a student's record rules out their old stop or walk to school.

    Examples are a wheelchair, or a walk limit that their walk now exceeds.
    """
    student, old_record = rider.student, old_rider.student
    if student.needs_separate_stop and not old_record.needs_separate_stop:
        return True
    school = district.school(rider.school)
    zones = (rules.walk_zone_miles_for(school, *record[:2]) for record in (rider, old_rider))
    zone_miles, old_zone_miles = zones
    if assignment.status == "walks":
        return zone_miles < old_zone_miles
    if zone_miles > old_zone_miles and student.grade != old_record.grade:
        return True
    if student.is_young and not old_record.is_young:
        return True
    limit_miles = rules.walk_limit_miles(school, student, rider.place)
    old_limit_miles = rules.walk_limit_miles(school, old_record, old_rider.place)
    return limit_miles < old_limit_miles and assignment.walk_miles > limit_miles


def _is_assignment_allowed(
    rider: Rider,
    assignment: Assignment,
    district: District,
    earlier: District,
    rules: Rules,
) -> bool:
    """Return whether a student's stop, or walk to school, from `earlier` is still allowed.

    If the district now picks everyone up at home, nobody walks to school, and the stop must be at
    the home, unless it is within the walk limit and is the district's own or the planner moved it.
    If the district has a list of approved stops, the stop must be on it.
    """
    assert district.roster is not None
    if assignment.status != "rides":
        return district.roster.places_stops
    stop = earlier.stop(rider.school, assignment.stop)
    stop_point = stop.x, stop.y
    if district.roster.has_own_stops and not district.roster.places_stops:
        school = district.school(rider.school)
        limit_miles = rules.walk_limit_miles(school, rider.student, rider.place)
        return assignment.walk_miles <= SLACK * limit_miles
    if not district.roster.places_stops:
        limit_miles = rules.walk_limit_miles(district.school(rider.school), rider.student)
        is_moved_home_stop = stop.is_home and stop.is_set_by_hand
        return stop_point == rider.place.point or (
            is_moved_home_stop and assignment.walk_miles <= limit_miles
        )
    return not district.roster.approved or any(
        stop.id == approved.id or stop_point == approved.point
        for approved in district.roster.approved
    )


class _WalkToStop(NamedTuple):
    """A rider's walk that is to be measured. The home and the stop are place numbers."""

    rider_index: int
    home: int
    stop: int
    limit_miles: float


def _remeasure_walks(
    kept: dict[int, Assignment],
    district: District,
    earlier: District,
    rules: Rules,
    candidates: Candidates,
    *,
    repairs: bool,
) -> dict[int, Assignment]:
    """Measure students' walks to their old stops again, and return those who can still make it.

    `kept` and the result give each student's stop and walk, by index in the roster's `riders`.
    `candidates` measures the walks. Students who walk to school are left out. Without `repairs`, a
    walk that the planner already made too long may stay at its present length.
    """
    assert district.roster is not None
    walks = []
    for index, assignment in kept.items():
        rider = district.roster.riders[index]
        student, place = rider.student, rider.place
        if assignment.status == "rides" and place.point:
            stop = earlier.stop(rider.school, assignment.stop)
            limit_miles = rules.walk_limit_miles(district.school(rider.school), student, place)
            old_limit_miles = rules.walk_limit_miles(earlier.school(rider.school), student, place)
            if not repairs and assignment.walk_miles > old_limit_miles:
                limit_miles = SLACK * assignment.walk_miles
            elif district.roster.has_own_stops:  # Only a walk that fails the check is given up.
                limit_miles *= SLACK
            home, stop_place = candidates.numbers[place.point], candidates.numbers[stop.x, stop.y]
            walks.append(_WalkToStop(index, home, stop_place, limit_miles))
    measured = {
        walk.rider_index: kept[walk.rider_index] for walk in walks if walk.home == walk.stop
    }
    walks = [walk for walk in walks if walk.home != walk.stop]
    if not walks:
        return measured
    homes = np.array([walk.home for walk in walks], int)
    limits_meters = METERS_PER_MILE * np.array([walk.limit_miles for walk in walks])
    for walk_index, (places, meters) in candidates.walks.places_within(homes, limits_meters):
        walk = walks[walk_index]
        if walk.stop in places:
            miles = float(meters[places == walk.stop][0]) / METERS_PER_MILE
            measured[walk.rider_index] = kept[walk.rider_index]._replace(walk_miles=miles)
    return measured
