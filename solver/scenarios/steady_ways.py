"""Find the way to carry a party that keeps every rule and affects the fewest other students.

No way gives anyone else another stop or bus.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from enum import IntEnum
from operator import add
from typing import NamedTuple

from solver.evaluation.check import faults_of_buses
from solver.evaluation.families import family_keys
from solver.evaluation.fault_changes import compare_faults
from solver.evaluation.fleet_check import same_bus_faults
from solver.evaluation.held_times import Promises, upset_by
from solver.evaluation.safety_check import trip_safety_faults
from solver.evaluation.timetable import Timetable
from solver.model.aides import needs_aides, visit_needs_aide, visits_needing_aide
from solver.model.days import Day
from solver.model.district import Period
from solver.model.findings import Finding
from solver.model.fleet import SEAT_ROUNDING, is_extra
from solver.model.groups import groups_by_school
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit, week_of
from solver.model.scenario import Scenario, Stage
from solver.scenarios.best_moves import may_have_time
from solver.scenarios.moves import (
    Mover,
    SchoolAndStop,
    position_like,
    visits_with_schools,
    with_buses,
    with_only_visits,
    with_trip_in_order,
)
from solver.scenarios.retiming import retimed
from solver.scenarios.waiting import Party, Week
from solver.scheduling.vehicles import on_unused_vehicle
from solver.travel import Travel

# What each drawback of a way counts for, in seconds of driving.
NEW_STOP_SECONDS = 120
BETWEEN_STOPS_SECONDS = 480
"""A stop between two others moves their times, which one at the far end of a trip does not."""
NEW_TRIP_SECONDS = 1200
OTHER_BUS_HOME_SECONDS = 120
PARTED_SECONDS = 1800
"""For another bus than on the student's other days, or than a brother's or sister's."""
ADDED_AIDE_SECONDS = 3600
POSITIONS_TRIED = 3
"""How many positions between a trip's stops are tried at first: those that add the least driving.

A party that has no quiet way tries them all.
"""


class Reach(IntEnum):
    """How much a way may change."""

    SERVED_STOP = 0
    """Students may only join a bus that stops for others there anyway."""
    QUIET = 1
    """Trips may be added or changed, but nobody's time may move enough to need a notice."""
    NEW_TIMES = 2


class Cost(NamedTuple):
    """What a way does to others. Less is better."""

    upset_riders: int = 0
    seconds: float = 0.0

    def plus(self, other: "Cost") -> "Cost":
        return Cost(*map(add, self, other))


class Way(NamedTuple):
    """The week with a party aboard."""

    cost: Cost
    week: Week


class _Slot(NamedTuple):
    """A trip with a party aboard, not yet timed, and the vehicle that is to drive it."""

    seconds: float
    bus: Bus
    trip: Trip


_Ride = tuple[Day, Bus, Trip, SchoolAndStop]


class WayFinder:
    """Finds ways for parties. `scenario` has the data and the rules, and `promises` the times."""

    def __init__(
        self,
        scenario: Scenario,
        travel: Travel,
        promises: Mapping[Day, Promises],
        tolerated: Mapping[Day, list[Finding]],
    ) -> None:
        self.scenario, self.rules, self.travel = scenario, scenario.rules, travel
        self.promises, self.tolerated = promises, tolerated
        self._rules_without_target = self.rules.replace(on_time_percent=0)
        self.districts = {day: scenario.district.only(day) for day in promises}
        self.timetables = {
            day: Timetable(district, self.rules, travel) for day, district in self.districts.items()
        }
        roster = scenario.district.roster
        self._families = family_keys(roster) if roster else {}

    def family_of(self, party: Party) -> set[Key]:
        """Return the keys of a party's students, and of their brothers and sisters."""
        families = {self._families[key] for key in party.riders}
        return {key for key, family in self._families.items() if family in families}

    def best_way(self, week: Week, party: Party, reach: Reach) -> Way | None:
        """Find the best way to carry a party on all of its days, or None if there is none."""
        if self.rules.same_bus:
            return self._best_on_one_bus(week, party, list(party.visits), reach, week, None)
        way = Way(Cost(), week)
        for period in party.visits:
            step = self._best_on_one_bus(way.week, party, [period], reach, week, None)
            if step is None:
                return None
            way = Way(way.cost.plus(step.cost), step.week)
        return way

    def with_added_bus(self, week: Week, party: Party, others: Collection[Party]) -> Week | None:
        """Carry a party with a vehicle that the week does not use, and that `others` may share."""
        vehicle = self._unused_vehicle(week, party, others)
        if vehicle is None:
            return None
        start = week
        for period, visits in party.visits.items():
            way = None
            if not self.rules.same_bus:  # One direction may not need the added bus.
                way = self._best_on_one_bus(week, party, [period], Reach.QUIET, start, None)
            day, visit = next(iter(visits.items()))
            trip = self._trip_alone(week, day, period, visit)
            way = way or self._tried(week, party, _Slot(0, replace(vehicle, period=period), trip))
            if way is None:
                return None
            week = way.week
        return week

    def _unused_vehicle(self, week: Week, party: Party, others: Collection[Party]) -> Bus | None:
        """Choose the cheapest vehicle for a party and its waiting schoolmates, or else for it."""
        period, visits = next(iter(party.visits.items()))
        day, visit = next(iter(visits.items()))
        district, used = self.districts[day], Plan(week_of(week.values()).week_buses)
        fleet = self.rules.fleet(district)
        schoolmates = sum(other.students for other in others if other.stop[0] == party.stop[0])
        vehicles = []
        for students in party.students + schoolmates, party.students:
            load = replace(visit, students=students, wheelchairs=party.wheelchairs)
            trip = self._trip_alone(week, day, period, load)
            if names := {kind.name for kind in fleet if kind.carries(trip.load(district))}:
                bus = Bus(period, "", 0, (trip,))
                vehicles += on_unused_vehicle(district, self.rules, used, [bus], names)
        vehicle = min(vehicles, key=lambda bus: is_extra(bus.id), default=None)
        return replace(vehicle, trips=()) if vehicle else None

    def _best_on_one_bus(
        self,
        week: Week,
        party: Party,
        periods: list[Period],
        reach: Reach,
        start: Week,
        number: str | None,
    ) -> Way | None:
        """Find the best vehicle for a party's rides in these periods, or try bus `number` only.

        `start` is the week before the party had any ride.
        """
        if not periods:
            return Way(Cost(), week) if self._keeps_same_bus(start, week, party) else None
        period, *later_periods = periods
        best: Way | None = None
        for slot in self._slots(week, party, period, reach, number):
            if best and best.cost <= Cost(0, slot.seconds):
                break
            way = self._tried(week, party, slot)
            if way is None or (way.cost.upset_riders and reach < Reach.NEW_TIMES):
                continue
            if best and best.cost <= way.cost:
                continue
            rest = self._best_on_one_bus(way.week, party, later_periods, reach, start, slot.bus.id)
            if rest and (best is None or way.cost.plus(rest.cost) < best.cost):
                best = Way(way.cost.plus(rest.cost), rest.week)
        return best

    def _keeps_same_bus(self, start: Week, week: Week, party: Party) -> bool:
        if not self.rules.same_bus:
            return True

        def switching(day: Day, plan: Plan) -> float:
            faults = same_bus_faults(self.districts[day], plan)
            return sum(
                fault.amount
                for fault in faults
                if (fault.subject.school, fault.subject.stop) == party.stop
            )

        changed = (day for day in week if week[day] is not start[day])
        return all(switching(day, week[day]) <= switching(day, start[day]) for day in changed)

    def _slots(
        self, week: Week, party: Party, period: Period, reach: Reach, number: str | None
    ) -> Iterator[_Slot]:
        """Yield the places worth trying on the party's first day, the cheapest first."""
        day, visit = next(iter(party.visits[period].items()))
        mover = self._mover(week, day)
        family_rides = self._family_rides(week, party)
        siblings_trips = {
            trip.id
            for ride_day, bus, trip, stop in family_rides
            if (ride_day, bus.period, stop) == (day, period, party.stop)
        }
        if self.rules.same_bus and not number:
            number = _bus_of_riders(week[day], party)
        slots = list(_slots_on_trips(mover, period, visit, reach))
        if reach > Reach.SERVED_STOP and not siblings_trips:
            slots += _new_trips(mover, period, self._trip_alone(week, day, period, visit))
        with_aides = self._vehicles_with_aides(week, day)
        needs_aide = visit_needs_aide(self.districts[day], visit.school, visit)
        same_way = {bus.id for _, bus, _, _ in family_rides if bus.period == period}
        either_way = {bus.id for _, bus, _, _ in family_rides}

        def priced(slot: _Slot) -> _Slot:
            seconds = slot.seconds
            if needs_aide and slot.bus.id not in with_aides:
                seconds += ADDED_AIDE_SECONDS
            if same_way and slot.bus.id not in same_way:
                seconds += PARTED_SECONDS
            elif either_way and slot.bus.id not in either_way:
                seconds += OTHER_BUS_HOME_SECONDS
            return slot._replace(seconds=seconds)

        allowed = (
            priced(slot)
            for slot in slots
            if number in (None, slot.bus.id)
            if not siblings_trips or slot.trip.id in siblings_trips
        )
        yield from sorted(allowed, key=lambda slot: slot.seconds)

    def _family_rides(self, week: Week, party: Party) -> list[_Ride]:
        """List the rides that a party's families already have, from where its stop is."""
        family, district = self.family_of(party), self.scenario.district
        stop = district.stop(*party.stop)
        group = groups_by_school(district, self.rules)[stop.school]
        return [
            (day, bus, trip, trip.stop_of(visit))
            for day, plan in week.items()
            for bus, trip in plan.trips()
            for visit in trip.visits
            if not family.isdisjoint(visit.riders)
            if (other := district.stop(*trip.stop_of(visit))).school in group
            if (other.x, other.y) == (stop.x, stop.y)
        ]

    def _vehicles_with_aides(self, week: Week, day: Day) -> set[str]:
        district = self.districts[day]
        if not needs_aides(district):
            return set()
        return {
            bus.id
            for bus, trip in week[day].trips()
            if bus.aide or visits_needing_aide(district, trip)
        }

    def _trip_alone(self, week: Week, day: Day, period: Period, visit: Visit) -> Trip:
        """Make a timed trip for one visit, with an id that no trip has or had."""
        ids = [trip.id for plan in week.values() for _, trip in plan.trips()]
        ids += (trip_id for promises in self.promises.values() for _, trip_id in promises)
        trip_id = str(1 + max((int(number) for number in ids if number.isdecimal()), default=0))
        return self._timed_alone(day, period, Trip(trip_id, visit.school, 0, 0, ()), visit)

    def _timed_alone(self, day: Day, period: Period, model: Trip, visit: Visit) -> Trip:
        trip = with_only_visits(model, [visit], period)
        [timed] = self.timetables[day].bus(Bus(period, "", 0, (trip,))).trips
        return replace(timed, visits=(replace(timed.visits[0], heading=None),))

    def _mover(self, week: Week, day: Day) -> Mover:
        stage = Stage("updated", week_of(week.values(), day), 0)
        shown = replace(self.scenario, district=self.districts[day], stages=(stage,))
        return Mover(shown, self.travel)

    def _tried(self, week: Week, party: Party, slot: _Slot) -> Way | None:
        """Put a party in a slot on each of its days. Return None if that breaks a rule."""
        week, upset_riders = dict(week), 0
        for index, (day, visit) in enumerate(party.visits[slot.bus.period].items()):
            bus = self._bus_with_party(week[day], day, slot, visit if index else None)
            changed = self._timed_if_sound(week[day], day, bus) if bus else None
            if not changed:
                return None
            before, after = (upset_by(buses, self.promises[day]) for buses in changed)
            upset_riders = max(upset_riders, after.riders - before.riders)
            week[day] = with_buses(week[day], changed[1])
        return Way(Cost(upset_riders, slot.seconds), week)

    def _bus_with_party(self, plan: Plan, day: Day, slot: _Slot, visit: Visit | None) -> Bus | None:
        """Return the untimed bus that drives a slot's trip. `visit` is given on any later day."""
        period = slot.bus.period
        for bus, trip in plan.during(period).trips():
            if trip.id != slot.trip.id:
                continue
            new_trip = slot.trip
            if visit:
                group = groups_by_school(self.districts[day], self.rules)[visit.school]
                if trip.school not in group:
                    return None
                position = position_like(slot.trip, trip, [trip.stop_of(visit)])
                new_trip = _with_visit(trip, period, visit, position, slot.trip.schools)
            return replace(
                bus, trips=tuple(new_trip if each is trip else each for each in bus.trips)
            )
        new_trip = slot.trip
        if visit:
            model = Trip(slot.trip.id, visit.school, 0, 0, (), key=slot.trip.key)
            new_trip = self._timed_alone(day, period, model, visit)
        same = (bus for bus in plan.during(period).buses if bus.id == slot.bus.id)
        return with_trip_in_order(next(same, replace(slot.bus, trips=())), new_trip)

    def _timed_if_sound(self, plan: Plan, day: Day, bus: Bus) -> tuple[list[Bus], list[Bus]] | None:
        """Return a vehicle's day before and after a change, unless that breaks a rule further."""
        district, timetable = self.districts[day], self.timetables[day]
        facts = district, self.rules, self.travel
        old_day = [other for other in plan.buses if other.id == bus.id]
        without_target = district, self._rules_without_target, self.travel
        old_bus = [other for other in old_day if other.period == bus.period]
        at_best = faults_of_buses(*without_target, [timetable.bus(bus)])
        if at_best and compare_faults(faults_of_buses(*without_target, old_bus), at_best).broken:
            return None
        timed = retimed(timetable, plan, [bus], self.promises[day], self.tolerated[day])
        new_day = list(with_buses(Plan(tuple(old_day)), timed).buses)

        def timing_faults(buses: list[Bus]) -> list[Finding]:
            return faults_of_buses(*facts, buses)

        def safety_faults(buses: list[Bus]) -> list[Finding]:
            return list(trip_safety_faults(*facts, Plan(tuple(buses))))

        for find in timing_faults, safety_faults:
            if (faults := find(new_day)) and compare_faults(find(old_day), faults).broken:
                return None
        return old_day, new_day


def _bus_of_riders(plan: Plan, party: Party) -> str | None:
    """Return the number of a bus that already takes any of a party's students at its stop."""
    riders = party.riders
    numbers = (
        bus.id
        for bus, trip in plan.trips()
        for visit in trip.visits
        if trip.stop_of(visit) == party.stop and not riders.isdisjoint(visit.riders)
    )
    return next(numbers, None)


def _slots_on_trips(mover: Mover, period: Period, visit: Visit, reach: Reach) -> Iterator[_Slot]:
    """Yield the places for a visit on the day's trips that have room for its students."""
    district = mover.scenario.district
    seats = district.school(visit.school).load(visit.students, visit.wheelchairs).seats
    for bus, trip in mover.plan.during(period).trips():
        if (
            trip.school not in mover.groups[visit.school]
            or trip.load(district).seats + seats > bus.seats + SEAT_ROUNDING
            or trip.wheelchairs + visit.wheelchairs > bus.wheelchairs
        ):
            continue
        if (visit.school, visit.stop) in map(trip.stop_of, trip.visits):
            yield _Slot(0, bus, _with_visit(trip, period, visit, 0, trip.schools))
        elif reach > Reach.SERVED_STOP and not trip.locked:
            detours = mover.detour_seconds(bus, trip, visit)
            far_end = 0 if period == "am" else len(trip.visits)
            most = POSITIONS_TRIED if reach < Reach.NEW_TIMES else None
            nearest = detours.argsort(kind="stable")[:most].tolist()
            for position in dict.fromkeys([far_end, *nearest]):
                seconds = NEW_STOP_SECONDS + float(detours[position])
                seconds += 0 if position == far_end else BETWEEN_STOPS_SECONDS
                seconds += 0 if visit.school in trip.schools else BETWEEN_STOPS_SECONDS
                for schools in _school_orders(trip, visit.school):
                    yield _Slot(seconds, bus, _with_visit(trip, period, visit, position, schools))


def _school_orders(trip: Trip, school: str) -> list[tuple[str, ...]]:
    """List each order of a trip's schools that includes this one, and keeps the others' order."""
    schools = trip.schools
    if school in schools:
        return [schools]
    return [(*schools[:index], school, *schools[index:]) for index in range(len(schools) + 1)]


def _new_trips(mover: Mover, period: Period, trip: Trip) -> Iterator[_Slot]:
    """Yield a timed trip on each of the week's vehicles that may have time and room for it."""
    load = trip.load(mover.scenario.district)
    for vehicle in {bus.id: bus for bus in reversed(mover.plan.week_buses)}.values():
        bus = mover.bus_of(replace(vehicle, period=period))
        has_room = load.seats <= bus.seats + SEAT_ROUNDING and load.wheelchairs <= bus.wheelchairs
        if has_room and may_have_time(mover, bus, trip):
            yield _Slot(NEW_TRIP_SECONDS + trip.end - trip.start, bus, trip)


def _with_visit(
    trip: Trip, period: Period, visit: Visit, position: int, school_order: tuple[str, ...]
) -> Trip:
    """Return the trip, untimed, with these students too. It faces as before at its other stops.

    They join its visit to their stop, or else get one at `position`.
    """
    visits = visits_with_schools(trip)
    stops = [trip.stop_of(old) for old in visits]
    if trip.stop_of(visit) in stops:
        index = stops.index(trip.stop_of(visit))
        old = visits[index]
        visits[index] = replace(
            old,
            students=old.students + visit.students,
            wheelchairs=old.wheelchairs + visit.wheelchairs,
            riders=(*old.riders, *visit.riders),
        )
    else:
        visits.insert(position, visit)
    changed = with_only_visits(trip, visits, period)
    if changed.schools != trip.schools and set(changed.schools) <= set(school_order):
        calls = [SchoolCall(school) for school in school_order if school in changed.schools]
        return changed.with_school_calls(calls, period)
    return changed
