"""Look up each student's stop, buses and times, as a plan stores them."""

from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from solver.model.district import PERIOD_NAMES, Period, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, Trip, Visit
from solver.model.roster import Assignment, Place, Student
from solver.model.scenario import Scenario


class Ride(NamedTuple):
    bus: Bus
    trip: Trip
    visit: Visit


class Journey(NamedTuple):
    """How a student travels between school and one of their places."""

    student: Student
    place: Place
    periods: tuple[Period, ...]
    """When the student needs to travel. A period that is not planned has no ride."""
    assignment: Assignment
    stop: Stop | None
    rides: dict[Period, Ride]


def journeys(scenario: Scenario, students: Container[Key] | None = None) -> list[Journey]:
    """List these students' journeys, or everyone's, in the roster's order.

    There are none until stops are placed.
    """
    district = scenario.district
    stored: dict[tuple[Key, str, Period], Ride] = {}
    for bus, trip in scenario.plan.trips() if scenario.has_plan else ():
        for visit in trip.visits:
            for key in visit.riders:
                if students is None or key in students:
                    stored[key, visit.stop, bus.period] = Ride(bus, trip, visit)
    found = []
    for rider, assignment in district.roster.assigned() if district.roster else ():
        student, stop_id = rider.student, assignment.stop
        if students is not None and student.key not in students:
            continue
        periods = tuple(filter(rider.rides_in, PERIOD_NAMES))
        rides = {p: known for p in periods if (known := stored.get((student.key, stop_id, p)))}
        stop = district.stop(student.school, stop_id) if stop_id else None
        found.append(Journey(student, rider.place, periods, assignment, stop, rides))
    return found


def journeys_by_student(scenario: Scenario) -> dict[Key, list[Journey]]:
    by_student = defaultdict[Key, list[Journey]](list)
    for journey in journeys(scenario):
        by_student[journey.student.key].append(journey)
    return dict(by_student)
