"""The stops that are on no trip, and the penalty that each of them costs."""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import random_below
from solver.search.params import Params
from solver.search.state import NONE, State

WEIGHT_POWERS = 0.6, 0.5, 0.6
"""The exponents of a stop's drive from its school, its students, and its school's stop count."""
NEAR_SECONDS = 60.0
"""A drive from school that is shorter than this counts as this long."""


def penalty_weights(problem: Problem) -> Array:
    """Estimate how hard each stop is to fit on a trip, as a weight with a mean of 1.

    The weight multiplies the search's penalty for leaving that stop off every trip, so that hard
    stops get priority from the start. A large district's search has no time to find them by trial.
    The weight is higher for a stop that is far from school, has many students, or belongs to a
    school with many stops.
    """
    stops = problem.stops
    is_locked_trip = stops["lock"] >= 0
    drives = np.where(is_locked_trip, stops["service"], stops["from_school"])
    school_sizes = np.bincount(stops["school"][problem.primaries])[stops["school"]]
    # A locked trip that is shared has a school to itself, whose size would say nothing.
    school_sizes[is_locked_trip] = school_sizes.max()
    factors = np.column_stack(
        [np.maximum(NEAR_SECONDS, drives), np.maximum(1, stops["students"]), school_sizes]
    )
    weights = np.prod(factors**WEIGHT_POWERS, axis=1)
    return np.asarray(weights / weights.mean())


@kernel
def penalty(state: State, params: Params, stop: int) -> float:
    """Return what the search charges for leaving a stop off every trip.

    It grows with each search step that the stop is left off, so hard stops get a place in the end.
    """
    placement = state.placements[stop]
    is_served = placement.unserved_index == NONE
    steps_waited = 0 if is_served else state.counters[0].step - placement.waiting_since
    earned = placement.penalty + params.penalty_growth * steps_waited
    return float(placement.weight * (params.first_penalty + earned))


@kernel
def random_unserved_stop(state: State) -> int:
    """Return a random one of the stops that are on no trip. There must be at least one."""
    return int(state.unserved[random_below(state.random, state.counters[0].unserved_count)])


@kernel
def update_unserved(state: State, params: Params) -> None:
    """Update the list of stops that are on no trip, after the search keeps a change to the plan.

    Stops that the change left without a trip join the list. Those that it put on a trip leave the
    list, and keep the penalty that they built up while waiting.
    """
    counters = state.counters[0]
    for entry in range(counters.pool_size):
        stop = state.pool[entry]
        placement = state.placements[stop]
        if placement.trip == NONE and placement.unserved_index == NONE:
            placement.unserved_index = counters.unserved_count
            placement.waiting_since = counters.step - 1
            state.unserved[counters.unserved_count] = stop
            counters.unserved_count += 1
        elif placement.trip != NONE and placement.unserved_index != NONE:
            placement.penalty += params.penalty_growth * (counters.step - placement.waiting_since)
            counters.unserved_count -= 1
            last_listed = state.unserved[counters.unserved_count]
            state.unserved[placement.unserved_index] = last_listed
            state.placements[last_listed].unserved_index = placement.unserved_index
            placement.unserved_index = NONE
