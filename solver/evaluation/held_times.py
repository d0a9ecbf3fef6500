"""Time changed trips so that their stops keep the times that families were told.

A bus that would be early waits. Where a change takes time that the trip does not have, the stops
before it move earlier, or those after it move later, or both.
"""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.timetable import Timetable, school_windows
from solver.model.district import Period
from solver.model.dwell import dwell_seconds
from solver.model.plan import Bus, Drive, Plan, SchoolCall, Trip, Visit, in_driving_order

NOISE_SECONDS = 1e-4
"""Two times that differ by less than this differ only by rounding."""


class Promise(NamedTuple):
    """When a trip was to reach a stop or a school."""

    seconds: float
    unannounced_seconds: float = 0.0
    riders: int = 0

    def shift_to(self, seconds: float) -> float:
        """Return how much later this time is than the one that families were last told."""
        return seconds - self.seconds + self.unannounced_seconds


Promises = dict[tuple[Period, str], dict[tuple[str, str], Promise]]
"""By period and trip id, and then by school id and stop id. A school's own stop id is empty."""


class Upset(NamedTuple):
    """How far timed buses stray from their promises. Less is better."""

    riders: int
    """How many riders' times move by enough to need a new notice."""
    rider_seconds: float
    """All riders' moves, however small, added up."""


def promises_in(plan: Plan, trip_ids: Container[str] | None = None) -> Promises:
    """Collect the times of these trips, or of all, on the day that a plan shows."""
    promises: Promises = {}
    for bus, trip in plan.trips():
        if (trip_ids is not None and trip.id not in trip_ids) or math.isnan(trip.arrive):
            continue
        times = {(call.school, ""): Promise(call.arrive) for call in trip.school_calls}
        for visit in trip.visits:
            promise = Promise(trip.arrival_at(visit), visit.unannounced_seconds, visit.students)
            times.setdefault(trip.stop_of(visit), promise)
        promises[bus.period, trip.id] = times
    return promises


def upset_by(buses: Sequence[Bus], promises: Promises) -> Upset:
    """Measure how far these timed buses stray from the promises."""
    riders, rider_seconds = 0, 0.0
    for bus, trip in Plan(tuple(buses)).trips():
        times = promises.get((bus.period, trip.id), {})
        for visit in trip.visits:
            if promise := times.get(trip.stop_of(visit)):
                arrival, staying = trip.arrival_at(visit), min(promise.riders, visit.students)
                rider_seconds += staying * abs(arrival - promise.seconds)
                if abs(promise.shift_to(arrival)) > SAME_TIME_SECONDS:
                    riders += staying
    return Upset(riders, round(rider_seconds, 2))


def with_unannounced_moves(bus: Bus, promises: Promises) -> Bus:
    """Record at each stop of a timed bus how far it has moved without a new notice."""

    def marked(trip: Trip) -> Trip:
        times, visits = promises.get((bus.period, trip.id), {}), []
        for visit in trip.visits:
            promise = times.get(trip.stop_of(visit))
            shift = promise.shift_to(trip.arrival_at(visit)) if promise else 0.0
            seconds = round(shift, 3) + 0.0 if abs(shift) <= SAME_TIME_SECONDS else 0.0
            is_same = seconds == visit.unannounced_seconds
            visits.append(visit if is_same else replace(visit, unannounced_seconds=seconds))
        return replace(trip, visits=tuple(visits))

    return replace(bus, trips=tuple(map(marked, bus.trips)))


class _Call(NamedTuple):
    """One stop or school of a trip that is being timed."""

    drive_seconds: float
    """From the call before it."""
    dwell_seconds: float
    promised: float | None
    opens: float = -math.inf
    leaves_after: float = -math.inf


class HeldTimetable(Timetable):
    """Times trips by their promises. A trip that has none runs as early as it may.

    `most_delay_seconds` is how much of the time that a change needs is taken by running later. The
    rest is taken by starting earlier, as far as the bus can. If it is negative, stops are that much
    earlier still. If `trip_ids` are given, it is 0 for any other trip.
    """

    def __init__(
        self,
        timetable: Timetable,
        promises: Promises,
        most_delay_seconds: float,
        trip_ids: Container[str] | None = None,
    ) -> None:
        super().__init__(timetable.district, timetable.rules, timetable.travel)
        self._midday_bells = timetable._midday_bells
        self.promises, self.most_delay_seconds = promises, most_delay_seconds
        self.trip_ids = trip_ids
        self.needed_seconds = 0.0
        """The most time that any trip timed so far lacked to keep all of its promises."""

    def _timed_trip(
        self, period: Period, trip: Trip, route: list[int], deadhead: Drive, free_at: float
    ) -> Trip:
        earliest = super()._timed_trip(period, trip, route, deadhead, free_at)
        times = self.promises.get((period, trip.id), {})
        if not any(trip.stop_of(visit) in times for visit in trip.visits):
            return earliest
        calls = _without_promises_out_of_order(self._calls(period, earliest, times))
        may_move = self.trip_ids is None or trip.id in self.trip_ids
        targets = self._targets(calls, self.most_delay_seconds if may_move else 0.0)
        ready_at = free_at + deadhead.seconds
        return _with_times(earliest, period, list(_driven(calls, targets, ready_at)))

    def _calls(
        self, period: Period, trip: Trip, times: dict[tuple[str, str], Promise]
    ) -> list[_Call]:
        """List a timed trip's calls in driving order. A shared stop's promise is on its first."""
        district, rules = self.district, self.rules
        stops = []
        for group in trip.visit_groups():
            visits = trip.visits[group.start : group.stop]
            known = (times[stop].seconds for stop in map(trip.stop_of, visits) if stop in times)
            promised = min(known, default=None)
            for visit in visits:
                stops.append(_Call(0.0, visit.depart - visit.arrive, promised))
                promised = None
        schools = []
        windows = school_windows(district, rules, period, trip)
        for part, (opens, _) in zip(trip.parts(), windows, strict=True):
            promise = times.get((part.school, ""))
            dwell = dwell_seconds(rules.school_dwell, part.students, part.wheelchairs)
            leaves_after = rules.earliest_departure(district.school(part.school), period)
            promised = promise.seconds if promise else None
            schools.append(_Call(0.0, dwell, promised, opens, leaves_after))
        calls = in_driving_order(period, stops, schools)
        drives = [0.0, *trip.drive_seconds(period)[1:]]
        return [
            call._replace(drive_seconds=drive) for call, drive in zip(calls, drives, strict=True)
        ]

    def _targets(self, calls: list[_Call], most_delay_seconds: float) -> list[float]:
        """Choose a time for the first call and for each promised one. The others just follow."""
        sooner = [math.inf if call.promised is None else call.promised for call in calls]
        for index in reversed(range(len(calls) - 1)):
            gap = calls[index].dwell_seconds + calls[index + 1].drive_seconds
            sooner[index] = min(sooner[index], sooner[index + 1] - gap)
        first = next(index for index, call in enumerate(calls) if call.promised is not None)
        targets = [-math.inf] * len(calls)
        for index, call in enumerate(calls):
            if call.promised is not None:
                self.needed_seconds = max(self.needed_seconds, call.promised - sooner[index])
                targets[index] = min(call.promised, sooner[index] + most_delay_seconds)
                if abs(targets[index] - call.promised) < NOISE_SECONDS:
                    targets[index] = call.promised
        if first:
            targets[0] = targets[first] - (sooner[first] - sooner[0])
        return targets


def _without_promises_out_of_order(calls: list[_Call]) -> list[_Call]:
    """Keep the most promises that are still in order. A stop that was moved up or down has none."""
    runs: list[list[tuple[float, int]]] = []
    for index, call in enumerate(calls):
        if call.promised is not None:
            earlier = (run for run in runs if run[-1][0] <= call.promised)
            runs.append([*max(earlier, key=len, default=[]), (call.promised, index)])
    kept = {index for _, index in max(runs, key=len)}
    return [
        call if index in kept else call._replace(promised=None) for index, call in enumerate(calls)
    ]


class _Times(NamedTuple):
    wait: float
    arrive: float
    depart: float


def _driven(calls: list[_Call], targets: list[float], ready_at: float) -> Iterator[_Times]:
    """Drive through the calls, waiting for each one's target time."""
    now = ready_at
    for index, (call, target) in enumerate(zip(calls, targets, strict=True)):
        reached, due = now + call.drive_seconds, max(target, call.opens)
        arrive = due if due > reached - NOISE_SECONDS else reached
        wait = arrive - reached if index and arrive - reached > NOISE_SECONDS else 0.0
        now = max(arrive + call.dwell_seconds, call.leaves_after)
        yield _Times(wait, arrive, now)


def _with_times(trip: Trip, period: Period, times: list[_Times]) -> Trip:
    """Return a timed trip with other times, given in driving order."""
    old_calls: list[Visit | SchoolCall] = in_driving_order(period, trip.visits, trip.school_calls)
    if all(
        abs(old.arrive - new.arrive) < NOISE_SECONDS
        for old, new in zip(old_calls, times, strict=True)
    ):
        return trip
    return with_call_times(trip, period, [(new.arrive, new.depart, new.wait) for new in times])


def with_call_times(
    trip: Trip, period: Period, times: Sequence[tuple[float, float, float]]
) -> Trip:
    """Give a trip's stops and schools an arrival, a departure and a wait each, in driving order."""
    first_school = len(trip.visits) if period == "am" else 0
    at_schools = slice(first_school, first_school + len(trip.schools))
    stop_times = [*times[: at_schools.start], *times[at_schools.stop :]]
    visits = tuple(
        replace(visit, arrive=arrive, depart=depart, wait=wait)
        for visit, (arrive, depart, wait) in zip(trip.visits, stop_times, strict=True)
    )
    calls = [
        SchoolCall(school, *school_times)
        for school, school_times in zip(trip.schools, times[at_schools], strict=True)
    ]
    return replace(trip, visits=visits).with_school_calls(calls, period)
