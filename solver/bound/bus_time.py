"""The bound on bus time: the seconds that the stops need, against those that a fleet has.

A linear program shares the stops among classes of trip, and starts those trips so that the most
under way at once is least. It knows nothing of where a bus is. It sees like stops in bundles, to
stay small at any size, and its prices are then put to each stop alone, which is what proves.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from solver.bound.tiers import Tier, tiers_of
from solver.bound.workload import Workload
from solver.model.arrays import Array

LEAST_TICK_SECONDS = 30.0
FIRST_COLUMNS, MOST_COLUMNS = 25_000, 200_000
DISTANCE_BUNDLES, DENSITY_BUNDLES = 10, 3
IDLE_SHARE = 0.01
"""Of the average tier's part of the bound."""
JOBS_AT_ONCE = 4000
TINY = 1e-9


def bus_time_bounds(
    workloads: Sequence[Workload], seconds_left: Callable[[], float]
) -> Iterator[float]:
    """The buses that one period needs, by finer and finer ticks.

    The schools that add nothing at one length of tick are left out at the next.
    """
    tick = LEAST_TICK_SECONDS
    while _columns(tiers := tiers_of(workloads, tick)) > FIRST_COLUMNS:
        tick *= 2
    while tiers and tick >= LEAST_TICK_SECONDS and _columns(tiers) <= MOST_COLUMNS:
        buses = _buses(tiers, seconds_left())
        yield float(buses.sum())
        busy = compress(tiers, buses > IDLE_SHARE * buses.mean())
        tiers = tiers_of([own for tier in busy for own in tier.workloads], tick := tick / 2)


def _buses(tiers: list[Tier], seconds: float) -> Array:
    """Each tier's part of the bound."""
    first = min(int(tier.begins.min()) for tier in tiers)
    ticks = max(int(tier.ends.max()) for tier in tiers) + 1 - first
    blocks, floors, flows = zip(*(_rows(tier, first, ticks) for tier in tiers), strict=True)
    # The last columns are the buses that are idle before each tick. The first of them is the fleet.
    idle = sparse.eye_array(ticks) - sparse.eye_array(ticks, k=1)
    matrix = sparse.block_array([[sparse.block_diag(blocks), None], [sparse.hstack(flows), idle]])
    costs = np.arange(matrix.shape[1]) == matrix.shape[1] - ticks
    needs = np.concatenate([*floors, np.zeros(ticks)])
    duals = _duals(matrix.tocsc(), costs * 1.0, needs, seconds)
    *prices, worths = np.split(duals, np.cumsum([len(own) for own in floors]))
    worths = np.minimum.accumulate(worths)
    held = ((worths[own.begins - first] - worths[own.ends - first]).min(axis=1) for own in tiers)
    return np.array(list(map(_proven, tiers, prices, held)))


def _duals(matrix: Any, costs: Array, needs: Array, seconds: float) -> Array:
    """Those of the interior point method, as far as it has come when the time is up."""
    highs = highspy.Highs()
    options = {"output_flag": False, "solver": "ipm", "run_crossover": "off"}
    for option, value in (
        options | {"ipm_optimality_tolerance": 1e-4, "time_limit": seconds}
    ).items():
        highs.setOptionValue(option, value)
    highs.addRows(len(needs), needs, np.full(len(needs), np.inf), 0, [], [], [])
    limits = np.zeros(len(costs)), np.full(len(costs), np.inf)
    starts, rows = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
    highs.addCols(len(costs), costs, *limits, matrix.nnz, starts, rows, matrix.data)
    highs.run()
    duals = np.nan_to_num(highs.getSolution().row_dual)
    return np.clip(duals, 0, 1) if len(duals) == len(needs) else np.zeros(len(needs))


def _columns(tiers: list[Tier]) -> int:
    bundles = DISTANCE_BUNDLES * DENSITY_BUNDLES
    return sum(own.ends.size + len(own.ends) * min(bundles, len(own.jobs)) for own in tiers)


def _rows(tier: Tier, first: int, ticks: int) -> tuple[Any, Array, Any]:
    """A tier's rows with what each must reach, and how its columns take and free buses.

    Rows: each class's seats, each class's time, the least trips, and the bundles.
    Columns: a class's trips at one start, and a bundle's stops in one class.
    """
    (classes, starts), bundles = tier.ends.shape, _bundles(tier.jobs)
    seats, time = np.stack([_mean_uses(tier, own) for own in bundles], axis=1)
    bundle, kind = np.nonzero(np.isfinite(time))
    trips, shares = (
        _one_each(np.repeat(np.arange(classes), starts), classes),
        _one_each(kind, classes),
    )
    sets, least = tier.least_trips()
    block = sparse.block_array(
        [
            [trips, -shares * seats[bundle, kind]],
            [trips, -shares * time[bundle, kind]],
            [sparse.csr_array(sets * 1.0) @ trips, None],
            [None, _one_each(bundle, len(bundles))],
        ]
    )
    floors = np.concatenate([np.zeros(2 * classes), least, [len(own) for own in bundles]])
    freed, taken = (_one_each(own.ravel() - first, ticks) for own in (tier.ends, tier.begins))
    return block, floors, sparse.hstack([freed - taken, sparse.csr_array((ticks, len(kind)))])


def _one_each(rows: Array, count: int) -> Any:
    """A matrix whose columns each have a 1, in these rows."""
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (count, len(rows)))


def _bundles(jobs: Array) -> list[Array]:
    """Jobs that are about as far out, and take about as long for each student."""
    return [
        bundle
        for ring in np.array_split(
            jobs[np.argsort(jobs["soonest"], kind="stable")], DISTANCE_BUNDLES
        )
        for bundle in np.array_split(
            ring[np.argsort(ring["seconds"] / (ring["students"] + TINY), kind="stable")],
            DENSITY_BUNDLES,
        )
        if len(bundle)
    ]


def _mean_uses(tier: Tier, jobs: Array) -> Array:
    """Those of the jobs that fit each class. Where none does, they are not finite."""
    seats, time = tier.uses(jobs)
    fits = np.isfinite(time)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sum([seats, time], axis=1, where=fits) / fits.sum(axis=0))


def _proven(tier: Tier, prices: Array, costs: Array) -> float:
    """The least that a tier's trips cost, where one of each class costs so many buses.

    Each trip's cost is divided between its count, its seats and its time, as the `prices` suggest.
    Any division gives a bound, so nothing rests on how well the program was solved.
    """
    sets, least = tier.least_trips()
    seats, time, counted, _ = np.split(prices, np.cumsum([len(costs), len(costs), len(least)]))
    cheapest = np.where(sets, costs, np.inf).min(axis=1)
    counted = np.diff(np.minimum(np.cumsum(counted), cheapest), prepend=0)
    left, for_seats = (
        np.maximum(0, costs - counted @ sets),
        (seats + TINY) / (seats + time + 2 * TINY),
    )
    buses = float(counted @ least)
    for jobs in np.array_split(tier.jobs, 1 + len(tier.jobs) // JOBS_AT_ONCE):
        seats, time = tier.uses(jobs)
        fits = np.isfinite(time)
        each = left * (for_seats * seats + (1 - for_seats) * np.where(fits, time, 0))
        buses += float(np.min(each, axis=1, where=fits, initial=each.max()).sum())
    return buses
