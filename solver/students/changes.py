"""Who is new, who moved and who left between two rosters, and whose ride has changed."""

from collections.abc import Mapping
from dataclasses import replace

from solver.evaluation.assignments import Journey, journeys_by_student
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.roster import ChangeKind, Roster, RosterChange, Student
from solver.model.scenario import Scenario
from solver.students.pairing import is_same_place, pairs_of


def has_moved(new: Student, old: Student) -> bool:
    """Whether the student has a place that they did not have, and not just another spelling."""
    return new.needs != old.needs and any(
        not any(
            is_same_place(place, was) or (place.point and place.point == was.point)
            for was in old.places
        )
        for place in new.places
    )


def changes_between(
    new: Roster, old: Roster, others: Mapping[Key, ChangeKind]
) -> tuple[RosterChange, ...]:
    """List each student's change. `others` has what else changed, by key in the new roster."""
    pairs = pairs_of(new.students, old.students)

    def kind_of(student: Student) -> ChangeKind | None:
        if (was := pairs.get(student.key)) is None:
            return "new"
        if was.school != student.school:
            return "changed school"
        return "moved" if has_moved(student, was) else others.get(student.key)

    stayed = {student.key for student in pairs.values()}
    changes = [(kind, student) for student in new.students if (kind := kind_of(student))]
    changes += [("left", student) for student in old.students if student.key not in stayed]
    return tuple(RosterChange(kind, s.label, s.name, s.school) for kind, s in changes)


def changed_journeys(new: Scenario, old: Scenario) -> dict[Key, ChangeKind]:
    """Find the students of both plans who need a new notice, by key in the new roster."""
    if not (new.district.roster and old.district.roster):
        return {}
    ours, theirs = journeys_by_student(new), journeys_by_student(old)
    pairs = pairs_of(new.district.roster.students, old.district.roster.students)
    kinds = {key: _kind_of_change(ours[key], theirs[was.key]) for key, was in pairs.items()}
    return {key: kind for key, kind in kinds.items() if kind}


def _kind_of_change(now: list[Journey], then: list[Journey]) -> ChangeKind | None:
    if list(map(_stop_facts, now)) != list(map(_stop_facts, then)):
        return "new stop"
    pairs = list(zip(now, then, strict=True))
    if any(_buses(new) != _buses(old) for new, old in pairs):
        return "new bus"
    shifts = (
        abs(ride.visit.arrive - old.rides[period].visit.arrive)
        for new, old in pairs
        for period, ride in new.rides.items()
    )
    return "new time" if max(shifts, default=0) > SAME_TIME_SECONDS else None


def _stop_facts(journey: Journey) -> object:
    stop = journey.stop
    return journey.assignment.status, stop and (stop.id, stop.x, stop.y)


def _buses(journey: Journey) -> dict[str, str]:
    return {period: ride.bus.id for period, ride in journey.rides.items()}


def needing_notices(new: Scenario, old: Scenario) -> tuple[Key, ...]:
    """Find the students who are new to the plan, or whose school or journey has changed."""
    ours, theirs = new.district.roster, old.district.roster
    if not (ours and theirs):
        raise InputError("To tell whose notice has changed, both plans must be made from a roster.")
    pairs, changed = pairs_of(ours.students, theirs.students), changed_journeys(new, old)
    return tuple(
        key
        for key, student in ours.by_key.items()
        if key in changed or key not in pairs or pairs[key].school != student.school
    )


def with_changes_since(
    district: District, old: District, others: Mapping[Key, ChangeKind] | None = None
) -> District:
    """The district with a list of its roster's changes. Those of the same roster add up."""
    if not (district.roster and old.roster):
        return district
    changes = changes_between(district.roster, old.roster, others or {})
    if district.roster.students == old.roster.students:
        listed = {change.student for change in district.roster.changes}
        changes = (*district.roster.changes, *(c for c in changes if c.student not in listed))
    return replace(district, roster=replace(district.roster, changes=changes))
