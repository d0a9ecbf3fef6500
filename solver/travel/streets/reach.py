"""Find the parts of a street network that a bus can both drive into and get out of."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from solver.model.arrays import Array
from solver.travel.streets.network import Network
from solver.travel.streets.turning_costs import priced_graph


class Reach:
    """Divides a network's edges (blocks in one direction) by how well a bus can reach them.

    A *region* is a set of edges in which a bus can drive from any one to any other. A region's
    *core* is the largest part where that takes only through streets, and no turning around in
    mid-street. A bus leaves the core only to reach a stop.
    """

    def __init__(self, network: Network, *, allows_freeways: bool) -> None:
        self._network = network
        is_usable = network.is_open & (allows_freeways | ~network.is_freeway)
        graph = network.turn_graph(is_usable, turn_anywhere=True)
        self.regions, self.region_meters = self._strong_components(graph)
        """Each edge's region, or -1 if it is in none; and the total length of each region."""
        self.is_core = self._find_cores(is_usable)
        """For each edge, whether it is in its region's core."""
        self.needs_backing = self._needs_backing(is_usable)
        """For each edge, whether a bus that drives it must back up somewhere to get out again."""
        graph = priced_graph(network, is_usable)
        self._previous_edges = self._steps_toward_core(graph)
        """For each edge, the one before it on the best drive out from the core."""
        self._next_edges = self._steps_toward_core(graph.T)
        """For each edge, the one after it on the best drive back to the core."""

    def detour(self, edge: int) -> list[int]:
        """List the blocks that a bus drives from the through streets to a given block, and back.

        Each is given as an edge: the number of a block of street in one direction.
        """
        way_out, way_back = [edge], [edge]
        while not self.is_core[way_out[-1]]:
            way_out.append(int(self._previous_edges[way_out[-1]]))
        while not self.is_core[way_back[-1]]:
            way_back.append(int(self._next_edges[way_back[-1]]))
        return way_out[::-1] + way_back[1:]

    def forced_u_turns(self, edge: int) -> list[int]:
        """Find the U-turns in mid-street that a bus needs to visit a block of street.

        `edge` is that block in one direction. Returns the edge driven just before each U-turn.
        """
        return [
            current
            for current, following in pairwise(self.detour(edge))
            if following == current ^ 1 and self._network.turnaround_kinds[current] == "mid-street"
        ]

    def usable_edges(self, served_edges: Iterable[int]) -> Array:
        """Return a mask of the streets that buses need: through streets, and the ways to stops.

        It is by edge, a block of street in one direction. `served_edges` are where buses stop.
        """
        is_usable: Array = self.is_core.copy()
        for edge in served_edges:
            if not self.is_core[edge]:
                is_usable[self.detour(edge)] = True
        return is_usable

    def along_same_streets(self, served_edges: set[int]) -> set[int]:
        """Add to the edges where buses stop the rest of each street for local access that they use.

        A bus with a stop on such a street may come and go by either end. An edge is left out if it
        would force a bus to turn around in mid-street.
        """
        network, edges_at = self._network, self._local_edges_at
        found = set(served_edges)
        waiting = [edge for edge in found if not self.is_core[edge] and self.regions[edge] >= 0]
        while waiting:
            block = network.blocks[waiting.pop() // 2]
            street = block.tags.get("name", block.way)
            for edge in edges_at[street, block.nodes[0]] + edges_at[street, block.nodes[-1]]:
                if edge not in found and not self.forced_u_turns(edge):
                    found.add(edge)
                    waiting.append(edge)
        return found

    @cached_property
    def _local_edges_at(self) -> dict[tuple[str | int, int], list[int]]:
        """The edges outside the cores, by their street's name or way and by each of their ends."""
        edges_at = defaultdict(list)
        for edge in np.flatnonzero(~self.is_core & (self.regions >= 0)).tolist():
            block = self._network.blocks[edge // 2]
            street = block.tags.get("name", block.way)
            for node in block.nodes[0], block.nodes[-1]:
                edges_at[street, node].append(edge)
        return dict(edges_at)

    def _find_cores(self, is_usable: Array) -> Array:
        """Return a mask of the through streets, which a bus may use on its way to somewhere else.

        It is by edge, a block of street in one direction, as is `is_usable`. In each separate part
        of the road network, only the largest connected set of them counts.
        """
        network = self._network
        graph = network.turn_graph(is_usable & network.is_through, turn_anywhere=False)
        parts, part_meters = self._strong_components(graph)
        # The edges of longer parts come later, so each region is left with its longest.
        edges = sorted(np.flatnonzero(parts >= 0), key=lambda edge: part_meters[parts[edge]])
        core_by_region = {int(self.regions[edge]): int(parts[edge]) for edge in edges}
        # A region with no core, such as one lane between two gates, is kept whole.
        is_coreless = (self.regions >= 0) & ~np.isin(self.regions, list(core_by_region))
        is_core: Array = np.isin(parts, list(core_by_region.values())) | is_coreless
        return is_core

    def _needs_backing(self, is_usable: Array) -> Array:
        """Return a mask of the edges that are on no round trip without a turn by backing."""
        network = self._network
        turns = network.turn_graph(is_usable, turn_anywhere=False).tocoo()
        is_forward = (turns.col != turns.row ^ 1) | (
            network.turnaround_kinds[turns.row] == "turning circle"
        )
        turns.data *= is_forward
        turns.eliminate_zeros()
        parts, _ = self._strong_components(turns)
        return np.asarray(parts < 0)

    def _steps_toward_core(self, graph: Any) -> Array:
        """Return, for each block of street, the neighboring block toward the through streets.

        Through streets (the core) are those that a bus may use on its way to somewhere else.
        `graph` has a vertex for each block in each direction. The result is the previous block on
        the best drive out from them or, if `graph` is reversed, the next block on the drive
        back.
        """
        core_edges = np.flatnonzero(self.is_core)
        if not len(core_edges):
            return core_edges
        predecessors: Array
        _, predecessors, _ = dijkstra(
            graph, indices=core_edges, min_only=True, return_predecessors=True
        )
        return predecessors

    def _strong_components(self, graph: Any) -> tuple[Array, Array]:
        """Find the sets of streets within which a bus can drive from any block to any other.

        These are the strongly connected components of `graph`, whose vertices are blocks in one
        direction. Returns each vertex's component, or -1 if it is on no cycle, and each component's
        total meters.
        """
        _, labels = connected_components(graph, connection="strong")
        on_cycle = (np.bincount(labels)[labels] > 1) | (graph.diagonal() > 0)
        # The two directions of an isolated loop count as one, since a bus can turn at its school.
        reverse_labels = labels[np.arange(len(labels)) ^ 1]
        has_one_reverse = np.bincount(np.unique([labels, reverse_labels], axis=1)[0]) == 1
        is_loop = on_cycle & has_one_reverse[labels] & has_one_reverse[reverse_labels]
        labels = np.where(is_loop, np.minimum(labels, reverse_labels), labels)
        return np.where(on_cycle, labels, -1), np.bincount(labels, self._network.meters)
