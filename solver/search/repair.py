"""Make a valid solution of buses that no longer fit their problem, changing as little as it can."""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.problem.solution import Solution, StopOrder, solution_of
from solver.runtime.kernel import kernel_entry
from solver.search.changes import add_to_pool, begin_step, insert_stop, open_trip
from solver.search.loop import take_steps
from solver.search.neighbours import Neighbours, neighbours_of
from solver.search.operators.insertion import cheapest_gap, cheapest_insertion
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.params import REPAIR, Params
from solver.search.snapshot import best_buses, keep_as_best, load_buses
from solver.search.state import NONE, State, copy_plan, new_state
from solver.search.timing import head_of, retime
from solver.search.unserved import update_unserved

TRIES, STEPS_PER_TRY = 30, 400
MOST_MOVED_SHARE, LEAST_MOVED = 0.015, 3


@kernel_entry
def insert_remaining(
    problem: Problem, neighbours: Neighbours, state: State, params: Params, add_buses: bool
) -> None:
    """Shed what breaks a rule, then put each stop that has no trip at its cheapest place."""
    counters = state.counters[0]
    begin_step(state)
    for bus in range(counters.buses):
        remove_late_stops(problem, state, params, bus)
    for stop in range(len(problem.stops)):
        if problem.stops[stop].primary != stop or state.placements[stop].trip != NONE:
            continue
        add_to_pool(state, stop)
        number, position, approach = cheapest_insertion(problem, neighbours, state, params, stop)
        if number == NONE:
            earlier, approach = cheapest_gap(problem, state, params, stop)
            if earlier == NONE and add_buses:
                earlier, counters.buses = head_of(problem, counters.buses), counters.buses + 1
                retime(problem, state, params, counters.buses - 1)
            if earlier == NONE:
                continue
            number, position = open_trip(problem, state, problem.stops[stop].school, earlier), 0
        insert_stop(problem, state, number, position, approach)
        retime(problem, state, params, state.trips[number].bus)
    update_unserved(state, params)
    if counters.unserved == 0:
        keep_as_best(problem, state)


def repair(problem: Problem, buses: list[list[StopOrder]], rng: np.random.Generator) -> Solution:
    """`buses` may miss stops and break any rule but the seats.

    Before it adds a bus, it tries to make room by moving a very few other stops.
    """
    neighbours, room = neighbours_of(problem), len(buses) + len(problem.stops)
    state, trial = (new_state(problem, neighbours, room, rng) for _ in range(2))
    state.counters["buses"] = len(buses)
    load_buses(problem, state, REPAIR, buses)
    insert_remaining(problem, neighbours, state, REPAIR, False)
    before, allowed = (
        _placements(state),
        max(LEAST_MOVED, MOST_MOVED_SHARE * len(problem.primaries)),
    )
    for _ in range(TRIES if buses else 0):
        if not 0 < state.counters["unserved"][0] <= allowed:
            break
        copy_plan(state, trial)
        for _ in range(STEPS_PER_TRY // 20):
            take_steps(problem, neighbours, trial, REPAIR, 20, room)
            if trial.counters["unserved"][0] < state.counters["unserved"][0]:
                if _moved(before, trial) <= allowed:
                    copy_plan(trial, state)
                break
    insert_remaining(problem, neighbours, state, REPAIR, True)
    return solution_of(problem, best_buses(state))


def _placements(state: State) -> Array:
    """Each stop's trip and bus. An emptied trip's number may be used again on another bus."""
    trips = state.placements["trip"]
    return np.stack([trips, state.trips["bus"][trips]])


def _moved(before: Array, state: State) -> int:
    return int(np.sum((before[0] != NONE) & (before != _placements(state)).any(axis=0)))
