"""Choose the stops that a school's first trips start from."""

import math

import numpy as np
from scipy.cluster.vq import kmeans, vq

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.problem.loads import seats_in


def seed_stops(problem: Problem, stops: Array, rng: np.random.Generator) -> list[int]:
    """Choose the stops of one school that will each start a trip.

    The stops are split by k-means into as many clusters as it takes full buses to seat their
    students. Each cluster gives the stop that is farthest from the school.
    """
    points = problem.points[stops]
    busloads = math.ceil(seats_in(problem.stops["load"][stops]).sum() / problem.seats)
    if busloads <= 1:
        return [farthest_stop(problem, stops)]
    labels = _k_means(points - points.mean(axis=0), busloads, rng)
    return [farthest_stop(problem, stops[labels == label]) for label in np.unique(labels)]


def farthest_stop(problem: Problem, stops: Array) -> int:
    """Return the one of these stops that has the longest drive from its school."""
    return int(stops[np.argmax(problem.stops["from_school"][stops])])


def _k_means(points: Array, cluster_count: int, rng: np.random.Generator) -> Array:
    """Return each point's cluster number. There are never more clusters than distinct points.

    It uses SciPy, since importing scikit-learn takes longer than the whole matching stage.
    """
    # The first centers are chosen by k-means++.
    centers = [points[rng.integers(len(points))]]
    squared_distances = np.full(len(points), np.inf)
    while len(centers) < cluster_count:
        to_newest_center = ((points - centers[-1]) ** 2).sum(axis=1)
        squared_distances = np.minimum(squared_distances, to_newest_center)
        if not squared_distances.any():
            break
        chances = squared_distances / squared_distances.sum()
        centers.append(points[rng.choice(len(points), p=chances)])
    final_centers, _ = kmeans(points, np.array(centers), thresh=1e-9)
    labels: Array = vq(points, final_centers)[0]
    return labels
