"""Choose which way the bus faces at each stop of a trip, from Python rather than a kernel."""

from itertools import pairwise

import numpy as np

from solver.evaluation.headings import cheapest_paths
from solver.model.arrays import Array
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.solution import StopOrder, school_order_of, with_school_order


def with_best_approaches(problem: Problem, trip: StopOrder) -> StopOrder:
    """Return the trip with the bus facing at each stop the way that makes the trip shortest.

    The stops keep their order. The trip comes back unchanged if the shortest choices would make
    a ride too long.
    """
    if not problem.has_two_approaches:
        return trip
    stops = problem.stops
    layers = [_approaches_of(stops, stop) for stop in trip]
    drive_tables = [stops["from_school"][layers[0]][None]]
    for origins, destinations in pairwise(layers):
        drive_tables.append(problem.between[stops["row"][origins][:, None] + destinations])

    candidates = []
    for path in cheapest_paths(drive_tables):
        chosen = [int(layer[option]) for layer, option in zip(layers, path, strict=True)]
        legs = pairwise([0, *path])
        drives = [float(table[leg]) for table, leg in zip(drive_tables, legs, strict=True)]
        departures = np.cumsum(drives + stops["service"][chosen])
        if np.all(departures <= stops["deadline"][chosen] + TOLERANCE / 2):
            candidates.append((departures[-1], with_school_order(chosen, school_order_of(trip))))
    if not candidates:
        return trip
    _, shortest_trip = min(candidates)
    return shortest_trip


def _approaches_of(stops: Array, stop: int) -> Array:
    """Return the indexes in `stops` of one stop: one for each way that a bus may face there.

    `stop` is one of those indexes, and comes first.
    """
    opposite = stops["other"][stop]
    return np.array([stop] if opposite < 0 else [stop, opposite])
