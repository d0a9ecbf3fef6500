"""Time changed buses as close to their old times as the rules allow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.check import faults_of_buses
from solver.evaluation.fault_changes import compare_faults
from solver.evaluation.held_times import (
    NOISE_SECONDS,
    HeldTimetable,
    Promises,
    promises_in,
    upset_by,
    with_unannounced_moves,
)
from solver.evaluation.timetable import Timetable
from solver.evaluation.trip_check import LATE
from solver.model.findings import Finding
from solver.model.plan import Bus, Plan

APART_SECONDS = 3600
"""A vehicle that is back at its yard this long between its two directions drives each by itself."""
EARLIER_STARTS_SECONDS = 10, 30, 90
"""How much sooner a trip's stops may be tried, if a rule does not allow their own times."""


def retimed(
    timetable: Timetable,
    plan: Plan,
    changed: Sequence[Bus],
    promises: Promises | None = None,
    tolerated: Sequence[Finding] = (),
) -> list[Bus]:
    """Time these changed buses of a plan, as close to its times as the rules allow.

    They are returned in order, and an empty one stays as it is. After them comes each vehicle's
    unchanged bus in the other direction, if its times are tied to the changed one's. `promises`
    gives other times to keep than the plan's. No time is given up to ease a `tolerated` fault.
    """
    if promises is None:
        numbers = {bus.id for bus in changed}
        theirs = (*changed, *(bus for bus in plan.buses if bus.id in numbers))
        promises = promises_in(plan, {trip.id for bus in theirs for trip in bus.trips})
    buses = {(bus.period, bus.id): bus for bus in changed}
    for number in dict.fromkeys(bus.id for bus in changed):
        old = {(bus.period, number): bus for bus in plan.buses if bus.id == number}
        alone = {
            key: timed_by_promises(timetable, [bus], promises, tolerated)[0] if bus.trips else bus
            for key, bus in buses.items()
            if bus.id == number
        }
        buses |= alone
        day = [bus for bus in (old | alone).values() if bus.trips]
        if _may_meet(day) or _may_meet(list(old.values())):
            for bus in timed_by_promises(timetable, day, promises, tolerated):
                key = bus.period, number
                buses[key] = old[key] if key not in alone and old[key] == bus else bus
    return list(buses.values())


def with_times_held(timetable: Timetable, plan: Plan, promises: Promises) -> Plan:
    """Time every bus of the day that a plan shows, as close to the promises as the rules allow.

    `promises_in` takes them from an earlier plan that has the same trip ids.
    """
    timed = {
        (bus.period, bus.id): bus
        for day in plan.vehicles().values()
        for bus in timed_by_promises(timetable, day, promises)
    }
    return replace(plan, buses=tuple(timed[bus.period, bus.id] for bus in plan.buses))


def timed_by_promises(
    timetable: Timetable, day: Sequence[Bus], promises: Promises, tolerated: Sequence[Finding] = ()
) -> list[Bus]:
    """Time one vehicle's buses in the way that upsets the fewest riders.

    No promise is kept at the cost of a rule that the vehicle would keep by running as early as
    it may, unless that fault is `tolerated` and gets no worse.
    """
    earliest = timetable.vehicle(day)
    day = [replace(bus, trips=tuple(trip.untimed() for trip in bus.trips)) for bus in earliest]

    @cache
    def unavoidable() -> list[Finding]:
        return _faults(timetable, earliest)

    def avoidable_faults(buses: list[Bus]) -> list[Finding]:
        faults = [] if buses == earliest else _faults(timetable, buses)
        faults = faults and compare_faults(tolerated, faults).broken
        return faults and compare_faults(unavoidable(), faults).broken

    def options() -> Iterator[list[Bus]]:
        ways = _ways_to_hold(timetable, day, promises)
        yield from ways
        if ways:
            trip_ids = {fault.subject.trip for fault in avoidable_faults(ways[0])}
            yield from _ways_to_yield(timetable, day, promises, trip_ids)

    best = next((buses for buses in options() if not avoidable_faults(buses)), earliest)
    return [with_unannounced_moves(bus, promises) for bus in best]


def _ways_to_hold(timetable: Timetable, day: list[Bus], promises: Promises) -> list[list[Bus]]:
    """List timings of a vehicle's buses that keep what promises they can, the best first."""
    if not any((bus.period, trip.id) in promises for bus in day for trip in bus.trips):
        return []
    held = HeldTimetable(timetable, promises, 0)
    ways = [held.vehicle(day)]
    needed, unnoticed = held.needed_seconds, SAME_TIME_SECONDS - 1
    if needed > NOISE_SECONDS:
        delays = {needed}
        if any(bus.period == "am" for bus in day):
            delays |= {needed / 2, unnoticed, needed - unnoticed}
        for seconds in sorted(delay for delay in delays if 0 < delay <= needed):
            ways.append(HeldTimetable(timetable, promises, seconds).vehicle(day))
    return sorted(ways, key=lambda buses: upset_by(buses, promises))


def _ways_to_yield(
    timetable: Timetable, day: list[Bus], promises: Promises, trip_ids: set[str]
) -> Iterator[list[Bus]]:
    """Yield timings that move the times of only these trips, whose promises break a rule."""
    others = {key: times for key, times in promises.items() if key[1] not in trip_ids}
    freed = HeldTimetable(timetable, others, 0).vehicle(day)
    for seconds in EARLIER_STARTS_SECONDS:
        sooner = HeldTimetable(timetable, promises, -seconds, trip_ids).vehicle(day)
        if upset_by(sooner, promises) < upset_by(freed, promises):
            yield sooner
    yield freed


def _faults(timetable: Timetable, buses: list[Bus]) -> list[Finding]:
    return faults_of_buses(timetable.district, timetable.rules, timetable.travel, buses)


def _may_meet(day: Sequence[Bus]) -> bool:
    """Tell whether a vehicle's timed trips in one direction may hold up those in the other."""
    if len(day) < 2:
        return False
    am, pm = sorted(day, key=lambda bus: bus.period)
    return pm.start - am.end < APART_SECONDS or any(
        trip.midday or trip.lead_in for bus in day for trip in bus.trips
    )


def double_booked_seconds(timetable: Timetable, day: Sequence[Bus]) -> float:
    """Return how late a timed vehicle runs only because it has trips in both directions."""
    day = [bus for bus in day if bus.trips]
    if not _may_meet(day):
        return 0.0

    def late_seconds(buses: list[Bus]) -> float:
        return sum(fault.amount for fault in _faults(timetable, buses) if fault.kind == LATE)

    together = late_seconds(day)
    return together and max(0, together - sum(late_seconds([timetable.bus(bus)]) for bus in day))
