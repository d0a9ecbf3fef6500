"""Decide which students ride which bus at each stop. This is done once, and the plan stores it."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import product

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip
from solver.model.roster import Rider, Student


@dataclass
class _Boarding:
    """One bus's visit to a stop, with the room that it has left as students are assigned to it."""

    bus: str
    free_seats: int
    free_wheelchair_positions: int
    earlier_riders: tuple[Key, ...]
    """The students who used this bus at this stop before, and should keep it if they can."""
    riders: list[Key] = field(default_factory=list)

    def has_room_for(self, student: Student) -> bool:
        """Return whether a seat is free, or a wheelchair position if the student needs one."""
        return (self.free_wheelchair_positions if student.wheelchair else self.free_seats) > 0

    @property
    def is_full(self) -> bool:
        return self.free_seats + self.free_wheelchair_positions <= 0

    def add(self, student: Student) -> None:
        """Put a student on this bus, in the kind of space that they need or else the other kind."""
        if self.free_seats <= 0 or (student.wheelchair and self.free_wheelchair_positions > 0):
            self.free_wheelchair_positions -= 1
        else:
            self.free_seats -= 1
        self.riders.append(student.key)


_BoardingsByStop = dict[tuple[Period, str, str], list[_Boarding]]
"""The visits to each stop in the plan's order, by period, school id and stop id."""
_Choices = dict[Period, list[_Boarding]]
"""The visits to a student's stop, for each period in which the student has no bus yet."""


def with_rides(district: District, plan: Plan, earlier: Plan | None = None) -> Plan:
    """Return the plan with a list of the students who board or leave at each stop of each trip.

    Where several buses share a stop, students keep the bus that they had in the `earlier` plan or
    on a locked trip. Then as many as possible get the same bus morning and afternoon. A plan for a
    district with no roster is returned unchanged.
    """
    if district.roster is None:
        return plan
    boardings = _boardings_by_stop(plan, earlier or Plan(()))
    wheelchairs_first = sorted(
        district.roster.assigned(), key=lambda pair: not pair[0].student.wheelchair
    )
    waiting = [
        (rider.student, _choices_for(rider, assignment.stop, boardings))
        for rider, assignment in wheelchairs_first
    ]
    for step in _keep_earlier_bus, _take_same_bus_both_ways, _take_any_bus:
        for student, choices in waiting:
            step(student, choices)
    return _with_riders_recorded(plan, boardings)


def _boardings_by_stop(plan: Plan, earlier: Plan) -> _BoardingsByStop:
    """Make an empty `_Boarding` for each visit in a plan, noting who rode that bus before."""
    earlier_riders = {
        (bus.period, bus.id, *trip.stop_of(visit)): visit.riders
        for bus, trip in earlier.trips()
        for visit in trip.visits
    }
    boardings = defaultdict[tuple[Period, str, str], list[_Boarding]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            stop = trip.stop_of(visit)
            riders = visit.riders or earlier_riders.get((bus.period, bus.id, *stop), ())
            seats = visit.students - visit.wheelchairs
            boardings[bus.period, *stop].append(_Boarding(bus.id, seats, visit.wheelchairs, riders))
    return dict(boardings)


def _with_riders_recorded(plan: Plan, boardings: _BoardingsByStop) -> Plan:
    """Return the plan with each visit's riders copied from its filled `_Boarding`."""
    remaining = {stop: iter(stop_boardings) for stop, stop_boardings in boardings.items()}

    def with_riders(bus: Bus, trip: Trip) -> Trip:
        """Return a trip with its riders. Trips must be passed in the plan's order."""
        visits = []
        for visit in trip.visits:
            boarding = next(remaining[bus.period, *trip.stop_of(visit)])
            visits.append(replace(visit, riders=tuple(boarding.riders)))
        return replace(trip, visits=tuple(visits))

    buses = []
    for bus in plan.buses:
        buses.append(replace(bus, trips=tuple(with_riders(bus, trip) for trip in bus.trips)))
    return Plan(tuple(buses))


def _choices_for(rider: Rider, stop_id: str, boardings: _BoardingsByStop) -> _Choices:
    """Return the buses that visit a rider's stop, for each period in which the rider rides."""
    return {
        period: boardings.get((period, rider.student.school, stop_id), [])
        for period in PERIOD_NAMES
        if rider.rides_in(period)
    }


def _keep_earlier_bus(student: Student, choices: _Choices) -> None:
    """Put a student on the bus that they had before, if several visit the stop and it has room.

    Each period that is settled is removed from `choices`.
    """
    for period, boardings in list(choices.items()):
        if len(boardings) < 2:
            continue
        for boarding in boardings:
            if student.key in boarding.earlier_riders and boarding.has_room_for(student):
                boarding.add(student)
                del choices[period]
                break


def _take_same_bus_both_ways(student: Student, choices: _Choices) -> None:
    """Put a student on one bus for morning and afternoon if one has room, and clear `choices`."""
    mornings = _with_room_for(choices.get("am", []), student)
    afternoons = _with_room_for(choices.get("pm", []), student)
    for morning, afternoon in product(mornings, afternoons):
        if morning.bus == afternoon.bus:
            morning.add(student)
            afternoon.add(student)
            choices.clear()
            return


def _take_any_bus(student: Student, choices: _Choices) -> None:
    """Put a student on the first bus that suits them or has any room, in each period left."""
    for boardings in choices.values():
        not_full = [boarding for boarding in boardings if not boarding.is_full]
        if available := _with_room_for(boardings, student) or not_full:
            available[0].add(student)


def _with_room_for(boardings: list[_Boarding], student: Student) -> list[_Boarding]:
    """Keep the visits that have the kind of space that a student needs.

    A stop reserves a wheelchair position in both periods, even if it is needed in only one. So if
    just one bus visits the stop, a seated student may be counted against that position.
    """
    suitable = [boarding for boarding in boardings if boarding.has_room_for(student)]
    if not suitable and len(boardings) == 1 and boardings[0].free_wheelchair_positions > 0:
        return boardings
    return suitable
