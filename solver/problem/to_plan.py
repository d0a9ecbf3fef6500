"""From solutions back to a plan in real time, with the user's ids, ready for its timetable."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from solver.model.district import District, Period
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.problem.arrays import Problem
from solver.problem.solution import Solution, StopOrder


def untimed_plan(
    district: District,
    problems: Mapping[Period, Problem],
    solutions: Mapping[Period, Solution],
    locked: Plan,
) -> Plan:
    """Buses are numbered within each period, by their first bell; trips through the day."""
    buses, trip_numbers = [], count(1)
    for period, solution in solutions.items():
        problem, way = problems[period], -1 if period == "am" else 1
        locks = [trip for _, trip in locked.during(period).trips()]
        chains = sorted(
            ([trip[::way] for trip in chain[::way]] for chain in solution.buses),
            key=lambda c: way * c[0][0],
        )
        for number, chain in enumerate(chains, start=1):
            trips = (
                replace(_trip(district, problem, order, locks), id=str(next(trip_numbers)))
                for order in chain
            )
            buses.append(Bus(period, str(number), problem.seats, tuple(trips)))
    return Plan(tuple(buses))


def _trip(district: District, problem: Problem, order: StopOrder, locks: list[Trip]) -> Trip:
    own = problem.stops[list(order)]
    if own["lock"][0] >= 0:
        return locks[int(own["lock"][0])]
    stops = [district.stops[place - len(district.schools)] for place in own["place"].tolist()]
    visits = (
        Visit(stop.id, students, math.nan, math.nan)
        for stop, students in zip(stops, own["students"].tolist(), strict=True)
    )
    return Trip("", stops[0].school, math.nan, math.nan, tuple(visits))
