"""Cut a partial plan into parts that share no bus and no stop, so that each can have a thread."""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.search.neighbors import Neighbors
from solver.search.partial_plan import PartialPlan, stops_on

CUT_TRIES = 4
MOMENT_SECONDS = 1500.0
"""A trip this far from the chosen moment counts e times less toward where its bus is."""


def cut_into_parts(
    problem: Problem,
    neighbors: Neighbors,
    plan: PartialPlan,
    part_count: int,
    rng: np.random.Generator,
) -> list[PartialPlan]:
    """Divide a plan into `part_count` smaller plans that separate threads can improve.

    Buses are grouped by where they are at the bell time of a random stop, preferably an unserved
    one (a stop on no trip yet). Each unserved stop goes with a bus that serves a stop near it. Of a
    few random divisions, it takes the one in which the most parts have an unserved stop.
    """
    if part_count == 1:
        return [plan]
    stops, stop_buses = stops_on(problem, plan.buses)
    bus_points = _bus_points(problem, plan, stops, stop_buses, rng)
    host_buses = _host_buses(problem, neighbors, plan, stops, stop_buses, rng)
    cuts = [_split_points(bus_points, part_count, rng) for _ in range(CUT_TRIES)]
    part_of_bus = max(cuts, key=lambda cut: len(np.unique(cut[host_buses])))
    return [
        PartialPlan(
            [plan.buses[bus] for bus in np.flatnonzero(part_of_bus == part).tolist()],
            plan.unserved[part_of_bus[host_buses] == part],
            plan.recent_stops,
        )
        for part in range(part_count)
    ]


def _bus_points(
    problem: Problem, plan: PartialPlan, stops: Array, stop_buses: Array, rng: np.random.Generator
) -> Array:
    """Return roughly where each bus is at one moment, so that nearby buses can be grouped.

    The moment is the bell time of a random stop's school, using a stop that is on no trip if there
    is one. `stops` are the stops that are on trips, and `stop_buses` has the bus of each.
    """
    stop_schools, opens = problem.stops["school"][stops], problem.schools["opens"]
    chosen_stop = rng.choice(plan.unserved if len(plan.unserved) else stops)
    moment = opens[problem.stops["school"][chosen_stop]]
    school_weights = np.exp(-np.abs(opens - moment) / MOMENT_SECONDS)
    centers = _mean_points(problem.points[stops], stop_schools, np.ones(len(stops)), len(opens))
    points = _mean_points(
        centers[stop_schools], stop_buses, school_weights[stop_schools], len(plan.buses)
    )
    # Empty buses are scattered among the others, so that every part gets some.
    is_empty = np.bincount(stop_buses, minlength=len(points)) == 0
    points[is_empty] = points[rng.choice(stop_buses, is_empty.sum())]
    return points


def _mean_points(points: Array, groups: Array, weights: Array, group_count: int) -> Array:
    """Return the weighted mean of the points in each group. `groups` has each point's group."""
    sums = [np.bincount(groups, weights * coordinates, group_count) for coordinates in points.T]
    total_weights = np.maximum(1e-30, np.bincount(groups, weights, group_count))
    return np.column_stack(sums) / total_weights[:, None]


def _host_buses(
    problem: Problem,
    neighbors: Neighbors,
    plan: PartialPlan,
    stops: Array,
    stop_buses: Array,
    rng: np.random.Generator,
) -> Array:
    """Return, for each stop that is on no trip, a bus to keep it with when the plan is divided.

    That is the bus of the nearest stop of its school that is on a trip, or a random bus if no such
    stop is near. `stops` are the stops that are on trips, and `stop_buses` has the bus of each.
    """
    bus_by_stop = np.full(len(problem.stops), -1)
    bus_by_stop[stops] = stop_buses
    near_buses = bus_by_stop[neighbors.near_stops[plan.unserved]]
    nearest_bus = near_buses[np.arange(len(near_buses)), (near_buses >= 0).argmax(axis=1)]
    return np.where(nearest_bus >= 0, nearest_bus, rng.integers(len(plan.buses)))


def _split_points(points: Array, part_count: int, rng: np.random.Generator) -> Array:
    """Divide points into `part_count` clusters of about equal size. Return each point's cluster.

    It halves the points again and again, in random directions.
    """
    parts = np.zeros(len(points), int)
    if part_count > 1:
        points_in_line = np.argsort(points @ rng.normal(size=2), kind="stable")
        near_count = part_count // 2
        near, far = np.split(points_in_line, [len(points) * near_count // part_count])
        parts[near] = _split_points(points[near], near_count, rng)
        parts[far] = near_count + _split_points(points[far], part_count - near_count, rng)
    return parts
