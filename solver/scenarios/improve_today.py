"""Improve on what a district runs today, keeping its stops and routes, its stops, or neither."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solver.evaluation.roster_check import UNSAFE_WALK, walk_faults
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.findings import Finding, about_students
from solver.model.home_stops import with_roster
from solver.model.keeping import CHOICES, NEW_STOP, Keeping, places_stops_afresh
from solver.model.keys import Key
from solver.model.roster import Student
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.wording import listed
from solver.runtime.progress import Progress
from solver.scenarios.update import update_plan
from solver.solve import solve
from solver.students.changes import changed_journeys, with_changes_since
from solver.students.stage import with_valid_stops

WHY_MOVED = {
    "walk": "the walk to today's stop is over the limit",
    UNSAFE_WALK: "there is no safe walk to today's stop",
    "stop": "today's stop is unsafe or not allowed, for them or for a brother or sister",
}


def improve_today(
    today: Scenario,
    keeping: Keeping,
    rules: Rules | None = None,
    search: Search | None = None,
    *,
    progress: Progress | None = None,
) -> Scenario:
    """Return a new scenario that improves on today's routes.

    `keeping` says what stays:

    - "routes" keeps the stops and the routes. It fixes what is broken, and changes little else.
    - "stops" keeps the stops, and builds new routes.
    - "nothing" also chooses new stops, if the district has a roster.

    With the first two, a student keeps their stop unless it is unsafe or too far, and a warning
    says who does not. The roster's `changes` list everyone with a new stop, bus or time. The rules
    and search settings are today's unless they are given. `progress` is internal.
    """
    if keeping not in CHOICES:
        choices = listed([f'"{choice}"' for choice in CHOICES])
        raise InputError(f'"{keeping}" is not something to keep. The choices are {choices}.')
    if not today.has_plan:
        raise InputError("There are no routes to improve on. Import today's routes first.")
    rules, search, progress = rules or today.rules, search or today.search, progress or Progress()
    today = replace(today, district=_without_listed_changes(today.district))
    if keeping == "routes":
        improved = update_plan(replace(today, search=search), today.district, rules, progress)
        improved = replace(improved, bell_shifts=today.bell_shifts)
    elif keeping == "stops":
        district = with_valid_stops(
            today.district_as_given, rules, progress, earlier=today.district, keeps_stops=True
        )
        improved = solve(
            district, rules, search, keep=today.plan, start=today.plan, progress=progress
        )
    else:
        improved = solve(_without_stops(today.district_as_given), rules, search, progress=progress)

    changes = changed_journeys(improved, today)
    improved = replace(
        improved, district=with_changes_since(improved.district, today.district, changes)
    )
    if keeping == "nothing":
        return improved
    moves = _new_stop_warnings(today.district, improved.district, rules)
    return replace(improved, findings=(*moves, *improved.findings))


def _without_listed_changes(district: District) -> District:
    """Clear the roster's list of changes, so that the next list is only of changes from today."""
    if not (district.roster and district.roster.changes):
        return district
    return replace(district, roster=replace(district.roster, changes=()))


def _without_stops(district: District) -> District:
    """Return the district with no record of its roster's stops, so that all are chosen again."""
    roster = district.roster
    if not roster:
        return district
    students = tuple(
        student.with_places(lambda place: replace(place, stop="")) for student in roster.students
    )
    roster = replace(roster, students=students, has_own_stops=False, curb_side_stops=())
    places_stops = places_stops_afresh(district)
    return with_roster(district, replace(roster, places_stops=places_stops))


def _new_stop_warnings(today: District, improved: District, rules: Rules) -> Iterator[Finding]:
    """Yield a warning for each reason that students could not keep their stop, saying who."""
    old_stops, new_stops = _stop_points(today), _stop_points(improved)
    walk_kinds = {fault.subject.student: fault.kind for fault in walk_faults(today, rules)}
    students_by_reason = defaultdict[str, list[Student]](list)
    for key, points in old_stops.items():
        if points - new_stops.get(key, set()):
            reason = WHY_MOVED.get(walk_kinds.get(key, "stop"), WHY_MOVED["stop"])
            students_by_reason[reason].append(improved.students_by_key[key])
    for reason, students in students_by_reason.items():
        yield about_students(NEW_STOP, f"{{who}} must change stops, because {reason}.", students)


def _stop_points(district: District) -> dict[Key, set[tuple[float, float]]]:
    """Return where each student who rides gets on and off."""
    points = defaultdict[Key, set[tuple[float, float]]](set)
    for rider, assignment in district.roster.assigned() if district.roster else ():
        if (rider.school, assignment.stop) in district.stop_places:
            stop = district.stop(rider.school, assignment.stop)
            points[rider.student.key].add((stop.x, stop.y))
    return points
