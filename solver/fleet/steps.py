"""The search's inner loop."""

import math

from solver.fleet.editing import begin_step, remove_string, retime_logged, undo_step
from solver.fleet.layout import Layout
from solver.fleet.recreate import recreate
from solver.fleet.ruin import ruin
from solver.fleet.snapshot import keep_as_best
from solver.fleet.state import NONE, State
from solver.fleet.tails import swap_tails
from solver.fleet.timing import head_of, link, retime
from solver.fleet.tuning import Tuning
from solver.fleet.unserved import list_pool
from solver.kernel import kernel, kernel_entry, uniform
from solver.outbound.problem import Problem


@kernel
def retire_emptiest_bus(problem: Problem, state: State, tuning: Tuning) -> None:
    """Leave its stops unserved, and give its number to the last bus."""
    tally, emptiest = state.tally[0], 0
    for bus in range(tally.buses):
        if state.buses[bus].load < state.buses[emptiest].load:
            emptiest = bus
    begin_step(state)
    head = head_of(problem, emptiest)
    while state.trips[head].after != NONE:
        trip = state.trips[head].after
        remove_string(problem, state, trip, 0, state.trips[trip].size)
    list_pool(state, tuning)
    tally.buses -= 1
    link(problem, state, head, state.trips[head_of(problem, tally.buses)].after)
    retime(problem, state, tuning, emptiest)


@kernel_entry
def take_steps(
    problem: Problem, layout: Layout, state: State, tuning: Tuning, steps: int, enough_buses: int
) -> None:
    """Ruin and recreate. Whenever every stop is served, keep the plan and try with a bus fewer."""
    tally = state.tally[0]
    for left in range(steps, -1, -1):
        shrinking = tuning.may_leave_unserved and tally.unserved == 0
        if shrinking or (left == 0 and tally.unserved == 0):
            keep_as_best(problem, state)
        if left == 0 or (shrinking and tally.best_buses <= enough_buses):
            return
        if shrinking:
            retire_emptiest_bus(problem, state, tuning)
            continue

        begin_step(state)
        favoured = ruin(problem, layout, state, tuning)
        retime_logged(problem, state, tuning)
        allowance = -tuning.temperature * math.log(1 - uniform(state.random)) - tuning.least_gain
        if recreate(problem, layout, state, tuning, favoured, allowance):
            list_pool(state, tuning)
        else:
            undo_step(problem, state, tuning)
        for _ in range(tuning.tail_swaps):
            swap_tails(problem, layout, state, tuning)
