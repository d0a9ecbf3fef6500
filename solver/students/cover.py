"""The cheapest set of stops that leaves no household without one: a set cover."""

import heapq
from collections.abc import Sequence

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.model.arrays import Array

MOST_NODES, CLOSE_ENOUGH = 20, 0.01
"""Limits for HiGHS on a large part. Neither is a time, so the same roster gives the same stops."""
SMALL_PART, LARGEST_PART = 40, 600
"""In households. A small part is solved exactly, and one over the largest only greedily."""


def cheapest_cover(options: Sequence[Array], costs: Array) -> list[int]:
    """`options` has the stops that each household could use, at least one each."""
    stops, columns = np.unique(np.concatenate([*options, np.zeros(0, int)]), return_inverse=True)
    starts = np.cumsum([0, *map(len, options)])
    table = sparse.csr_array(
        (np.ones(len(columns)), columns, starts), shape=(len(options), len(stops))
    )
    own = costs[stops]
    chosen = own == 0
    chosen[columns[starts[:-1][np.diff(starts) == 1]]] = True
    table = table[table @ chosen == 0]
    count, labels = connected_components(sparse.block_array([[None, table], [table.T, None]]))
    rows, parts = labels[: table.shape[0]], labels[table.shape[0] :]
    for part in np.unique(rows) if count else ():
        useful = np.flatnonzero(parts == part)
        block = table[rows == part][:, useful].toarray().astype(bool)
        kept = _undominated(block, own[useful])
        chosen[useful[kept[_solved(block[:, kept], own[useful[kept]])]]] = True
    return [int(stop) for stop in stops[chosen]]


def _undominated(covers: Array, costs: Array) -> Array:
    """The stops of which no cheaper one serves all the households."""
    order = np.lexsort([-covers.sum(axis=0), costs])
    sets = sparse.csc_array(covers[:, order].astype(np.int32))
    shared = sparse.triu(sets.T @ sets, 1).tocoo()
    is_within = shared.data == sets.sum(axis=0)[shared.col]
    return np.asarray(np.delete(order, shared.col[is_within]))


def _solved(covers: Array, costs: Array) -> Array:
    start, households = _greedy(covers, costs), len(covers)
    if households > LARGEST_PART or len(costs) == 1:
        return start
    highs, table = highspy.Highs(), sparse.csr_array(covers.astype(float))
    is_small = households <= SMALL_PART
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0 if is_small else CLOSE_ENOUGH)
    if not is_small:
        highs.setOptionValue("mip_max_nodes", MOST_NODES)
    every, ones = np.arange(len(costs), dtype=np.int32), np.ones(len(costs))
    highs.addVars(len(costs), 0 * ones, ones)
    highs.changeColsCost(len(costs), every, costs)
    highs.changeColsIntegrality(len(costs), every, ones.astype(np.uint8))
    least, most = np.ones(households), np.full(households, np.inf)
    highs.addRows(households, least, most, table.nnz, table.indptr[:-1], table.indices, table.data)
    highs.setSolution(len(costs), every, start.astype(float))
    highs.run()
    found = np.array(highs.getSolution().col_value) > 0.5
    is_better = covers[:, found].any(axis=1).all() and costs[found].sum() < costs[start].sum()
    return found if is_better else start


def _greedy(covers: Array, costs: Array) -> Array:
    """Take the stop that costs least for each household that it adds; then drop any now idle."""
    chosen, is_open = np.zeros(len(costs), bool), np.ones(len(covers), bool)
    queue = sorted(zip((costs / covers.sum(axis=0)).tolist(), range(len(costs)), strict=True))
    while is_open.any():
        price, stop = heapq.heappop(queue)
        gain = np.count_nonzero(covers[:, stop] & is_open)
        if gain and costs[stop] / gain <= price:
            chosen[stop], is_open = True, is_open & ~covers[:, stop]
        elif gain:
            heapq.heappush(queue, (costs[stop] / gain, stop))
    served = covers[:, chosen].sum(axis=1)
    for stop in sorted(np.flatnonzero(chosen).tolist(), key=lambda own: -costs[own]):
        if (served[covers[:, stop]] > 1).all():
            chosen[stop], served = False, served - covers[:, stop]
    return chosen
