"""The surrogate cost, which annealing minimizes in place of the number of buses.

It is SC = γN·TN − γC·TC + γT·TT (the paper's Equation 11). TN is the number of trips, TC the
number of pairs of trips that one bus could drive in turn, and TT the trips' total time.

A move takes one stop off its trip and puts it behind a stop of another trip. Only those two trips
change, so a move is priced by its difference.
"""

import numpy as np

from solver.annealing.state import State
from solver.problem.arithmetic import (
    compatible_weight,
    detour,
    fits_some_bus,
    ride_fits,
    trip_seconds,
)
from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel, kernel_entry


@kernel
def trip_share(problem: Problem, state: State, path: float, load: int, last_stop: int) -> float:
    """Return one trip's part of the cost that annealing minimizes.

    It is the trip's weighted time, less a weighted count of the trips that its bus could drive
    next. `path` is the trip's seconds of driving and standing at stops, and `load` is its riders.
    """
    seconds = trip_seconds(problem, path, load)
    followers = compatible_weight(problem, seconds, last_stop, state.school_trips)
    return state.weights.gamma_time * seconds - state.weights.gamma_compatibility * followers


@kernel
def path_to(problem: Problem, state: State, stop: int, added_seconds: float) -> float:
    """Return the seconds from the school until the bus leaves `stop`, on that stop's trip.

    It also checks a proposed change that would delay the trip's later stops by `added_seconds`. The
    result is infinite if that would put any of their students over the limit on ride time.
    """
    trip = state.trips[state.links[stop].trip]
    path, later_stop = trip.path, trip.last
    while later_stop != stop:
        if not ride_fits(problem, path + added_seconds, later_stop):
            return np.inf
        before = state.links[later_stop].before
        path -= detour(problem, before, later_stop, -1)
        later_stop = before
    return float(path)


@kernel
def removal_change(problem: Problem, state: State, stop: int) -> float:
    """Return what taking a stop off its trip adds to the annealing cost.

    The result is infinite if a ride would grow too long, which can happen where the drive by way of
    the stop is quicker than the direct one.
    """
    link, removed = state.links[stop], problem.stops[stop]
    trip = state.trips[link.trip]
    old_share = trip_share(problem, state, trip.path, trip.load, trip.last)
    if trip.size == 1:
        lost_pairs: float = state.feeders[removed.school]
        weights = state.weights
        return weights.gamma_compatibility * lost_pairs - weights.gamma_trips - old_share
    path = trip.path - detour(problem, link.before, stop, link.after)
    last_stop = link.before if link.after < 0 else trip.last
    has_own_limits = problem.schools[removed.school].has_own_limits
    if not ride_fits(problem, path, last_stop):
        return np.inf
    if has_own_limits and path_to(problem, state, stop, path - trip.path) == np.inf:
        return np.inf
    return trip_share(problem, state, path, trip.load - removed.load, last_stop) - old_share


@kernel
def insertion_change(problem: Problem, state: State, anchor: int, stop: int) -> float:
    """Return what putting a stop right behind the stop `anchor` adds to the annealing cost.

    The result is infinite if the trip would be too full, or a ride too long.
    """
    link = state.links[anchor]
    trip = state.trips[link.trip]
    load = trip.load + problem.stops[stop].load
    path = trip.path + detour(problem, anchor, stop, link.after)
    last_stop = stop if link.after < 0 else trip.last
    if not fits_some_bus(problem, load) or not ride_fits(problem, path, last_stop):
        return np.inf
    if problem.schools[problem.stops[stop].school].has_own_limits:
        path_to_anchor = path_to(problem, state, anchor, path - trip.path)
        if not ride_fits(problem, path_to_anchor + detour(problem, anchor, stop, -1), stop):
            return np.inf
    old_share = trip_share(problem, state, trip.path, trip.load, trip.last)
    return trip_share(problem, state, path, load, last_stop) - old_share


@kernel
def count_as_feeder(problem: Problem, state: State, trip_number: int, sign: int) -> None:
    """Add one trip to the counts in `state.feeders` if `sign` is 1, or take it off if it is -1.

    A school's feeders are the trips that end early enough for their bus to reach that school by its
    bell. More feeders mean that trips can share buses more easily.
    """
    trip = state.trips[trip_number]
    bells, deadheads = problem.bells, problem.to_school[trip.last]
    trip_school = np.uint64(problem.stops[trip.last].school)
    end = bells[trip_school] + trip_seconds(problem, trip.path, trip.load) - TOLERANCE
    for school in range(trip_school, np.uint64(len(bells))):
        state.feeders[school] += sign * (end + deadheads[school] <= bells[school])


@kernel_entry
def count_feeders(problem: Problem, state: State) -> None:
    """Count, for each school, the trips that end early enough for their bus to reach its bell.

    The counts go in `state.feeders`, and show how easily trips can share buses.
    """
    for trip_number in range(len(state.trips)):
        count_as_feeder(problem, state, trip_number, 1)


@kernel
def move_stop(problem: Problem, state: State, anchor: int, stop: int) -> None:
    """Take a stop off its trip, and put it right behind the stop `anchor` on another trip."""
    links, load = state.links, problem.stops[stop].load
    link, anchor_link = links[stop], links[anchor]
    source, target = state.trips[link.trip], state.trips[anchor_link.trip]
    count_as_feeder(problem, state, link.trip, -1)
    count_as_feeder(problem, state, anchor_link.trip, -1)

    source.path -= detour(problem, link.before, stop, link.after)
    source.load -= load
    source.size -= 1
    if link.before >= 0:
        links[link.before].after = link.after
    if link.after >= 0:
        links[link.after].before = link.before
    else:
        source.last = link.before
    if source.size:
        count_as_feeder(problem, state, link.trip, 1)
    else:
        state.school_trips[problem.stops[stop].school] -= 1

    target.path += detour(problem, anchor, stop, anchor_link.after)
    target.load += load
    target.size += 1
    link.trip, link.before, link.after = anchor_link.trip, anchor, anchor_link.after
    if anchor_link.after >= 0:
        links[anchor_link.after].before = stop
    else:
        target.last = stop
    anchor_link.after = stop
    count_as_feeder(problem, state, link.trip, 1)
