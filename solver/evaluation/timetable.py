"""Give a plan its times. Each trip runs as early as it may, to leave room for delays."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.evaluation.headings import with_headings
from solver.model.arrays import Array
from solver.model.district import District, Period, Window
from solver.model.dwell import dwell_seconds
from solver.model.plan import Bus, Drive, Plan, SchoolCall, Trip, Visit, in_driving_order
from solver.model.rules import Rules
from solver.travel import Travel


class Timetable:
    """It keeps the order that it is given. A trip that cannot be in time simply runs late."""

    def __init__(self, district: District, rules: Rules, travel: Travel) -> None:
        self.district, self.rules, self.travel = district, rules, travel

    def plan(self, plan: Plan) -> Plan:
        return Plan(tuple(map(self.bus, plan.buses)))

    def bus(self, bus: Bus) -> Bus:
        """Time a bus, and choose its heading at any stop that has none which is allowed."""
        bus, trips = with_headings(self.district, self.rules, self.travel, bus), list[Trip]()
        place = self.rules.yard_place(self.district, bus.yard)
        yard = [] if place is None else [place]
        parked, free = yard, -np.inf
        for trip in bus.trips:
            route = self.travel.route(self.district, bus.period, trip)
            deadhead = self._drive([*parked, route[0]], bus.period)
            trips.append(self._trip(bus, trip, route, deadhead, free))
            parked, free = route[-1:], trips[-1].end + 60 * self.rules.spare_minutes
        to_yard = self._drive([*parked, *yard], bus.period)
        return replace(bus, trips=tuple(trips), to_yard=to_yard)

    def _drive(self, route: list[int], period: Period) -> Drive:
        if len(route) < 2:
            return Drive()
        legs = np.array(route[:-1]), np.array(route[1:]), period
        return Drive(
            float(self.travel.seconds(*legs).sum()), float(self.travel.meters(*legs).sum())
        )

    def _trip(self, bus: Bus, trip: Trip, route: list[int], deadhead: Drive, free: float) -> Trip:
        rules, period = self.rules, bus.period
        legs = np.array(route[:-1]), np.array(route[1:]), period
        drives, parts = self.travel.seconds(*legs), trip.parts()
        first = len(trip.visits) if period == "am" else 0
        at_schools = slice(first, first + len(parts))
        stays = in_driving_order(
            period,
            stop_stays(rules, trip, drives[0 if period == "am" else len(parts) :]),
            (dwell_seconds(rules.school_dwell, own.students, own.wheelchairs) for own in parts),
        )
        arrivals = np.cumsum([0.0, *(stays[:-1] + drives)])
        windows = np.array(school_windows(self.district, rules, period, trip))
        earliest, latest = windows.T - arrivals[at_schools]
        starts = _starts(earliest, latest, free + deadhead.seconds, period)
        arrivals += np.pad(starts, (first, len(arrivals) - at_schools.stop), "edge")
        times = list(zip(arrivals.tolist(), (arrivals + stays).tolist(), strict=True))
        waits = (later - earlier for earlier, later in pairwise([starts[0], *starts]))
        calls = [
            SchoolCall(school, *time, wait)
            for school, time, wait in zip(trip.schools, times[at_schools], waits, strict=True)
        ]
        del times[at_schools]
        visits = tuple(
            Visit(v.stop, v.students, *time, v.heading, v.wheelchairs, v.school, v.riders)
            for v, time in zip(trip.visits, times, strict=True)
        )
        meters = float(self.travel.meters(*legs).sum())
        timed = replace(trip, visits=visits, meters=meters, deadhead=deadhead)
        return timed.calling_at(calls, period)


def stop_stays(rules: Rules, trip: Trip, drives: Array) -> list[float]:
    """The time at each of a trip's stops. `drives` begins with those from one to the next.

    The fixed part is spent once where stops of several schools follow each other at one place.
    """
    stays = [dwell_seconds(rules.stop_dwell, v.students, v.wheelchairs) for v in trip.visits]
    for at, (earlier, later) in enumerate(pairwise(trip.visits if trip.shared_calls else ())):
        if earlier.school != later.school and drives[at] == 0:
            stays[at + 1] -= rules.stop_seconds
    return stays


def school_windows(district: District, rules: Rules, period: Period, trip: Trip) -> list[Window]:
    """That of each of a trip's calls at schools."""
    return rules.call_windows([district.school(own) for own in trip.schools], period)


def leeway(district: District, rules: Rules, period: Period, trip: Trip) -> tuple[float, float]:
    """How much sooner, and how much later, a timed trip could run within its schools' windows."""
    opens, closes = np.array(school_windows(district, rules, period, trip)).T
    arrivals = [call.arrive for call in trip.school_calls]
    return float(min(arrivals - opens)), float(min(closes - arrivals))


def _starts(earliest: Array, latest: Array, ready: float, period: Period) -> list[float]:
    """For each school, when a trip that never waited would start, to be there at this one's time.

    The arguments are the schools' windows in those terms. Where the result rises, the bus waits
    for a bell, and does so when the fewest are aboard.
    """
    first = max(ready, earliest[0], min(earliest.max(), latest.min()))
    starts = np.maximum.accumulate(np.maximum(first, earliest))
    if period == "pm":
        last = np.minimum.accumulate(np.minimum(starts[-1], latest)[::-1])[::-1]
        starts = np.maximum(starts, last)
    return list(map(float, starts))
