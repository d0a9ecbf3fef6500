"""Take a bus out of the plan, so that the search has to serve its stops with the others."""

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.changes import begin_step, remove_string
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of, link, retime
from solver.search.unserved import update_unserved


@kernel
def remove_emptiest_bus(problem: Problem, state: State, params: Params) -> None:
    """Remove the one that carries the fewest students."""
    emptiest = 0
    for bus in range(state.counters[0].buses):
        if state.buses[bus].students < state.buses[emptiest].students:
            emptiest = bus
    remove_bus(problem, state, params, emptiest)


@kernel
def remove_bus(problem: Problem, state: State, params: Params, bus: int) -> None:
    """Leave its stops unserved, and give its number to the last bus."""
    counters, head = state.counters[0], head_of(problem, bus)
    begin_step(state)
    while state.trips[head].after != NONE:
        trip = state.trips[head].after
        remove_string(problem, state, trip, 0, state.trips[trip].size)
    update_unserved(state, params)
    counters.buses -= 1
    state.buses[bus].kind = state.buses[counters.buses].kind
    link(problem, state, head, state.trips[head_of(problem, counters.buses)].after)
    retime(problem, state, params, bus)
