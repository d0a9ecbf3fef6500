"""Look-up tables of which stops and schools are near each other. All threads read the same ones."""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import UNREACHABLE, Problem, group_ranges, inbound_table, table_of

NEAR_STOPS, NEAR_SCHOOLS = 64, 24
"""How many neighbors are listed for each stop, and for each school."""
WAIT_WEIGHT, LATE_WEIGHT = 0.3, 5
"""What a second of waiting, and of lateness, counts for beside a second of deadhead."""
SAMPLED_DETOURS = 20_000
"""How many random detours are tried in order to estimate the largest shortcut."""


class Neighbors(NamedTuple):
    """The tables and limits that the search works out once for a problem, and never changes."""

    inbound: Array
    """`Problem.between` transposed, so that the drives into one stop lie together."""
    near_stops: Array
    """For each stop, itself and then the nearest stops of its school or group."""
    next_schools: Array
    """For each school, those that its buses are likeliest to go on to."""
    earlier_schools: Array
    """For each school, those that its buses are likeliest to come from."""
    shortcut: float
    """About the most seconds that visiting one more stop can save.

    It is 0 where drives obey the triangle inequality.
    """
    longest_trip: int
    """The most stops whose students fit on one bus."""


def neighbors_of(problem: Problem) -> Neighbors:
    """Build the search's tables of nearby stops and schools for a problem."""
    awkwardness = _awkwardness(problem)
    return Neighbors(
        inbound=inbound_table(problem),
        near_stops=_near_stops(problem),
        next_schools=_cheapest_columns(awkwardness, NEAR_SCHOOLS),
        earlier_schools=_cheapest_columns(awkwardness.T, NEAR_SCHOOLS),
        shortcut=_largest_shortcut(problem),
        longest_trip=_most_stops_on_a_trip(problem),
    )


def _near_stops(problem: Problem) -> Array:
    """Return a row for each stop: itself, then the stops that could share its trip, nearest first.

    Those are the stops of its school, and of any school that may share trips with it. Nearness is
    the driving time there and back.
    """
    stops, schools = problem.stops, problem.schools
    largest_group = (schools["group_end"] - schools["group_first"]).max()
    near_stops = np.zeros((len(stops), min(NEAR_STOPS, largest_group)), np.int32)
    for first, end in group_ranges(schools):
        drives = table_of(problem, problem.between, first, end)
        round_trips = drives + drives.T
        np.fill_diagonal(round_trips, -np.inf)
        nearest = first + _cheapest_columns(round_trips, near_stops.shape[1])
        near_stops[first:end, : end - first] = stops["primary"][nearest]
    return near_stops


def _most_stops_on_a_trip(problem: Problem) -> int:
    """Return the most stops that any one trip could have, given the seats on the largest bus."""
    most_stops = 1
    for first, end in group_ranges(problem.schools):
        stops = problem.stops[first:end]
        is_primary = stops["primary"] == np.arange(first, end)
        is_fitting = np.cumsum(np.sort(stops["students"][is_primary])) <= problem.seats
        most_stops = max(most_stops, int(is_fitting.sum()))
    return most_stops


def _cheapest_columns(costs: Array, count: int) -> Array:
    """Return, for each row, the columns of its `count` smallest costs, cheapest first.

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


def _awkwardness(problem: Problem) -> Array:
    """Score each pair of schools by how badly it suits one bus to serve one and then the other.

    The row is the first school, and the column the second. The score is a weighted sum of the
    typical deadhead, waiting and lateness.
    """
    stops, schools = problem.stops, problem.schools
    stop_ranges = schools[["first", "end"]].tolist()
    deadheads = np.array([problem.to_school[first:end].mean(axis=0) for first, end in stop_ranges])
    mean_drives = np.bincount(stops["school"], stops["from_school"]) / np.bincount(stops["school"])
    arrivals = (schools["opens"] + mean_drives).astype(np.float32)[:, None] + deadheads
    waiting = np.maximum(schools["opens"].astype(np.float32) - arrivals, 0)
    lateness = np.maximum(arrivals - schools["closes"].astype(np.float32), 0)
    awkwardness: Array = deadheads + WAIT_WEIGHT * waiting + LATE_WEIGHT * lateness
    return awkwardness


def _largest_shortcut(problem: Problem) -> float:
    """Estimate, from random detours, the most seconds that going by way of a stop can save.

    That is 0 unless the driving times make some detour quicker than the direct drive.
    """
    stops, rng = problem.stops, np.random.default_rng(0)
    schools = problem.schools[rng.choice(stops["school"], SAMPLED_DETOURS)]
    origin, via, target = rng.integers(schools["first"], schools["end"], (3, SAMPLED_DETOURS))
    origin_row = stops["row"][origin]
    onward = problem.between[stops["row"][via] + target]
    # How much longer the direct drive to the target is than the drive to the stop on the way.
    from_stop = problem.between[origin_row + target] - problem.between[origin_row + via]
    from_school = stops["from_school"][target] - stops["from_school"][via]
    saved = np.maximum(from_stop, from_school) - onward
    return float(saved[saved < UNREACHABLE / 2].max(initial=0) - problem.between.min(initial=0))
