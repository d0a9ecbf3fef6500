"""Find whose drives can change when a lane is opened to buses for a stop, or is closed again.

Take two graphs of one network, and a vertex near where they differ, the *pivot*. A drive that uses
a changed arc has a *head* up to and including the first such arc, and a *tail* after the last. If
those weigh more than going to the pivot and on from it over unchanged arcs, it is the quickest in
neither graph. The head's excess depends only on where the drive starts, and the tail's only on
where it ends, so a few searches settle every drive. `router.py` describes the graphs.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from solver.model.arrays import Array
from solver.travel.streets.router import PENALTY_SECONDS, TICK_WEIGHT, TICKS_PER_SECOND, Router

THRESHOLDS = np.arange(0, 30) * float(PENALTY_SECONDS * TICKS_PER_SECOND * TICK_WEIGHT)
"""The excesses to try as the least that a head must have, and the most that a tail may lack."""


def changed_blocks(old: Router, new: Router) -> set[int]:
    """Find some blocks, such that a drive that neither starts nor ends on one is the same for both.

    The routers must be for one network, and differ only in which of its edges are usable.
    """
    keys = np.union1d(_vertex_keys(old), _vertex_keys(new))
    edges = keys.real.astype(int)
    old_arcs, new_arcs = _arcs_of(old, keys), _arcs_of(new, keys)
    shared = _Arcs(np.intersect1d(old_arcs, new_arcs), len(keys))
    changed = _Arcs(np.setxor1d(old_arcs, new_arcs), len(keys))
    is_changed = old.streets.is_usable != new.streets.is_usable
    is_changed[edges[changed.origins]] = True
    if len(changed.origins):
        head_excess, tail_excess = _excesses(shared, changed)
        # A drive from an edge goes on by one of the arcs that leave it.
        leaving, arriving = np.full((2, len(is_changed)), np.inf)
        np.minimum.at(leaving, edges[shared.origins], head_excess[shared.targets])
        np.minimum.at(arriving, edges, tail_excess)
        masks = ((leaving <= least) | (arriving < -least) for least in THRESHOLDS)
        is_changed |= min(masks, key=np.count_nonzero)
    return set((new.streets.original_edges[is_changed] // 2).tolist())


class _Arcs:
    """Some arcs of a graph, unpacked from the form that `_arcs_of` gives them."""

    def __init__(self, packed: Array, vertex_count: int) -> None:
        self.origins, self.targets = np.divmod(packed.real.astype(int), vertex_count)
        self.weights, self.vertex_count = packed.imag, vertex_count


def _vertex_keys(router: Router) -> Array:
    return np.asarray(router.graph.edges + 1j * router.graph.speeds)


def _arcs_of(router: Router, keys: Array) -> Array:
    """Pack each arc as a complex number: its two vertices' places among `keys`, and its weight."""
    numbers, arcs = np.searchsorted(keys, _vertex_keys(router)), router.graph.arcs.tocoo()
    return np.asarray(numbers[arcs.row] * len(keys) + numbers[arcs.col] + 1j * arcs.data)


def _excesses(shared: _Arcs, changed: _Arcs) -> tuple[Array, Array]:
    """Return the excess of the lightest head from each vertex, and of the lightest tail to it."""
    count = shared.vertex_count
    # Every changed arc is redirected to one more vertex, at which all the heads end.
    lightest = np.full(count, np.inf)
    np.minimum.at(lightest, changed.origins, changed.weights)
    origins = np.flatnonzero(np.isfinite(lightest))
    ends = np.append(shared.origins, origins), np.append(shared.targets, [count] * len(origins))
    graph = sparse.csr_array(
        (np.append(shared.weights, lightest[origins]), np.array(ends, np.int32)),
        shape=(count + 1, count + 1),
    )
    heads = dijkstra(graph.T, indices=count)
    tails = dijkstra(graph, indices=np.unique(changed.targets), min_only=True)
    _, parts = connected_components(graph, connection="strong")
    is_main = parts == np.bincount(parts).argmax()
    pivot = np.where(is_main, heads + tails, np.inf).argmin()
    to_pivot, from_pivot = dijkstra(graph.T, indices=pivot), dijkstra(graph, indices=pivot)
    head_excess = heads - np.where(np.isinf(heads), 0, to_pivot)
    tail_excess = tails - np.where(np.isinf(tails), 0, from_pivot)
    return head_excess[:count], tail_excess[:count]
