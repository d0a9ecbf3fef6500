"""Use the windows: slide each bus's trips inside their slack, then chain them again.

The old chains stay feasible after a slide, so the count never rises.
"""

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import Problem
from solver.problem.loads import has_room, seats_in
from solver.problem.solution import Solution, StopOrder, TripTable, solution_of, tabulate
from solver.runtime.kernel import kernel, kernel_entry
from solver.runtime.progress import Progress
from solver.scheduling.path_cover import FixedTrips, chains_of

EXACT_TRIPS = 3000
"""Up to this many trips, one assignment gives the least deadhead as well as the fewest buses."""
GROUP_TRIPS = 500
"""How many trips of neighboring buses are chained again together."""


def schedule(
    problem: Problem,
    trips: list[StopOrder],
    rounds: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Solution:
    """Put trips on the fewest buses: exactly with fixed times, in `rounds` with windows.

    Trips share a bus only if the largest kind that can take each is the same.
    """
    capacities = np.sort(problem.kinds["capacity"])[::-1]
    capacities = capacities[np.argsort(-seats_in(capacities), kind="stable")]
    classes = has_room(capacities, tabulate(problem, trips).load[:, None]).argmax(axis=1)
    buses, done = [], 0.0
    for number in np.unique(classes):
        own = [trips[trip] for trip in np.flatnonzero(classes == number)]
        part = progress.part(done, done := done + len(own) / len(trips))
        buses += _chained(problem, own, rounds, rng, part)
    return solution_of(problem, buses)


def _chained(
    problem: Problem,
    trips: list[StopOrder],
    rounds: int,
    rng: np.random.Generator,
    progress: Progress,
) -> list[list[StopOrder]]:
    table = tabulate(problem, trips)
    starts = problem.bells[table.school]
    fixed = FixedTrips(problem, table, starts)
    if len(trips) <= EXACT_TRIPS:
        links = np.full(len(trips), -1)
        fixed.chain_exactly(np.arange(len(trips)), links)
    else:
        links = fixed.most_links()
        _chain_neighbors(fixed, links, rng)

    if np.any(problem.schools["opens"] < problem.schools["closes"]):
        for number in range(rounds):
            if progress.should_stop():
                break
            _slide(problem, table, links, starts, rng)
            _chain_neighbors(FixedTrips(problem, table, starts), links, rng)
            progress.advance((number + 1) / rounds)
    return [[trips[trip] for trip in chain] for chain in chains_of(links)]


def _chain_neighbors(fixed: FixedTrips, links: Array, rng: np.random.Generator) -> None:
    """Halve the buses along random directions until the groups are small, and chain each."""
    groups = [chains_of(links)]
    while groups:
        chains = groups.pop()
        trips = np.concatenate(chains)
        if len(trips) <= GROUP_TRIPS or len(chains) < 4:
            fixed.chain_exactly(trips, links)
            continue
        moment = rng.random()
        sampled = fixed.table.last[[chain[int(moment * len(chain))] for chain in chains]]
        along = np.argsort(fixed.problem.points[sampled] @ rng.normal(size=2), kind="stable")
        groups += [[chains[bus] for bus in half] for half in np.array_split(along, 2)]


def _slide(
    problem: Problem, table: TripTable, links: Array, starts: Array, rng: np.random.Generator
) -> None:
    """Run each bus early up to a random moment and late after it, which opens a gap there."""
    order = np.argsort(starts, kind="stable")
    earliest = problem.schools["opens"][table.school]
    latest = problem.schools["closes"][table.school]
    fill_slack(problem, table, links, order, earliest, latest)
    for chain in chains_of(links):
        cut = rng.integers(len(chain) + 1)
        starts[chain] = np.concatenate([earliest[chain[:cut]], latest[chain[cut:]]])


@kernel_entry
def fill_slack(
    problem: Problem, table: TripTable, links: Array, order: Array, earliest: Array, latest: Array
) -> None:
    """Narrow each trip's window to the starts that its bus allows; `order` is by start."""
    for trip in order:
        if links[trip] >= 0:
            soonest = earliest[trip] + start_to_start(problem, table, trip, links[trip])
            earliest[links[trip]] = max(earliest[links[trip]], soonest)
    for at in range(len(order) - 1, -1, -1):
        trip = order[at]
        if links[trip] >= 0:
            limit = latest[links[trip]] - start_to_start(problem, table, trip, links[trip])
            latest[trip] = min(latest[trip], limit)


@kernel
def start_to_start(problem: Problem, table: TripTable, trip: int, following: int) -> float:
    """The least time from the start of a trip to that of the next on its bus."""
    deadhead = problem.to_school[table.last[trip], table.school[following]]
    return float(table.span[trip] + deadhead + table.lead[following])
