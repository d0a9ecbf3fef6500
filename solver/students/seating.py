"""Give each student a place on a visit. It is done once for a plan, which then stores the rides."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip
from solver.model.roster import Rider, Student


@dataclass
class _Room:
    """One visit while its students are being chosen."""

    bus: str
    seats: int
    wheelchair_positions: int
    earlier_riders: tuple[Key, ...]
    riders: list[Key] = field(default_factory=list)

    def suits(self, student: Student) -> bool:
        return (self.wheelchair_positions if student.wheelchair else self.seats) > 0

    @property
    def is_full(self) -> bool:
        return self.seats + self.wheelchair_positions <= 0

    def take(self, student: Student) -> None:
        if self.seats <= 0 or (student.wheelchair and self.wheelchair_positions > 0):
            self.wheelchair_positions -= 1
        else:
            self.seats -= 1
        self.riders.append(student.key)


_Waiting = tuple[Student, dict[Period, list[_Room]]]
"""A student, and the visits to their stop in each period in which they have no ride yet."""


def with_rides(district: District, plan: Plan, earlier: Plan | None = None) -> Plan:
    """The plan with each visit's students named.

    Where several buses share a stop, students keep the bus that they had in the `earlier` plan
    or on a locked trip. Then as many as can get one bus both ways.
    """
    if district.roster is None:
        return plan
    rooms = _rooms_by_stop(plan, earlier or Plan(()))
    assigned = sorted(district.roster.assigned(), key=lambda pair: not pair[0].student.wheelchair)
    waiting = [_waiting(rider, assignment.stop, rooms) for rider, assignment in assigned]
    for step in _keep_earlier_bus, _take_one_bus_both_ways, _take_any_bus:
        for student, choices in waiting:
            step(student, choices)
    filled = {stop: iter(visits) for stop, visits in rooms.items()}

    def seated(bus: Bus, trip: Trip) -> Trip:
        visits = (
            replace(visit, riders=tuple(next(filled[bus.period, *trip.stop_of(visit)]).riders))
            for visit in trip.visits
        )
        return replace(trip, visits=tuple(visits))

    buses = (replace(bus, trips=tuple(seated(bus, t) for t in bus.trips)) for bus in plan.buses)
    return Plan(tuple(buses))


def _rooms_by_stop(plan: Plan, earlier: Plan) -> dict[tuple[Period, str, str], list[_Room]]:
    earlier_riders = {
        (bus.period, bus.id, *trip.stop_of(visit)): visit.riders
        for bus, trip in earlier.trips()
        for visit in trip.visits
    }
    rooms = defaultdict[tuple[Period, str, str], list[_Room]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            stop = trip.stop_of(visit)
            had = visit.riders or earlier_riders.get((bus.period, bus.id, *stop), ())
            room = _Room(bus.id, visit.students - visit.wheelchairs, visit.wheelchairs, had)
            rooms[bus.period, *stop].append(room)
    return dict(rooms)


def _waiting(
    rider: Rider, stop: str, rooms: dict[tuple[Period, str, str], list[_Room]]
) -> _Waiting:
    periods = (period for period in PERIOD_NAMES if rider.rides_in(period))
    school = rider.student.school
    return rider.student, {period: rooms.get((period, school, stop), []) for period in periods}


def _keep_earlier_bus(student: Student, choices: dict[Period, list[_Room]]) -> None:
    for period, rooms in list(choices.items()):
        for room in rooms if len(rooms) > 1 else ():
            if student.key in room.earlier_riders and room.suits(student):
                room.take(student)
                del choices[period]
                break


def _take_one_bus_both_ways(student: Student, choices: dict[Period, list[_Room]]) -> None:
    mornings, afternoons = (_suitable(choices.get(period, []), student) for period in PERIOD_NAMES)
    pairs = ((am, pm) for am in mornings for pm in afternoons if am.bus == pm.bus)
    for room in next(pairs, ()):
        room.take(student)
        choices.clear()


def _take_any_bus(student: Student, choices: dict[Period, list[_Room]]) -> None:
    for rooms in choices.values():
        if free := _suitable(rooms, student) or [room for room in rooms if not room.is_full]:
            free[0].take(student)


def _suitable(rooms: list[_Room], student: Student) -> list[_Room]:
    """A stop keeps a wheelchair's position in both periods, so one who sits may have to take it."""
    suitable = [room for room in rooms if room.suits(student)]
    return suitable or [room for room in rooms if room.wheelchair_positions > 0 and len(rooms) == 1]
