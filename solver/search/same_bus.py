"""Bring students home on the bus that they came on, with the fleet that the day needs anyway.

One period is mirrored into the other, and what is then late or unserved is mended.
"""

import numpy as np

from solver.model.district import Period
from solver.problem.arrays import FORBIDDEN, UNLIMITED, Problem
from solver.problem.solution import Solution, StopOrder
from solver.problem.twins import mirrored, without_switches
from solver.search.fleet import FleetSearch, synchronise, unserved
from solver.search.params import FEWER_BUSES, Params
from solver.search.repair import load_and_fill
from solver.search.state import State, copy_plan

MENDING = FEWER_BUSES._replace(twin_chance=0.0)
"""It leaves the other period as it is, since that may have no room to spare."""
MENDING_SWITCH_SECONDS = 1000.0
"""For a student. A stop leaves its bus only once its penalty has grown past that."""
MENDING_SHARE = 0.3


def seek_same_bus(search: FleetSearch, apart: Solution, source: Period, until: float) -> None:
    """Improve on the search's best with the buses of `apart`, mirroring `source` first."""
    problem, began = search.problem, search.used()
    soft = problem._replace(switch_seconds=MENDING_SWITCH_SECONDS)
    states = _states(search, soft, mirrored(problem, apart.buses, source), apart)
    _complete(search, states, soft, MENDING, began + MENDING_SHARE * (until - began))
    if not search.best.switch_seconds:
        return
    hard, best = problem._replace(switch_seconds=FORBIDDEN), search.best
    if not any(unserved(own) == 0 for own in states):
        buses, best = mirrored(problem, apart.buses, source), apart
    else:
        buses = without_switches(problem, best.buses)
    states = _states(search, hard, buses, best)
    _complete(search, states, hard, FEWER_BUSES, until - MENDING_SHARE * (until - began))
    if search.best.switch_seconds:
        _complete(search, states, soft, FEWER_BUSES, until)


def _states(
    search: FleetSearch, problem: Problem, buses: list[list[StopOrder]], fleet: Solution
) -> list[State]:
    states = search.empty_states(len(buses))
    load_and_fill(problem, search.neighbours, states[0], buses, np.array(fleet.kinds))
    synchronise(states[0], states)
    return states


def _complete(
    search: FleetSearch, states: list[State], problem: Problem, params: Params, until: float
) -> None:
    """Search until a thread serves every stop, and offer its plan; or leave the nearest in all."""
    [nearest], first_step = search.empty_states(len(states[0].buses), 1), search.steps
    copy_plan(states[0], nearest)
    while search.goes_on(until) and search.steps - first_step < search.budget.patience:
        search.run_round(states, params, UNLIMITED, problem=problem)
        leader = min(states, key=lambda own: (unserved(own), own.counters["switched"][0]))
        if not unserved(leader):
            search.keep(leader)
            return
        if unserved(leader) < unserved(nearest):
            copy_plan(leader, nearest)
            first_step = search.steps
    synchronise(nearest, states)
