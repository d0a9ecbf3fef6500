"""Make a valid solution of buses that no longer fit their problem, changing as little as it can."""

import numpy as np

from solver.model.arrays import Array
from solver.model.errors import InputError
from solver.problem.arrays import Problem
from solver.problem.kinds import counts_of
from solver.problem.loads import has_room, seats_in, wheelchairs_in
from solver.problem.solution import Solution, StopOrder, solution_of
from solver.problem.twins import without_switches
from solver.runtime.kernel import kernel_entry
from solver.search.changes import add_to_pool, begin_step, insert_stop, open_trip
from solver.search.loop import take_steps
from solver.search.neighbors import Neighbors, neighbors_of
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.operators.recreate import place
from solver.search.operators.twin_removal import pool_stop, pool_twins
from solver.search.params import REPAIR, Params
from solver.search.snapshot import best_buses, load_buses, pack
from solver.search.state import NONE, State, copy_plan, new_state
from solver.search.timing import head_of, retime
from solver.search.unserved import update_unserved

TRIES, STEPS_PER_TRY = 30, 400
MOST_MOVED_SHARE, LEAST_MOVED = 0.015, 3
LOCKED_APART = (
    "No one bus was found that can drive a locked trip and carry its students in the other period "
    "too. Unlock it, or do not require the same bus home."
)


@kernel_entry
def shed(problem: Problem, state: State, params: Params, stop: int) -> None:
    """Take a stop and its twins off their trips, unless it is NONE; then whatever breaks a rule."""
    begin_step(state)
    if stop != NONE:
        pool_stop(problem, state, stop)
        pool_twins(problem, state)
    for bus in range(state.counters[0].buses):
        remove_late_stops(problem, state, params, bus)
    update_unserved(state, params)


@kernel_entry
def insert(
    problem: Problem, neighbors: Neighbors, state: State, params: Params, stops: Array, kind: int
) -> int:
    """Put each of these stops that has no trip at its cheapest place, and count those left over.

    With a `kind`, the first gets a new bus of that kind.
    """
    counters, left = state.counters[0], 0
    for stop in stops:
        if state.placements[stop].trip != NONE:
            continue
        begin_step(state)
        add_to_pool(state, stop)
        if kind != NONE and stop == stops[0]:
            bus, counters.buses = counters.buses, counters.buses + 1
            state.buses[bus].kind, state.trips[head_of(problem, bus)].bus = kind, bus
            trip = open_trip(problem, state, problem.stops[stop].school, head_of(problem, bus))
            insert_stop(problem, state, trip, 0, stop, 0)
            retime(problem, state, params, bus)
        else:
            left += not place(problem, neighbors, state, params, stop, False)
        update_unserved(state, params)
    return left


def repair(
    problem: Problem, buses: list[list[StopOrder]], kinds: Array, rng: np.random.Generator
) -> Solution:
    """`buses` may miss stops and break any rule, as long as each trip fits some kind of bus.

    Before it adds a bus, it tries to make room by moving a very few other stops.
    """
    neighbors, room = neighbors_of(problem), len(buses) + len(problem.stops)
    state, trial = (new_state(problem, neighbors, room, rng) for _ in range(2))
    buses = without_switches(problem, buses) if problem.forbids_switches else buses
    load_and_fill(problem, neighbors, state, buses, kinds)
    # Only where it is required is the same bus a reason to move a stop that has a place.
    loose = problem._replace(has_twins=problem.forbids_switches)
    before, allowed = (
        _placements(state),
        max(LEAST_MOVED, MOST_MOVED_SHARE * len(problem.primaries)),
    )
    for _ in range(TRIES if buses else 0):
        if not 0 < state.counters["unserved"][0] <= allowed:
            break
        copy_plan(state, trial)
        for _ in range(STEPS_PER_TRY // 20):
            take_steps(loose, neighbors, trial, REPAIR, 20, room)
            if trial.counters["unserved"][0] < state.counters["unserved"][0]:
                if _moved(before, trial) <= allowed:
                    copy_plan(trial, state)
                break
    _add_buses(problem, neighbors, state)
    pack(problem, state)
    return solution_of(problem, best_buses(state))


def load_and_fill(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    buses: list[list[StopOrder]],
    kinds: Array,
) -> None:
    """Give a new state as much of a plan as is valid, and place what else there is room for."""
    load_buses(problem, state, REPAIR, buses, kinds)
    shed(problem, state, REPAIR, NONE)
    insert(problem, neighbors, state, REPAIR, _without_trips(problem, state), NONE)


def _without_trips(problem: Problem, state: State) -> Array:
    """Those with wheelchairs come first, while the buses with lifts still have time."""
    stops = problem.primaries[state.placements["trip"][problem.primaries] == NONE]
    is_seated = wheelchairs_in(problem.stops["load"][stops]) == 0
    return np.asarray(stops[np.argsort(is_seated, kind="stable")])


def _add_buses(problem: Problem, neighbors: Neighbors, state: State) -> None:
    """Serve every stop. Where none may switch buses, its twins come along to a bus with room."""
    is_first_pass = True
    while len(waiting := _without_trips(problem, state)):
        for stop in waiting.tolist():
            ring = np.array([stop])
            if not insert(problem, neighbors, state, REPAIR, ring, NONE):
                continue
            if problem.forbids_switches:
                ring = np.array(_ring(problem, stop))
                shed(problem, state, REPAIR, stop)
                if is_first_pass and not insert(problem, neighbors, state, REPAIR, ring, NONE):
                    continue
                shed(problem, state, REPAIR, stop)
            kind = _kind_for(problem, state, ring)
            if kind == NONE or insert(problem, neighbors, state, REPAIR, ring, kind):
                raise InputError(LOCKED_APART)
        is_first_pass = False


def _ring(problem: Problem, stop: int) -> list[int]:
    ring = [stop]
    while (twin := int(problem.twins["next"][ring[-1]])) not in (NONE, stop):
        ring.append(twin)
    return ring


def _kind_for(problem: Problem, state: State, stops: Array) -> int:
    """For a new bus: one that the district has, then the fewest lifts, then the most seats."""
    kinds, buses = problem.kinds, state.counters["buses"][0]
    room = kinds["capacity"]
    is_too_small = ~has_room(room[:, None], problem.stops["load"][stops]).all(axis=1)
    is_lacking = counts_of(kinds, state.buses["kind"][:buses]) >= kinds["count"]
    best = np.lexsort((-seats_in(room), wheelchairs_in(room) > 0, is_lacking, is_too_small))[0]
    return NONE if is_too_small[best] or buses == len(state.buses) else int(best)


def _placements(state: State) -> Array:
    """Each stop's trip and bus. An emptied trip's number may be used again on another bus."""
    trips = state.placements["trip"]
    return np.stack([trips, state.trips["bus"][trips]])


def _moved(before: Array, state: State) -> int:
    return int(np.sum((before[0] != NONE) & (before != _placements(state)).any(axis=0)))
