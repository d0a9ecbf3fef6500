"""Changes to a plan, each logged so that a rejected step can be undone."""

import numpy as np

from solver.model.groups import MOST_SCHOOLS
from solver.problem.arithmetic import primary_of
from solver.problem.arrays import FORBIDDEN, SHIFT_SECONDS, Problem
from solver.runtime.kernel import kernel, kernel_inline
from solver.search.measuring import measure_trip
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import switching
from solver.search.timing import link, retime


@kernel
def begin_step(state: State) -> None:
    """Empty the pool and the undo log."""
    counters = state.counters[0]
    counters.step += 1
    counters.pooled = counters.logged_trips = counters.logged_buses = counters.gap_searches = 0
    counters.old_cost, counters.shifted = 0.0, NONE
    counters.old_switched, counters.switch_limit = counters.switched, FORBIDDEN / 4


@kernel_inline
def log_trip(state: State, number: int) -> None:
    """Save a trip in the undo log, the first time that this step changes it."""
    counters = state.counters[0]
    if number == NONE or state.trips[number].logged == counters.step:
        return
    trip, entry = state.trips[number], counters.logged_trips
    trip.logged = counters.step
    state.logged_numbers[entry], state.logged_trips[entry] = number, trip
    for at in range(trip.size):
        state.logged_calls[entry, at] = state.calls[number, at]
    for member in range(MOST_SCHOOLS if trip.turns else 0):
        state.logged_members[entry, member] = state.members[number, member]
    counters.logged_trips += 1


@kernel_inline
def log_change(state: State, number: int) -> None:
    """Log a trip whose stops or times will change, its bus, and any trip that must know of that."""
    trip = state.trips[number]
    log_trip(state, number)
    log_bus(state, trip.bus)
    if trip.turns:  # its first school may change
        log_trip(state, trip.before)


@kernel
def log_bus(state: State, number: int) -> None:
    """Note that this step changes a bus, and what the bus cost before."""
    counters, bus = state.counters[0], state.buses[number]
    if bus.logged != counters.step:
        bus.logged = counters.step
        state.logged_buses[counters.logged_buses] = number
        counters.logged_buses += 1
        counters.old_cost += bus.cost


@kernel
def add_to_pool(state: State, stop: int) -> None:
    """Put a stop among those that this step will try to insert."""
    counters, placement = state.counters[0], state.placements[stop]
    if placement.pooled != counters.step:
        placement.pooled, placement.trip = counters.step, NONE
        state.pool[counters.pooled] = stop
        counters.pooled += 1


@kernel
def remove_string(problem: Problem, state: State, number: int, first: int, length: int) -> None:
    """Move consecutive stops of a trip to the pool. An emptied trip leaves its bus."""
    trip = state.trips[number]
    log_change(state, number)
    for at in range(first, first + length):
        stop = primary_of(problem, state.calls[number, at].stop)
        if problem.has_twins:
            state.counters[0].switched -= switching(problem, state, stop, trip.bus)
        add_to_pool(state, stop)
    trip.size -= length
    for at in range(first, trip.size):
        state.calls[number, at] = state.calls[number, at + length]
    measure_trip(problem, state, number)
    if trip.size == 0:
        log_trip(state, trip.before)
        log_trip(state, trip.after)
        link(problem, state, trip.before, trip.after)


@kernel
def open_trip(problem: Problem, state: State, school: int, earlier: int) -> int:
    """Put an empty trip on a bus, after another, and return its number."""
    number, leader = problem.schools[school].group_first, problem.schools[school].leader
    while state.trips[number].size:
        number += 1
    state.slots[leader] = max(state.slots[leader], number + 1)
    later = state.trips[earlier].after
    log_trip(state, earlier)
    log_trip(state, number)
    log_trip(state, later)
    state.trips[number].bus, state.trips[number].school = state.trips[earlier].bus, school
    link(problem, state, earlier, number)
    link(problem, state, number, later)
    return int(number)


@kernel
def insert_stop(
    problem: Problem, state: State, number: int, position: int, stop: int, turns: int
) -> None:
    """Put a stop on a trip at this position. Its bus must be retimed afterwards.

    In a group, the trip's schools take these turns. One that they lack comes last.
    """
    trip = state.trips[number]
    log_change(state, number)
    for at in range(trip.size, position, -1):
        state.calls[number, at] = state.calls[number, at - 1]
    assign_stop(problem, state, number, position, stop)
    trip.turns = turns
    measure_trip(problem, state, number)


@kernel_inline
def assign_stop(problem: Problem, state: State, number: int, position: int, stop: int) -> None:
    """Write a stop into a free position of a trip, which must be measured afterwards."""
    trip = state.trips[number]
    state.calls[number, position].stop = stop
    state.placements[primary_of(problem, stop)].trip = number
    if problem.has_twins:
        state.counters[0].switched += switching(problem, state, primary_of(problem, stop), trip.bus)
    trip.size += 1


@kernel
def set_shift(problem: Problem, state: State, number: int, shift: int) -> None:
    """Move a school's windows, in both periods, to this many steps from its own bells."""
    state.counters[0].moved += (shift != 0) - (problem.schools[number].shift != 0)
    for own in np.int32(number), problem.schools[number].twin:
        if own != NONE:
            school = problem.schools[own]
            moved = SHIFT_SECONDS * (shift - school.shift) * (1 - 2 * school.morning)
            school.opens += moved
            school.closes += moved
            school.shift = shift


@kernel
def retime_logged(problem: Problem, state: State, params: Params) -> None:
    """Retime every bus that this step has changed."""
    for entry in range(state.counters[0].logged_buses):
        retime(problem, state, params, state.logged_buses[entry])


@kernel
def undo_step(problem: Problem, state: State, params: Params) -> None:
    """Put the plan back as it was when the step began."""
    counters = state.counters[0]
    counters.switched = counters.old_switched
    if counters.shifted != NONE:
        set_shift(problem, state, counters.shifted, counters.old_shift)
    for entry in range(counters.pooled):
        state.placements[state.pool[entry]].trip = NONE
    for entry in range(counters.logged_trips):
        number = state.logged_numbers[entry]
        state.trips[number] = state.logged_trips[entry]
        for at in range(state.trips[number].size):
            state.calls[number, at] = state.logged_calls[entry, at]
            state.placements[primary_of(problem, state.calls[number, at].stop)].trip = number
        for member in range(MOST_SCHOOLS if state.trips[number].turns else 0):
            state.members[number, member] = state.logged_members[entry, member]
    retime_logged(problem, state, params)
