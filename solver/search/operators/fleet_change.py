"""Give a plan other kinds of bus, so that the search has to serve its stops with those."""

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel_entry
from solver.search.changes import begin_step
from solver.search.operators.bus_removal import remove_bus
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of, link_trips
from solver.search.unserved import update_unserved


@kernel_entry
def change_fleet(problem: Problem, state: State, params: Params, kinds: Array) -> None:
    """Give each bus a new type from `kinds`, and leave with no trip the stops that no longer fit.

    A bus whose type is NONE is removed. Each entry beyond the plan's buses adds an empty bus.
    """
    for bus in range(state.counters[0].bus_count, len(kinds)):
        link_trips(problem, state, head_of(problem, bus), NONE)
    state.counters[0].bus_count = len(kinds)
    for bus in range(len(kinds) - 1, -1, -1):
        if kinds[bus] == NONE:
            remove_bus(problem, state, params, bus)
        else:
            state.buses[bus].kind = kinds[bus]
            begin_step(state)
            remove_late_stops(problem, state, params, bus)
            update_unserved(state, params)
