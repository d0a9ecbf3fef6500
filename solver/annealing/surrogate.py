"""The surrogate cost SC = γN·TN − γC·TC + γT·TT (Equation 11), by differences.

TN is the number of trips, TC the number of compatible pairs of trips, and TT the trips' total time.
A move takes one stop off its trip and puts it behind a stop of another, so only those two change.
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
def trip_share(problem: Problem, state: State, path: float, load: int, last: int) -> float:
    """One trip's part of SC: its time, less the trips that could follow it."""
    seconds = trip_seconds(problem, path, load)
    followers = compatible_weight(problem, seconds, last, state.school_trips)
    return state.weights.gamma_time * seconds - state.weights.gamma_compatibility * followers


@kernel
def path_to(problem: Problem, state: State, stop: int, added: float) -> float:
    """A trip's path to the end of this stop; infinite if `added` seconds break a later limit."""
    trip = state.trips[state.links[stop].trip]
    path, later = trip.path, trip.last
    while later != stop:
        if not ride_fits(problem, path + added, later):
            return np.inf
        before = state.links[later].before
        path, later = path - detour(problem, before, later, -1), before
    return float(path)


@kernel
def removal_change(problem: Problem, state: State, stop: int) -> float:
    """What taking a stop off its trip adds to SC; infinite if the ride would grow too long."""
    link, removed = state.links[stop], problem.stops[stop]
    trip = state.trips[link.trip]
    old = trip_share(problem, state, trip.path, trip.load, trip.last)
    if trip.size == 1:
        lost_pairs: float = state.feeders[removed.school]
        return state.weights.gamma_compatibility * lost_pairs - state.weights.gamma_trips - old
    path = trip.path - detour(problem, link.before, stop, link.after)
    last = link.before if link.after < 0 else trip.last
    has_own_limits = problem.schools[removed.school].has_own_limits
    if not ride_fits(problem, path, last) or (
        has_own_limits and path_to(problem, state, stop, path - trip.path) == np.inf
    ):
        return np.inf
    return trip_share(problem, state, path, trip.load - removed.load, last) - old


@kernel
def insertion_change(problem: Problem, state: State, anchor: int, stop: int) -> float:
    """What putting a stop behind `anchor` adds to SC; infinite if that breaks a rule."""
    link = state.links[anchor]
    trip = state.trips[link.trip]
    load = trip.load + problem.stops[stop].load
    path = trip.path + detour(problem, anchor, stop, link.after)
    last = stop if link.after < 0 else trip.last
    if not fits_some_bus(problem, load) or not ride_fits(problem, path, last):
        return np.inf
    if problem.schools[problem.stops[stop].school].has_own_limits:
        own = path_to(problem, state, anchor, path - trip.path) + detour(problem, anchor, stop, -1)
        if not ride_fits(problem, own, stop):
            return np.inf
    old = trip_share(problem, state, trip.path, trip.load, trip.last)
    return trip_share(problem, state, path, load, last) - old


@kernel
def count_as_feeder(problem: Problem, state: State, number: int, sign: int) -> None:
    """Add a trip to the `feeders` of the schools that it is in time for, or take it off."""
    trip = state.trips[number]
    bells, deadheads = problem.bells, problem.to_school[trip.last]
    own = np.uint64(problem.stops[trip.last].school)
    end = bells[own] + trip_seconds(problem, trip.path, trip.load) - TOLERANCE
    for school in range(own, np.uint64(len(bells))):
        state.feeders[school] += sign * (end + deadheads[school] <= bells[school])


@kernel_entry
def count_feeders(problem: Problem, state: State) -> None:
    """Count, for each school, the trips that leave their bus in time for it."""
    for trip in range(len(state.trips)):
        count_as_feeder(problem, state, trip, 1)


@kernel
def move(problem: Problem, state: State, anchor: int, stop: int) -> None:
    """Take a stop off its trip, and put it behind `anchor` on another."""
    links, load = state.links, problem.stops[stop].load
    link, behind = links[stop], links[anchor]
    source, target = state.trips[link.trip], state.trips[behind.trip]
    count_as_feeder(problem, state, link.trip, -1)
    count_as_feeder(problem, state, behind.trip, -1)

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

    target.path += detour(problem, anchor, stop, behind.after)
    target.load += load
    target.size += 1
    link.trip, link.before, link.after = behind.trip, anchor, behind.after
    if behind.after >= 0:
        links[behind.after].before = stop
    else:
        target.last = stop
    behind.after = stop
    count_as_feeder(problem, state, link.trip, 1)
