"""Bring students home on the bus that they came on, with the fleet that the day needs anyway.

One period is mirrored into the other, and what is then late or unserved is mended. Whatever
switches are left are annealed away, as far as they can be.
"""

from collections.abc import Iterator

import numpy as np

from solver.model.district import Period
from solver.problem.arrays import FORBIDDEN, UNLIMITED, Problem
from solver.problem.solution import Solution
from solver.problem.twins import mirrored
from solver.search.fleet import FleetSearch, synchronise, unserved
from solver.search.params import FEWER_BUSES
from solver.search.repair import load_and_fill

MENDING = FEWER_BUSES._replace(twin_chance=0.3)
ANNEALING = FEWER_BUSES._replace(temperature=100.0, may_leave_unserved=False)
MENDING_SECONDS, FRESH_SECONDS, POLISHING_SECONDS = (1e6, 1e3), (30.0, 500.0), (300.0, 1000.0)
"""What a student's switch costs at the start and the end of a phase. In mending it falls, so that
a stop leaves its bus only when nothing else has served it."""
MENDING_SHARE = 0.6
MOST_UNSERVED_SHARE = 0.125
"""Of the day's stops. A mirror that leaves more is a worse start than the periods as they are."""
FEW_UNSERVED = 20
NEVER_UNSERVED = 1e9


def seek_same_bus(search: FleetSearch, apart: Solution, source: Period, until: float) -> None:
    """Improve on the search's best with the buses of `apart`, of which `source` is the busier."""
    start, last_step = apart, search.steps + search.budget.patience
    mending_ends = search.used() + MENDING_SHARE * (until - search.used())
    while search.best.switch_seconds and _mirror(search, start, source, mending_ends, last_step):
        start = search.best
    if search.best.switch_seconds:
        _anneal(search, FRESH_SECONDS if start is apart else POLISHING_SECONDS, until)


def _mirror(
    search: FleetSearch, start: Solution, source: Period, until: float, last_step: float
) -> bool:
    """Offer the search a plan made from the mirror of one period. False if none was completed."""
    day, states = search.problem, search.empty_states(len(start.buses))
    buses, bound = mirrored(day, start.buses, source), day._replace(switch_seconds=FORBIDDEN)
    load_and_fill(bound, search.neighbors, states[0], buses, np.array(start.kinds))
    if unserved(states[0]) > max(FEW_UNSERVED, MOST_UNSERVED_SHARE * len(day.primaries)):
        return False
    kept = slice(day.afternoon) if source == "am" else slice(day.afternoon, None)
    states[0].placements["penalty"][kept] = NEVER_UNSERVED
    synchronise(states[0], states)
    for problem in _rounds(search, MENDING_SECONDS, until, last_step):
        search.run_round(states, MENDING, UNLIMITED, problem=problem)
        leader = min(states, key=lambda own: (unserved(own), own.counters["switched"][0]))
        if not unserved(leader):
            search.keep(leader)
            return True
    return False


def _anneal(search: FleetSearch, seconds: tuple[float, float], until: float) -> None:
    """Every plan on the way serves every stop."""
    states, last_step = search.states(ANNEALING), search.steps + search.budget.patience
    leader = states[0]
    for number, problem in enumerate(_rounds(search, seconds, until, last_step), start=1):
        search.run_round(states, ANNEALING, 0, problem=problem)
        costs = [
            own.buses["cost"].sum() + problem.switch_seconds * own.counters["switched"][0]
            for own in states
        ]
        leader = states[int(np.argmin(costs))]
        if not leader.counters["switched"][0]:
            break
        if number % 4 == 0:
            synchronise(leader, states)
        if number % 40 == 0:
            search.keep(leader)
    search.keep(leader)


def _rounds(
    search: FleetSearch, seconds: tuple[float, float], until: float, last_step: float
) -> Iterator[Problem]:
    """The problem for each round, with a switch's cost going from the first to the last."""
    (first, last), used, first_step = seconds, search.used(), search.steps
    while search.goes_on(until) and search.steps < last_step:
        done = max(
            (search.used() - used) / (until - used),
            (search.steps - first_step) / (last_step - first_step),
        )
        yield search.problem._replace(switch_seconds=float(first * (last / first) ** done))
