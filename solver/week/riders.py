"""Give a plan's trips the riders of another day. Times are left for the caller to work out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

from solver.model.district import District, Period
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit
from solver.model.rules import Rules

StopInPeriod = tuple[Period, str, str]
"""A period, a school's id and a stop's id."""


def with_riders_of_day(
    district: District, rules: Rules, plan: Plan, others: Iterable[Plan] = ()
) -> Plan:
    """Return the plan's trips with the counts of riders of the day that the district shows.

    A stop with no rider is skipped. One that the plan lacks joins the trip that it has in the first
    of the `others` to serve it, or else stays unserved. Trips may come out too full or too long.
    """
    needed = {
        (period, stop.school, stop.id)
        for period in rules.periods(district)
        for stop in district.stops
        if stop.riders(period)
    }
    for other in others:
        if missing := needed - served_stops(plan):
            plan = with_trips_of(plan, with_only_stops(other, missing), order_from=other)
    return replace(_recounted(district, with_only_stops(plan, needed)), day=district.day)


def served_stops(plan: Plan) -> set[StopInPeriod]:
    return {(bus.period, *stop) for bus, trip in plan.trips() for stop in stops_of(trip)}


def stops_of(trip: Trip) -> list[tuple[str, str]]:
    return [trip.stop_of(visit) for visit in trip.visits]


def with_only_stops(plan: Plan, stops: set[StopInPeriod]) -> Plan:
    """Return the plan without its other stops, and without any trip or bus that has none left."""
    buses = []
    for bus in plan.buses:
        trips = []
        for trip in bus.trips:
            is_kept = [(bus.period, *stop) in stops for stop in stops_of(trip)]
            if all(is_kept):
                trips.append(trip)
            elif visits := list(compress(_visits(trip), is_kept)):
                trips.append(_with_visits(trip, bus.period, visits, trip.schools))
        if trips:
            buses.append(replace(bus, trips=tuple(trips)))
    return Plan(tuple(buses))


def with_trips_of(plan: Plan, added: Plan, order_from: Plan) -> Plan:
    """Merge each trip of `added` into the plan's trip with its id, or else add it to its bus.

    Stops and trips take the places that they have in `order_from`.
    """
    trips = {trip.id: trip for _, trip in plan.trips()}
    buses = {(bus.period, bus.id): bus for bus in plan.buses}
    trip_ids = {key: [trip.id for trip in bus.trips] for key, bus in buses.items()}
    guides = {trip.id: (bus, trip) for bus, trip in order_from.trips()}
    periods = {trip.id: bus.period for bus, trip in plan.trips()}
    for bus, trip in added.trips():
        guide_bus, guide = guides[trip.id]
        if trip.id not in trips:
            trips[trip.id] = trip
            buses.setdefault((bus.period, bus.id), bus)
            ids = trip_ids.setdefault((bus.period, bus.id), [])
            ids.insert(_position(trip.id, ids, [each.id for each in guide_bus.trips]), trip.id)
        elif periods.get(trip.id) == bus.period and {*guide.schools} & {*trips[trip.id].schools}:
            trips[trip.id] = _merged(trips[trip.id], trip, guide, bus.period)
    merged = (
        replace(bus, trips=tuple(trips[trip_id] for trip_id in trip_ids[key]))
        for key, bus in buses.items()
    )
    return Plan(tuple(sorted(merged, key=lambda bus: bus.period)))


def _merged(trip: Trip, added: Trip, guide: Trip, period: Period) -> Trip:
    """Return the trip with the stops and schools of `added` too, placed as `guide` has them."""
    visits, schools = _visits(trip), list(trip.schools)
    for visit in _visits(added):
        stops = [trip.stop_of(each) for each in visits]
        visits.insert(_position(added.stop_of(visit), stops, stops_of(guide)), visit)
    for school in added.schools:
        if school not in schools:
            schools.insert(_position(school, schools, guide.schools), school)
    return _with_visits(trip, period, visits, schools)


def _position(item: object, items: Sequence[object], guide: Sequence[object]) -> int:
    """Return where to insert an item: after the nearest that comes before it in the `guide`."""
    earlier = reversed(guide[: guide.index(item)])
    return next((items.index(other) + 1 for other in earlier if other in items), 0)


def _visits(trip: Trip) -> list[Visit]:
    """List a trip's visits, each naming its school."""
    return [visit if visit.school else replace(visit, school=trip.school) for visit in trip.visits]


def _with_visits(trip: Trip, period: Period, visits: list[Visit], schools: Sequence[str]) -> Trip:
    """Return the trip with these visits, calling at those of the `schools` that they are for."""
    served = {visit.school for visit in visits}
    calls = [SchoolCall(school) for school in schools if school in served]
    return replace(trip, visits=tuple(visits)).with_school_calls(calls, period)


def _recounted(district: District, plan: Plan) -> Plan:
    """Share each stop's riders among the plan's visits to it, and drop any that gets none."""
    calls = defaultdict[StopInPeriod, list[tuple[Bus, Trip, int]]](list)
    for bus, trip in sorted(plan.trips(), key=lambda pair: pair[0].id):
        for position, stop_ids in enumerate(stops_of(trip)):
            calls[bus.period, *stop_ids].append((bus, trip, position))
    riding = _riders_by_stop(district)
    visits: dict[tuple[int, int], Visit] = {}
    for (period, school_id, stop_id), stop_calls in calls.items():
        stop = district.stop(school_id, stop_id)
        riders = riding.get((period, school_id, stop_id), {})
        staying = [_with_only(trip.visits[position], riders) for _, trip, position in stop_calls]
        if len(staying) == 1:
            [(_, trip, position)], [visit] = stop_calls, staying
            students, chairs = stop.riders(period), stop.wheelchairs_in(period)
            if (visit.students, visit.wheelchairs) != (students, chairs):
                visit = replace(visit, students=students, wheelchairs=chairs)
            visits[id(trip), position] = visit
            continue
        rooms = [
            (bus.seats - trip.students + trip.wheelchairs, bus.wheelchairs - trip.wheelchairs)
            for bus, trip, _ in stop_calls
        ]
        wheelchairs = _shared(
            stop.wheelchairs_in(period),
            [visit.wheelchairs for visit in staying],
            [positions for _, positions in rooms],
        )
        seated = _shared(
            stop.riders(period) - stop.wheelchairs_in(period),
            [visit.students - visit.wheelchairs for visit in staying],
            [seats for seats, _ in rooms],
        )
        for (_, trip, position), visit, in_seats, in_chairs in zip(
            stop_calls, staying, seated, wheelchairs, strict=True
        ):
            counted = replace(visit, students=in_seats + in_chairs, wheelchairs=in_chairs)
            visits[id(trip), position] = counted

    buses = []
    for bus in plan.buses:
        trips = []
        for trip in bus.trips:
            new_visits = tuple(visits[id(trip), position] for position in range(len(trip.visits)))
            recounted = replace(trip, visits=new_visits)
            if all(visit.students for visit in new_visits):
                trips.append(recounted)
            elif used := [visit for visit in _visits(recounted) if visit.students]:
                trips.append(_with_visits(trip, bus.period, used, trip.schools))
        if trips:
            buses.append(replace(bus, trips=tuple(trips)))
    return Plan(tuple(buses))


def _riders_by_stop(district: District) -> dict[StopInPeriod, dict[Key, bool]]:
    """Map each stop to its riders' keys, and each of those to whether they use a wheelchair."""
    riding = defaultdict[StopInPeriod, dict[Key, bool]](dict)
    for rider, assignment in district.roster.assigned() if district.roster else ():
        student = rider.student
        if rider.am:
            riding["am", rider.school, assignment.stop][student.key] = student.wheelchair
        if rider.pm:
            riding["pm", rider.school, assignment.stop][student.key] = student.wheelchair
    return riding


def _with_only(visit: Visit, riders: dict[Key, bool]) -> Visit:
    """Return the visit without those whom it names and who are not among the `riders`."""
    keys = tuple(key for key in visit.riders if key in riders)
    if keys == visit.riders:
        return visit
    wheelchairs = sum(riders[key] for key in keys)
    return replace(visit, students=len(keys), wheelchairs=wheelchairs, riders=keys)


def _shared(total: int, had: list[int], rooms: list[int]) -> list[int]:
    """Divide riders among visits. Each keeps what it had, and any more go where there is room."""
    shares = []
    for count in had:
        shares.append(min(count, total))
        total -= shares[-1]
    for _ in range(total):
        roomiest = rooms.index(max(rooms))
        shares[roomiest] += 1
        rooms[roomiest] -= 1
    return shares
