"""Translate an existing plan into a problem's stop numbers, so that a stage can start from it."""

import numpy as np

from solver.model.arrays import Array
from solver.model.district import Period
from solver.model.plan import Plan, Trip, Visit
from solver.problem.approaches import with_best_approaches
from solver.problem.best_school_order import with_best_school_order
from solver.problem.busloads import buses_of_locked_shares
from solver.problem.instance import Instance
from solver.problem.kinds import cheapest_kinds, kind_numbers
from solver.problem.loads import has_room, wheelchairs_in
from solver.problem.school_order import pack_school_order
from solver.problem.solution import StopOrder, room_needed_by
from solver.problem.whole_day import pair_half_days, renumbered


def days_from_plan(instance: Instance, plan: Plan) -> tuple[list[list[StopOrder]], Array]:
    """Convert a plan to the solver's form: each vehicle's trips for the day, and its type of bus.

    Trips are stop numbers of `instance.day`, and types are indexes into its `kinds`. A vehicle
    keeps the type that it has in the plan wherever that still fits. Vehicles that work only a
    morning are paired with those that work only an afternoon.
    """
    day, plan = instance.day, instance.start_from(plan)
    vehicles = _VehicleLedger(instance)
    trips_by_vehicle: dict[str, list[StopOrder]] = {}
    for period in instance.periods:
        first_stop = day.first_afternoon_stop if period == "pm" else 0
        for vehicle, trips in _PeriodTranslator(instance, period, vehicles).buses(plan).items():
            trips_by_vehicle.setdefault(vehicle, []).extend(renumbered(trips, first_stop))

    kind_of_type = kind_numbers(instance.rules.fleet(instance.district), instance.rules)
    kind_of_vehicle = {bus.id: kind_of_type.get(bus.type, -1) for bus in plan.buses}
    kind_by_first_trip = {
        trips[0]: kind_of_vehicle[vehicle] for vehicle, trips in trips_by_vehicle.items()
    }
    buses = list(trips_by_vehicle.values())
    if day.first_afternoon_stop:
        morning_only = [bus for bus in buses if bus[-1][0] < day.first_afternoon_stop]
        afternoon_only = [bus for bus in buses if bus[0][0] >= day.first_afternoon_stop]
        both_periods = [bus for bus in buses if bus[0][0] < day.first_afternoon_stop <= bus[-1][0]]
        buses = both_periods + pair_half_days(day, morning_only, afternoon_only)
    if not buses:
        return [], np.zeros(0, np.int64)
    preferred_kinds = np.array([kind_by_first_trip[bus[0]] for bus in buses])
    return buses, cheapest_kinds(day.kinds, room_needed_by(day, buses), preferred_kinds)


def buses_from_plan(instance: Instance, plan: Plan, period: Period) -> list[list[StopOrder]]:
    """Return each bus's trips in a plan's morning or afternoon, as the solver's stop numbers."""
    translator = _PeriodTranslator(instance, period, _VehicleLedger(instance))
    return list(translator.buses(plan).values())


class _VehicleLedger:
    """A record of what a plan's vehicles have been given so far, in either period."""

    def __init__(self, instance: Instance) -> None:
        self._all_capacities: list[int] = instance.day.kinds["capacity"].tolist()
        self._possible_capacities: dict[str, list[int]] = {}
        """For each vehicle, the capacities that could take every one of its trips."""
        self.vehicle_of_busload = buses_of_locked_shares(instance.district, instance.locked)
        """By place and share, so that a vehicle gets the same one of two equal busloads again."""

    def accept_load(self, vehicle: str, load: int) -> bool:
        """Return whether some type of bus could do both this trip and the vehicle's earlier ones.

        `load` is the room that the trip's students need, packed in one integer. If some type could,
        the types that could not are ruled out for this vehicle from now on.
        """
        possible = self._possible_capacities.get(vehicle, self._all_capacities)
        fitting = [capacity for capacity in possible if has_room(capacity, load)]
        if fitting:
            self._possible_capacities[vehicle] = fitting
        return bool(fitting)


class _PeriodTranslator:
    """Turns one period of a plan into stop numbers, giving out each of the problem's stops once.

    The plan's locked trips must be those that the instance was made with.
    """

    def __init__(self, instance: Instance, period: Period, vehicles: _VehicleLedger) -> None:
        problem = instance.problems[period]
        stops = problem.stops
        self._problem = problem
        self._district = instance.district
        self._travel = instance.travel
        self._period = period
        self._vehicles = vehicles
        self._direction = -1 if period == "am" else 1

        self._unused_stops: dict[int, list[int]] = {}
        """By place, the problem's stops that no trip has been given yet."""
        primaries = problem.primaries
        for stop in primaries[stops["lock"][primaries] < 0].tolist():
            place = int(instance.travel.places[stops["approach"][stop]])
            self._unused_stops.setdefault(place, []).append(stop)
        locked = np.flatnonzero(stops["lock"] >= 0)
        self._locked_stops = iter(locked[np.argsort(stops["lock"][locked])].tolist())
        """The stops that stand for locked trips, in the order of those trips in the plan."""

        # Each list has an entry for each stop. Lists are quicker to index than arrays.
        self._students: list[int] = stops["students"].tolist()
        self._loads: list[int] = stops["load"].tolist()
        self._shares: list[int] = stops["share"].tolist()
        self._groups: list[int] = problem.schools["leader"][stops["school"]].tolist()
        self._school_places: list[int] = problem.schools["place"][stops["school"]].tolist()

    def buses(self, plan: Plan) -> dict[str, list[StopOrder]]:
        """Convert a plan's trips to the solver's stop numbers, and return them by bus id.

        A stop is left out if it no longer exists, or if its students no longer fit on the bus.
        """
        trips_by_vehicle: dict[str, list[StopOrder]] = {}
        for bus in plan.during(self._period).buses:
            translated = [self._translate_trip(bus.id, trip) for trip in bus.trips]
            if trips := [trip for trip in translated if trip]:
                trips_by_vehicle.setdefault(bus.id, []).extend(trips[:: self._direction])
        return trips_by_vehicle

    def _translate_trip(self, vehicle: str, trip: Trip) -> StopOrder:
        """Convert a plan's trip to the solver's stop numbers, ordered from the school outward.

        Stops that no longer exist or no longer fit on the `vehicle` are left out, so it may be
        empty.
        """
        if trip.locked:
            stop = next(self._locked_stops)
            return (stop,) if self._vehicles.accept_load(vehicle, self._loads[stop]) else ()
        order, knows_approaches = self._claim_stops(vehicle, trip)
        if order and trip.shared_calls:
            school_order = self._school_order(trip, order)
            order = with_best_school_order(self._problem, order, school_order)
        if order and not knows_approaches:
            order = with_best_approaches(self._problem, order)
        return order

    def _claim_stops(self, vehicle: str, trip: Trip) -> tuple[StopOrder, bool]:
        """Find the solver's stop number for each stop of a plan's trip, and mark those as taken.

        Stops that no longer exist or no longer suit the trip or `vehicle` are skipped. Return the
        numbers, and whether the plan says which way the bus faces at all of them.
        """
        stops = self._problem.stops
        order: list[int] = []
        load = 0
        knows_approaches = True
        for visit in trip.visits[:: self._direction]:
            place = self._district.stop_places.get(trip.stop_of(visit), -1)
            stop = self._best_match(vehicle, place, visit)
            if stop < 0 or (order and self._groups[stop] != self._groups[order[0]]):
                continue
            if not self._vehicles.accept_load(vehicle, load + self._loads[stop]):
                continue
            self._unused_stops[place].remove(stop)
            self._vehicles.vehicle_of_busload[place, self._shares[stop]] = vehicle
            load += self._loads[stop]
            approach = self._travel.approach(place, visit.heading)
            if approach is None:
                knows_approaches = False
            elif approach != stops["approach"][stop]:
                stop = int(stops["other"][stop])
            order.append(stop)
        return tuple(order), knows_approaches

    def _best_match(self, vehicle: str, place: int, visit: Visit) -> int:
        """Return the solver's stop number that best matches a stop `visit` in a plan, or -1.

        The solver lists a stop several times if its students are split between trips. Of the
        entries not yet taken for the stop numbered `place`, this picks the one nearest in
        wheelchairs, then in students, and then one whose students this `vehicle` carries in the
        other half of the day, or else no other does.
        """

        def mismatch(stop: int) -> tuple[int, int, bool, bool]:
            """Return a sort key for how much this stop's students differ from those in the plan."""
            owner = self._vehicles.vehicle_of_busload.get((place, self._shares[stop]))
            return (
                abs(wheelchairs_in(self._loads[stop]) - visit.wheelchairs),
                abs(self._students[stop] - visit.students),
                owner != vehicle,
                owner is not None,
            )

        return min(self._unused_stops.get(place, []), key=mismatch, default=-1)

    def _school_order(self, trip: Trip, order: StopOrder) -> int:
        """Return the order in which a plan's trip visits its schools, packed in one integer.

        `order` has the stops that the trip still serves. A school with none of them is left out.
        """
        member_of_school = {}
        for stop in order:
            school = self._district.schools[self._school_places[stop]]
            member_of_school[school.id] = int(self._problem.stops["member"][stop])
        return pack_school_order(
            member_of_school[school_id]
            for school_id in trip.schools[:: self._direction]
            if school_id in member_of_school
        )
