"""The search's inner loop."""

import math

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel_entry
from solver.runtime.random import uniform
from solver.search.changes import begin_step, retime_logged, undo_step
from solver.search.neighbours import Neighbours
from solver.search.operators.bus_removal import remove_emptiest_bus
from solver.search.operators.recreate import recreate
from solver.search.operators.ruin import ruin
from solver.search.operators.tail_swap import swap_tails
from solver.search.params import Params
from solver.search.snapshot import keep_as_best
from solver.search.state import State
from solver.search.unserved import update_unserved


@kernel_entry
def take_steps(
    problem: Problem,
    neighbours: Neighbours,
    state: State,
    params: Params,
    steps: int,
    enough_buses: int,
) -> None:
    """Ruin and recreate. Whenever every stop is served, keep the plan and try with a bus fewer."""
    counters = state.counters[0]
    for left in range(steps, -1, -1):
        is_complete = params.may_leave_unserved and counters.unserved == 0
        if is_complete or (left == 0 and counters.unserved == 0):
            keep_as_best(problem, state)
        if left == 0 or (is_complete and counters.best_buses <= enough_buses):
            return
        if is_complete:
            remove_emptiest_bus(problem, state, params)
            continue

        begin_step(state)
        favoured = ruin(problem, neighbours, state, params)
        retime_logged(problem, state, params)
        allowance = -params.temperature * math.log(1 - uniform(state.random)) - params.least_gain
        if recreate(problem, neighbours, state, params, favoured, allowance):
            update_unserved(state, params)
        else:
            undo_step(problem, state, params)
        for _ in range(params.tail_swaps):
            swap_tails(problem, neighbours, state, params)
