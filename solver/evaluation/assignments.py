"""Each student's stop, buses and times in a plan."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from solver.model.district import PERIOD_NAMES, Period, Stop
from solver.model.plan import Bus, Trip, Visit
from solver.model.roster import Assignment, Student
from solver.model.scenario import Scenario


class Ride(NamedTuple):
    bus: Bus
    trip: Trip
    visit: Visit


class Journey(NamedTuple):
    student: Student
    assignment: Assignment
    stop: Stop | None
    rides: dict[Period, Ride]


@dataclass
class _Room:
    ride: Ride
    left: list[int]
    """How many more sit, and how many more are in wheelchairs."""


def journeys(scenario: Scenario) -> list[Journey]:
    """In the roster's order. At a stop that several buses share, as many as can keep one bus."""
    district = scenario.district
    rooms = defaultdict[tuple[str, str, Period], list[_Room]](list)
    for bus, trip in scenario.plan.trips():
        for visit in trip.visits:
            left = [visit.students - visit.wheelchairs, visit.wheelchairs]
            rooms[*trip.key(visit), bus.period].append(_Room(Ride(bus, trip, visit), left))
    found = [
        Journey(student, own, district.stop(student.school, own.stop) if own.stop else None, {})
        for student, own in (district.roster.assigned() if district.roster else ())
    ]
    for both_ways in True, False:
        for student, own, _, rides in sorted(found, key=lambda own: not own.student.wheelchair):
            free = {
                period: _free(rooms[student.school, own.stop, period], student)
                for period in PERIOD_NAMES
                if student.rides_in(period) and period not in rides
            }
            if both_ways:
                pairs = ((a, b) for a in free.get("am", []) for b in free.get("pm", []))
                same = next(
                    (pair for pair in pairs if pair[0].ride.bus.id == pair[1].ride.bus.id), ()
                )
                taken = list(same)
            else:
                taken = [some[0] for some in free.values() if some]
            for room in taken:
                room.left[student.wheelchair or not room.left[0]] -= 1
                rides[room.ride.bus.period] = room.ride
    return found


def _free(rooms: list[_Room], student: Student) -> list[_Room]:
    """A stop keeps a wheelchair's place in both periods, so one who sits may have to take it."""
    own = [room for room in rooms if room.left[student.wheelchair] > 0]
    return own or [room for room in rooms if room.left[1] > 0 and len(rooms) == 1]
