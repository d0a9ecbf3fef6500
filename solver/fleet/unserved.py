"""The stops that are on no trip, and what each costs."""

from solver.fleet.state import NONE, State
from solver.fleet.tuning import Tuning
from solver.kernel import below, kernel


@kernel
def penalty(state: State, tuning: Tuning, stop: int) -> float:
    """It grows for as long as the stop is unserved, which is counted only when it is asked for."""
    placement = state.placements[stop]
    steps = 0 if placement.waiting_at == NONE else state.tally[0].step - placement.since
    return float(tuning.first_penalty + placement.penalty + tuning.penalty_growth * steps)


@kernel
def any_unserved(state: State) -> int:
    return int(state.unserved[below(state.random, state.tally[0].unserved)])


@kernel
def list_pool(state: State, tuning: Tuning) -> None:
    """After an accepted step, bring the list of unserved stops into line with the pool."""
    tally = state.tally[0]
    for entry in range(tally.pooled):
        stop = state.pool[entry]
        placement = state.placements[stop]
        if placement.trip == NONE and placement.waiting_at == NONE:
            placement.waiting_at, placement.since = tally.unserved, tally.step - 1
            state.unserved[tally.unserved] = stop
            tally.unserved += 1
        elif placement.trip != NONE and placement.waiting_at != NONE:
            placement.penalty += tuning.penalty_growth * (tally.step - placement.since)
            tally.unserved -= 1
            moved = state.unserved[tally.unserved]
            state.unserved[placement.waiting_at] = moved
            state.placements[moved].waiting_at = placement.waiting_at
            placement.waiting_at = NONE
