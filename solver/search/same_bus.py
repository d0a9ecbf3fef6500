"""Bring students home on the bus that they came on, with the fleet that the day needs anyway.

A student who goes home on another bus *switches*. One period is mirrored into the other, and what
is then late or unserved is repaired. The switches that are left are annealed away where possible.
"""

from collections.abc import Iterator

import numpy as np

from solver.model.district import Period
from solver.problem.arrays import FORBIDDEN_SWITCH_SECONDS, UNLIMITED, Problem
from solver.problem.solution import Solution
from solver.problem.twins import mirrored
from solver.search.fleet import FleetSearch, current_cost, synchronize, unserved_count
from solver.search.params import FEWER_BUSES
from solver.search.repair import load_and_fill
from solver.search.state import State

REPAIRING = FEWER_BUSES._replace(twin_chance=0.3)
ANNEALING = FEWER_BUSES._replace(temperature=100.0, may_leave_unserved=False)
REPAIRING_SWITCH_COSTS = 1e6, 1e3
"""What a student's switch costs, in seconds, at the start and the end of repairing a mirror.

It falls, so that a stop leaves its bus only when nothing else has served it.
"""
FRESH_SWITCH_COSTS = 30.0, 500.0
"""The same for annealing, if no mirror could be repaired."""
POLISHING_SWITCH_COSTS = 300.0, 1000.0
"""The same for annealing, after a mirror was repaired."""
REPAIRING_SHARE = 0.6
"""The share of the time for mirroring and repairing. The rest is for annealing."""
MOST_UNSERVED_SHARE = 0.125
"""A mirror that leaves more of the day's stops unserved is a worse start than no mirror."""
FEW_UNSERVED = 20
"""A mirror that leaves no more than this many stops unserved is always tried."""
NEVER_UNSERVED = 1e9
"""A penalty so high that its stop is never left unserved."""


def seek_same_bus(
    search: FleetSearch, cheapest: Solution, busier: Period, until_share: float
) -> None:
    """Improve `search.best`, so that fewer students go home on a different bus from the morning's.

    It starts from `cheapest`, the solution with the cheapest fleet, which ignored that aim. It
    copies the trips of the `busier` half of the day into the other half, and fixes what does not
    fit. It ends when `until_share` of the search's time is spent.
    """
    start, last_step = cheapest, search.steps + search.budget.patience
    spent_share = search.spent_share()
    repairing_ends = spent_share + REPAIRING_SHARE * (until_share - spent_share)
    while search.best.switch_seconds:
        if not _mirror_and_repair(search, start, busier, repairing_ends, last_step):
            break
        start = search.best
    if search.best.switch_seconds:
        switch_costs = FRESH_SWITCH_COSTS if start is cheapest else POLISHING_SWITCH_COSTS
        _anneal_switches(search, switch_costs, until_share)


def _mirror_and_repair(
    search: FleetSearch, start: Solution, source: Period, until_share: float, last_step: float
) -> bool:
    """Try to have each bus serve the same students morning and afternoon, by copying its trips.

    The trips of `start` in the `source` half of the day are copied into the other half. It then
    searches until every stop is served, `until_share` of the search's time is spent, or step
    `last_step` comes. Returns whether every stop was served. If so, the plan becomes the search's
    best unless it is worse.
    """
    day, states = search.problem, search.empty_states(len(start.buses))
    buses = mirrored(day, start.buses, source)
    forbidding_switches = day._replace(switch_seconds=FORBIDDEN_SWITCH_SECONDS)
    load_and_fill(forbidding_switches, search.neighbors, states[0], buses, np.array(start.kinds))
    if unserved_count(states[0]) > max(FEW_UNSERVED, MOST_UNSERVED_SHARE * len(day.primaries)):
        return False
    source_stops = (
        slice(day.first_afternoon_stop) if source == "am" else slice(day.first_afternoon_stop, None)
    )
    states[0].placements["penalty"][source_stops] = NEVER_UNSERVED
    synchronize(states[0], states)
    for problem in _round_problems(search, REPAIRING_SWITCH_COSTS, until_share, last_step):
        search.run_round(states, REPAIRING, UNLIMITED, problem=problem)
        leader = min(states, key=lambda state: (unserved_count(state), _switching_students(state)))
        if not unserved_count(leader):
            search.keep_best_of(leader)
            return True
    return False


def _anneal_switches(
    search: FleetSearch, switch_costs: tuple[float, float], until_share: float
) -> None:
    """Use simulated annealing to reduce the students who go home on a different bus.

    The penalty for each such student rises from the first of `switch_costs` to the second, until
    `until_share` of the search's time is spent. Every plan on the way serves every stop.
    """
    states = search.states_at_best(ANNEALING)
    leader = states[0]
    problems = _round_problems(
        search, switch_costs, until_share, search.steps + search.budget.patience
    )
    for round_number, problem in enumerate(problems, start=1):
        search.run_round(states, ANNEALING, 0, problem=problem)
        costs = [current_cost(problem, state) for state in states]
        leader = states[int(np.argmin(costs))]
        if not _switching_students(leader):
            break
        if round_number % 4 == 0:
            synchronize(leader, states)
        if round_number % 40 == 0:
            search.keep_best_of(leader)
    search.keep_best_of(leader)


def _switching_students(state: State) -> float:
    """Return how many students go home on a different bus in a state's current plan."""
    return float(state.counters["switching_students"][0])


def _round_problems(
    search: FleetSearch, switch_costs: tuple[float, float], until_share: float, last_step: float
) -> Iterator[Problem]:
    """Yield the problem for each round of search, with a sliding penalty for changing buses.

    The penalty is for each student who goes home on a different bus from the morning's. It goes
    from the first of `switch_costs` to the second. The rounds end when `until_share` of the
    search's time is spent, or at step `last_step`.
    """
    first_cost, last_cost = switch_costs
    share_at_start, first_step = search.spent_share(), search.steps
    while search.should_go_on(until_share) and search.steps < last_step:
        done = max(
            (search.spent_share() - share_at_start) / (until_share - share_at_start),
            (search.steps - first_step) / (last_step - first_step),
        )
        switch_cost = first_cost * (last_cost / first_cost) ** done
        yield search.problem._replace(switch_seconds=float(switch_cost))
