"""From the stages' solution back to a timed and checked plan, with the user's ids."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count, groupby

import numpy as np

from solver.evaluation.changes import with_old_trip_ids
from solver.evaluation.check import find_faults
from solver.evaluation.timetable import Timetable
from solver.evaluation.vehicles import with_vehicles
from solver.model.district import Period
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit
from solver.problem.instance import Instance
from solver.problem.loads import wheelchairs_in
from solver.problem.solution import Solution, StopOrder, turns_in
from solver.problem.turns import members_of
from solver.problem.whole_day import by_period
from solver.students.seating import with_rides


class InvalidPlanError(RuntimeError):
    """A stage made a plan that fails the check. The fault is Bellroute's, not the input's."""


def to_plan(
    instance: Instance, solution: Solution, old: Plan | None = None, *, keeps_old: bool = False
) -> Plan:
    """Give a whole day's solution its vehicles, time it in the district's terms, and check it.

    Buses and trips take the numbers of the `old` plan's, as `with_vehicles` describes.
    """
    district, rules, travel = instance.district, instance.rules, instance.travel
    plan = _untimed_plan(instance, solution)
    plan = _with_trip_ids(with_vehicles(district, rules, travel, plan, old, keeps_old=keeps_old))
    plan = Timetable(district, rules, travel).plan(with_old_trip_ids(plan, old) if old else plan)
    plan = with_rides(district, plan, old)
    if faults := find_faults(district, rules, travel, plan):
        is_of_locks = not find_faults(district, rules.replace(same_bus=False), travel, plan)
        if is_of_locks and instance.locked.buses:
            raise InputError(
                f"{faults[0].text} Its locked trips leave no other way, so unlock one."
            )
        raise InvalidPlanError(f"The solver broke a rule: {faults[0].text}")
    return plan


def _untimed_plan(instance: Instance, solution: Solution) -> Plan:
    """The buses of the first period come in the order of their first bells, and then any others."""
    buses = []
    for period, chains in by_period(instance.problems, solution.buses).items():
        problem, way = instance.problems[period], -1 if period == "am" else 1
        locks = [trip for _, trip in instance.locked.during(period).trips()]
        driven = {str(number): chain[::way] for number, chain in enumerate(chains) if chain}
        firsts = {number: chain[0][::way][0] for number, chain in driven.items()}
        ranks = np.argsort(np.argsort(problem.stops["school"], kind="stable"))
        for number in sorted(driven, key=lambda own: way * ranks[firsts[own]]):
            trips = (_trip(instance, period, order, locks) for order in driven[number])
            buses.append(Bus(period, number, 0, tuple(trips)))
    return Plan(tuple(buses))


def _with_trip_ids(plan: Plan) -> Plan:
    """Trips are numbered through the day."""
    numbers = count(1)
    buses = (
        replace(bus, trips=tuple(replace(trip, id=str(next(numbers))) for trip in bus.trips))
        for bus in plan.buses
    )
    return Plan(tuple(buses))


def _trip(instance: Instance, period: Period, order: StopOrder, locks: list[Trip]) -> Trip:
    problem, way = instance.problems[period], -1 if period == "am" else 1
    own = problem.stops[list(order[::way])]
    if own["lock"][0] >= 0:
        return locks[int(own["lock"][0])]
    district, travel, approaches = instance.district, instance.travel, own["approach"].tolist()
    stops = [district.stops[place - len(district.schools)] for place in travel.places[approaches]]
    schools = dict(zip(own["member"].tolist(), (stop.school for stop in stops), strict=True))
    visits = (
        Visit(
            *(stop.id, students, math.nan, math.nan),
            *(travel.heading(approach), wheelchairs_in(load), stop.school * (len(schools) > 1)),
        )
        for stop, (students, load), approach in zip(
            stops, own[["students", "load"]].tolist(), approaches, strict=True
        )
    )
    trip = Trip("", stops[0].school, math.nan, math.nan, tuple(_joined(visits)))
    calls = [SchoolCall(schools[member]) for member in members_of(turns_in(order))[::way]]
    return trip.calling_at(calls, period) if calls else trip


def _joined(visits: Iterable[Visit]) -> Iterator[Visit]:
    """Parts of one stop that follow each other are one call."""
    for _, group in groupby(visits, key=lambda visit: (visit.school, visit.stop, visit.heading)):
        first, *others = group
        for own in others:
            students, wheelchairs = (
                first.students + own.students,
                first.wheelchairs + own.wheelchairs,
            )
            first = replace(first, students=students, wheelchairs=wheelchairs)
        yield first
