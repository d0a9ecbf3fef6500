"""Look up each student's stop, buses and times in a plan."""

from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from solver.model.district import PERIOD_NAMES, Period, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.roster import Assignment
from solver.model.scenario import Scenario
from solver.model.student import Place, Student


class Ride(NamedTuple):
    """A student's ride in one period: the bus, the trip, and the visit to their stop."""

    bus: Bus
    trip: Trip
    visit: Visit

    @property
    def stop_time(self) -> float:
        """Return the time that a family is told, which is the same for all who use the stop."""
        return self.trip.arrival_at(self.visit)


class Journey(NamedTuple):
    """How a student travels between school and one of their places, such as their home."""

    student: Student
    place: Place
    school: str
    """The id of the school, session or shuttle whose trips serve these rides."""
    periods: tuple[Period, ...]
    """When the student needs to travel. A period that is not planned has no entry in `rides`."""
    assignment: Assignment
    stop: Stop | None
    rides: dict[Period, Ride]


def journeys(scenario: Scenario, students: Container[Key] | None = None) -> list[Journey]:
    """List each student's stop and buses, once for their home and once for any second address.

    The list is in the roster's order, and `students` limits it to those keys. It is empty until
    stops are placed from a roster.
    """
    district = scenario.district
    if not district.roster:
        return []
    planned_rides = _rides_by_student_and_stop(scenario.plan, students) if scenario.has_plan else {}
    found = []
    for rider, assignment in district.roster.assigned():
        student, stop_id = rider.student, assignment.stop
        if students is not None and student.key not in students:
            continue
        periods = tuple(filter(rider.rides_in, PERIOD_NAMES))
        rides = {}
        for period in periods:
            if ride := planned_rides.get((student.key, rider.school, stop_id, period)):
                rides[period] = ride
        stop = district.stop(rider.school, stop_id) if stop_id else None
        found.append(Journey(student, rider.place, rider.school, periods, assignment, stop, rides))
    return found


def journeys_by_student(scenario: Scenario) -> dict[Key, list[Journey]]:
    """Map each student's key to their stop and buses, for their home and any second address."""
    by_student = defaultdict[Key, list[Journey]](list)
    for journey in journeys(scenario):
        by_student[journey.student.key].append(journey)
    return dict(by_student)


def _rides_by_student_and_stop(
    plan: Plan, students: Container[Key] | None
) -> dict[tuple[Key, str, str, Period], Ride]:
    """Index the rides of these students, or of all, by student key, school, stop and period."""
    rides = {}
    for bus, trip in plan.trips():
        for visit in trip.visits:
            for key in visit.riders:
                if students is None or key in students:
                    rides[key, *trip.stop_of(visit), bus.period] = Ride(bus, trip, visit)
    return rides
