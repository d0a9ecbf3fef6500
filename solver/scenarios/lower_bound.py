"""How few buses are possible: the lower bound, within a time limit."""

import math
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from solver.bound.calls import school_calls
from solver.bound.counting import count_schools, counted_buses
from solver.bound.proof import Proof
from solver.model.bound import PROOF_SECONDS
from solver.model.district import District, Period
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.precompile import warm_labelling
from solver.problem.arrays import Problem
from solver.problem.to_problem import buses_from_plan, to_problem
from solver.runtime.progress import Monitor, Progress, StoppedError
from solver.solve import prepare, solve

MOST_STOPS, MOST_STOPS_PER_SCHOOL = 20_000, 1000
"""Past either, the programme is out of reach and the bound is by counting."""
PLAN_SHARE, MOST_PLAN_SECONDS = 0.05, 1.5
"""Of the time, for finding a plan to start from."""


def lower_bound(
    district: District,
    rules: Rules | None = None,
    seconds: float = PROOF_SECONDS,
    *,
    plan: Plan | None = None,
    monitor: Monitor | None = None,
) -> int:
    """A number of buses that no plan under these rules can go below, whenever the time runs out.

    The keyword arguments are internal. A valid `plan` speeds the proof up, and ends it once met.
    """
    if not 0 <= seconds < math.inf:
        raise InputError(f"The time limit cannot be {seconds:g} seconds: it must be 0 or more.")
    rules, monitor = rules or Rules(), monitor or Monitor()
    travel = prepare(district, rules, monitor)
    warm_labelling()
    work = _Work(seconds, monitor)
    problems = {
        period: to_problem(district, rules, travel, period) for period in rules.periods(district)
    }
    counts = {period: count_schools(problem, rules) for period, problem in problems.items()}
    work.buses = max(map(counted_buses, counts.values()))
    with suppress(StoppedError):
        work.seconds_left()
        if all(map(_is_in_reach, problems.values())):
            search = Search(seconds=min(MOST_PLAN_SECONDS, PLAN_SHARE * seconds))
            plan = _unlocked(
                plan or solve(district, rules, search, monitor=work, travel=travel).plan
            )
            proofs = {}
            for period, problem in problems.items():
                proof = Proof(list(school_calls(problem, rules)), counts[period], work.seconds_left)
                proof.seed(problem, buses_from_plan(problem, district, plan, period))
                proofs[period] = proof.bounds(lambda: work.buses)
            work.take_turns(proofs, plan)
    return work.buses


def bound_for(scenario: Scenario, seconds: float, monitor: Monitor) -> int:
    """For a scenario's data and rules, starting from its plan unless that breaks one."""
    plan = None if scenario.faults else scenario.plan
    return lower_bound(scenario.district, scenario.rules, seconds, plan=plan, monitor=monitor)


class _Work(Monitor):
    """The clock and the best bound. As a monitor it stops a solve when the time runs out."""

    def __init__(self, seconds: float, monitor: Monitor) -> None:
        self.buses = 1
        self._seconds, self._monitor, self._began = seconds, monitor, time.perf_counter()

    def should_stop(self) -> bool:
        return self._used() >= self._seconds or self._monitor.should_stop()

    def seconds_left(self) -> float:
        if self.should_stop():
            raise StoppedError
        used = self._used()
        self._monitor.progress(Progress("proving", used / self._seconds, self.buses, (), used))
        return max(0, self._seconds - used)

    def take_turns(self, proofs: dict[Period, Iterator[int]], plan: Plan) -> None:
        """A period whose plan needs no more than the bound has nothing to add to it."""
        needed = plan.bus_counts
        turns = deque(sorted(proofs, key=lambda period: -needed[period]))
        while turns:
            period = turns.popleft()
            if needed[period] > self.buses and (bound := next(proofs[period], None)) is not None:
                self.buses = max(self.buses, bound)
                turns.append(period)

    def _used(self) -> float:
        return time.perf_counter() - self._began


def _is_in_reach(problem: Problem) -> bool:
    largest = (problem.schools["end"] - problem.schools["first"]).max()
    return bool(len(problem.stops) <= MOST_STOPS and largest <= MOST_STOPS_PER_SCHOOL)


def _unlocked(plan: Plan) -> Plan:
    return Plan(
        tuple(
            replace(bus, trips=tuple(replace(trip, locked=False) for trip in bus.trips))
            for bus in plan.buses
        )
    )
