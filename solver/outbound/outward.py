"""From a draft back to timed buses, in real time and with the user's ids."""

from collections.abc import Iterator, Mapping
from itertools import count

import numpy as np

from solver.model.district import District, Period, School
from solver.model.plan import Bus, Drive, Plan, Trip, Visit
from solver.model.rules import Rules
from solver.outbound.draft import Draft, StopOrder
from solver.outbound.problem import Problem
from solver.travel import Travel


class Timetable:
    """Times drafts. Each trip runs as early as it may, which leaves the most room for delays."""

    def __init__(self, district: District, rules: Rules, travel: Travel) -> None:
        self.district, self.rules, self.travel = district, rules, travel
        self.yard = [district.yard_place] if rules.yard_point(district) else []

    def plan(self, problems: Mapping[Period, Problem], drafts: Mapping[Period, Draft]) -> Plan:
        """Buses are numbered within each period, by their first bell; trips through the day."""
        buses, trip_numbers = [], count(1)
        for period, draft in drafts.items():
            problem = problems[period]
            chains = draft.buses
            if period == "am":
                chains = [[trip[::-1] for trip in reversed(chain)] for chain in chains]
            chains = sorted(chains, key=lambda c: c[0], reverse=period == "am")
            for number, chain in enumerate(chains, start=1):
                buses.append(self._bus(problem, period, number, chain, trip_numbers))
        return Plan(tuple(buses))

    def _bus(
        self,
        problem: Problem,
        period: Period,
        number: int,
        chain: list[StopOrder],
        trip_numbers: Iterator[int],
    ) -> Bus:
        trips: list[Trip] = []
        parked, free = self.yard, -np.inf
        for order in chain:
            stops = problem.stops[list(order)]
            school = int(problem.schools["place"][stops["school"][0]])
            places = stops["place"].tolist()
            places.insert(len(places) if period == "am" else 0, school)
            deadhead = self._drive([*parked, places[0]])
            trips.append(
                self._trip(
                    str(next(trip_numbers)),
                    period,
                    self.district.schools[school],
                    places,
                    stops["students"].tolist(),
                    deadhead,
                    free,
                )
            )
            parked, free = places[-1:], trips[-1].end
        home = self._drive([*parked, *self.yard])
        return Bus(period, str(number), self.rules.capacity, tuple(trips), home)

    def _drive(self, places: list[int]) -> Drive:
        legs = np.array(places[:-1], dtype=int), np.array(places[1:], dtype=int)
        return Drive(
            float(self.travel.seconds(*legs).sum()), float(self.travel.metres(*legs).sum())
        )

    def _trip(
        self,
        trip_id: str,
        period: Period,
        school: School,
        places: list[int],
        students: list[int],
        deadhead: Drive,
        free: float,
    ) -> Trip:
        rules, route = self.rules, np.array(places)
        at_school = len(students) if period == "am" else 0
        stays = [rules.stop_seconds + rules.stop_seconds_per_student * q for q in students]
        stays.insert(
            at_school, rules.school_seconds + rules.school_seconds_per_student * sum(students)
        )
        arrivals = np.cumsum([0.0, *(stays[:-1] + self.travel.seconds(route[:-1], route[1:]))])
        opens = rules.window(school, period)[0]
        arrivals += max(free + deadhead.seconds, opens - arrivals[at_school])
        times = list(zip(arrivals.tolist(), (arrivals + stays).tolist(), strict=True))
        arrive, depart = times.pop(at_school)
        stops = np.delete(route, at_school) - len(self.district.schools)
        visits = tuple(
            Visit(self.district.stops[stop].id, boarding, *time)
            for stop, boarding, time in zip(stops, students, times, strict=True)
        )
        metres = float(self.travel.metres(route[:-1], route[1:]).sum())
        return Trip(trip_id, school.id, arrive, depart, visits, metres, deadhead)
