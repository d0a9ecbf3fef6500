"""Take a child off a plan's buses, and leave every other time exactly as it was.

No travel times are needed, so this works on any version. A bus that skips a stop is allowed the
time that it had before, and its trip keeps the miles that were planned.
"""

from collections.abc import Container, Mapping
from dataclasses import replace

from solver.model.keys import Key
from solver.model.plan import Bus, Drive, Plan, Trip, Visit

StopIds = Container[tuple[str, str]]


def plan_without(plan: Plan, wheelchairs: Mapping[Key, bool], gone_stops: StopIds) -> Plan:
    """Return a week's plan without some students, and without the stops that only they used.

    `wheelchairs` has each one's key, with whether they ride in a wheelchair.
    """
    buses = (_bus_without(bus, wheelchairs, gone_stops) for bus in plan.buses)
    other_days = (plan_without(day, wheelchairs, gone_stops) for day in plan.other_days)
    return Plan(
        tuple(bus for bus in buses if bus.trips),
        plan.day,
        tuple(day for day in other_days if day.buses),
    )


def _bus_without(bus: Bus, wheelchairs: Mapping[Key, bool], gone_stops: StopIds) -> Bus:
    """Return a bus without those students. The driving that a trip loses joins the empty drives."""
    trips: list[Trip] = []
    skipped = Drive()
    for old in bus.trips:
        trip = _trip_without(old, bus, wheelchairs, gone_stops)
        if trip is None:
            skipped = _longer(skipped, old.deadhead.seconds, old.deadhead.meters)
            skipped = _longer(skipped, old.end - old.start, old.meters)
            if trips and old.to_yard:
                trips[-1] = replace(trips[-1], to_yard=trips[-1].to_yard or old.to_yard)
            continue
        if trip.lead_in:
            skipped = Drive()
        if trip is not old or skipped != Drive():
            seconds = skipped.seconds + trip.start - old.start
            trip = replace(trip, deadhead=_longer(trip.deadhead, seconds, skipped.meters))
            skipped = Drive(old.end - trip.end)
        trips.append(trip)
    if skipped == Drive() and tuple(trips) == bus.trips:
        return bus
    to_yard = bus.to_yard
    if to_yard != Drive():
        to_yard = _longer(to_yard, skipped.seconds, skipped.meters)
    return replace(bus, trips=tuple(trips), to_yard=to_yard)


def _longer(drive: Drive, seconds: float, meters: float) -> Drive:
    return Drive(drive.seconds + seconds, drive.meters + meters)


def _trip_without(
    trip: Trip, bus: Bus, wheelchairs: Mapping[Key, bool], gone_stops: StopIds
) -> Trip | None:
    """Return a trip without those students, or None if it carried nobody else."""
    if not any(
        trip.stop_of(visit) in gone_stops or not wheelchairs.keys().isdisjoint(visit.riders)
        for visit in trip.visits
    ):
        return trip
    visits: list[Visit] = []
    for group in trip.visit_groups():
        old_visits = trip.visits[group.start : group.stop]
        staying = [
            _visit_without(visit, wheelchairs)
            for visit in old_visits
            if trip.stop_of(visit) not in gone_stops
        ]
        # Those who share a stop are told the time of its first visit, and the rest follow at once.
        arrive, wait = old_visits[0].arrive, old_visits[0].wait
        for visit in staying:
            if visit.students:
                visits.append(replace(visit, arrive=arrive, wait=wait))
                arrive, wait = visit.depart, 0.0
    if not visits:
        return None
    schools = {trip.stop_of(visit)[0] for visit in visits}
    calls = [call for call in trip.school_calls if call.school in schools]
    return replace(trip, visits=tuple(visits)).with_school_calls(calls, bus.period)


def _visit_without(visit: Visit, wheelchairs: Mapping[Key, bool]) -> Visit:
    leaving = [key for key in visit.riders if key in wheelchairs]
    return replace(
        visit,
        students=visit.students - len(leaving),
        wheelchairs=max(0, visit.wheelchairs - sum(wheelchairs[key] for key in leaving)),
        riders=tuple(key for key in visit.riders if key not in wheelchairs),
    )
