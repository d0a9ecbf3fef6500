"""The second half of a step: put the pool's stops back, each where it costs least."""

import numpy as np

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import random_below, uniform
from solver.search.changes import insert_stop, open_trip
from solver.search.neighbors import Neighbors
from solver.search.operators.insertion import cheapest_insertion
from solver.search.operators.new_trip import cheapest_gap
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import bus_of_twins
from solver.search.timing import retime_bus
from solver.search.unserved import penalty


@kernel
def sort_pool(problem: Problem, state: State, params: Params, favored_stop: int) -> None:
    """Sort the stops that are waiting to be put on trips, with `favored_stop` first.

    One of five orders is drawn, with odds of 3:3:2:2:1. They are: random, most students first,
    costliest to leave out first, farthest from school first, and nearest first.
    """
    pool, keys, draw = state.pool, state.pool_keys, random_below(state.random, 11)
    for entry in range(state.counters[0].pool_size):
        stop = pool[entry]
        if stop == favored_stop:
            key = -np.inf
        elif draw < 3:
            key = uniform(state.random)
        elif draw < 6:
            key = -problem.stops[stop].students
        elif draw < 8:
            key = -penalty(state, params, stop)
        else:
            key = problem.stops[stop].from_school * (-1 if draw < 10 else 1)
        index = entry
        while index > 0 and keys[index - 1] > key:
            keys[index], pool[index] = keys[index - 1], pool[index - 1]
            index -= 1
        keys[index], pool[index] = key, stop


@kernel
def place_stop(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    stop: int,
    prefers_new_trip: bool,
) -> bool:
    """Put a stop on an existing trip, or else on a new one. Return whether it found room.

    A new trip goes in a bus's idle time. If just one of the two choices keeps the stop's students
    on the bus that they ride in the other half of the day, that one wins. Otherwise an existing
    trip wins, unless `prefers_new_trip`.
    """
    trip_number, position, approach, school_order = cheapest_insertion(
        problem, neighbors, state, params, stop
    )
    twins_bus = NONE if trip_number == NONE else bus_of_twins(problem, state, stop)[0]
    would_switch = twins_bus != NONE and state.trips[trip_number].bus != twins_bus
    if trip_number == NONE or prefers_new_trip or would_switch:
        earlier_trip, gap_approach = cheapest_gap(problem, state, params, stop)
        if earlier_trip != NONE and (
            state.trips[earlier_trip].bus == twins_bus
            or twins_bus == NONE
            or (prefers_new_trip and would_switch)
        ):
            trip_number = open_trip(problem, state, problem.stops[stop].school, earlier_trip)
            position, approach, school_order = 0, gap_approach, 0
    if trip_number == NONE:
        return False
    insert_stop(problem, state, trip_number, position, approach, school_order)
    retime_bus(problem, state, params, state.trips[trip_number].bus)
    return True


@kernel
def bring_twin_forward(problem: Problem, state: State, entry: int) -> None:
    """Reorder the stops waiting for a trip, so a morning stop and its afternoon one go together.

    The stop that has the same students as `state.pool[entry]`, in the other half of the day, is
    moved right behind it. It is then inserted before other stops can take the room on their bus.
    """
    pool = state.pool
    for later_entry in range(entry + 2, state.counters[0].pool_size):
        if pool[later_entry] == problem.twins[pool[entry]].next:
            pool[entry + 1], pool[later_entry] = pool[later_entry], pool[entry + 1]


@kernel
def recreate(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    favored_stop: int,
    allowance: float,
) -> bool:
    """Put the stops that a search step removed back on trips. Return whether to keep the result.

    It should be kept if no bus breaks a rule, and the cost, with a penalty for each stop left with
    no trip, rises by less than `allowance`. Inserting ends early once that is out of reach.
    `favored_stop`, unless it is NONE, goes first and prefers a new trip.
    """
    counters = state.counters[0]
    sort_pool(problem, state, params, favored_stop)
    cost_to_come = 0.0
    for entry in range(counters.pool_size):
        cost_to_come += least_added_cost(problem, neighbors, state.pool[entry])
        if state.placements[state.pool[entry]].unserved_index != NONE:
            allowance += penalty(state, params, state.pool[entry])

    is_gap_first = favored_stop != NONE or uniform(state.random) < params.gap_first_chance
    for entry in range(counters.pool_size):
        stop = state.pool[entry]
        if problem.has_twins:
            bring_twin_forward(problem, state, entry)
            counters.switch_limit = (
                penalty(state, params, stop)
                if params.may_leave_unserved
                else allowance - cost_change(problem, state)
            )
        is_placed = place_stop(problem, neighbors, state, params, stop, is_gap_first and entry == 0)
        if not is_placed:
            if not params.may_leave_unserved:
                return False
            allowance -= penalty(state, params, stop)
        cost_to_come -= least_added_cost(problem, neighbors, stop)
        may_get_cheaper = is_placed and (problem.has_priorities or problem.has_twins)
        if not may_get_cheaper and cost_change(problem, state) + cost_to_come > allowance:
            return False

    for entry in range(counters.logged_bus_count):
        if state.buses[state.logged_buses[entry]].broken:
            return False
    return cost_change(problem, state) < allowance


@kernel
def least_added_cost(problem: Problem, neighbors: Neighbors, stop: int) -> float:
    """Estimate the least that inserting a stop will add to the plan's cost, on any trip.

    This lets the search give up early on a change that cannot pay off.
    """
    return float(max(0.0, problem.stops[stop].service - neighbors.shortcut))


@kernel
def cost_change(problem: Problem, state: State) -> float:
    """Return what the search's current tentative change has added to the plan's cost so far.

    The penalties for stops that are on no trip are not counted.
    """
    counters = state.counters[0]
    new_switches = counters.switching_students - counters.old_switching_students
    change = problem.switch_seconds * new_switches
    change -= counters.old_cost
    for entry in range(counters.logged_bus_count):
        change += state.buses[state.logged_buses[entry]].cost
    return float(change)
