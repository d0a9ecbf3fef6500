"""The stops that are on no trip, and what each costs."""

from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.params import Params
from solver.search.state import NONE, State


@kernel
def penalty(state: State, params: Params, stop: int) -> float:
    """What leaving a stop unserved costs. It grows with each step that the stop waits."""
    placement = state.placements[stop]
    steps = 0 if placement.waiting_at == NONE else state.counters[0].step - placement.since
    return float(params.first_penalty + placement.penalty + params.penalty_growth * steps)


@kernel
def any_unserved(state: State) -> int:
    """One of the unserved stops, at random."""
    return int(state.unserved[below(state.random, state.counters[0].unserved)])


@kernel
def update_unserved(state: State, params: Params) -> None:
    """After an accepted step, bring the list of unserved stops into line with the pool."""
    counters = state.counters[0]
    for entry in range(counters.pooled):
        stop = state.pool[entry]
        placement = state.placements[stop]
        if placement.trip == NONE and placement.waiting_at == NONE:
            placement.waiting_at, placement.since = counters.unserved, counters.step - 1
            state.unserved[counters.unserved] = stop
            counters.unserved += 1
        elif placement.trip != NONE and placement.waiting_at != NONE:
            placement.penalty += params.penalty_growth * (counters.step - placement.since)
            counters.unserved -= 1
            moved = state.unserved[counters.unserved]
            state.unserved[placement.waiting_at] = moved
            state.placements[moved].waiting_at = placement.waiting_at
            placement.waiting_at = NONE
