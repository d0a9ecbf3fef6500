"""The stops that a school's first trips start from."""

import math

import numpy as np
from scipy.cluster.vq import kmeans, vq

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.problem.loads import seats_in


def seed_stops(problem: Problem, stops: Array, rng: np.random.Generator) -> list[int]:
    """The farthest stop of each k-means cluster, with a cluster for each busload of students."""
    points = problem.points[stops]
    busloads = math.ceil(seats_in(problem.stops["load"][stops]).sum() / problem.seats)
    if busloads <= 1:
        return [farthest(problem, stops)]
    labels = _k_means(points - points.mean(axis=0), busloads, rng)
    return [farthest(problem, stops[labels == label]) for label in np.unique(labels)]


def farthest(problem: Problem, stops: Array) -> int:
    """Of these stops, the one with the longest drive from its school."""
    return int(stops[np.argmax(problem.stops["from_school"][stops])])


def _k_means(points: Array, clusters: int, rng: np.random.Generator) -> Array:
    """Each point's cluster. SciPy's, since importing scikit-learn takes longer than matching."""
    centers = [points[rng.integers(len(points))]]
    squared = np.full(len(points), np.inf)
    while len(centers) < clusters:  # k-means++, ending when no distinct point is left
        squared = np.minimum(squared, ((points - centers[-1]) ** 2).sum(axis=1))
        if not squared.any():
            break
        centers.append(points[rng.choice(len(points), p=squared / squared.sum())])
    labels: Array = vq(points, kmeans(points, np.array(centers), thresh=1e-9)[0])[0]
    return labels
