"""Take the same students off their bus in the other period too, so that both can move."""

from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.changes import add_to_pool, remove_string
from solver.search.state import NONE, State


@kernel
def pool_stop(problem: Problem, state: State, stop: int) -> None:
    """Put a primary in the pool, taking it off its trip if it has one."""
    number, position = state.placements[stop].trip, 0
    if number == NONE:
        add_to_pool(state, stop)
        return
    while primary_of(problem, state.calls[number, position].stop) != stop:
        position += 1
    remove_string(problem, state, number, position, 1)


@kernel
def pool_twins(problem: Problem, state: State) -> None:
    """Add the whole ring of every stop in the pool to it."""
    entry = 0
    while entry < state.counters[0].pooled:
        twin, entry = problem.twins[state.pool[entry]].next, entry + 1
        if twin != NONE:
            pool_stop(problem, state, twin)
