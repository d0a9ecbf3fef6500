"""What is near what: look-up tables that every thread shares and none changes."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import UNREACHABLE, Problem, group_ranges, inbound_table, table_of

NEAR_STOPS = 64
NEAR_SCHOOLS = 24
WAIT_WEIGHT = 0.3
SAMPLED_DETOURS = 20_000


class Neighbors(NamedTuple):
    inbound: Array
    near_stops: Array
    """For each stop, itself and then the nearest stops of its school or group."""
    next_schools: Array
    """For each school, those that its buses are likeliest to go on to."""
    earlier_schools: Array
    """For each school, those that its buses are likeliest to come from."""
    shortcut: float
    """About the most that calling at one more stop can save. It is 0 where triangles hold."""
    longest_trip: int


def neighbors_of(problem: Problem) -> Neighbors:
    """Build the look-up tables for a problem."""
    stops, schools = problem.stops, problem.schools
    sizes = schools["group_end"] - schools["group_first"]
    near = np.zeros((len(stops), min(NEAR_STOPS, sizes.max())), np.int32)
    ranges = schools[["first", "end"]].tolist()
    deadheads = np.array([problem.to_school[first:end].mean(axis=0) for first, end in ranges])
    longest = 1
    for first, end in group_ranges(schools):
        own, size = slice(first, end), end - first
        table = table_of(problem, problem.between, first, end)
        round_trips = table + table.T
        np.fill_diagonal(round_trips, -np.inf)
        near[own, :size] = stops["primary"][first + _least(round_trips, near.shape[1])]
        is_primary = stops["primary"][own] == np.arange(first, first + size)
        fitting = np.cumsum(np.sort(stops["students"][own][is_primary])) <= problem.seats
        longest = max(longest, int(fitting.sum()))
    awkwardness = _awkwardness(problem, deadheads)
    return Neighbors(
        inbound_table(problem),
        near,
        _least(awkwardness, NEAR_SCHOOLS),
        _least(awkwardness.T, NEAR_SCHOOLS),
        _shortcut(problem),
        longest,
    )


def _least(costs: Array, count: int) -> Array:
    """For each row, the columns of its smallest costs, in rising order.

    The earlier column wins a tie. `argpartition` would break ties differently on each processor.
    """
    count = min(count, costs.shape[1])
    cutoff = np.partition(costs, count - 1, axis=1)[:, [count - 1]]
    is_below, is_tied = costs < cutoff, costs == cutoff
    room_for_ties = count - is_below.sum(axis=1, keepdims=True)
    is_chosen = is_below | (is_tied & (is_tied.cumsum(axis=1, dtype=np.int32) <= room_for_ties))
    chosen = is_chosen.nonzero()[1].reshape(-1, count)
    order = np.argsort(np.take_along_axis(costs, chosen, axis=1), axis=1, kind="stable")
    return np.ascontiguousarray(np.take_along_axis(chosen, order, axis=1), np.int32)


def _awkwardness(problem: Problem, deadheads: Array) -> Array:
    """For a bus going from one school's trip to another school: deadhead, waiting and lateness."""
    stops, schools = problem.stops, problem.schools
    reach = np.bincount(stops["school"], stops["from_school"]) / np.bincount(stops["school"])
    arrival = (schools["opens"] + reach).astype(np.float32)[:, None] + deadheads
    wait = np.maximum(schools["opens"].astype(np.float32) - arrival, 0)
    late = np.maximum(arrival - schools["closes"].astype(np.float32), 0)
    awkwardness: Array = deadheads + WAIT_WEIGHT * wait + 5 * late
    return awkwardness


def _shortcut(problem: Problem) -> float:
    stops, rng = problem.stops, np.random.default_rng(0)
    schools = problem.schools[rng.choice(stops["school"], SAMPLED_DETOURS)]
    a, b, c = rng.integers(schools["first"], schools["end"], (3, SAMPLED_DETOURS))
    onward = problem.between[stops["row"][b] + c]
    from_stop = problem.between[stops["row"][a] + c] - problem.between[stops["row"][a] + b]
    from_school = stops["from_school"][c] - stops["from_school"][b]
    saved = np.maximum(from_stop, from_school) - onward
    return float(saved[saved < UNREACHABLE / 2].max(initial=0) - problem.between.min(initial=0))
