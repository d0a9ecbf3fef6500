"""The stops that are on no trip, and what each costs."""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.params import Params
from solver.search.state import NONE, State

WEIGHT_POWERS = 0.6, 0.5, 0.6
"""Of a stop's drive from its school, of its students, and of the stops that its school has."""
NEAR_SECONDS = 60.0


def penalty_weights(problem: Problem) -> Array:
    """How hard each stop is likely to be to place, as a factor whose mean is 1.

    In a city there is no time to learn that stop by stop. A far or full stop is worth a near or
    small one's place, and a large school has more stops whose penalties must rise in turn.
    """
    stops, is_lock = problem.stops, problem.stops["lock"] >= 0
    drives = np.maximum(NEAR_SECONDS, np.where(is_lock, stops["service"], stops["from_school"]))
    sizes = np.bincount(stops["school"][problem.primaries])[stops["school"]]
    sizes[is_lock] = sizes.max()  # a shared one has a school to itself
    factors = np.column_stack([drives, np.maximum(1, stops["students"]), sizes])
    weights = np.prod(factors**WEIGHT_POWERS, axis=1)
    return np.asarray(weights / weights.mean())


@kernel
def penalty(state: State, params: Params, stop: int) -> float:
    """What leaving a stop unserved costs. It grows with each step that the stop waits."""
    placement = state.placements[stop]
    steps = 0 if placement.waiting_at == NONE else state.counters[0].step - placement.since
    earned = placement.penalty + params.penalty_growth * steps
    return float(placement.weight * (params.first_penalty + earned))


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
