"""Build trips by giving each one more stop in every round (the paper's Algorithm 1)."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.matching.insertion import PartialTrips, price_insertions
from solver.matching.seeds import farthest_stop, seed_stops
from solver.model.arrays import Array
from solver.model.search import Search
from solver.problem.approaches import with_best_approaches
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder
from solver.runtime.progress import Progress

THREADED_STOPS = 150
"""If the average stop's school has this many stops, several schools are matched at once."""


def match_stops(
    problem: Problem, search: Search, rng: np.random.Generator, progress: Progress
) -> list[StopOrder]:
    """Put every stop on a trip, school by school, and return the trips.

    It finishes even if the solve is stopped, since part of a plan is of no use.
    """
    stop_count = len(problem.primaries)
    stops_by_school = _stops_by_school(problem)
    if search.matching == "parallel":
        seeds = (seed_stops(problem, stops, rng) for stops in stops_by_school)
    else:
        seeds = ([farthest_stop(problem, stops)] for stops in stops_by_school)
    # Small schools spend more time in Python than in kernels, so threads would only wait.
    has_large_schools = len(problem.between) >= THREADED_STOPS * len(problem.stops)
    trips: list[StopOrder] = []
    routed_count = 0
    with ThreadPoolExecutor(search.thread_count) as pool:
        grow = partial(_grow_trips, problem, search)
        map_schools = pool.map if has_large_schools else map
        for school_trips in map_schools(grow, stops_by_school, seeds):
            trips += school_trips
            routed_count += sum(map(len, school_trips))
            progress.advance(routed_count / stop_count)
    return [with_best_approaches(problem, trip) for trip in trips]


def _stops_by_school(problem: Problem) -> list[Array]:
    """Return each school's stop numbers.

    A stop that has a number for each direction of travel is listed once, under its main one.
    """
    primaries = problem.primaries
    return [
        primaries[primaries.searchsorted(first) : primaries.searchsorted(end)]
        for first, end in problem.schools[["first", "end"]].tolist()
    ]


def _grow_trips(
    problem: Problem, search: Search, stops: Array, seeds: list[int]
) -> list[StopOrder]:
    """Build the trips for one school's stops, starting with one trip for each stop in `seeds`.

    Each round gives every trip at most one more stop. When no stop fits any trip, the farthest one
    that is left starts a new trip.
    """
    alpha = float(search.alpha[0]), float(search.alpha[1]), float(search.alpha[2])
    trips = PartialTrips(
        stops=np.empty((len(stops), min(len(stops), problem.seats)), np.int64),
        sizes=np.zeros(len(stops), np.int64),
        ones=np.ones(len(problem.schools), np.int32),
    )
    trip_count = len(seeds)
    trips.stops[:trip_count, 0] = seeds
    trips.sizes[:trip_count] = 1
    open_trips, unrouted = np.arange(trip_count), np.setdiff1d(stops, seeds)
    while len(unrouted):
        costs = np.empty((len(open_trips), len(unrouted)))
        positions = np.empty(costs.shape, np.int32)
        price_insertions(problem, alpha, trips, open_trips, unrouted, costs, positions)
        # A trip that can take none of these stops never will, so it is not priced again.
        can_grow = np.isfinite(costs).any(axis=1)
        open_trips, costs, positions = open_trips[can_grow], costs[can_grow], positions[can_grow]
        if len(open_trips):
            rows, columns = _cheapest_matches(costs)
            for row, column in zip(rows, columns, strict=True):
                _insert_stop(trips, open_trips[row], positions[row, column], unrouted[column])
            unrouted = np.delete(unrouted, columns)
        else:
            seed = farthest_stop(problem, unrouted)
            _insert_stop(trips, trip_count, 0, seed)
            open_trips = np.array([trip_count])
            unrouted = unrouted[unrouted != seed]
            trip_count += 1
    return [tuple(trips.stops[trip, : trips.sizes[trip]].tolist()) for trip in range(trip_count)]


def _cheapest_matches(costs: Array) -> tuple[Array, Array]:
    """Pair as many rows with columns as finite costs allow, at the least total cost.

    Returns the pairs' rows and their columns. This is the paper's Equations 5 to 8.
    """
    is_feasible = np.isfinite(costs)
    prohibitive_cost = (costs[is_feasible].max() + 1) * (min(costs.shape) + 1)
    rows, columns = linear_sum_assignment(np.where(is_feasible, costs, prohibitive_cost))
    is_kept = is_feasible[rows, columns]
    return rows[is_kept], columns[is_kept]


def _insert_stop(trips: PartialTrips, trip: int, position: int, stop: int) -> None:
    """Insert a stop at this position in one of the trips being built, moving later stops along."""
    order, size = trips.stops[trip], trips.sizes[trip]
    order[position + 1 : size + 1] = order[position:size]
    order[position] = stop
    trips.sizes[trip] += 1
