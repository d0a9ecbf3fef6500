"""Decide which students ride which bus at each stop. This is done once, and the plan stores it."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from solver.evaluation.families import Families
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip, week_of
from solver.model.student import Rider, Student


@dataclass
class _Boarding:
    """One bus's visit to a stop, with the room that it has left as students are assigned to it."""

    bus: str
    free_seats: int
    free_wheelchair_positions: int
    earlier_riders: tuple[Key, ...]
    """The students who used this bus at this stop before, and should keep it if they can."""
    has_aide: bool
    riders: list[Key] = field(default_factory=list)

    def has_room_for(self, student: Student) -> bool:
        """Return whether a seat is free, or a wheelchair position if the student needs one."""
        return (self.free_wheelchair_positions if student.wheelchair else self.free_seats) > 0

    def has_room_for_all(self, students: list[Student]) -> bool:
        wheelchairs = sum(student.wheelchair for student in students)
        seats = len(students) - wheelchairs
        return seats <= self.free_seats and wheelchairs <= self.free_wheelchair_positions

    @property
    def is_full(self) -> bool:
        """Return whether every seat and wheelchair position set aside for this stop is taken."""
        return self.free_seats + self.free_wheelchair_positions <= 0

    def add(self, student: Student) -> None:
        """Put a student on this bus, in a seat or a wheelchair position.

        They take the kind that they need if one is free, and otherwise the other kind.
        """
        if self.free_seats <= 0 or (student.wheelchair and self.free_wheelchair_positions > 0):
            self.free_wheelchair_positions -= 1
        else:
            self.free_seats -= 1
        self.riders.append(student.key)


_BoardingsByStop = dict[tuple[Period, str, str], list[_Boarding]]
"""The visits to each stop in the plan's order, by period, school id and stop id."""
_Choices = dict[Period, list[_Boarding]]
"""The visits to a student's stop, for each period in which the student has no bus yet."""
_Family = list[tuple[Student, _Choices]]
"""The brothers and sisters at one stop."""


def with_rides(district: District, plan: Plan, earlier: Plan | None = None) -> Plan:
    """Return the plan with a list of the students who board or leave at each stop of each trip.

    Where several buses share a stop, a student who needs an aide takes one that has an aide. Others
    keep the bus that they had in the `earlier` plan, or on a trip that the planner has locked
    against changes. Then brothers and sisters are seated together, and as many as possible get the
    same bus morning and afternoon. A plan for a district with no roster is returned unchanged.

    On the plan's other days, a student prefers the bus that they have on the day that it shows.
    """
    if district.roster is None:
        return plan
    earlier = earlier or Plan(())
    if plan.other_days:
        district = district.on(plan.day)
    seated = _with_one_days_rides(
        district, plan, earlier.only(plan.day) if earlier.other_days else earlier
    )
    other_days = (
        _with_one_days_rides(district.on(other.day), other, seated, earlier.only(other.day))
        for other in plan.other_days
    )
    return week_of([seated, *other_days])


def _with_one_days_rides(district: District, plan: Plan, *earlier: Plan) -> Plan:
    """Seat the day that a plan shows. Of the `earlier` plans, the last with a say is followed."""
    assert district.roster is not None
    boardings = _boardings_by_stop(plan, earlier)
    wheelchairs_first = sorted(
        district.roster.assigned(), key=lambda pair: not pair[0].student.wheelchair
    )
    all_families = Families(district.roster)
    waiting = []
    families_by_stop = defaultdict[tuple[str, str], dict[Hashable, _Family]](dict)
    for rider, assignment in wheelchairs_first:
        student, choices = rider.student, _choices_for(rider, assignment.stop, boardings)
        waiting.append((student, choices))
        if any(len(visits) > 1 for visits in choices.values()):
            families = families_by_stop[rider.school, assignment.stop]
            families.setdefault(all_families.key_of(rider), []).append((student, choices))
    for families in families_by_stop.values():
        for family in families.values():
            _take_bus_with_aide(family)
    for student, choices in waiting:
        _keep_earlier_bus(student, choices)
    for families in families_by_stop.values():
        largest_first = sorted(families.values(), key=len, reverse=True)
        for position, family in enumerate(largest_first):
            if len(family) > 1:
                _seat_together(family, largest_first[position + 1 :])
    for step in _take_same_bus_both_ways, _take_any_bus:
        for student, choices in waiting:
            step(student, choices)
    return _with_riders_recorded(plan, boardings)


def _boardings_by_stop(plan: Plan, earlier: Sequence[Plan]) -> _BoardingsByStop:
    """Start an empty list of students (a boarding) for each time that a bus visits a stop.

    They are grouped by morning or afternoon, school id and stop id. Each notes how much room it
    has, and who rode that bus from that stop in this plan or an `earlier` one.
    """
    earlier_riders = {
        (bus.period, bus.id, *trip.stop_of(visit)): visit.riders
        for earlier_plan in earlier
        for bus, trip in earlier_plan.trips()
        for visit in trip.visits
        if visit.riders
    }
    boardings = defaultdict[tuple[Period, str, str], list[_Boarding]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            stop = trip.stop_of(visit)
            riders = visit.riders or earlier_riders.get((bus.period, bus.id, *stop), ())
            seats = visit.students - visit.wheelchairs
            boardings[bus.period, *stop].append(
                _Boarding(bus.id, seats, visit.wheelchairs, riders, bus.aide)
            )
    return dict(boardings)


def _with_riders_recorded(plan: Plan, boardings: _BoardingsByStop) -> Plan:
    """Return the plan with each trip's stops listing the students who get on or off there.

    `boardings` has, for each stop, the students assigned to each bus that visits it.
    """
    remaining = {stop: iter(stop_boardings) for stop, stop_boardings in boardings.items()}

    def with_riders(bus: Bus, trip: Trip) -> Trip:
        """Return a bus's trip with the students who get on or off listed at each of its stops.

        Each call takes the next unused list of students for each stop, so it must be called for the
        buses and trips in the order that the plan lists them.
        """
        visits = []
        for visit in trip.visits:
            boarding = next(remaining[bus.period, *trip.stop_of(visit)])
            visits.append(replace(visit, riders=tuple(boarding.riders)))
        return replace(trip, visits=tuple(visits))

    buses = []
    for bus in plan.buses:
        buses.append(replace(bus, trips=tuple(with_riders(bus, trip) for trip in bus.trips)))
    return replace(plan, buses=tuple(buses))


def _choices_for(rider: Rider, stop_id: str, boardings: _BoardingsByStop) -> _Choices:
    """Return the buses that a student could take at their stop, for morning and for afternoon.

    `boardings` has the buses that visit each stop. A half of the day in which the student does not
    use this stop is left out.
    """
    return {
        period: boardings.get((period, rider.school, stop_id), [])
        for period in PERIOD_NAMES
        if rider.rides_in(period)
    }


def _take_bus_with_aide(family: _Family) -> None:
    """Put each student who needs an aide on a bus with one, where the stop also has a bus without.

    Their brothers and sisters come along, if they have no bus yet and it has room for all. Each
    half of the day that is settled is removed from the student's choices.
    """
    for (student, choices), period in product(family, PERIOD_NAMES):
        boardings = choices.get(period, [])
        if not student.aide or all(boarding.has_aide for boarding in boardings):
            continue
        with_earlier_bus = {key for boarding in boardings for key in boarding.earlier_riders}
        riding = [
            (member, member_choices)
            for member, member_choices in family
            if period in member_choices
            if member is student or member.key not in with_earlier_bus
        ]
        students = [member for member, _ in riding]
        ranks = {
            index: (
                student.key in boarding.earlier_riders,
                not boarding.earlier_riders,
                boarding.has_room_for_all(students),
            )
            for index, boarding in enumerate(boardings)
            if boarding.has_aide and boarding.has_room_for(student)
        }
        if ranks:
            boarding = boardings[max(ranks, key=ranks.__getitem__)]
            goes_alone = not boarding.has_room_for_all(students)
            for member, member_choices in [(student, choices)] if goes_alone else riding:
                boarding.add(member)
                del member_choices[period]


def _keep_earlier_bus(student: Student, choices: _Choices) -> None:
    """Put a student on the bus that they had before, if several visit the stop and it has room.

    `choices` has the buses at the student's stop, for morning and for afternoon. Each of the two
    that is settled is removed from it.
    """
    for period, boardings in list(choices.items()):
        if len(boardings) < 2:
            continue
        for boarding in boardings:
            if student.key in boarding.earlier_riders and boarding.has_room_for(student):
                boarding.add(student)
                del choices[period]
                break


def _seat_together(family: _Family, later_families: list[_Family]) -> None:
    """Put brothers and sisters on one bus in each period, wherever one has room for them all.

    They join any of them who is seated already. Otherwise they prefer a bus whose other seats the
    stop's `later_families` can fill exactly, and then one that has room for them both ways.
    """
    keys = {student.key for student, _ in family}
    options: dict[Period, list[_Boarding]] = {}
    for period in PERIOD_NAMES:
        if unseated := [(student, choices) for student, choices in family if period in choices]:
            students = [student for student, _ in unseated]
            visits = unseated[0][1][period]
            options[period] = [visit for visit in visits if visit.has_room_for_all(students)]
    for period, visits in options.items():
        if not visits:
            continue
        unseated = [(student, choices) for student, choices in family if period in choices]
        other_buses = {visit.bus for visit in options.get("pm" if period == "am" else "am", [])}
        totals = {0}
        for later in later_families:
            size = sum(period in choices for _, choices in later)
            totals |= {total + size for total in totals}
        ranks = [
            (
                keys.isdisjoint(visit.riders),
                visit.free_seats - len(unseated) not in totals,
                visit.bus not in other_buses,
                -visit.free_seats,
            )
            for visit in visits
        ]
        best = visits[ranks.index(min(ranks))]
        options[period] = [best]
        for student, choices in unseated:
            best.add(student)
            del choices[period]


def _take_same_bus_both_ways(student: Student, choices: _Choices) -> None:
    """Put a student on the same bus morning and afternoon, if one has room both times.

    `choices` has the buses at the student's stop, for morning and for afternoon. It is emptied if
    this succeeds.
    """
    mornings = _with_room_for(choices.get("am", []), student)
    afternoons = _with_room_for(choices.get("pm", []), student)
    for morning, afternoon in product(mornings, afternoons):
        if morning.bus == afternoon.bus:
            morning.add(student)
            afternoon.add(student)
            choices.clear()
            return


def _take_any_bus(student: Student, choices: _Choices) -> None:
    """Put a student on the first bus with the seat or wheelchair position they need, or any room.

    `choices` has the buses at the student's stop, for each half of the day that is not yet settled.
    """
    for boardings in choices.values():
        not_full = [boarding for boarding in boardings if not boarding.is_full]
        if available := _with_room_for(boardings, student) or not_full:
            available[0].add(student)


def _with_room_for(boardings: list[_Boarding], student: Student) -> list[_Boarding]:
    """Return the buses at a stop (`boardings`) that have the kind of space a student needs.

    A stop reserves a wheelchair position morning and afternoon, even if its user rides only once.
    In the other half of the day, the stop then seems a seat short. So if only one bus comes, its
    spare wheelchair position counts as room for a seated student.
    """
    suitable = [boarding for boarding in boardings if boarding.has_room_for(student)]
    if not suitable and len(boardings) == 1 and boardings[0].free_wheelchair_positions > 0:
        return boardings
    return suitable
