"""The streets that a school bus may drive, as a graph of the turns between their edges."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse

from solver.model.arrays import Array
from solver.model.district import Closure
from solver.travel.streets.access import Vehicle
from solver.travel.streets.blocks import blocks_of
from solver.travel.streets.closures import Roads
from solver.travel.streets.osm import OsmData
from solver.travel.streets.turns import legal_turns

TURNING_PLACES = "turning_circle", "turning_loop", "mini_roundabout"


class Network:
    def __init__(self, data: OsmData, vehicle: Vehicle, closures: tuple[Closure, ...]) -> None:
        self.data, self.roads = data, Roads(data)
        covered = [self.roads.covered_by(closure) for closure in closures]
        self.idle_closures = [own for own, hit in zip(closures, covered, strict=True) if not hit]
        """Those that cover no street."""
        closed = {segment for segments in covered for segment in segments}
        blocks, self.nodes = blocks_of(self.roads, vehicle, closed)
        meters = dict(zip(self.nodes, self.roads.flat.meters([*self.nodes.values()]), strict=True))
        twins, turns = legal_turns(blocks, data.relations.values(), meters)
        self.blocks, self.first_twin = blocks + twins, len(blocks)
        self._turns_from, self._turns_to = np.array(turns, int).reshape(-1, 2).T
        self.lines = np.array(
            [shapely.LineString([meters[n] for n in block.nodes]) for block in self.blocks],
            object,
        )
        """Each block, in meters."""
        self.meters = np.repeat(shapely.length(self.lines), 2)
        """This and the arrays after it have an entry for each edge."""
        self.heads = np.array([block.nodes[end] for block in self.blocks for end in (-1, 0)], int)
        access = np.array([own for block in self.blocks for own in block.access], str)
        kinds = np.repeat(np.array([block.tags["highway"] for block in self.blocks], str), 2)
        self.is_open, self.is_motorway = access != "closed", kinds == "motorway"
        self.is_through = (access == "open") & (kinds != "service")
        """Whether a bus may use it on the way to somewhere else."""
        self.is_dead_end = np.isin(self.heads, self._dead_ends())

    def graph(self, edges: Array, *, turn_anywhere: bool) -> sparse.csr_array:
        """The turns among these edges, each weighed by the length of the edge that it leads to.

        A bus turns round only where it cannot go on: at a dead end, or with `turn_anywhere` also
        where the street goes on but is closed to it.
        """
        kept = edges[self._turns_from] & edges[self._turns_to]
        origins, targets = self._turns_from[kept], self._turns_to[kept]
        every = np.arange(len(edges))
        is_stuck = edges & edges[every ^ 1] & ~np.isin(every, origins)
        stuck = np.flatnonzero(is_stuck & (turn_anywhere | self.is_dead_end))
        origins, targets = np.append(origins, stuck), np.append(targets, stuck ^ 1)
        indexes = origins.astype(np.int32), targets.astype(np.int32)
        return sparse.csr_array((self.meters[targets] + 1, indexes), shape=(len(edges),) * 2)

    def banned_turns(self, edges: Array) -> Iterator[tuple[int, int]]:
        """Each pair of these edges that meet, and yet may not be driven one after the other."""
        legal = set(zip(self._turns_from.tolist(), self._turns_to.tolist(), strict=True))
        leaving, heads = defaultdict(list), self.heads.tolist()
        for edge in (kept := np.flatnonzero(edges).tolist()):
            leaving[heads[edge ^ 1]].append(edge)
        for edge in kept:
            for onward in leaving[heads[edge]]:
                if onward != edge ^ 1 and (edge, onward) not in legal:
                    yield edge, onward

    def _dead_ends(self) -> list[int]:
        """Where the public road itself ends, or has a place for turning."""
        neighbors = defaultdict(set)
        for way in self.roads.ways.values():
            if way.tags.get("access") not in ("no", "private"):
                for a, b in pairwise(way.nodes):
                    neighbors[a].add(b)
                    neighbors[b].add(a)
        circles = [
            n for n, tags in self.data.node_tags.items() if tags.get("highway") in TURNING_PLACES
        ]
        return [node for node, others in neighbors.items() if len(others) == 1] + circles
