"""The quickest approaches for a trip whose order is settled, outside any kernel."""

from itertools import pairwise

import numpy as np

from solver.evaluation.headings import cheapest_paths
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.solution import StopOrder, turns_in, with_turns


def with_best_approaches(problem: Problem, order: StopOrder) -> StopOrder:
    """The same stops, facing so that the trip is shortest, unless a ride would then be too long."""
    if not problem.has_choices:
        return order
    stops = problem.stops
    layers = [np.array([s] if stops["other"][s] < 0 else [s, stops["other"][s]]) for s in order]
    drives = [
        stops["from_school"][layers[0]][None],
        *(problem.between[stops["row"][a][:, None] + b] for a, b in pairwise(layers)),
    ]
    options = []
    for path in cheapest_paths(drives):
        chosen = [int(layer[option]) for layer, option in zip(layers, path, strict=True)]
        legs = [float(own[leg]) for own, leg in zip(drives, pairwise([0, *path]), strict=True)]
        ends = np.cumsum(legs + stops["service"][chosen])
        if np.all(ends <= stops["deadline"][chosen] + TOLERANCE / 2):
            options.append((ends[-1], with_turns(chosen, turns_in(order))))
    return min(options)[1] if options else order
