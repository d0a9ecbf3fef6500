"""Put the last touches to each trip's order, so that none crosses itself or doubles back in vain.

A reordering reverses an *outer* range of a trip's positions, and then an *inner* range within it.
That either reverses the outer range, or moves the stop at one of its ends to the other end.
"""

import numpy as np

from solver.problem.arithmetic import leg
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry
from solver.search.measuring import measure_trip
from solver.search.operators.approach_choice import choose_approaches
from solver.search.params import Params
from solver.search.state import State
from solver.search.timing import retime_bus

LEAST_GAIN = 0.01
"""The seconds that a reordering must save in order to count as cheaper."""
ROUNDING = 1e-3
"""A reordering that adds fewer seconds than this counts as costing no more."""


@kernel
def reverse_stops(state: State, trip_number: int, first: int, last: int) -> None:
    """Reverse a trip's stops from position `first` to position `last`, inclusive."""
    visits = state.visits[trip_number]
    while first < last:
        visits[first].stop, visits[last].stop = visits[last].stop, visits[first].stop
        first, last = first + 1, last - 1


@kernel
def is_plainly_longer(
    problem: Problem, state: State, trip_number: int, outer: tuple[int, int], inner: tuple[int, int]
) -> bool:
    """Check quickly whether reordering a trip's stops is surely worse, without changing the trip.

    The new order reverses the `outer` range of positions (first, last), and then the `inner` range
    within it. Returns True if that adds driving. It always returns False if something else could
    make up for the driving: a new last stop, a choice of directions at stops, or the user's other
    aims, such as shorter rides.
    """
    trip, visits = state.trips[trip_number], state.visits[trip_number]
    first, last = outer
    if problem.has_two_approaches or problem.has_priorities or last == trip.size - 1:
        return False
    before = visits[first - 1].stop if first else trip.origin
    added = 0.0
    for position in range(first, last + 1):
        is_inner = inner[0] <= position <= inner[1]
        source = inner[0] + inner[1] - position if is_inner else position
        stop = visits[first + last - source].stop
        added = added + leg(problem, before, stop) - visits[position].leg
        before = stop
    return bool(added + leg(problem, before, visits[last + 1].stop) - visits[last + 1].leg > 1)


@kernel
def try_reorder(
    problem: Problem,
    state: State,
    params: Params,
    trip_number: int,
    outer: tuple[int, int],
    inner: tuple[int, int],
) -> bool:
    """Try a new order of a trip's stops, and keep it if it is better and breaks no rule.

    `outer` and `inner` are (first, last) ranges of positions. It reverses `outer`, and then `inner`
    within it. If `inner` covers all but one end of `outer`, the net effect is to move a single
    stop. Returns whether the new order was kept.
    """
    if is_plainly_longer(problem, state, trip_number, outer, inner):
        return False
    trip, visits = state.trips[trip_number], state.visits[trip_number]
    old_visits = state.logged_visits[0]  # No step is under way, so the undo log is free.
    old_path, old_cost = trip.path, trip.path + trip.deadhead + trip.priority_cost
    for position in range(trip.size):
        old_visits[position] = visits[position]
    reverse_stops(state, trip_number, *outer)
    reverse_stops(state, trip_number, *inner)
    measure_trip(problem, state, trip_number)
    if problem.has_two_approaches:
        retime_bus(problem, state, params, trip.bus)
        choose_approaches(problem, state, params, trip_number)
    added = trip.path + trip.deadhead + trip.priority_cost - old_cost
    # At equal driving, a bus should pass a stop empty rather than carry its students out and back.
    is_better = added < -LEAST_GAIN or (added < ROUNDING and trip.path < old_path - 1)
    if is_better:
        retime_bus(problem, state, params, trip.bus)
        if not state.buses[trip.bus].broken:
            return True
    for position in range(trip.size):
        visits[position] = old_visits[position]
    measure_trip(problem, state, trip_number)
    if is_better or problem.has_two_approaches:
        retime_bus(problem, state, params, trip.bus)
    return False


@kernel_entry
def two_opt(problem: Problem, state: State, params: Params) -> None:
    """Shorten each trip by reversing a run of its stops or moving one stop, while that helps."""
    for trip_number in range(len(problem.stops)):
        size, has_improved = np.int64(state.trips[trip_number].size), True
        while has_improved:
            has_improved = False
            for first in range(size):
                # With two approaches, even a range of one stop can gain by facing the other way.
                # Each try chooses all of the trip's approaches, so one such range is enough.
                lowest_last = first if first == 0 and problem.has_two_approaches else first + 1
                for last in range(lowest_last, size):
                    for inner in (first, first), (first, last - 1), (first + 1, last):
                        has_improved |= try_reorder(
                            problem, state, params, trip_number, (first, last), inner
                        )
