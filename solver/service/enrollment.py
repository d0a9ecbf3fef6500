"""Give a plan's students' start and exit dates their effect."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from solver.commands.command import NOBODY_LEFT, Context
from solver.commands.following import with_students
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.student import Student
from solver.scenarios.keying import with_keys


def plans_by_date(scenario: Scenario, starts: date, context: Context) -> dict[date, Scenario]:
    """Return the plan from `starts`, and from each later date on which a student comes or leaves.

    Each is the scenario without the students who are not enrolled then, so whoever starts later
    has a seat waiting. A date with nobody to carry, such as the day after school ends, starts no
    plan of its own.
    """
    students = scenario.district.students_by_key.values()
    dated = [student for student in students if student.starts or student.ends]
    days = {student.starts for student in dated if student.starts}
    days |= {each.ends + timedelta(1) for each in dated if each.ends and each.ends < date.max}
    plans = {}
    for day in [starts, *sorted(day for day in days if day > starts)]:
        absent = {student.key for student in dated if not student.is_enrolled_on(day)}
        if plan := _without_students(scenario, absent, context):
            plans[day] = plan
    if not plans:
        raise InputError(
            "By the roster's start and exit dates, nobody rides on that date or after it. Choose "
            "an earlier date, or load a newer roster."
        )
    first, *later = plans
    return {starts: plans[first]} | {day: plans[day] for day in later}


def plan_on(scenario: Scenario, day: date, *, keeps_later_starters: bool = False) -> Scenario:
    """Return the plan without the students who have left by `day`, or have yet to start."""
    absent = {
        student.key
        for student in scenario.district.students_by_key.values()
        if not student.is_enrolled_on(day)
        and not (keeps_later_starters and student.starts and student.starts > day)
    }
    if not absent:
        return scenario
    plan = _without_students(scenario, absent, Context(f"enrolled on {day}"))
    if plan is None:
        raise InputError(
            f"By the roster's start and exit dates, nobody rides on {day}. Choose another date."
        )
    return plan


def leavers_by(district: District, day: date) -> list[Student]:
    """List the students whose last day is before `day`."""
    return [each for each in district.students_by_key.values() if each.ends and each.ends < day]


def without_leavers(
    scenario: Scenario, leavers: Sequence[Student], context: Context
) -> Scenario | None:
    """Take these students out for good. Return None if that leaves nobody.

    They also leave the record of what the files said. So this is no hand edit for a later roster to
    keep, and one who is back in that roster rides again.
    """
    keys = {student.key for student in leavers}
    after = _without_students(scenario, keys, context)
    if after is None:
        return None
    filed = scenario.district.as_loaded
    if filed and filed.roster:
        students = tuple(student for student in filed.roster.students if student.key not in keys)
        filed = replace(filed, roster=replace(filed.roster, students=students))
    after = replace(after, district=replace(after.district, as_loaded=filed))
    return with_keys(after, scenario, context.keys)


def _without_students(scenario: Scenario, keys: set[Key], context: Context) -> Scenario | None:
    """Take these students off the roster and the buses. Return None if that leaves nobody."""
    roster = scenario.district.roster
    if not (roster and keys):
        return scenario
    students = tuple(student for student in roster.students if student.key not in keys)
    left_out = tuple(key for key in roster.left_out if key not in keys)
    if not students:
        return None
    roster = replace(roster, students=students, left_out=left_out, changes=())
    try:
        return with_students(scenario, roster, context)
    except InputError as error:
        if str(error) == NOBODY_LEFT:
            return None
        raise
