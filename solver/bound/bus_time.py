"""The bound by bus time: the seconds that the stops need, against those that a fleet has.

A linear program shares the stops among classes of trip, and starts those trips so that as few as
possible are under way at once. It knows nothing about where a bus is. To stay small at any size,
it sees similar stops together, in *bundles*. Its prices are then applied to each stop alone, and
that last step is what proves the bound.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from solver.bound.tiers import Tier, group_into_tiers
from solver.bound.workload import Workload
from solver.model.arrays import Array

MIN_TICK_SECONDS = 30.0
MAX_FIRST_COLUMNS = 25_000
"""The first tick is the shortest that keeps the program within this many columns."""
MAX_COLUMNS = 200_000
"""The tick is halved only while the program stays within this many columns."""
DISTANCE_BUNDLES = 10
DENSITY_BUNDLES = 3
NEGLIGIBLE_SHARE = 0.01
"""A tier is dropped if its part of the bound is at most this share of the average tier's."""
JOBS_AT_ONCE = 4000
"""The most jobs to price in one array, which limits the memory that it takes."""
TINY = 1e-9


class _TierBlock(NamedTuple):
    """One tier's part of the linear program.

    Its columns are the trips of each class at each start, then each bundle's stops in each class.
    """

    matrix: Any
    """Its rows are each class's seats, each class's time, the minimum trips, and the bundles."""
    row_minimums: Array
    bus_flow: Any
    """For each tick, the buses that each column frees (1) or takes (-1) then."""


def bus_time_bounds(
    workloads: Sequence[Workload], seconds_left: Callable[[], float]
) -> Iterator[float]:
    """Yield lower bounds on the buses needed, from the time that buses must spend serving stops.

    `workloads` has the seats and seconds that each school's stops need, in a morning or an
    afternoon. Each bound uses time steps half as long as the last, and leaves out the schools that
    added almost nothing to it. The bounds are not rounded. `seconds_left` gives the time limit for
    each.
    """
    tick_seconds = MIN_TICK_SECONDS
    tiers = group_into_tiers(workloads, tick_seconds)
    while _estimate_columns(tiers) > MAX_FIRST_COLUMNS:
        tick_seconds *= 2
        tiers = group_into_tiers(workloads, tick_seconds)

    while tiers and tick_seconds >= MIN_TICK_SECONDS and _estimate_columns(tiers) <= MAX_COLUMNS:
        buses = _bound_by_tier(tiers, seconds_left())
        yield float(buses.sum())
        busy_tiers = compress(tiers, buses > NEGLIGIBLE_SHARE * buses.mean())
        busy_workloads = [workload for tier in busy_tiers for workload in tier.workloads]
        tick_seconds /= 2
        tiers = group_into_tiers(busy_workloads, tick_seconds)


def _bound_by_tier(tiers: list[Tier], limit_seconds: float) -> Array:
    """Solve a linear program for a lower bound on the buses, and return each tier's part of it.

    A tier is a set of schools whose trips start in the same time window.
    """
    first_tick = min(int(tier.begin_ticks.min()) for tier in tiers)
    tick_count = max(int(tier.end_ticks.max()) for tier in tiers) + 1 - first_tick
    blocks = [_build_block(tier, first_tick, tick_count) for tier in tiers]

    # The last columns are the buses that are idle before each tick. The first of them is the fleet,
    # which is the only column with a cost.
    idle_buses = sparse.eye_array(tick_count) - sparse.eye_array(tick_count, k=1)
    matrix = sparse.block_array(
        [
            [sparse.block_diag([block.matrix for block in blocks]), None],
            [sparse.hstack([block.bus_flow for block in blocks]), idle_buses],
        ]
    )
    costs = np.zeros(matrix.shape[1])
    costs[-tick_count] = 1
    tier_minimums = [block.row_minimums for block in blocks]
    row_minimums = np.concatenate([*tier_minimums, np.zeros(tick_count)])
    duals = _solve_for_duals(matrix.tocsc(), costs, row_minimums, limit_seconds)

    *tier_duals, tick_duals = np.split(duals, np.cumsum([len(rows) for rows in tier_minimums]))
    bus_worth = np.minimum.accumulate(tick_duals)  # a bus that is free later is never worth more
    buses = []
    for tier, row_duals in zip(tiers, tier_duals, strict=True):
        worth_before = bus_worth[tier.begin_ticks - first_tick]
        worth_after = bus_worth[tier.end_ticks - first_tick]
        trip_costs = (worth_before - worth_after).min(axis=1)
        buses.append(_prove_tier_bound(tier, row_duals, trip_costs))
    return np.array(buses)


def _solve_for_duals(matrix: Any, costs: Array, row_minimums: Array, limit_seconds: float) -> Array:
    """Minimize `costs @ x` with `matrix @ x >= row_minimums` and x >= 0, and return the row duals.

    If the time runs out, they are those that the interior point method has reached. They are
    clipped to lie between 0 and 1.
    """
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "solver": "ipm",
        "run_crossover": "off",
        "ipm_optimality_tolerance": 1e-4,
        "time_limit": limit_seconds,
    }
    for option, value in options.items():
        highs.setOptionValue(option, value)
    row_count, column_count = len(row_minimums), len(costs)
    highs.addRows(row_count, row_minimums, np.full(row_count, np.inf), 0, [], [], [])
    lower, upper = np.zeros(column_count), np.full(column_count, np.inf)
    starts, rows = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    highs.addCols(column_count, costs, lower, upper, matrix.nnz, starts, rows, matrix.data)
    highs.run()
    duals = np.nan_to_num(highs.getSolution().row_dual)
    return np.clip(duals, 0, 1) if len(duals) == row_count else np.zeros(row_count)


def _estimate_columns(tiers: list[Tier]) -> int:
    """Return the most variables that the linear program for the bound on buses could have.

    Each of `tiers` is a set of schools whose trips start in the same time window.
    """
    columns = 0
    for tier in tiers:
        class_count, start_count = tier.end_ticks.shape
        bundle_count = min(DISTANCE_BUNDLES * DENSITY_BUNDLES, len(tier.jobs))
        columns += class_count * (start_count + bundle_count)
    return columns


def _build_block(tier: Tier, first_tick: int, tick_count: int) -> _TierBlock:
    """Build one tier's rows and columns of the linear program for the lower bound on buses.

    A tier is a set of schools whose trips start in the same time window. The program covers
    `tick_count` equal time steps, from step `first_tick`.
    """
    class_count, start_count = tier.end_ticks.shape
    bundles = _bundle_jobs(tier.jobs)
    seat_use, time_use = np.stack([_mean_usage(tier, jobs) for jobs in bundles], axis=1)
    # A bundle has a column for each class of trip that can take any of its jobs.
    column_bundles, column_classes = np.nonzero(np.isfinite(time_use))
    trips = _indicator_matrix(np.repeat(np.arange(class_count), start_count), class_count)
    stops = _indicator_matrix(column_classes, class_count)
    class_sets, min_trips = tier.min_trips_by_span()
    matrix = sparse.block_array(
        [
            [trips, -stops * seat_use[column_bundles, column_classes]],
            [trips, -stops * time_use[column_bundles, column_classes]],
            [sparse.csr_array(class_sets.astype(float)) @ trips, None],
            [None, _indicator_matrix(column_bundles, len(bundles))],
        ]
    )
    bundle_sizes = [len(jobs) for jobs in bundles]
    row_minimums = np.concatenate([np.zeros(2 * class_count), min_trips, bundle_sizes])

    freed = _indicator_matrix(tier.end_ticks.ravel() - first_tick, tick_count)
    taken = _indicator_matrix(tier.begin_ticks.ravel() - first_tick, tick_count)
    no_flow = sparse.csr_array((tick_count, len(column_classes)))
    return _TierBlock(matrix, row_minimums, sparse.hstack([freed - taken, no_flow]))


def _indicator_matrix(row_of_column: Array, row_count: int) -> Any:
    """Build a sparse matrix in which each column has a single 1, in the row given for it."""
    column_count = len(row_of_column)
    cells = row_of_column, np.arange(column_count)
    return sparse.csr_array((np.ones(column_count), cells), (row_count, column_count))


def _bundle_jobs(jobs: Array) -> list[Array]:
    """Group stops that are about as far from school, and take about as long per student.

    Each of `jobs` is the seats and seconds that one stop needs. Treating similar ones together
    keeps the linear program small.
    """
    bundles = []
    by_distance = jobs[np.argsort(jobs["shortest_span"], kind="stable")]
    for ring in np.array_split(by_distance, DISTANCE_BUNDLES):
        seconds_per_student = ring["seconds"] / (ring["students"] + TINY)
        by_density = ring[np.argsort(seconds_per_student, kind="stable")]
        bundles += [bundle for bundle in np.array_split(by_density, DENSITY_BUNDLES) if len(bundle)]
    return bundles


def _mean_usage(tier: Tier, jobs: Array) -> Array:
    """Return the mean share of a trip's seats (row 0) and time (row 1) that some stops take.

    `jobs` has the seats and seconds that each stop needs. `tier`, a set of schools with the same
    time window, sorts trips into classes by length and riders. Each class has a column, which
    averages the stops that fit such a trip. It is NaN if none does.
    """
    seat_use, time_use = tier.usage(jobs)
    fits = np.isfinite(time_use)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sum([seat_use, time_use], axis=1, where=fits) / fits.sum(axis=0))


def _prove_tier_bound(tier: Tier, row_duals: Array, trip_costs: Array) -> float:
    """Return a proven minimum for the cost, in buses, of the trips that serve some schools' stops.

    `tier` has those schools, and sorts their trips into classes by length and riders. `trip_costs`
    has the cost of one trip of each class. That cost is divided among the trip's count, its seats
    and its time, as the linear program's `row_duals` suggest. Any division gives a bound, so
    nothing rests on how well the program was solved.
    """
    class_sets, min_trips = tier.min_trips_by_span()
    row_ends = np.cumsum([len(trip_costs), len(trip_costs), len(min_trips)])
    seat_duals, time_duals, count_duals, _ = np.split(row_duals, row_ends)

    # No trip may be charged more for its count than it costs.
    cheapest_in_set = np.where(class_sets, trip_costs, np.inf).min(axis=1)
    count_prices = np.diff(np.minimum(np.cumsum(count_duals), cheapest_in_set), prepend=0)
    buses = float(count_prices @ min_trips)

    # Each job pays for its seats and time in whichever class that is cheapest.
    remaining_costs = np.maximum(0, trip_costs - count_prices @ class_sets)
    seat_weight = (seat_duals + TINY) / (seat_duals + time_duals + 2 * TINY)
    for jobs in np.array_split(tier.jobs, 1 + len(tier.jobs) // JOBS_AT_ONCE):
        seat_use, time_use = tier.usage(jobs)
        fits = np.isfinite(time_use)
        trip_shares = seat_weight * seat_use + (1 - seat_weight) * np.where(fits, time_use, 0)
        job_costs = remaining_costs * trip_shares
        buses += float(np.min(job_costs, axis=1, where=fits, initial=job_costs.max()).sum())
    return buses
