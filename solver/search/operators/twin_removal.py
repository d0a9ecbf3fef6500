"""Take the same students off their bus in the other period too, so that both stops can move."""

from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.changes import add_to_pool, remove_string
from solver.search.state import NONE, State


@kernel
def pool_stop(problem: Problem, state: State, stop: int) -> None:
    """Take a stop off its trip, if it has one, and queue it for the search to insert again.

    A stop that a bus can reach from either direction has two stop numbers. `stop` must be the main
    one, as given by `primary_of`.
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
    """For each stop queued for insertion, also remove its students' stop in the other half-day.

    Those join the queue and are treated likewise, so that students' morning and afternoon stops can
    move to a new bus together.
    """
    entry = 0
    while entry < state.counters[0].pool_size:
        twin = problem.twins[state.pool[entry]].next
        entry += 1
        if twin != NONE:
            pool_stop(problem, state, twin)
