"""Take the same students off their bus in the other period too, so that both stops can move."""

from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.changes import add_to_pool, remove_string
from solver.search.state import NONE, State


@kernel
def pool_stop(problem: Problem, state: State, stop: int) -> None:
    """Take a stop off its trip, if it has one, and add it to those that this step will insert.

    The stop must be given by its primary approach.
    """
    trip_number, position = state.placements[stop].trip, 0
    if trip_number == NONE:
        add_to_pool(state, stop)
        return
    while primary_of(problem, state.visits[trip_number, position].stop) != stop:
        position += 1
    remove_string(problem, state, trip_number, position, 1)


@kernel
def pool_twins(problem: Problem, state: State) -> None:
    """Remove the stops that have the same students, in the other period, as any removed stop.

    They join the stops that this step will insert, and their own twins are removed in turn.
    """
    entry = 0
    while entry < state.counters[0].pool_size:
        twin = problem.twins[state.pool[entry]].next
        entry += 1
        if twin != NONE:
            pool_stop(problem, state, twin)
