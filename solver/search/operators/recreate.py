"""The second half of a step: put the pool's stops back, each at its cheapest place."""

import numpy as np

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.changes import insert_stop, open_trip
from solver.search.neighbors import Neighbors
from solver.search.operators.insertion import cheapest_insertion
from solver.search.operators.new_trip import cheapest_gap
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import home_bus
from solver.search.timing import retime
from solver.search.unserved import penalty


@kernel
def sort_pool(problem: Problem, state: State, params: Params, favored: int) -> None:
    """Order the pool: at random, or by students, penalty, far or near, as 3:3:2:2:1."""
    pool, keys, way = state.pool, state.keys, below(state.random, 11)
    for entry in range(state.counters[0].pooled):
        stop = pool[entry]
        if stop == favored:
            key = -np.inf
        elif way < 3:
            key = uniform(state.random)
        elif way < 6:
            key = -problem.stops[stop].students
        elif way < 8:
            key = -penalty(state, params, stop)
        else:
            key = problem.stops[stop].from_school * (-1 if way < 10 else 1)
        at = entry
        while at > 0 and keys[at - 1] > key:
            keys[at], pool[at] = keys[at - 1], pool[at - 1]
            at -= 1
        keys[at], pool[at] = key, stop


@kernel
def place(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    stop: int,
    gap_first: bool,
) -> bool:
    """Put a stop on a trip, or failing that in a gap. Returns whether it found room.

    A gap comes first if `gap_first`, or if it keeps the stop on the bus of its twins.
    """
    number, position, approach, turns = cheapest_insertion(problem, neighbors, state, params, stop)
    home = NONE if number == NONE else home_bus(problem, state, stop)[0]
    is_away = home != NONE and state.trips[number].bus != home
    if number == NONE or gap_first or is_away:
        earlier, alone = cheapest_gap(problem, state, params, stop)
        is_home = earlier != NONE and state.trips[earlier].bus == home
        if is_home or (earlier != NONE and (home == NONE or (gap_first and is_away))):
            number = open_trip(problem, state, problem.stops[stop].school, earlier)
            position, approach, turns = 0, alone, 0
    if number == NONE:
        return False
    insert_stop(problem, state, number, position, approach, turns)
    retime(problem, state, params, state.trips[number].bus)
    return True


@kernel
def bring_twin_forward(problem: Problem, state: State, entry: int) -> None:
    """Let a stop's twin be the next in the pool, before others take the room on its bus."""
    pool = state.pool
    for later in range(entry + 2, state.counters[0].pooled):
        if pool[later] == problem.twins[pool[entry]].next:
            pool[entry + 1], pool[later] = pool[later], pool[entry + 1]


@kernel
def recreate(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    favored: int,
    allowance: float,
) -> bool:
    """Reinsert the pool, and return whether the step costs less than the allowance."""
    counters = state.counters[0]
    sort_pool(problem, state, params, favored)
    to_come = 0.0
    for entry in range(counters.pooled):
        to_come += least_cost(problem, neighbors, state.pool[entry])
        if state.placements[state.pool[entry]].waiting_at != NONE:
            allowance += penalty(state, params, state.pool[entry])

    gap_first = favored != NONE or uniform(state.random) < params.gap_first_chance
    for entry in range(counters.pooled):
        stop = state.pool[entry]
        if problem.has_twins:
            bring_twin_forward(problem, state, entry)
            counters.switch_limit = (
                penalty(state, params, stop)
                if params.may_leave_unserved
                else allowance - cost_change(problem, state)
            )
        is_placed = place(problem, neighbors, state, params, stop, gap_first and entry == 0)
        if not is_placed:
            if not params.may_leave_unserved:
                return False
            allowance -= penalty(state, params, stop)
        to_come -= least_cost(problem, neighbors, stop)
        may_gain = is_placed and (problem.has_priorities or problem.has_twins)
        if not may_gain and cost_change(problem, state) + to_come > allowance:
            return False

    for entry in range(counters.logged_buses):
        if state.buses[state.logged_buses[entry]].broken:
            return False
    return cost_change(problem, state) < allowance


@kernel
def least_cost(problem: Problem, neighbors: Neighbors, stop: int) -> float:
    """About the least that a stop of the pool will add, wherever it goes."""
    return float(max(0.0, problem.stops[stop].service - neighbors.shortcut))


@kernel
def cost_change(problem: Problem, state: State) -> float:
    """What the buses that this step has changed cost now, less what they cost before."""
    counters = state.counters[0]
    change = problem.switch_seconds * (counters.switched - counters.old_switched)
    change -= counters.old_cost
    for entry in range(counters.logged_buses):
        change += state.buses[state.logged_buses[entry]].cost
    return float(change)
