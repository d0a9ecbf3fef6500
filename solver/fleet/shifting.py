"""The move that changes a school's bells."""

import numpy as np

from solver.fleet.editing import begin_step, log_bus, set_shift
from solver.fleet.lateness import shed_stops
from solver.fleet.state import NONE, State
from solver.fleet.tuning import Tuning
from solver.fleet.unserved import list_pool
from solver.kernel import below, kernel, kernel_entry
from solver.outbound.problem import Problem


@kernel
def shift_bells(problem: Problem, state: State, tuning: Tuning, number: int, shift: int) -> None:
    """Move a school's bells, and pool whatever stops then keep its buses from being in time."""
    tally = state.tally[0]
    tally.shifted, tally.old_shift = number, problem.schools[number].shift
    set_shift(problem, state, number, shift)
    for own in np.int32(number), problem.schools[number].twin:
        if own == NONE:
            break
        for trip in range(problem.schools[own].first, state.slots[own]):
            if state.trips[trip].size:
                log_bus(state, state.trips[trip].bus)
    for entry in range(tally.logged_buses):
        shed_stops(problem, state, tuning, state.logged_buses[entry])


@kernel
def try_shift(problem: Problem, state: State, tuning: Tuning, number: int) -> bool:
    """One step either way three times in four, and otherwise a jump; False if it is not allowed."""
    school, random = problem.schools[number], state.random
    shift = school.shift + 2 * below(random, 2) - 1
    if below(random, 4) == 0:
        shift = school.least_shift + below(random, school.most_shift - school.least_shift + 1)
    at_cap = school.shift == 0 and state.tally[0].moved >= tuning.most_moved
    if at_cap or shift == school.shift or not school.least_shift <= shift <= school.most_shift:
        return False
    state.tally[0].old_cost += tuning.move_cost * ((school.shift != 0) - (shift != 0))
    shift_bells(problem, state, tuning, number, shift)
    return True


@kernel_entry
def put_bells_back(problem: Problem, state: State, tuning: Tuning, number: int) -> None:
    """Whatever no longer fits is left unserved."""
    begin_step(state)
    shift_bells(problem, state, tuning, number, 0)
    list_pool(state, tuning)
