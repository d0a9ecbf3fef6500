"""Make a valid draft of buses that no longer fit their problem, changing as little as it can."""

import numpy as np

from solver.fleet.editing import add_to_pool, begin_step, insert_stop, open_trip
from solver.fleet.lateness import shed_stops
from solver.fleet.layout import Layout, layout_of
from solver.fleet.recreate import cheapest_gap, cheapest_place
from solver.fleet.snapshot import best_buses, keep_as_best, load_buses
from solver.fleet.state import NONE, State, copy_plan, new_state
from solver.fleet.steps import take_steps
from solver.fleet.timing import head_of, retime
from solver.fleet.tuning import MENDING, Tuning
from solver.fleet.unserved import list_pool
from solver.kernel import Array, kernel_entry
from solver.outbound.draft import Draft, StopOrder, draft_of
from solver.outbound.problem import Problem

TRIES, STEPS_A_TRY = 30, 400
MOST_MOVED_SHARE, LEAST_MOVED = 0.015, 3


@kernel_entry
def place_the_rest(
    problem: Problem, layout: Layout, state: State, tuning: Tuning, add_buses: bool
) -> None:
    """Shed what breaks a rule, then put each stop that has no trip at its cheapest place."""
    tally = state.tally[0]
    begin_step(state)
    for bus in range(tally.buses):
        shed_stops(problem, state, tuning, bus)
    for stop in range(len(problem.stops)):
        if state.placements[stop].trip != NONE:
            continue
        add_to_pool(state, stop)
        number, position = cheapest_place(problem, layout, state, tuning, stop)
        if number == NONE:
            earlier = cheapest_gap(problem, state, tuning, stop)
            if earlier == NONE and add_buses:
                earlier, tally.buses = head_of(problem, tally.buses), tally.buses + 1
                retime(problem, state, tuning, tally.buses - 1)
            if earlier == NONE:
                continue
            number, position = open_trip(problem, state, problem.stops[stop].school, earlier), 0
        insert_stop(problem, state, number, position, stop)
        retime(problem, state, tuning, state.trips[number].bus)
    list_pool(state, tuning)
    if tally.unserved == 0:
        keep_as_best(problem, state)


def mend(problem: Problem, buses: list[list[StopOrder]], rng: np.random.Generator) -> Draft:
    """`buses` may miss stops and break any rule but the seats.

    Before it adds a bus, it tries to make room by moving a very few other stops.
    """
    layout, room = layout_of(problem), len(buses) + len(problem.stops)
    state, trial = (new_state(problem, layout, room, rng) for _ in range(2))
    state.tally["buses"] = len(buses)
    load_buses(problem, state, MENDING, buses)
    place_the_rest(problem, layout, state, MENDING, False)
    before, allowed = (
        _seats(state),
        max(LEAST_MOVED, MOST_MOVED_SHARE * len(problem.stops)),
    )
    for _ in range(TRIES if buses else 0):
        if not 0 < state.tally["unserved"][0] <= allowed:
            break
        copy_plan(state, trial)
        for _ in range(STEPS_A_TRY // 20):
            take_steps(problem, layout, trial, MENDING, 20, room)
            if trial.tally["unserved"][0] < state.tally["unserved"][0]:
                if _moved(before, trial) <= allowed:
                    copy_plan(trial, state)
                break
    place_the_rest(problem, layout, state, MENDING, True)
    return draft_of(problem, best_buses(state))


def _seats(state: State) -> Array:
    """Each stop's trip and bus. An emptied trip's number may be used again on another bus."""
    trips = state.placements["trip"]
    return np.stack([trips, state.trips["bus"][trips]])


def _moved(before: Array, state: State) -> int:
    return int(np.sum((before[0] != NONE) & (before != _seats(state)).any(axis=0)))
