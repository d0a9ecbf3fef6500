"""The part of the check that holds rides to the times of sessions and shuttles, on one day."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.evaluation.fleet_check import trip_fault
from solver.evaluation.trip_check import STATED_TOLERANCE
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.findings import Finding, Subject, about_students
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.wording import clock, delay_text
from solver.travel import Travel

WRONG_BELL = "wrong bell"
"""The kind of fault for a student whose bus keeps a bell that is not that of their class."""
LATE_SHUTTLE, MISSED_RIDE = SHUTTLE_KINDS = "late shuttle", "missed ride"
"""The kinds of fault for a shuttle that arrives after its students are due, and for a student
whose rides overlap. Each amount is in seconds."""
TO_SCHOOL, SHUTTLE, HOME = range(3)
"""The order of a student's rides."""


class _Ride(NamedTuple):
    """One ride in the day of a student who takes a shuttle."""

    order: int
    leaves: float
    arrives: float
    title: str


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


def shuttle_faults(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    """Yield the faults of the `SHUTTLE_KINDS`."""
    if any(school.shuttle_to for school in district.schools):
        yield from _late_shuttle_faults(district, rules, travel, plan)
        yield from _missed_ride_faults(district, rules)


def _missed_ride_faults(district: District, rules: Rules) -> Iterator[Finding]:
    """Yield a fault for each student who must board one bus before another has let them off."""
    rides_by_student = defaultdict[Key, list[_Ride]](list)
    for rider, assignment in district.roster.assigned() if district.roster else ():
        school = district.school(rider.school)
        for period in filter(rider.rides_in, PERIOD_NAMES):
            if rider.student.shuttle_rides and assignment.stop and school.has_times(period):
                rides_by_student[rider.student.key].append(_ride_of(school, period, rules))
    for key, rides in rides_by_student.items():
        for first, second in pairwise(sorted(rides)):
            if SHUTTLE in (first.order, second.order) and second.leaves < first.arrives:
                template = (
                    f"{{who}} would miss {second.title} at {clock(second.leaves, twelve_hour=True)}"
                    f", because {first.title} is not due until "
                    f"{clock(first.arrives, twelve_hour=True)}. Change the shuttle's times."
                )
                fault = about_students(
                    MISSED_RIDE, template, [district.students_by_key[key]], "unsafe"
                )
                yield replace(
                    fault, subject=Subject(student=key), amount=first.arrives - second.leaves
                )


def _ride_of(school: School, period: Period, rules: Rules) -> _Ride:
    opens, closes = rules.window(school, period)
    if school.due_time is not None:
        return _Ride(SHUTTLE, opens, school.due_time, "their shuttle")
    if period == "am":
        return _Ride(TO_SCHOOL, -math.inf, closes, f"their bus to {school.name}")
    return _Ride(HOME, opens, math.inf, f"their bus home from {school.name}")


def _late_shuttle_faults(
    district: District, rules: Rules, travel: Travel, plan: Plan
) -> Iterator[Finding]:
    """Yield a fault for each shuttle that reaches the other school after its students are due."""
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
