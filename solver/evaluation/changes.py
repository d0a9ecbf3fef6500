"""Compare a plan with an earlier one, and carry the earlier one's trip ids over to it."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import count, product
from typing import NamedTuple

from solver.model.plan import Plan

SAME_TIME_SECONDS = 120
"""A stop whose time moves by no more than this needs no new notice to families."""

StopInPeriod = tuple[str, str, str]
"""A period, a school id and a stop id."""


class _BusAndTrip(NamedTuple):
    """The ids of a bus and of one of its trips."""

    bus: str
    trip: str


def moved_stops(old: Plan, new: Plan) -> int:
    """Count the stops that are in both plans and have changed trip or bus, in either period."""
    return len(stops_that_moved(old, new))


def stops_that_moved(old: Plan, new: Plan) -> set[tuple[str, str]]:
    """Return the school id and stop id of each stop that `moved_stops` counts."""
    before, after = _trips_by_stop(old), _trips_by_stop(new)
    moved = (key for key in before.keys() & after.keys() if before[key].isdisjoint(after[key]))
    return {(school_id, stop_id) for _, school_id, stop_id in moved}


def stops_in_common(new: Plan, old: Plan) -> dict[tuple[str, str], float]:
    """Count the stops that each (new bus, old bus) pair both serve, over both periods.

    A stop that is split between buses counts only for the fraction that both of the pair carry.
    A locked trip counts a little more, so that it stays on its bus if another has the same stops.
    """
    old_riders_by_stop = riders_by_bus(old)
    in_common = defaultdict[tuple[str, str], float](float)
    if not old_riders_by_stop:
        return in_common
    for stop, new_riders in riders_by_bus(new).items():
        old_riders = old_riders_by_stop.get(stop)
        if not old_riders:
            continue
        is_whole = len(new_riders) == len(old_riders) == 1
        for new_bus, old_bus in product(new_riders, old_riders):
            counts = new_riders[new_bus], old_riders[old_bus]
            in_common[new_bus, old_bus] += 1 if is_whole else min(counts) / max(*counts, 1)
    old_locked = riders_by_bus(old.locked())
    for stop, new_riders in riders_by_bus(new.locked()).items():
        for pair in product(new_riders, old_locked.get(stop, ())):
            in_common[pair] += 0.1
    return in_common


def riders_by_bus(plan: Plan) -> dict[StopInPeriod, Counter[str]]:
    """Count the students that each bus carries, for each (period, school id, stop id)."""
    riders = defaultdict[StopInPeriod, Counter[str]](Counter)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            riders[bus.period, *trip.stop_of(visit)][bus.id] += visit.students
    return riders


def with_old_trip_ids(new: Plan, old: Plan) -> Plan:
    """Give each trip of the new plan the id of the old trip with which it shares the most stops.

    A trip with no match gets an id that the old plan does not use.
    """
    old_id_by_new_id = _match_trips(new, old)
    old_ids = {trip.id for _, trip in old.trips()}
    unused_ids = (str(number) for number in count(1) if str(number) not in old_ids)
    buses = []
    for bus in new.buses:
        trips = tuple(
            replace(trip, id=old_id_by_new_id.get(trip.id) or next(unused_ids))
            for trip in bus.trips
        )
        buses.append(replace(bus, trips=trips))
    return Plan(tuple(buses))


def _match_trips(new: Plan, old: Plan) -> dict[str, str]:
    """Map new trip ids to old ones, one to one, starting with the pairs that share most stops.

    Pairs on the same bus go before all others, or stops that stayed there would seem to have moved.
    """
    if not old.buses:
        return {}
    before, after = _trips_by_stop(old), _trips_by_stop(new)
    on_same_bus, on_any_bus = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for stop, new_trips in after.items():
        for new_trip, old_trip in product(sorted(new_trips), sorted(before.get(stop, ()))):
            on_any_bus[new_trip.trip, old_trip.trip] += 1
            if new_trip.bus == old_trip.bus:
                on_same_bus[new_trip.trip, old_trip.trip] += 1
    matches: dict[str, str] = {}
    taken = set()
    for (new_id, old_id), _ in on_same_bus.most_common() + on_any_bus.most_common():
        if new_id not in matches and old_id not in taken:
            matches[new_id] = old_id
            taken.add(old_id)
    return matches


def _trips_by_stop(plan: Plan) -> dict[StopInPeriod, set[_BusAndTrip]]:
    """Map each stop in each period to the bus and trip that serve it. A split stop has several."""
    trips_by_stop: dict[StopInPeriod, set[_BusAndTrip]] = {}
    for bus, trip in plan.trips():
        bus_and_trip = _BusAndTrip(bus.id, trip.id)
        for visit in trip.visits:
            trips_by_stop.setdefault((bus.period, *trip.stop_of(visit)), set()).add(bus_and_trip)
    return trips_by_stop
