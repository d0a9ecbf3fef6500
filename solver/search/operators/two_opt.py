"""Last touches to each trip's order, so that none crosses itself or doubles back for nothing."""

import numpy as np

from solver.problem.arithmetic import leg
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry
from solver.search.measuring import measure_trip
from solver.search.operators.reface import reface
from solver.search.params import Params
from solver.search.state import State
from solver.search.timing import retime

LEAST_GAIN = 0.01
ROUNDING = 1e-3


@kernel
def reverse(state: State, number: int, first: int, last: int) -> None:
    """Reverse a trip's stops from position `first` to `last`."""
    calls = state.calls[number]
    while first < last:
        calls[first].stop, calls[last].stop = calls[last].stop, calls[first].stop
        first, last = first + 1, last - 1


@kernel
def is_plainly_longer(
    problem: Problem, state: State, number: int, outer: tuple[int, int], inner: tuple[int, int]
) -> bool:
    """Whether a reordering adds driving, and changes nothing else that could make up for it."""
    trip, calls, (first, last) = state.trips[number], state.calls[number], outer
    if problem.has_choices or problem.has_priorities or last == trip.size - 1:
        return False
    before, added = calls[first - 1].stop if first else trip.origin, 0.0
    for at in range(first, last + 1):
        source = inner[0] + inner[1] - at if inner[0] <= at <= inner[1] else at
        stop = calls[first + last - source].stop
        added, before = added + leg(problem, before, stop) - calls[at].leg, stop
    return bool(added + leg(problem, before, calls[last + 1].stop) - calls[last + 1].leg > 1)


@kernel
def try_reorder(
    problem: Problem,
    state: State,
    params: Params,
    number: int,
    outer: tuple[int, int],
    inner: tuple[int, int],
) -> bool:
    """Reverse a stretch and then a part of it, and keep that if it costs less and is in time."""
    if is_plainly_longer(problem, state, number, outer, inner):
        return False
    trip, calls, saved = state.trips[number], state.calls[number], state.logged_calls[0]
    path, cost = trip.path, trip.path + trip.deadhead + trip.priority_cost
    for at in range(trip.size):
        saved[at] = calls[at]
    reverse(state, number, *outer)
    reverse(state, number, *inner)
    measure_trip(problem, state, number)
    if problem.has_choices:
        retime(problem, state, params, trip.bus)
        reface(problem, state, params, number)
    added = trip.path + trip.deadhead + trip.priority_cost - cost
    # At equal driving, a bus should pass a stop empty rather than carry its students out and back.
    shorter = added < -LEAST_GAIN or (added < ROUNDING and trip.path < path - 1)
    if shorter:
        retime(problem, state, params, trip.bus)
        if not state.buses[trip.bus].broken:
            return True
    for at in range(trip.size):
        calls[at] = saved[at]
    measure_trip(problem, state, number)
    if shorter or problem.has_choices:
        retime(problem, state, params, trip.bus)
    return False


@kernel_entry
def two_opt(problem: Problem, state: State, params: Params) -> None:
    """Reverse any stretch of a trip, or move either of its ends to the other, while that helps."""
    for number in range(len(problem.stops)):
        size, improved = np.int64(state.trips[number].size), True
        while improved:
            improved = False
            for first in range(size):
                # With two approaches even a stretch of one stop can gain, by facing the other way.
                for last in range(first + (first > 0 or not problem.has_choices), size):
                    for inner in (first, first), (first, last - 1), (first + 1, last):
                        improved |= try_reorder(
                            problem, state, params, number, (first, last), inner
                        )
