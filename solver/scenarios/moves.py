"""Work out the buses that moving a stop or a trip changes. `edits.py` makes a plan of them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from solver.evaluation.check import faults_of_buses
from solver.evaluation.fault_changes import ROUNDING
from solver.evaluation.held_times import Promises, promises_in
from solver.evaluation.timetable import Timetable, leeway
from solver.model.arrays import Array
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, Period
from solver.model.errors import InputError
from solver.model.findings import Finding
from solver.model.groups import groups_by_school
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.scenarios.retiming import double_booked_seconds, retimed
from solver.scheduling.vehicles import on_available_vehicle
from solver.travel import Travel

TIMED_POSITIONS = 6
"""How many positions for a stop on a trip are timed in full: those that add the least driving."""

SchoolAndStop = tuple[str, str]
"""The id of a school and the id of one of its stops, which together identify the stop."""


class StopMove(NamedTuple):
    """A move of a stop within its trip, or to another trip of its school or group, all by id."""

    trip: str
    stop: str
    to: str
    """The trip that gets the stop."""
    position: int | None = None
    """Where it goes among that trip's visits. None means wherever it fits best."""
    school: str = ""
    """The stop's school, which is needed on a trip that several schools share."""
    whole_shared_stop: bool = False
    """Whether a shared stop moves as one, with the other schools' stops at the same place."""
    both_ways: bool = False
    """Whether the stop moves to the same bus in the other period too, if it has a trip for it."""


class TripMove(NamedTuple):
    """A move of a whole trip to another bus, both by id."""

    trip: str
    to: str | None
    """A bus that works in the trip's period, or None for one that is free."""


def find_trip(plan: Plan, trip_id: str) -> tuple[Bus, Trip]:
    """Return the bus that drives the trip with this id, and the trip, or raise `InputError`."""
    for bus, trip in plan.trips():
        if trip.id == trip_id:
            return bus, trip
    raise InputError(f"There is no trip {trip_id} in this plan.")


def with_buses(plan: Plan, changed_buses: Iterable[Bus]) -> Plan:
    """Return the plan with these buses added to the day that it shows.

    Each replaces any of the same period and id. A bus that is left with no trips is dropped.
    """
    buses = {(bus.period, bus.id): bus for bus in (*plan.buses, *changed_buses)}
    in_use = [bus for bus in buses.values() if bus.trips]
    return replace(plan, buses=tuple(sorted(in_use, key=lambda bus: bus.period)))


class Mover:
    """Tries out moves on one day of a plan. It returns changed buses, and alters nothing."""

    def __init__(
        self,
        scenario: Scenario,
        travel: Travel,
        promises: Promises | None = None,
        tolerated: Sequence[Finding] = (),
    ) -> None:
        self.scenario = scenario
        self.plan = scenario.plan
        self.promises = promises_in(self.plan) if promises is None else promises
        """The times that families hold, which every move keeps as far as it can."""
        self.tolerated = tolerated
        """Faults that the plan already had, and for which no promise is given up."""
        self.travel = travel
        self.groups = groups_by_school(scenario.district, scenario.rules)
        self.timetable = Timetable(scenario.district, scenario.rules, travel)
        self._faults: dict[tuple[int, ...], list[Finding]] = {}

    @classmethod
    def on_day(cls, scenario: Scenario, travel: Travel, day: Day) -> "Mover":
        """Make a mover for one of a scenario's kinds of day. Its plan keeps the other days."""
        stage = replace(scenario.stages[-1], plan=scenario.plan.on(day))
        return cls(replace(scenario.only(day), stages=(stage,)), travel)

    def with_plan(self, plan: Plan) -> "Mover":
        """Make a mover for another plan of the same day, which keeps the same promises."""
        scenario = replace(self.scenario, stages=(Stage("edited", plan, 0),))
        return Mover(scenario, self.travel, self.promises, self.tolerated)

    def faults_of(self, buses: list[Bus]) -> list[Finding]:
        """Return the rules of timing and capacity that one vehicle's buses break as they are."""
        if (key := tuple(map(id, buses))) not in self._faults:
            district, rules = self.scenario.district, self.scenario.rules
            self._faults[key] = faults_of_buses(district, rules, self.travel, buses)
        return self._faults[key]

    def buses_after(self, move: StopMove | TripMove) -> list[Bus]:
        """Return only the buses that a move changes, retimed. One that it empties has no trips."""
        if isinstance(move, TripMove):
            return self.buses_with_trip_on(move.trip, self._target_bus(move))
        stops, trips = self.stops_moved_by(move), dict[str, Trip]()
        for source_id, target_id in self.trips_of(move):
            position = move.position if target_id == move.to else None
            trips |= self.move_stops(stops, source_id, target_id, position)
        return self.buses_with_trips(trips)

    def trips_of(self, move: StopMove) -> list[tuple[str, str]]:
        """List the ids of the trips that a stop leaves and joins, in each period that it moves."""
        other_way = move.both_ways and self._trips_in_other_period(self.stops_moved_by(move), move)
        return [(move.trip, move.to), other_way] if other_way else [(move.trip, move.to)]

    def buses_with_trip_on(self, trip_id: str, vehicle: Bus) -> list[Bus]:
        """Move a trip into a vehicle's day, in time order. Return the changed buses, retimed."""
        source_bus, trip = find_trip(self.plan, trip_id)
        new_target = with_trip_in_order(self.bus_of(vehicle), trip)
        if vehicle.id == source_bus.id:
            return self.retimed([new_target])
        source_trips = tuple(other for other in source_bus.trips if other is not trip)
        return self.retimed([replace(source_bus, trips=source_trips), new_target])

    def bus_of(self, vehicle: Bus) -> Bus:
        """Return the plan's bus with the same number and period, or else one with no trips."""
        same = (bus for bus in self.plan.during(vehicle.period).buses if bus.id == vehicle.id)
        return next(same, None) or replace(vehicle, trips=())

    def on_free_vehicle(self, bus: Bus) -> Bus:
        """Put a bus's one trip on a vehicle that is free for it, on each day on which it runs.

        That is one of the week's vehicles with no other trips in that period, or else an added one.
        """
        district, rules, [trip] = self.scenario.district, self.scenario.rules, bus.trips
        busy = {
            other.id
            for index, plan in enumerate(self.plan.each_day())
            if index == 0 or any(each.id == trip.id for _, each in plan.trips())
            for other in plan.during(bus.period).buses
        }
        vehicles = {other.id: other for other in self.plan.week_buses}
        other_period: Period = "pm" if bus.period == "am" else "am"
        while True:
            fleet = tuple(
                replace(vehicle, period=bus.period if number in busy else other_period)
                for number, vehicle in vehicles.items()
            )
            found = on_available_vehicle(district, rules, Plan(fleet), bus)
            if not self.double_booked_by(self.retimed([found])):
                return found
            busy.add(found.id)

    def double_booked_by(self, changed_buses: list[Bus]) -> str:
        """Return the number of a vehicle that these timed changes would double-book, or ""."""
        for number, day in Plan(tuple(changed_buses)).vehicles().items():
            if seconds := double_booked_seconds(self.timetable, day):
                old_day = [bus for bus in self.plan.buses if bus.id == number]
                if seconds > double_booked_seconds(self.timetable, old_day) + ROUNDING:
                    return number
        return ""

    def buses_with_trips(self, new_trips: dict[str, Trip]) -> list[Bus]:
        """Replace trips by their ids, and return only the buses that drive them, retimed."""
        buses = [
            replace(bus, trips=tuple(new_trips.get(trip.id, trip) for trip in bus.trips))
            for bus in self.plan.buses
            if any(trip.id in new_trips for trip in bus.trips)
        ]
        return self.retimed(buses)

    def stops_moved_by(self, move: StopMove) -> list[SchoolAndStop]:
        """List the stops that a move takes off a trip, as (school id, stop id).

        That is the stop that it names, and, if the move asks for it, other schools' stops at the
        same place on that trip.
        """
        _, trip = find_trip(self.plan, move.trip)
        moved_stop = move.school or trip.school, move.stop
        for positions in trip.visit_groups():
            stops = [trip.stop_of(trip.visits[position]) for position in positions]
            if moved_stop in stops:
                return list(dict.fromkeys(stops)) if move.whole_shared_stop else [moved_stop]
        raise InputError(f'Stop "{move.stop}" is not on trip {move.trip}.')

    def insert_visits(
        self,
        bus: Bus,
        trip: Trip,
        visits: Sequence[Visit],
        position: int | None = None,
        *,
        keeps_sides: bool = False,
    ) -> Trip:
        """Return the trip with these visits to stops inserted at `position`, or the best one.

        The result has no times yet. Each visit must name its school. If that adds a school, the
        best order in which to call at the schools is chosen too. With `keeps_sides`, the bus still
        faces the same way at its other stops.
        """
        old_visits = visits_with_schools(trip)
        district, rules = self.scenario.district, self.scenario.rules

        def inserted(base: Trip, index: int) -> Trip:
            """Return the trip `base` with the new visits to stops inserted at `index`, untimed."""
            in_order = [*old_visits[:index], *visits, *old_visits[index:]]
            return (with_only_visits if keeps_sides else rerouted)(base, in_order, bus.period)

        def cost(candidate: Trip) -> tuple[float, float]:
            """Score a `candidate` order of a trip's stops and schools. Lower is better.

            Returns the most seconds by which it is late at any school, and then its duration.
            """
            timed = self.timetable.bus(replace(bus, trips=(candidate,))).trips[0]
            _, seconds_to_spare = leeway(district, rules, bus.period, timed)
            return round(max(0, -seconds_to_spare), 2), timed.end - timed.start

        if position is None:
            by_detour = self.detour_seconds(bus, trip, visits[0]).argsort(kind="stable")
            indexes = sorted(by_detour[:TIMED_POSITIONS].tolist())
        else:
            indexes = [max(0, position)]
        candidates = [inserted(trip, index) for index in indexes]
        best = min(candidates, key=cost) if len(candidates) > 1 else candidates[0]
        if len(best.schools) > len(trip.schools):
            orders = permutations(best.school_calls)
            in_best_order = min(
                (best.with_school_calls(order, bus.period) for order in orders), key=cost
            )
            best = min((inserted(in_best_order, index) for index in indexes), key=cost)
        return best

    def buses_with_riders(
        self, bus: Bus, trip: Trip, riders: Sequence[Visit], position: int
    ) -> list[Bus]:
        """Add the students at one place to a trip, and return its bus, retimed."""
        return self.buses_with_trips({trip.id: self.trip_with_riders(bus, trip, riders, position)})

    def trip_with_riders(
        self, bus: Bus, trip: Trip, riders: Sequence[Visit], position: int
    ) -> Trip:
        """Return a trip, untimed, with the students at one place added: a visit for each school.

        If the trip already visits their stop, they join that visit. Otherwise the stop goes at
        `position`.
        """
        old_visits, new_visits = visits_with_schools(trip), list[Visit]()
        for visit in riders:
            if not (_join_stop(old_visits, visit) or _join_stop(new_visits, visit)):
                new_visits.append(replace(visit, heading=None))
        if not new_visits:
            return with_only_visits(trip, old_visits, bus.period)
        joined = replace(trip, visits=tuple(old_visits))
        return self.insert_visits(bus, joined, new_visits, position, keeps_sides=True)

    def detour_seconds(self, bus: Bus, trip: Trip, visit: Visit) -> Array:
        """Estimate the seconds of driving that adding a stop (`visit`) would add to a trip.

        Returns one estimate for each position at which it could be inserted among the trip's stops.
        """
        district = self.scenario.district
        # The route is worked outward from the school, so a morning is reversed, and reversed back.
        step = -1 if bus.period == "am" else 1
        school_place = district.school_places[trip.schools[::step][-1]]
        route = np.array([school_place, *self.travel.stop_approaches(district, trip)[::step]], int)
        stop_place = district.stop_places[trip.stop_of(visit)]
        approaches = np.array(self.travel.approaches(stop_place))[:, None]
        drive = partial(self.travel.outbound_seconds, period=bus.period)
        seconds = np.array(drive(route, approaches))
        seconds[:, :-1] += drive(approaches, route[1:]) - drive(route[:-1], route[1:])
        return np.asarray(seconds.min(axis=0)[::step])

    def move_stops(
        self, stops: list[SchoolAndStop], source_id: str, target_id: str, position: int | None
    ) -> dict[str, Trip]:
        """Move stops from one trip to another, and return the changed trips, untimed, by id.

        If the target trip already visits one of the stops, the two visits become one.
        """
        source_bus, source = find_trip(self.plan, source_id)
        target_bus, target = find_trip(self.plan, target_id)
        if source.locked or target.locked:
            raise InputError("That trip is locked. Unlock it first.")
        is_same_group = self.groups[source.school] == self.groups[target.school]
        if source_bus.period != target_bus.period or not is_same_group:
            raise InputError(
                "A stop can move only to a trip for its own school, or for a school that shares "
                "trips with it. Both trips must be in the morning, or both in the afternoon."
            )
        all_visits = visits_with_schools(source)
        if target is not source:
            all_visits += visits_with_schools(target)
        moved_visits = []
        for stop in stops:
            if stop_visits := [visit for visit in all_visits if source.stop_of(visit) == stop]:
                moved_visits.append(_combine_visits(stop_visits))
        new_source = rerouted(source, _visits_except(source, stops), source_bus.period)
        bare_target = replace(target, visits=tuple(_visits_except(target, stops)))
        new_target = self.insert_visits(target_bus, bare_target, moved_visits, position)
        return {source.id: new_source, target.id: new_target}

    def _trips_in_other_period(
        self, stops: list[SchoolAndStop], move: StopMove
    ) -> tuple[str, str] | None:
        """Find the trips for repeating a morning move of stops in the afternoon, or the reverse.

        Returns the ids of the source and target trips. It is None unless exactly one trip has the
        stop in that other period, on another bus than the move's target, and the target bus has a
        trip that could take it. Trips that are locked against changes are ignored.
        """
        target_bus, _ = find_trip(self.plan, move.to)
        school_id, stop_id = stops[0]
        group = self.groups[school_id]
        candidates = [
            (bus, trip)
            for bus, trip in self.plan.trips()
            if bus.period != target_bus.period and trip.school in group and not trip.locked
        ]
        sources = [
            (bus, trip) for bus, trip in candidates if stops[0] in map(trip.stop_of, trip.visits)
        ]
        targets = [(bus, trip) for bus, trip in candidates if bus.id == target_bus.id]
        if move.trip == move.to or len(sources) != 1 or not targets:
            return None
        [(source_bus, source)] = sources
        if source_bus.id == target_bus.id:
            return None
        visit = Visit(stop_id, 0, 0, 0, school=school_id)
        _, target = min(
            targets, key=lambda pair: self.detour_seconds(pair[0], pair[1], visit).min()
        )
        return source.id, target.id

    def _target_bus(self, move: TripMove) -> Bus:
        """Find the bus that a trip is moving to, or a free one if `move` names none."""
        source_bus, trip = find_trip(self.plan, move.trip)
        if move.to is None:
            return self.on_free_vehicle(replace(source_bus, trips=(trip,)))
        for bus in self.plan.during(source_bus.period).buses:
            if bus.id == move.to:
                return bus
        raise InputError(
            f"There is no bus {move.to} running in the {PERIOD_NAMES[source_bus.period]}. Choose "
            "another bus."
        )

    def retimed(self, buses: list[Bus]) -> list[Bus]:
        """Drop the buses' trips that have no visits, and work out the times of the rest.

        After them comes any bus in the other direction whose times are tied to theirs.
        """
        changed = [
            replace(bus, trips=tuple(trip for trip in bus.trips if trip.visits)) for bus in buses
        ]
        return retimed(self.timetable, self.plan, changed, self.promises, self.tolerated)


def position_like(model: Trip, trip: Trip, stops: Collection[SchoolAndStop]) -> int:
    """Return the position among a trip's other visits that gives stops their order on `model`."""
    order = [model.stop_of(visit) for visit in model.visits]
    first = next(index for index, stop in enumerate(order) if stop in stops)
    earlier, later = set(order[:first]), set(order[first:])
    others = [stop for stop in map(trip.stop_of, trip.visits) if stop not in stops]
    if after := [index + 1 for index, stop in enumerate(others) if stop in earlier]:
        return after[-1]
    return next((index for index, stop in enumerate(others) if stop in later), 0)


def with_trip_in_order(bus: Bus, trip: Trip) -> Bus:
    """Return the bus with a timed trip put among its others, in time order. It needs retiming."""
    trips = [other for other in bus.trips if other is not trip]
    trips.insert(sum(other.arrive <= trip.arrive for other in trips), trip)
    return replace(bus, trips=tuple(trips))


def visits_with_schools(trip: Trip) -> list[Visit]:
    """List a trip's visits with `school` filled in, which a trip for one school leaves blank."""
    return [replace(visit, school=trip.stop_of(visit)[0]) for visit in trip.visits]


def rerouted(trip: Trip, visits: list[Visit], period: Period) -> Trip:
    """Return the trip with exactly these visits to stops, and a call at each of their schools.

    Its times, and the way the bus faces at each stop, are cleared to be worked out again.
    """
    return with_only_visits(trip, [replace(visit, heading=None) for visit in visits], period)


def with_only_visits(trip: Trip, visits: list[Visit], period: Period) -> Trip:
    """Return the trip, untimed, with exactly these visits and a call at each of their schools.

    The schools that it already had keep their order, and new ones come after them.
    """
    visited_schools = [visit.school for visit in visits]
    schools_in_order = dict.fromkeys([*trip.schools, *visited_schools])
    calls = [SchoolCall(school) for school in schools_in_order if school in visited_schools]
    trip = replace(trip, visits=tuple(visits)).untimed()
    return trip.with_school_calls(calls, period) if calls else trip


def _visits_except(trip: Trip, stops: list[SchoolAndStop]) -> list[Visit]:
    """List a trip's visits to all but these stops, each naming its school."""
    return [visit for visit in visits_with_schools(trip) if trip.stop_of(visit) not in stops]


def _join_stop(visits: list[Visit], riders: Visit) -> bool:
    """Add riders to the first of these visits that is to their stop. Tell whether one is."""
    for index, visit in enumerate(visits):
        if (visit.school, visit.stop) == (riders.school, riders.stop):
            visits[index] = _combine_visits([visit, riders])
            return True
    return False


def _combine_visits(visits: list[Visit]) -> Visit:
    """Make one visit that carries all the students of several visits to the same stop."""
    return replace(
        visits[0],
        students=sum(visit.students for visit in visits),
        wheelchairs=sum(visit.wheelchairs for visit in visits),
        riders=tuple(key for visit in visits for key in visit.riders),
    )
