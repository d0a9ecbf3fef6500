"""The move that changes a school's bell times.

A school's *shift* is how many steps of `SHIFT_SECONDS` its bells are from their original times.
"""

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.random import random_below
from solver.search.changes import begin_step, log_change, set_shift
from solver.search.measuring import measure_trip
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.unserved import update_unserved


@kernel
def shift_bells(
    problem: Problem, state: State, params: Params, school_number: int, shift: int
) -> None:
    """Move a school's morning and afternoon bells to `shift` units from their original times.

    A unit is `SHIFT_SECONDS` long. Stops that then make a bus late are taken off their trips, to be
    inserted again.
    """
    counters = state.counters[0]
    counters.shifted_school = school_number
    counters.old_shift = problem.schools[school_number].shift
    set_shift(problem, state, school_number, shift)
    school_entry = school_number
    while school_entry != NONE:
        school = problem.schools[school_entry]
        school_entry = NONE if school.twin == school_number else school.twin
        for trip_number in range(school.group_first, state.trip_number_ends[school.leader]):
            if state.trips[trip_number].size:
                log_change(state, trip_number)
                measure_trip(problem, state, trip_number)
    for entry in range(counters.logged_bus_count):
        remove_late_stops(problem, state, params, state.logged_buses[entry])


@kernel
def try_shift(problem: Problem, state: State, params: Params, school_number: int) -> int:
    """Change a school's bell times at random. Return the school that moved, or NONE if none did.

    If this school has not moved yet and no more schools may, it tries to put a random school's
    bells back instead.
    """
    school, random = problem.schools[school_number], state.random
    shift = school.shift + 2 * random_below(random, 2) - 1  # one step earlier or later
    if school.shift == 0 or random_below(random, 4) == 0:
        shift = school.least_shift + random_below(
            random, school.most_shift - school.least_shift + 1
        )
    if school.shift == 0 and state.counters[0].moved_school_count >= params.most_moved:
        school_number, shift = random_below(random, len(problem.schools)), 0
        school = problem.schools[school_number]
    if shift == school.shift or not school.least_shift <= shift <= school.most_shift:
        return NONE
    schools_put_back = (school.shift != 0) - (shift != 0)  # -1 if this one is newly moved
    state.counters[0].old_cost += params.move_cost * schools_put_back
    shift_bells(problem, state, params, school_number, shift)
    return school_number


@kernel_entry
def restore_bells(problem: Problem, state: State, params: Params, school_number: int) -> None:
    """Restore a school's original bell times. Stops that no longer fit are left with no trip."""
    begin_step(state)
    shift_bells(problem, state, params, school_number, 0)
    update_unserved(state, params)
