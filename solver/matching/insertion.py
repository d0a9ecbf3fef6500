"""The cost of putting a stop on a trip: the paper's Equations 1 to 4."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.search import Weights
from solver.problem.arithmetic import (
    compatible_weight,
    detour,
    every_ride_fits,
    fits_some_bus,
    leg,
    ride_fits,
    students_of,
    trip_seconds,
)
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_entry


class PartialTrips(NamedTuple):
    """One school's trips while they are being built."""

    stops: Array
    """A row for each trip, which begins with its stops in order."""
    sizes: Array
    """How many stops each trip has so far."""
    ones: Array
    """A 1 for each school: the weights with which `compatible_weight` simply counts schools."""


@kernel
def price_insertion(
    problem: Problem,
    alpha: Weights,
    trips: PartialTrips,
    trip: int,
    path: float,
    load: int,
    stop: int,
) -> tuple[float, int]:
    """Return the cost of adding a stop to a trip, and the position that keeps the trip shortest.

    `alpha` has the weights of the cost's three terms: the seats left empty, the number of schools
    whose bell the bus could not reach after this trip, and the trip's time (the paper's IC = αQ·MQ
    + αC·MC + αT·MT). `path` and `load` are the trip's seconds and riders without the stop. If the
    stop does not fit, the result is infinity and -1.
    """
    load += problem.stops[stop].load
    if not fits_some_bus(problem, load):
        return np.inf, -1
    order, size = trips.stops[trip], trips.sizes[trip]
    best_path, best_position, best_last_stop = np.inf, -1, -1
    has_own_limits = problem.schools[problem.stops[stop].school].has_own_limits
    for position in range(size + 1):
        before = order[position - 1] if position > 0 else -1
        after = order[position] if position < size else -1
        new_path = path + detour(problem, before, stop, after)
        last_stop = order[size - 1] if position < size else stop
        if new_path >= best_path or not ride_fits(problem, new_path, last_stop):
            continue
        if not has_own_limits or every_ride_fits(problem, order, size, position, stop):
            best_path, best_position, best_last_stop = new_path, position, last_stop
    if best_position < 0:
        return np.inf, -1
    seconds = trip_seconds(problem, best_path, load)
    reachable_schools = compatible_weight(problem, seconds, best_last_stop, trips.ones)
    missed_schools = len(problem.schools) - reachable_schools
    empty_seats = problem.seats - students_of(load)
    return alpha[0] * empty_seats + alpha[1] * missed_schools + alpha[2] * seconds, best_position


@kernel_entry
def price_insertions(
    problem: Problem,
    alpha: Weights,
    trips: PartialTrips,
    open_trips: Array,
    unrouted: Array,
    costs: Array,
    positions: Array,
) -> None:
    """Fill `costs` and `positions` with the best way to add each stop to each trip.

    Both have a row for each of `open_trips` (those that may still grow), and a column for each of
    the `unrouted` stops (those on no trip yet). `alpha` has the cost's three weights.
    """
    for row, trip in enumerate(open_trips):
        path, load, before = 0.0, 0, -1
        for index in range(trips.sizes[trip]):
            stop = trips.stops[trip, index]
            path += leg(problem, before, stop) + problem.stops[stop].service
            load += problem.stops[stop].load
            before = stop
        for column, stop in enumerate(unrouted):
            cost, position = price_insertion(problem, alpha, trips, trip, path, load, stop)
            costs[row, column], positions[row, column] = cost, position
