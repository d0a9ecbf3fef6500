"""Make the plan that a day starts from, out of an earlier week's plan and a new day's."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from solver.model.days import Day
from solver.model.district import District
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.week.riders import (
    StopInPeriod,
    served_stops,
    stops_of,
    with_only_stops,
    with_riders_of_day,
    with_trips_of,
)


def as_start(district: District, rules: Rules, week: Plan, day: Day) -> Plan:
    """Return the trips that a week's plan has on `day`, with the riders that the district shows.

    A stop that only other days have joins its trip. No locked trip takes more students at a stop
    than it does on some day. The times are stale.
    """
    own = week.only(day)
    plan = with_riders_of_day(district, rules, own if own.buses else week, week.each_day())
    most_students = Counter[tuple[str, ...]]()
    for each in week.each_day():
        students = Counter[tuple[str, ...]]()
        for _, trip in each.locked().trips():
            for visit in trip.visits:
                students[trip.id, *trip.stop_of(visit)] += visit.students
        most_students |= students
    if not most_students:
        return plan

    def held_to_its_riders(trip: Trip) -> Trip:
        visits = []
        for visit in trip.visits:
            count = min(
                visit.students, most_students[trip.id, *trip.stop_of(visit)] or visit.students
            )
            visits.append(replace(visit, students=count, wheelchairs=min(count, visit.wheelchairs)))
        return replace(trip, visits=tuple(visits)) if trip.locked else trip

    buses = (replace(bus, trips=tuple(map(held_to_its_riders, bus.trips))) for bus in plan.buses)
    return replace(plan, buses=tuple(buses))


def with_own_ways(new: Plan, old_model: Plan, old: Plan) -> Plan:
    """Return a `new` plan of one day, changed wherever another day's `old` plan went its own way.

    `old_model` is the earlier version of `new`. It is `new` itself if the two old plans agreed.
    """
    common = served_stops(old_model) & served_stops(old)

    def way(bus: Bus, trip: Trip) -> tuple[str, list[tuple[str, str]]]:
        return bus.id, [stop for stop in stops_of(trip) if (bus.period, *stop) in common]

    usual_ways = {trip.id: way(bus, trip) for bus, trip in old_model.trips()}
    own_stops = {
        (bus.period, *stop)
        for bus, trip in old.trips()
        if way(bus, trip) != usual_ways.get(trip.id)
        for stop in way(bus, trip)[1]
    }
    if not own_stops:
        return new
    # A stop that is split between trips brings them all along.
    while (stops := served_stops(own := _trips_at(old, own_stops))) != own_stops:
        own_stops = stops
    own_ids = {trip.id for _, trip in own.trips()}
    rest = with_only_stops(_without_trips(new, own_ids), served_stops(new) - own_stops)
    return with_trips_of(rest, own, order_from=old)


def with_locked_trips(plan: Plan, locked: Plan, ids: Iterator[str]) -> Plan:
    """Return a day's plan with exactly these locked trips, or the same object if it has them.

    Each takes the place of the plan's most similar locked trip. Any other gets one of the `ids`
    and a bus of its own, for which the caller must find a vehicle.
    """
    if _calls(plan.locked()) == _calls(locked):
        return plan
    waiting = list(locked.trips())
    replacements = {}
    for bus, trip in sorted(plan.locked().trips(), key=lambda pair: -len(pair[1].visits)):
        likeness = [
            (
                len({*stops_of(trip)} & {*stops_of(other)}),
                _calls(Plan((bus,))) == _calls(Plan((on,))),
            )
            if on.period == bus.period
            else (0, False)
            for on, other in waiting
        ]
        if likeness and max(likeness)[0]:
            _, other = waiting.pop(likeness.index(max(likeness)))
            replacements[trip.id] = replace(other, id=trip.id, key=trip.key)
    buses = []
    for bus in plan.buses:
        trips = (replacements.get(trip.id) or replace(trip, locked=False) for trip in bus.trips)
        buses.append(replace(bus, trips=tuple(trips)))
    for bus, trip in waiting:
        trip = replace(trip, id=next(ids), key="")
        buses.append(replace(bus, id=f"for trip {trip.id}", key="", trips=(trip,)))
    return replace(plan, buses=tuple(buses))


def _calls(plan: Plan) -> Counter[tuple[object, ...]]:
    """Describe each trip by its direction, its schools, and its stops with their students."""
    return Counter(
        (bus.period, trip.schools, *((trip.stop_of(each), each.students) for each in trip.visits))
        for bus, trip in plan.trips()
    )


def _trips_at(plan: Plan, stops: set[StopInPeriod]) -> Plan:
    """Return a plan of the whole trips that visit any of these stops."""
    others = {
        trip.id
        for bus, trip in plan.trips()
        if stops.isdisjoint((bus.period, *stop) for stop in stops_of(trip))
    }
    return _without_trips(plan, others)


def _without_trips(plan: Plan, ids: set[str]) -> Plan:
    buses = (
        replace(bus, trips=tuple(trip for trip in bus.trips if trip.id not in ids))
        for bus in plan.buses
    )
    return Plan(tuple(bus for bus in buses if bus.trips))
