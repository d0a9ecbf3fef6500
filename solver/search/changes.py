"""The basic changes to a plan. Each is logged, so that a rejected step can be undone."""

from solver.model.groups import MOST_SCHOOLS
from solver.problem.arithmetic import primary_of
from solver.problem.arrays import FORBIDDEN_SWITCH_SECONDS, SHIFT_SECONDS, Problem
from solver.runtime.kernel import kernel, kernel_inline
from solver.search.measuring import measure_trip
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import switches_at_stop
from solver.search.timing import link_trips, retime_bus


@kernel
def begin_step(state: State) -> None:
    """Start a search step, which is one tentative change to the plan that can be undone.

    It clears the undo log, and the list of stops that are waiting to be put back on trips.
    """
    counters = state.counters[0]
    counters.step += 1
    counters.pool_size = counters.gap_search_count = 0
    counters.logged_trip_count = counters.logged_bus_count = 0
    counters.old_cost = 0.0
    counters.shifted_school = NONE
    counters.old_switching_students = counters.switching_students
    counters.switch_limit = FORBIDDEN_SWITCH_SECONDS / 4


@kernel_inline
def log_trip(state: State, trip_number: int) -> None:
    """Copy a trip into the undo log, so that the search's current change can be taken back.

    It does nothing if the trip is NONE, or was already copied during this change.
    """
    counters = state.counters[0]
    if trip_number == NONE or state.trips[trip_number].logged_step == counters.step:
        return
    trip, entry = state.trips[trip_number], counters.logged_trip_count
    trip.logged_step = counters.step
    state.logged_trip_numbers[entry], state.logged_trips[entry] = trip_number, trip
    for position in range(trip.size):
        state.logged_visits[entry, position] = state.visits[trip_number, position]
    for member in range(MOST_SCHOOLS if trip.school_order else 0):
        state.logged_members[entry, member] = state.members[trip_number, member]
    counters.logged_trip_count += 1


@kernel_inline
def log_change(state: State, trip_number: int) -> None:
    """Save a trip and its bus's cost in the undo log, before the search changes the trip.

    For a trip that several schools may share, the bus's previous trip is saved too, since the empty
    drive between the two may change.
    """
    trip = state.trips[trip_number]
    log_trip(state, trip_number)
    log_bus(state, trip.bus)
    if trip.school_order:  # Its first school may change, and with it the deadhead before it.
        log_trip(state, trip.before)


@kernel
def log_bus(state: State, bus_number: int) -> None:
    """Note in the undo log that the search's current step changes a bus, and its old cost."""
    counters, bus = state.counters[0], state.buses[bus_number]
    if bus.logged_step != counters.step:
        bus.logged_step = counters.step
        state.logged_buses[counters.logged_bus_count] = bus_number
        counters.logged_bus_count += 1
        counters.old_cost += bus.cost


@kernel
def add_to_pool(state: State, stop: int) -> None:
    """Add a stop to the pool: the stops that the current search step will try to put on trips.

    It does nothing if the stop is there already.
    """
    counters, placement = state.counters[0], state.placements[stop]
    if placement.pooled_step != counters.step:
        placement.pooled_step, placement.trip = counters.step, NONE
        state.pool[counters.pool_size] = stop
        counters.pool_size += 1


@kernel
def remove_string(
    problem: Problem, state: State, trip_number: int, first_position: int, length: int
) -> None:
    """Take `length` consecutive stops off a trip, and queue them to be put on trips again.

    A trip that is left empty is taken off its bus.
    """
    trip = state.trips[trip_number]
    log_change(state, trip_number)
    for position in range(first_position, first_position + length):
        stop = primary_of(problem, state.visits[trip_number, position].stop)
        if problem.has_twins:
            state.counters[0].switching_students -= switches_at_stop(problem, state, stop, trip.bus)
        add_to_pool(state, stop)
    trip.size -= length
    for position in range(first_position, trip.size):
        state.visits[trip_number, position] = state.visits[trip_number, position + length]
    measure_trip(problem, state, trip_number)
    if trip.size == 0:
        log_trip(state, trip.before)
        log_trip(state, trip.after)
        link_trips(problem, state, trip.before, trip.after)


@kernel
def open_trip(problem: Problem, state: State, school: int, earlier_trip: int) -> int:
    """Put an empty trip for a school on a bus, right after `earlier_trip`. Return its number."""
    trip_number, leader = problem.schools[school].group_first, problem.schools[school].leader
    while state.trips[trip_number].size:
        trip_number += 1
    state.trip_number_ends[leader] = max(state.trip_number_ends[leader], trip_number + 1)
    later_trip = state.trips[earlier_trip].after
    log_trip(state, earlier_trip)
    log_trip(state, trip_number)
    log_trip(state, later_trip)
    state.trips[trip_number].bus = state.trips[earlier_trip].bus
    state.trips[trip_number].school = school
    link_trips(problem, state, earlier_trip, trip_number)
    link_trips(problem, state, trip_number, later_trip)
    return int(trip_number)


@kernel
def insert_stop(
    problem: Problem, state: State, trip_number: int, position: int, stop: int, school_order: int
) -> None:
    """Put a stop on a trip at this position. The caller must then update the bus's times.

    For a trip that serves several schools, `school_order` is the order in which it visits them,
    packed in one integer. A school that is missing from that order comes last.
    """
    trip = state.trips[trip_number]
    log_change(state, trip_number)
    for later_position in range(trip.size, position, -1):
        state.visits[trip_number, later_position] = state.visits[trip_number, later_position - 1]
    assign_stop(problem, state, trip_number, position, stop)
    trip.school_order = school_order
    measure_trip(problem, state, trip_number)


@kernel_inline
def assign_stop(problem: Problem, state: State, trip_number: int, position: int, stop: int) -> None:
    """Write a stop into a free position in a trip's list of stops, and record its new trip.

    The trip's times and student count are out of date until `measure_trip` is called.
    """
    trip = state.trips[trip_number]
    state.visits[trip_number, position].stop = stop
    state.placements[primary_of(problem, stop)].trip = trip_number
    if problem.has_twins:
        state.counters[0].switching_students += switches_at_stop(
            problem, state, primary_of(problem, stop), trip.bus
        )
    trip.size += 1


@kernel
def set_shift(problem: Problem, state: State, school_number: int, shift: int) -> None:
    """Move a school's morning and afternoon bells to `shift` units from their original times.

    A unit is `SHIFT_SECONDS` long. This changes when the school's trips may start, but does not
    update the trips' own times.
    """
    was_moved = problem.schools[school_number].shift != 0
    state.counters[0].moved_school_count += (shift != 0) - was_moved
    entry = school_number
    while entry != NONE:
        school = problem.schools[entry]
        direction = 1 - 2 * school.morning  # A morning's time runs backward.
        moved_seconds = SHIFT_SECONDS * (shift - school.shift) * direction
        school.opens += moved_seconds
        school.closes += moved_seconds
        school.shift = shift
        entry = NONE if school.twin == school_number else school.twin


@kernel
def retime_logged(problem: Problem, state: State, params: Params) -> None:
    """Update the times and cost of every bus that the search's current step has changed."""
    for entry in range(state.counters[0].logged_bus_count):
        retime_bus(problem, state, params, state.logged_buses[entry])


@kernel
def undo_step(problem: Problem, state: State, params: Params) -> None:
    """Take back the search's latest tentative change to the plan, using the undo log."""
    counters = state.counters[0]
    counters.switching_students = counters.old_switching_students
    if counters.shifted_school != NONE:
        set_shift(problem, state, counters.shifted_school, counters.old_shift)
    for entry in range(counters.pool_size):
        state.placements[state.pool[entry]].trip = NONE
    for entry in range(counters.logged_trip_count):
        trip_number = state.logged_trip_numbers[entry]
        state.trips[trip_number] = state.logged_trips[entry]
        for position in range(state.trips[trip_number].size):
            state.visits[trip_number, position] = state.logged_visits[entry, position]
            stop = primary_of(problem, state.visits[trip_number, position].stop)
            state.placements[stop].trip = trip_number
        for member in range(MOST_SCHOOLS if state.trips[trip_number].school_order else 0):
            state.members[trip_number, member] = state.logged_members[entry, member]
    retime_logged(problem, state, params)
