"""Bring a roster's stops up to date with changed data. Nobody gets another stop who need not."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from solver.evaluation.roster_check import SLACK
from solver.model.district import District, Point, Stop
from solver.model.roster import Assignment, Rider, Student
from solver.model.rules import Rules
from solver.runtime.progress import Progress
from solver.students.candidates import Candidates
from solver.students.closed_stops import stops_hit
from solver.students.pairing import pairs_of
from solver.students.placement import with_placement
from solver.students.placing import MILE, KeptStop, walk_zones, walkers_among, with_stops_for


def with_stops_kept(
    district: District, earlier: District, rules: Rules, progress: Progress, *, repairs: bool
) -> District:
    """The district with the `earlier` one's stops, and with others only for those who need them.

    A student gets another stop if their place or needs have changed, or if their walk is no longer
    safe. With `repairs`, so does one whose stop breaks a rule or is not on the approved list.
    """
    kept = _earlier_assignments(district, earlier, rules, repairs=repairs)
    return _placed_around(earlier.stops, kept, district, earlier, rules, progress, repairs=repairs)


def with_planners_stops_kept(district: District, rules: Rules, progress: Progress) -> District:
    """The district with its stops placed afresh, except those that the planner moved or renamed.

    Each of those keeps the students who can still walk to it, unless a closure has cut it off. One
    that is over the limit of students stays open to as many as it may take.
    """
    assert district.roster is not None
    by_hand = [stop for stop in district.stops if stop.is_set_by_hand]
    cut_off = stops_hit(by_hand, district, rules, ())
    stops = [stop for stop in by_hand if stop not in cut_off]
    loads = Counter(assignment.stop for _, assignment in district.roster.assigned())
    staying = {
        (stop.school, stop.id)
        for stop in stops
        if stop.is_home or loads[stop.id] <= rules.max_stop_students
    }
    kept = {
        at: assignment
        for at, assignment in _earlier_assignments(district, district, rules, repairs=True).items()
        if (district.roster.riders[at].student.school, assignment.stop) in staying
    }
    return _placed_around(stops, kept, district, district, rules, progress, repairs=True)


def _placed_around(
    earlier_stops: Sequence[Stop],
    kept: dict[int, Assignment],
    district: District,
    earlier: District,
    rules: Rules,
    progress: Progress,
    *,
    repairs: bool,
) -> District:
    """Keep these stops and those of these assignments that still hold, and place everyone else."""
    roster = district.roster
    placement = earlier.roster.placement if earlier.roster else None
    assert roster is not None
    assert placement is not None
    homes = {at: rider.place.point for at, rider in enumerate(roster.riders) if rider.place.point}
    old_stops = [stop for stop in earlier_stops if stop.school in district.school_places]
    zones, places = placement.zones, None
    if roster.places_stops and (repairs or _walk_facts(district) != _walk_facts(earlier)):
        places = Candidates(district, rules, homes.values(), old_stops)
        zones = walk_zones(district, rules, places)
        kept = _remeasured(kept, district, earlier, rules, places, repairs=repairs)
        kept |= walkers_among(homes, district, rules, places)
    waiting = {at: home for at, home in homes.items() if at not in kept}
    if waiting and roster.places_stops and places is None:
        places = Candidates(district, rules, waiting.values(), old_stops)
        kept |= walkers_among(waiting, district, rules, places)
        waiting = {at: home for at, home in waiting.items() if at not in kept}
    staying = defaultdict[tuple[str, str], list[Rider]](list)
    for at in sorted(kept):
        staying[roster.riders[at].student.school, kept[at].stop].append(roster.riders[at])
    waiting_homes = set(waiting.values())
    kept_stops = [
        KeptStop(stop, riders)
        for stop in old_stops  # nobody is sent to the home of a family that has left
        if (riders := staying[stop.school, stop.id])
        or not stop.is_home
        or (stop.x, stop.y) in waiting_homes
    ]
    stops, added = with_stops_for(waiting, district, rules, places, kept_stops, progress)
    return with_placement(district, rules, stops, kept | added, zones, earlier)


def _walk_facts(district: District) -> object:
    """All of a district's data that can change how far or how safely anyone walks."""
    schools = {(s.id, s.x, s.y, s.walk_zone_miles, s.max_walk_miles) for s in district.schools}
    hazards = district.roster and district.roster.hazards
    return schools, hazards, district.streets and district.streets.digest, district.plane_unit


def _earlier_assignments(
    district: District, earlier: District, rules: Rules, *, repairs: bool
) -> dict[int, Assignment]:
    """Find the riders whose earlier assignment still suits them, by position in the roster."""
    assert district.roster is not None
    assert earlier.roster is not None
    pairs = pairs_of(district.roster.students, earlier.roster.students)
    had = {(r.student.key, r.place.point): a for r, a in earlier.roster.assigned()}
    kept = {}
    for at, (student, place, _, _) in enumerate(district.roster.riders):
        was = pairs.get(student.key)
        if not (was and place.point) or (assignment := had.get((was.key, place.point))) is None:
            continue
        if student is not was and _needs_more(student, was, assignment, district, rules):
            continue
        if not repairs or _is_allowed(student, place.point, assignment, district, earlier, rules):
            kept[at] = assignment
    return kept


def _needs_more(
    student: Student, was: Student, assignment: Assignment, district: District, rules: Rules
) -> bool:
    """Whether a change to the student's own record rules out the assignment that they had."""
    if student.school != was.school or (student.rides_apart and not was.rides_apart):
        return True
    if assignment.status == "walks":
        return student.is_met_at_home != was.is_met_at_home
    school = district.school(student.school)
    limit, old_limit = (rules.walk_limit_miles(school, record) for record in (student, was))
    return limit < old_limit and assignment.walk_miles > limit


def _is_allowed(
    student: Student,
    home: Point | None,
    assignment: Assignment,
    district: District,
    earlier: District,
    rules: Rules,
) -> bool:
    """Whether the roster's way of placing stops allows this assignment."""
    assert district.roster is not None
    if assignment.status != "rides":
        return district.roster.places_stops
    stop = earlier.stop(student.school, assignment.stop)
    if not district.roster.places_stops:
        limit = rules.walk_limit_miles(district.school(student.school), student)
        is_moved_home_stop = stop.is_home and stop.is_set_by_hand and assignment.walk_miles <= limit
        return (stop.x, stop.y) == home or is_moved_home_stop
    approved = district.roster.approved
    return not approved or any(stop.id == a.id or (stop.x, stop.y) == a.point for a in approved)


def _remeasured(
    kept: dict[int, Assignment],
    district: District,
    earlier: District,
    rules: Rules,
    places: Candidates,
    *,
    repairs: bool,
) -> dict[int, Assignment]:
    """Measure each walk to a stop again, and leave out the riders who can no longer make theirs.

    Unless it `repairs`, a walk that the planner has made too long may stay as long as it is.
    """
    assert district.roster is not None
    walks = []
    for at, assignment in kept.items():
        student, place, _, _ = district.roster.riders[at]
        if assignment.status == "rides" and place.point:
            stop = earlier.stop(student.school, assignment.stop)
            limit = rules.walk_limit_miles(district.school(student.school), student)
            old_limit = rules.walk_limit_miles(earlier.school(student.school), student)
            if not repairs and assignment.walk_miles > old_limit:
                limit = SLACK * assignment.walk_miles
            walks.append((at, places.numbers[place.point], places.numbers[stop.x, stop.y], limit))
    origins = np.array([home for _, home, _, _ in walks], int)
    limits = MILE * np.array([limit for *_, limit in walks])
    measured = {at: kept[at] for at, home, goal, _ in walks if home == goal}
    for number, (near, meters) in places.walks.within(origins, limits) if walks else ():
        at, home, goal, _ = walks[number]
        if home != goal and goal in near:
            measured[at] = kept[at]._replace(walk_miles=float(meters[near == goal][0]) / MILE)
    return measured
