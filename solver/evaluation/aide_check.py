"""The part of the check that finds a student who needs an aide on a bus without one."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from solver.evaluation.fleet_check import trip_fault, trip_label
from solver.model.aides import aide_students_by_stop, needs_aides
from solver.model.district import District, Period
from solver.model.findings import Finding, Subject, about_students
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.student import Student

NO_AIDE = "aide"
"""The kind of fault for a student who rides without the aide that they need."""

_Call = tuple[Bus, Trip, Visit]


def aide_faults(district: District, plan: Plan) -> Iterator[Finding]:
    """Yield a fault for each visit to a stop at which a bus lacks the aide that a rider needs.

    With no roster, nobody knows which bus the student takes, so each bus at the stop needs one.
    """
    if not needs_aides(district):
        return
    students_by_stop = aide_students_by_stop(district)
    stop_ids = {stop for *_, stop in students_by_stop} | {
        stop.id for stop in district.stops if stop.aide
    }
    calls = defaultdict[tuple[Period, str, str], list[_Call]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            if visit.stop in stop_ids and visit.students > 0:
                calls[bus.period, *trip.stop_of(visit)].append((bus, trip, visit))
    if district.roster and district.roster.placement:
        for stop_in_period, students in students_by_stop.items():
            yield from _student_faults(students, calls[stop_in_period])
        return
    for stop in filter(lambda stop: stop.aide, district.stops):
        for bus, trip, _ in calls["am", stop.school, stop.id] + calls["pm", stop.school, stop.id]:
            if not bus.aide:
                text = (
                    f"a student at stop {stop.id_and_public_name} needs an aide, but the bus has "
                    "none."
                )
                yield trip_fault(
                    bus, trip, NO_AIDE, text, "unsafe", amount=1, school=stop.school, stop=stop.id
                )


def _student_faults(students: list[Student], calls: list[_Call]) -> Iterator[Finding]:
    """Yield the faults at one stop, where these `students` need an aide and these buses call.

    A plan from a table names no riders. Such students must have room on the buses with aides.
    """
    named_keys = {key for _, _, visit in calls for key in visit.riders}
    unnamed = [student for student in students if student.key not in named_keys]
    with_aide = [visit for bus, _, visit in calls if bus.aide]
    wheelchairs = sum(student.wheelchair for student in unnamed)
    has_room = len(unnamed) <= sum(visit.students for visit in with_aide)
    if has_room and wheelchairs <= sum(visit.wheelchairs for visit in with_aide):
        unnamed = []
    for bus, trip, visit in calls:
        if bus.aide:
            continue
        aboard = unnamed + [student for student in students if student.key in visit.riders]
        unnamed = []
        if aboard:
            verb = "needs" if len(aboard) == 1 else "need"
            template = f"{trip_label(bus, trip)}: {{who}} {verb} an aide, but the bus has none."
            fault = about_students(NO_AIDE, template, aboard, "unsafe")
            subject = Subject(bus.period, bus.id, trip.id, *trip.stop_of(visit))
            yield replace(fault, subject=subject, amount=len(aboard))
