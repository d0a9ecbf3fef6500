"""Cut a draft into parts that share no bus and no stop, so that each can have a thread."""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.search.draft import Draft, stops_on
from solver.search.neighbors import Neighbors

TRIES = 4
MOMENT_SECONDS = 1500.0
"""A trip counts less toward where its bus is, by a factor of e, for so long from the moment."""


def cut(
    problem: Problem, neighbors: Neighbors, draft: Draft, count: int, rng: np.random.Generator
) -> list[Draft]:
    """Each part has buses that serve neighboring schools at about one moment.

    That is when some unserved stop needs a bus. Of a few cuts, it takes the one that gives the most
    parts an unserved stop.
    """
    if count == 1:
        return [draft]
    stops, numbers = stops_on(problem, draft.buses)
    schools, opens = problem.stops["school"][stops], problem.schools["opens"]
    chosen = rng.choice(draft.unserved if len(draft.unserved) else stops)
    nearness = np.exp(-np.abs(opens - opens[problem.stops["school"][chosen]]) / MOMENT_SECONDS)
    centers = _means(problem.points[stops], schools, np.ones(len(stops)), len(opens))
    points = _means(centers[schools], numbers, nearness[schools], len(draft.buses))
    is_empty = np.bincount(numbers, minlength=len(points)) == 0
    points[is_empty] = points[rng.choice(numbers, is_empty.sum())]  # so that every part gets some
    hosts = _hosts(problem, neighbors, draft, stops, numbers, rng)
    cuts = (_halved(points, count, rng) for _ in range(TRIES))
    parts = max(cuts, key=lambda own: len(np.unique(own[hosts])))
    return [
        Draft(
            [draft.buses[bus] for bus in np.flatnonzero(parts == part).tolist()],
            draft.unserved[parts[hosts] == part],
            draft.recent,
        )
        for part in range(count)
    ]


def _means(points: Array, groups: Array, weights: Array, count: int) -> Array:
    sums = [np.bincount(groups, weights * own, count) for own in points.T]
    return np.column_stack(sums) / np.maximum(1e-30, np.bincount(groups, weights, count))[:, None]


def _hosts(
    problem: Problem,
    neighbors: Neighbors,
    draft: Draft,
    stops: Array,
    numbers: Array,
    rng: np.random.Generator,
) -> Array:
    """For each unserved stop, the bus of the nearest stop of its school that has one; or any."""
    bus_of = np.full(len(problem.stops), -1)
    bus_of[stops] = numbers
    near = bus_of[neighbors.near_stops[draft.unserved]]
    nearest = near[np.arange(len(near)), (near >= 0).argmax(axis=1)]
    return np.where(nearest >= 0, nearest, rng.integers(len(draft.buses)))


def _halved(points: Array, count: int, rng: np.random.Generator) -> Array:
    """Each point's part, from halving them again and again along random directions."""
    parts = np.zeros(len(points), int)
    if count > 1:
        order, first = np.argsort(points @ rng.normal(size=2), kind="stable"), count // 2
        near, far = np.split(order, [len(points) * first // count])
        parts[near] = _halved(points[near], first, rng)
        parts[far] = first + _halved(points[far], count - first, rng)
    return parts
