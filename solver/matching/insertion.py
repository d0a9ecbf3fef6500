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
    """One school's trips as they grow: a row a trip."""

    stops: Array
    sizes: Array
    ones: Array
    """A one for each school, to count compatible schools with."""


@kernel
def insertion(
    problem: Problem,
    alpha: Weights,
    trips: PartialTrips,
    trip: int,
    path: float,
    load: int,
    stop: int,
) -> tuple[float, int]:
    """The cost IC = αQ·MQ + αC·MC + αT·MT, or infinity, and the position that keeps MT least.

    MQ is the seats left empty, MC the schools that the bus is too late for afterwards, and MT the
    trip's time. `path` and `load` are the trip's without the stop.
    """
    load += problem.stops[stop].load
    if not fits_some_bus(problem, load):
        return np.inf, -1
    order, size = trips.stops[trip], trips.sizes[trip]
    shortest, position, last = np.inf, -1, -1
    has_own_limits = problem.schools[problem.stops[stop].school].has_own_limits
    for at in range(size + 1):
        before = order[at - 1] if at > 0 else -1
        after = order[at] if at < size else -1
        longer = path + detour(problem, before, stop, after)
        ends_with = order[size - 1] if at < size else stop
        if longer >= shortest or not ride_fits(problem, longer, ends_with):
            continue
        if not has_own_limits or every_ride_fits(problem, order, size, at, stop):
            shortest, position, last = longer, at, ends_with
    if position < 0:
        return np.inf, -1
    seconds = trip_seconds(problem, shortest, load)
    missed = len(problem.schools) - compatible_weight(problem, seconds, last, trips.ones)
    empty = problem.seats - students_of(load)
    return alpha[0] * empty + alpha[1] * missed + alpha[2] * seconds, position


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
    """Fill `costs` and `positions`: a row for each open trip, a column for each unrouted stop."""
    for row, trip in enumerate(open_trips):
        path, load, before = 0.0, 0, -1
        for at in range(trips.sizes[trip]):
            stop = trips.stops[trip, at]
            path += leg(problem, before, stop) + problem.stops[stop].service
            load += problem.stops[stop].load
            before = stop
        for column, stop in enumerate(unrouted):
            cost, position = insertion(problem, alpha, trips, trip, path, load, stop)
            costs[row, column], positions[row, column] = cost, position
