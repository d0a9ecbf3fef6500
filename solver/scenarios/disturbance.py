"""Find the students whom a change disturbs, although it is not about them."""

from collections.abc import Container

from solver.evaluation.families import family_keys
from solver.model.keys import Key
from solver.model.roster import ChangeKind
from solver.model.scenario import Scenario
from solver.model.student import Student
from solver.students.changes import changed_journeys, has_moved
from solver.students.pairing import match_students


def others_disturbed(
    before: Scenario, after: Scenario, about: Container[Key] = ()
) -> dict[Key, ChangeKind]:
    """Say who gets a "new stop", a "new bus" or a "new time" on any day, by their key `after`.

    A time is new if it is over 2 minutes from the one that the family was last told. This leaves
    out the students whom the change is `about`, and those whose own needs have changed.
    """
    old_roster, roster = before.district.roster, after.district.roster
    if not (old_roster and roster):
        return {}
    old_records = match_students(roster.students, old_roster.students)
    return {
        key: kind
        for key, kind in changed_journeys(after, before).items()
        if key not in about and not _has_new_needs(roster.by_key[key], old_records[key])
    }


def siblings_of_changed(before: Scenario, after: Scenario) -> set[Key]:
    """Return the keys `after` of everyone in a family with a new student, or one with new needs."""
    old_roster, roster = before.district.roster, after.district.roster
    if not (old_roster and roster):
        return set()
    old_records, families = (
        match_students(roster.students, old_roster.students),
        family_keys(roster),
    )
    changed_families = {
        families[student.key]
        for student in roster.students
        if student.key not in old_records or _has_new_needs(student, old_records[student.key])
    }
    return {key for key, family in families.items() if family in changed_families}


def _has_new_needs(new: Student, old: Student) -> bool:
    def needs_of(student: Student) -> tuple[object, ...]:
        rides = {(need.period, need.days) for need in student.needs}
        care = student.wheelchair, student.door_to_door, student.aide
        return student.school, student.session, care, rides

    return has_moved(new, old) or needs_of(new) != needs_of(old)
