"""Where in a network a bus can both go and get back from."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from solver.model.arrays import Array
from solver.travel.streets.network import Network


class Reach:
    """A *region* is a set of edges among which a bus can drive from any to any other.

    Its *core* is the largest part in which that needs only through streets, and no turning round
    but at dead ends. A bus leaves the core only to reach a stop.
    """

    def __init__(self, network: Network, *, motorways: bool) -> None:
        self._network = network
        edges = network.is_open & (motorways | ~network.is_motorway)
        self._graph = network.graph(edges, turn_anywhere=True)
        self.regions, self.region_meters = self._components(self._graph)
        """For each edge its region, or -1; and each region's length."""
        through = network.graph(edges & network.is_through, turn_anywhere=False)
        parts, lengths = self._components(through)
        largest = {
            int(self.regions[edge]): int(parts[edge])
            for edge in sorted(np.flatnonzero(parts >= 0), key=lambda edge: lengths[parts[edge]])
        }
        # A region with no core, such as one lane between two gates, is kept whole.
        coreless = (self.regions >= 0) & ~np.isin(self.regions, list(largest))
        self.is_core = np.isin(parts, list(largest.values())) | coreless
        cores = np.flatnonzero(self.is_core)
        self._ways_in, self._ways_out = (
            dijkstra(graph, indices=cores, min_only=True, return_predecessors=True)[1]
            if len(cores)
            else cores
            for graph in (self._graph, self._graph.T)
        )

    def detour(self, edge: int) -> list[int]:
        """The edges from the core to this one and back to the core, in driving order."""
        there, back = [edge], [edge]
        for edges, steps in (there, self._ways_in), (back, self._ways_out):
            while not self.is_core[edges[-1]]:
                edges.append(int(steps[edges[-1]]))
        return there[::-1] + back[1:]

    def forced_turns(self, edge: int) -> list[int]:
        """The edges of its detour after which the bus turns round, though the street goes on."""
        detour, is_dead_end = self.detour(edge), self._network.is_dead_end
        return [a for a, b in pairwise(detour) if b == a ^ 1 and not is_dead_end[a]]

    def edges_for(self, wanted: Iterable[int]) -> Array:
        """For each edge, whether a bus that serves the wanted ones may use it."""
        edges: Array = self.is_core.copy()
        for edge in wanted:
            edges[self.detour(edge)] = True
        return edges

    def _components(self, graph: Any) -> tuple[Array, Array]:
        """Each edge's strong component, or -1 if it is on no cycle; and each one's length."""
        _, labels = connected_components(graph, connection="strong")
        on_cycle = (np.bincount(labels)[labels] > 1) | (graph.diagonal() > 0)
        # The two directions of a lone ring meet only where a bus turns round at its school.
        reverses = labels[np.arange(len(labels)) ^ 1]
        has_one_reverse = np.bincount(np.unique([labels, reverses], axis=1)[0]) == 1
        is_ring = on_cycle & has_one_reverse[labels] & has_one_reverse[reverses]
        labels = np.where(is_ring, np.minimum(labels, reverses), labels)
        return np.where(on_cycle, labels, -1), np.bincount(labels, self._network.meters)
