"""The search's inner loop."""

import math

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel_entry
from solver.runtime.random import uniform
from solver.search.changes import begin_step, retime_logged, undo_step
from solver.search.neighbors import Neighbors
from solver.search.operators.bus_removal import remove_emptiest_bus
from solver.search.operators.exchange import exchange_trips
from solver.search.operators.recreate import recreate
from solver.search.operators.ruin import ruin
from solver.search.operators.slack_swap import give_slack
from solver.search.operators.tail_swap import are_buses_alike, likely_cuts, try_tail_swap
from solver.search.params import Params
from solver.search.snapshot import keep_as_best
from solver.search.state import NONE, State
from solver.search.unserved import random_unserved_stop, update_unserved


@kernel_entry
def take_steps(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    steps: int,
    enough_buses: int,
) -> None:
    """Improve a plan by search steps, each of which takes some stops off trips and reinserts them.

    A step that costs too much is undone. If `params` lets stops be left off every trip, then
    whenever all are on trips the plan is saved as the best and a bus is taken away. It returns
    early if that plan has `enough_buses` or fewer. In any case, the last plan is saved if it serves
    every stop.
    """
    counters = state.counters[0]
    # Where it matters which bus has a trip, exchanges that can be undone replace the tail swaps.
    exchange_count = 0 if are_buses_alike(problem) else params.tail_swaps
    for steps_left in range(steps, -1, -1):
        can_lose_bus = params.may_leave_unserved and counters.unserved_count == 0
        if can_lose_bus or (steps_left == 0 and counters.unserved_count == 0):
            keep_as_best(problem, state)
        if steps_left == 0 or (can_lose_bus and counters.best_bus_count <= enough_buses):
            return
        if can_lose_bus:
            remove_emptiest_bus(problem, state, params)
            continue

        if counters.unserved_count and uniform(state.random) < params.slack_chance:
            give_slack(problem, state, params, problem.stops[random_unserved_stop(state)].school)
        # The ruin and the exchanges share one loop, so that `recreate` is compiled only once.
        for move_number in range(1 + exchange_count):
            favored_stop, temperature = NONE, params.temperature
            if move_number == 0:
                begin_step(state)
                favored_stop = ruin(problem, neighbors, state, params)
            else:
                first_cut, second_cut = likely_cuts(problem, neighbors, state, params)
                if not exchange_trips(problem, state, params, first_cut, second_cut):
                    continue
                temperature *= 1 if counters.pool_size else params.swap_heat
            retime_logged(problem, state, params)
            allowance = -temperature * math.log(1 - uniform(state.random)) - params.least_gain
            if recreate(problem, neighbors, state, params, favored_stop, allowance):
                update_unserved(state, params)
            else:
                undo_step(problem, state, params)
        for _ in range(params.tail_swaps - exchange_count):
            first_cut, second_cut = likely_cuts(problem, neighbors, state, params)
            if second_cut != NONE:
                try_tail_swap(problem, state, params, first_cut, second_cut)
