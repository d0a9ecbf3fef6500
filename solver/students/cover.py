"""Find the cheapest set of stops that leaves no household without one: a weighted set cover.

A `covers` table has a row for each household and a column for each stop. A cell is True if that
household can use that stop.
"""

import heapq
from collections.abc import Sequence

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.model.arrays import Array

MAX_HOUSEHOLDS_EXACT = 40
"""An independent part of the problem with up to this many households is solved exactly."""
MAX_HOUSEHOLDS_IMPROVED = 600
"""A part with more households than this is solved only greedily."""
MAX_SEARCH_NODES, ACCEPTED_GAP = 20, 0.01
"""HiGHS's limits on a part in between. Neither is a time, so one roster gives one set of stops."""


def cheapest_cover(options: Sequence[Array], costs: Array) -> list[int]:
    """Choose a low-cost set of stops that includes at least one option for every household.

    `options` has the numbers of the stops that each household could use, at least one each.
    `costs` is indexed by stop number. The result is the cheapest possible on small problems.
    """
    stops, columns = np.unique(np.concatenate([*options, np.zeros(0, int)]), return_inverse=True)
    row_starts = np.cumsum([0, *map(len, options)])
    table = sparse.csr_array(
        (np.ones(len(columns)), columns, row_starts), shape=(len(options), len(stops))
    )
    stop_costs = costs[stops]

    # A stop is always chosen if it is free, or if it is some household's only option.
    is_chosen = stop_costs == 0
    has_one_option = np.diff(row_starts) == 1
    is_chosen[columns[row_starts[:-1][has_one_option]]] = True
    unserved = table[table @ is_chosen == 0]

    # Households that share no stop, even indirectly, are solved apart.
    _, parts = connected_components(sparse.block_array([[None, unserved], [unserved.T, None]]))
    household_parts, stop_parts = parts[: unserved.shape[0]], parts[unserved.shape[0] :]
    for part in np.unique(household_parts):
        part_stops = np.flatnonzero(stop_parts == part)
        covers = unserved[household_parts == part][:, part_stops].toarray().astype(bool)
        kept_columns = _undominated_stops(covers, stop_costs[part_stops])
        kept_stops = part_stops[kept_columns]
        is_in_cover = _solve_cover(covers[:, kept_columns], stop_costs[kept_stops])
        is_chosen[kept_stops[is_in_cover]] = True
    return [int(stop) for stop in stops[is_chosen]]


def _undominated_stops(covers: Array, costs: Array) -> Array:
    """Return the indexes of the possible stops worth considering, cheapest first.

    `covers[household, stop]` is whether that household can use that stop. A stop is dropped if
    another that costs no more serves all of its households. Of identical stops, one is kept.
    """
    order = np.lexsort([-covers.sum(axis=0), costs])
    sorted_covers = sparse.csc_array(covers[:, order].astype(np.int32))
    shared_households = sparse.triu(sorted_covers.T @ sorted_covers, 1).tocoo()
    is_subset = shared_households.data == sorted_covers.sum(axis=0)[shared_households.col]
    return np.asarray(np.delete(order, shared_households.col[is_subset]))


def _solve_cover(covers: Array, costs: Array) -> Array:
    """Choose a cheap set of stops that serves every household, and return it as a mask.

    `covers[household, stop]` is whether that household can use that stop. The choice is greedy,
    unless the problem is small enough for the HiGHS integer solver and that finds a cheaper one.
    """
    greedy = _greedy_cover(covers, costs)
    if len(covers) > MAX_HOUSEHOLDS_IMPROVED or len(costs) == 1:
        return greedy
    improved = _improve_with_highs(covers, costs, greedy)
    serves_everyone = covers[:, improved].any(axis=1).all()
    return improved if serves_everyone and costs[improved].sum() < costs[greedy].sum() else greedy


def _improve_with_highs(covers: Array, costs: Array, start: Array) -> Array:
    """Look for a cheaper set of stops that serves every household, with the HiGHS integer solver.

    `covers[household, stop]` is whether that household can use that stop. `start`, the set to
    improve on, and the result are both masks of stops.
    """
    household_count, stop_count = covers.shape
    is_small = household_count <= MAX_HOUSEHOLDS_EXACT
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0 if is_small else ACCEPTED_GAP)
    if not is_small:
        highs.setOptionValue("mip_max_nodes", MAX_SEARCH_NODES)
    all_stops = np.arange(stop_count, dtype=np.int32)
    highs.addVars(stop_count, np.zeros(stop_count), np.ones(stop_count))
    highs.changeColsCost(stop_count, all_stops, costs)
    highs.changeColsIntegrality(stop_count, all_stops, np.ones(stop_count, np.uint8))
    table = sparse.csr_array(covers.astype(float))
    lower, upper = np.ones(household_count), np.full(household_count, np.inf)
    highs.addRows(
        household_count, lower, upper, table.nnz, table.indptr[:-1], table.indices, table.data
    )
    highs.setSolution(stop_count, all_stops, start.astype(float))
    highs.run()
    return np.array(highs.getSolution().col_value) > 0.5


def _greedy_cover(covers: Array, costs: Array) -> Array:
    """Return a mask of stops that serve every household, chosen greedily.

    It keeps taking the stop that costs least for each household that it newly serves. Then it drops
    any stop that has become redundant, the most costly first. `covers[household, stop]` is whether
    that household can use that stop.
    """
    is_chosen, is_unserved = np.zeros(len(costs), bool), np.ones(len(covers), bool)
    queue = sorted(zip((costs / covers.sum(axis=0)).tolist(), range(len(costs)), strict=True))
    while is_unserved.any():
        queued_price, stop = heapq.heappop(queue)
        newly_served = np.count_nonzero(covers[:, stop] & is_unserved)
        if not newly_served:
            continue
        price = costs[stop] / newly_served
        if price <= queued_price:
            is_chosen[stop] = True
            is_unserved &= ~covers[:, stop]
        else:
            heapq.heappush(queue, (price, stop))
    stops_per_household = covers[:, is_chosen].sum(axis=1)
    for stop in sorted(np.flatnonzero(is_chosen).tolist(), key=lambda column: -costs[column]):
        if (stops_per_household[covers[:, stop]] > 1).all():
            is_chosen[stop] = False
            stops_per_household -= covers[:, stop]
    return is_chosen
