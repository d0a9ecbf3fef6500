"""The move that changes a school's bells."""

import numpy as np

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.random import below
from solver.search.changes import begin_step, log_change, set_shift
from solver.search.measuring import measure_trip
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.unserved import update_unserved


@kernel
def shift_bells(problem: Problem, state: State, params: Params, number: int, shift: int) -> None:
    """Move a school's bells, and pool whatever stops then keep its buses from being in time."""
    counters = state.counters[0]
    counters.shifted, counters.old_shift = number, problem.schools[number].shift
    set_shift(problem, state, number, shift)
    for own in np.int32(number), problem.schools[number].twin:
        if own == NONE:
            break
        school = problem.schools[own]
        for trip in range(school.group_first, state.slots[school.leader]):
            if state.trips[trip].size:
                log_change(state, trip)
                measure_trip(problem, state, trip)
    for entry in range(counters.logged_buses):
        remove_late_stops(problem, state, params, state.logged_buses[entry])


@kernel
def try_shift(problem: Problem, state: State, params: Params, number: int) -> int:
    """Move a school's bells at random, and return the school; or NONE if that is not allowed.

    If no more schools may move, it puts some other school's bells back instead.
    """
    school, random = problem.schools[number], state.random
    shift = school.shift + 2 * below(random, 2) - 1
    if school.shift == 0 or below(random, 4) == 0:
        shift = school.least_shift + below(random, school.most_shift - school.least_shift + 1)
    if school.shift == 0 and state.counters[0].moved >= params.most_moved:
        number, shift = below(random, len(problem.schools)), 0
        school = problem.schools[number]
    if shift == school.shift or not school.least_shift <= shift <= school.most_shift:
        return NONE
    state.counters[0].old_cost += params.move_cost * ((school.shift != 0) - (shift != 0))
    shift_bells(problem, state, params, number, shift)
    return number


@kernel_entry
def reset_shift(problem: Problem, state: State, params: Params, number: int) -> None:
    """Put a school's bells back where they were, and leave unserved what no longer fits."""
    begin_step(state)
    shift_bells(problem, state, params, number, 0)
    update_unserved(state, params)
