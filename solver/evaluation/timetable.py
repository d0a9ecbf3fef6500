"""Give a plan its times. Each trip runs as early as it may, to leave room for delays."""

from dataclasses import replace

import numpy as np

from solver.evaluation.headings import with_headings
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.plan import Bus, Drive, Plan, Trip, Visit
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
            float(self.travel.seconds(*legs).sum()), float(self.travel.metres(*legs).sum())
        )

    def _trip(self, bus: Bus, trip: Trip, route: list[int], deadhead: Drive, free: float) -> Trip:
        rules, legs = self.rules, (np.array(route[:-1]), np.array(route[1:]), bus.period)
        at_school = len(trip.visits) if bus.period == "am" else 0
        stays = [dwell_seconds(rules.stop_dwell, v.students, v.wheelchairs) for v in trip.visits]
        stays.insert(at_school, dwell_seconds(rules.school_dwell, trip.students, trip.wheelchairs))
        arrivals = np.cumsum([0.0, *(stays[:-1] + self.travel.seconds(*legs))])
        opens = rules.window(self.district.school(trip.school), bus.period)[0]
        arrivals += max(free + deadhead.seconds, opens - arrivals[at_school])
        times = list(zip(arrivals.tolist(), (arrivals + stays).tolist(), strict=True))
        arrive, depart = times.pop(at_school)
        visits = tuple(
            Visit(v.stop, v.students, *time, v.heading, v.wheelchairs)
            for v, time in zip(trip.visits, times, strict=True)
        )
        metres = float(self.travel.metres(*legs).sum())
        return replace(
            trip, arrive=arrive, depart=depart, visits=visits, metres=metres, deadhead=deadhead
        )
