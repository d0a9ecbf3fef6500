"""From the stages' solutions back to a timed and checked plan, with the user's ids."""

import math
from dataclasses import replace
from itertools import count

from solver.evaluation.check import find_faults
from solver.evaluation.timetable import Timetable
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.problem.arrays import Problem
from solver.problem.instance import Instance
from solver.problem.solution import Solutions, StopOrder


class InvalidPlanError(RuntimeError):
    """A stage made a plan that fails the check. The fault is Bellroute's, not the input's."""


def to_plan(instance: Instance, solutions: Solutions) -> Plan:
    """Time the solutions in the district's own terms, and check them."""
    premises = instance.district, instance.rules, instance.travel
    plan = Timetable(*premises).plan(_untimed_plan(instance, solutions))
    if faults := find_faults(*premises, plan):
        raise InvalidPlanError(f"The solver broke a rule: {faults[0]}")
    return plan


def _untimed_plan(instance: Instance, solutions: Solutions) -> Plan:
    """Buses are numbered within each period, by their first bell; trips through the day."""
    buses, trip_numbers = [], count(1)
    for period, problem in instance.problems.items():
        solution, way = solutions[period], -1 if period == "am" else 1
        locks = [trip for _, trip in instance.locked.during(period).trips()]
        chains = sorted(
            ([trip[::way] for trip in chain[::way]] for chain in solution.buses),
            key=lambda c: way * c[0][0],
        )
        for number, chain in enumerate(chains, start=1):
            trips = (
                replace(_trip(instance, problem, order, locks), id=str(next(trip_numbers)))
                for order in chain
            )
            buses.append(Bus(period, str(number), problem.seats, tuple(trips)))
    return Plan(tuple(buses))


def _trip(instance: Instance, problem: Problem, order: StopOrder, locks: list[Trip]) -> Trip:
    own = problem.stops[list(order)]
    if own["lock"][0] >= 0:
        return locks[int(own["lock"][0])]
    district, travel, approaches = instance.district, instance.travel, own["approach"].tolist()
    stops = [district.stops[place - len(district.schools)] for place in travel.places[approaches]]
    visits = (
        Visit(stop.id, students, math.nan, math.nan, travel.heading(approach))
        for stop, students, approach in zip(
            stops, own["students"].tolist(), approaches, strict=True
        )
    )
    return Trip("", stops[0].school, math.nan, math.nan, tuple(visits))
