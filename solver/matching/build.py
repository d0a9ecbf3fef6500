"""The paper's Algorithm 1."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.matching.insertion import PartialTrips, price_insertions
from solver.matching.seeds import farthest, seed_stops
from solver.model.arrays import Array
from solver.model.search import Search
from solver.problem.approaches import with_best_approaches
from solver.problem.arrays import Problem
from solver.problem.solution import StopOrder
from solver.runtime.progress import Progress

THREADED_STOPS = 150
"""Where the average stop's school has so many, several schools are matched at once."""


def match_stops(
    problem: Problem, search: Search, rng: np.random.Generator, progress: Progress
) -> list[StopOrder]:
    """Put every stop on a trip. It always finishes, since part of a plan is no plan."""
    trips: list[StopOrder] = []
    primaries, done, parallel = problem.primaries, 0, search.matching == "parallel"
    schools = [
        primaries[slice(*primaries.searchsorted(own))]
        for own in problem.schools[["first", "end"]].tolist()
    ]
    seeds = (seed_stops(problem, s, rng) if parallel else [farthest(problem, s)] for s in schools)
    # Small schools take more Python than kernel, so threads would only wait for each other.
    is_dense = len(problem.between) >= THREADED_STOPS * len(problem.stops)
    with ThreadPoolExecutor(search.thread_count) as pool:
        grow = partial(_grow_trips, problem, search)
        for own in (pool.map if is_dense else map)(grow, schools, seeds):
            trips += own
            progress.advance((done := done + sum(map(len, own))) / len(primaries))
    return [with_best_approaches(problem, trip) for trip in trips]


def _grow_trips(
    problem: Problem, search: Search, stops: Array, seeds: list[int]
) -> list[StopOrder]:
    alpha = float(search.alpha[0]), float(search.alpha[1]), float(search.alpha[2])
    trips = PartialTrips(
        np.empty((len(stops), min(len(stops), problem.seats)), np.int64),
        np.zeros(len(stops), np.int64),
        np.ones(len(problem.schools), np.int32),
    )
    count = len(seeds)
    trips.stops[:count, 0], trips.sizes[:count] = seeds, 1
    open_trips, unrouted = np.arange(count), np.setdiff1d(stops, seeds)
    while len(unrouted):
        costs = np.empty((len(open_trips), len(unrouted)))
        positions = np.empty(costs.shape, np.int32)
        price_insertions(problem, alpha, trips, open_trips, unrouted, costs, positions)
        # A trip that can take none of these stops never will, so it is not priced again.
        usable = np.isfinite(costs).any(axis=1)
        open_trips, costs, positions = open_trips[usable], costs[usable], positions[usable]
        if len(open_trips):
            rows, columns = _cheapest_matches(costs)
            for row, column in zip(rows, columns, strict=True):
                _insert(trips, open_trips[row], positions[row, column], unrouted[column])
            unrouted = np.delete(unrouted, columns)
        else:
            seed = farthest(problem, unrouted)
            _insert(trips, count, 0, seed)
            open_trips, unrouted, count = np.array([count]), unrouted[unrouted != seed], count + 1
    return [tuple(trips.stops[trip, : trips.sizes[trip]].tolist()) for trip in range(count)]


def _cheapest_matches(costs: Array) -> tuple[Array, Array]:
    """As many feasible pairs as there can be, at the least cost (Equations 5 to 8)."""
    feasible = np.isfinite(costs)
    huge = (costs[feasible].max() + 1) * (min(costs.shape) + 1)
    rows, columns = linear_sum_assignment(np.where(feasible, costs, huge))
    kept = feasible[rows, columns]
    return rows[kept], columns[kept]


def _insert(trips: PartialTrips, trip: int, position: int, stop: int) -> None:
    order, size = trips.stops[trip], trips.sizes[trip]
    order[position + 1 : size + 1] = order[position:size]
    order[position] = stop
    trips.sizes[trip] += 1
