"""Chain trips with fixed starts onto the fewest buses: a minimum path cover.

A schedule is an array of `links`: the trip that follows each trip on its bus, or -1.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.model.arrays import Array
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.solution import TripTable
from solver.scheduling.bipartite import maximum_matching

ROWS_AT_ONCE = 256


class FixedTrips:
    """Trips at given starts, and which may follow which."""

    def __init__(self, problem: Problem, table: TripTable, starts: Array) -> None:
        self.problem, self.table = problem, table
        self.needed = starts - table.lead
        self.ends = starts + table.span
        # Trips that take no time at all could otherwise follow each other in a ring.
        self.rank = np.argsort(np.lexsort((self.ends, self.needed)))

    def pairs(self, earlier: Array, later: Array) -> tuple[Array, Array]:
        """Whether each earlier trip is compatible with each later one, and the deadheads."""
        deadheads = self.problem.to_school[self.table.last[earlier]][:, self.table.school[later]]
        in_time = self.ends[earlier, None] + deadheads <= self.needed[later] + TOLERANCE
        return in_time & (self.rank[earlier, None] < self.rank[later]), deadheads

    def chain_exactly(self, trips: Array, links: Array) -> None:
        """Set the `links` of these trips: the most links, then the least empty driving."""
        compatible, deadheads = self.pairs(trips, trips)
        rows, columns = np.flatnonzero(compatible.any(1)), np.flatnonzero(compatible.any(0))
        links[trips] = -1
        if not len(rows):
            return
        compatible, earlier, later = compatible[rows][:, columns], trips[rows], trips[columns]
        added = (
            deadheads[rows][:, columns]
            - self.problem.stops["to_yard"][self.table.last[earlier], None]
            - self.problem.schools["from_yard"][self.table.school[later]]
        )
        bus_worth = 2 * len(trips) * (np.abs(added[compatible]).max() + 1)
        rows, columns = linear_sum_assignment(np.where(compatible, added - bus_worth, 0))
        kept = compatible[rows, columns]
        links[earlier[rows[kept]]] = later[columns[kept]]

    def most_links(self) -> Array:
        """Links for the fewest buses, whatever the deadhead, in far less memory and time."""
        count = len(self.ends)
        trips, rows = np.arange(count), np.zeros((count, -(-count // 64) * 8), np.uint8)
        for block in np.array_split(trips, 1 + count // ROWS_AT_ONCE):
            bits = np.packbits(self.pairs(block, trips)[0], axis=1, bitorder="little")
            rows[block, : bits.shape[1]] = bits
        return maximum_matching(rows.view("<u8"))


def chains_of(links: Array) -> list[list[int]]:
    """Each bus's trips in order, from the links."""
    following = links.tolist()
    chains = [[first] for first in np.setdiff1d(np.arange(len(links)), links).tolist()]
    for chain in chains:
        while following[chain[-1]] >= 0:
            chain.append(following[chain[-1]])
    return chains
