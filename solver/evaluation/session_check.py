"""The part of the check that holds rides to the times of sessions and shuttles, on one day."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.evaluation.fleet_check import trip_fault
from solver.evaluation.trip_check import STATED_TOLERANCE
from solver.model.district import PERIOD_NAMES, District
from solver.model.findings import Finding, Subject, about_students
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.wording import clock, delay_text
from solver.travel import Travel

WRONG_BELL = "wrong bell"
"""The kind of fault for a student whose bus keeps a bell that is not that of their class."""
LATE_SHUTTLE = "late shuttle"
"""The kind of fault for a shuttle that arrives after its students are due. It counts seconds."""


def wrong_bell_faults(district: District) -> Iterator[Finding]:
    """Yield a fault for each ride that comes to or leaves a student's school at another time."""
    if not district.roster or district.real_schools == district.schools:
        return
    for rider, assignment in district.roster.assigned():
        student, served = rider.student, district.school(rider.school)
        if not assignment.stop or served.shuttle_to or served.real_id != student.school:
            continue
        attended = district.school(student.session or student.school)
        for period in filter(rider.rides_in, PERIOD_NAMES):
            if served.shown_bell(period) != attended.shown_bell(period):
                way = "to" if period == "am" else "from"
                template = (
                    f"{{who}} attends {attended.name}, but rides {way} school at the bell of "
                    f"{served.name}. Place the stops again."
                )
                fault = about_students(WRONG_BELL, template, [student], "unsafe")
                yield replace(fault, subject=Subject(period, student=student.key))


def late_shuttle_faults(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    """Yield a fault for each shuttle that reaches the other school after its students are due."""
    if not any(school.shuttle_to for school in district.schools):
        return
    for bus, trip in plan.trips():
        shuttle = district.school(trip.school)
        if shuttle.due_time is None:
            continue
        arrival = trip.visits[-1].arrive
        if math.isnan(arrival):
            ends = (
                np.array(district.school_places[shuttle.id]),
                np.array(trip.stop_places(district)),
            )
            drive_seconds = float(travel.seconds(*ends, bus.period).max())
            arrival = rules.earliest_departure(shuttle, "pm") + drive_seconds
        if (seconds_late := arrival - shuttle.due_time) > STATED_TOLERANCE:
            text = (
                f"students are due at {district.school(shuttle.shuttle_to).name} at "
                f"{clock(shuttle.due_time, twelve_hour=True)}, and the shuttle would be "
                f"{delay_text(seconds_late)} late. Let them out sooner, or make them due later."
            )
            yield trip_fault(bus, trip, LATE_SHUTTLE, text, amount=seconds_late, school=shuttle.id)
