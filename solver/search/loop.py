"""The search's inner loop."""

import math

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel_entry
from solver.runtime.random import uniform
from solver.search.changes import begin_step, retime_logged, undo_step
from solver.search.neighbors import Neighbors
from solver.search.operators.bus_removal import remove_emptiest_bus
from solver.search.operators.exchange import exchange
from solver.search.operators.recreate import recreate
from solver.search.operators.ruin import ruin
from solver.search.operators.slack_swap import give_slack
from solver.search.operators.tail_swap import are_alike, likely_cuts, swap_tails
from solver.search.params import Params
from solver.search.snapshot import keep_as_best
from solver.search.state import NONE, State
from solver.search.unserved import any_unserved, update_unserved


@kernel_entry
def take_steps(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    steps: int,
    enough_buses: int,
) -> None:
    """Ruin and recreate. Whenever every stop is served, keep the plan and try with a bus fewer."""
    counters, exchanges = state.counters[0], 0 if are_alike(problem) else params.tail_swaps
    for left in range(steps, -1, -1):
        is_complete = params.may_leave_unserved and counters.unserved == 0
        if is_complete or (left == 0 and counters.unserved == 0):
            keep_as_best(problem, state)
        if left == 0 or (is_complete and counters.best_buses <= enough_buses):
            return
        if is_complete:
            remove_emptiest_bus(problem, state, params)
            continue

        if counters.unserved and uniform(state.random) < params.slack_chance:
            give_slack(problem, state, params, problem.stops[any_unserved(state)].school)
        for turn in range(1 + exchanges):  # one loop, so that recreate is compiled once
            favored, heat = NONE, params.temperature
            if turn == 0:
                begin_step(state)
                favored = ruin(problem, neighbors, state, params)
            else:
                first, second = likely_cuts(problem, neighbors, state, params)
                if not exchange(problem, state, params, first, second):
                    continue
                heat *= 1 if counters.pooled else params.swap_heat
            retime_logged(problem, state, params)
            allowance = -heat * math.log(1 - uniform(state.random)) - params.least_gain
            if recreate(problem, neighbors, state, params, favored, allowance):
                update_unserved(state, params)
            else:
                undo_step(problem, state, params)
        for _ in range(params.tail_swaps - exchanges):
            first, second = likely_cuts(problem, neighbors, state, params)
            if second != NONE:
                swap_tails(problem, state, params, first, second)
