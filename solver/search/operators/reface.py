"""Choose which way the bus faces at each stop of a trip, by a shortest path over its approaches."""

import numpy as np

from solver.problem.arithmetic import leg, ride_fits
from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel
from solver.search.measuring import measure_trip
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import deadhead

LEAST_GAIN = 0.01


@kernel
def reface(problem: Problem, state: State, params: Params, number: int) -> bool:
    """Give a trip its cheapest approaches that keep its bus in time. Returns whether any changed.

    The trip must have been timed. Its bus must be retimed afterwards, and may then be broken.
    """
    trip, calls = state.trips[number], state.calls[number]
    # The shortest driving so far that ends with the present approach, and with the other one.
    kept, turned, before, other_before, standing = 0.0, np.inf, trip.origin, NONE, 0.0
    for at in range(trip.size):
        stop = calls[at].stop
        other = problem.stops[stop].other
        kept, turned = (
            _cheaper_way(problem, state, at, 0, stop, (before, other_before), (kept, turned)),
            _cheaper_way(problem, state, at, 1, other, (before, other_before), (kept, turned)),
        )
        before, other_before, standing = stop, other, standing + problem.stops[stop].service
    start, is_broken = (
        trip.end - trip.path,
        trip.too_long or trip.end + trip.deadhead > trip.deadline,
    )
    least = np.inf if is_broken else trip.path + params.deadhead_weight * trip.deadhead - LEAST_GAIN
    choice = NONE
    for way in range(1 if other_before == NONE else 2):
        last, path = (other_before, turned + standing) if way else (before, kept + standing)
        onward = deadhead(problem, last, trip.next_school)
        fits = (
            ride_fits(problem, path + TOLERANCE / 2, last)
            and start + path + onward <= trip.deadline
        )
        if fits and path + params.deadhead_weight * onward < least:
            least, choice = path + params.deadhead_weight * onward, way
    if choice == NONE:
        return False
    for at in range(trip.size - 1, -1, -1):
        if choice:
            calls[at].stop = problem.stops[calls[at].stop].other
        choice = state.came_from[at, choice]
    measure_trip(problem, state, number)
    return True


@kernel
def _cheaper_way(
    problem: Problem,
    state: State,
    at: int,
    way: int,
    stop: int,
    origins: tuple[int, int],
    driven: tuple[float, float],
) -> float:
    """The least driving to an approach from either of two. It notes which in `came_from`."""
    if stop == NONE:
        return np.inf
    by_kept = driven[0] + leg(problem, origins[0], stop)
    by_turned = driven[1] + leg(problem, origins[1], stop)
    state.came_from[at, way] = by_turned < by_kept
    return min(by_kept, by_turned)
