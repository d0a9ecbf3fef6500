"""A maximum matching in a dense bipartite graph, held as one bit a pair.

SciPy's needs a list of the edges, which for a city's trips takes gigabytes.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.runtime.kernel import kernel, kernel_entry

NONE = -1


class Matching(NamedTuple):
    pairs: Array
    """Bit b of `pairs[row, word]` says whether that row may have column 64 × word + b."""
    column_of: Array
    row_of: Array
    free: Array
    """The columns that no row has, as bits."""
    unseen: Array
    """Likewise, those that no search of this pass has reached."""
    reached_from: Array
    queue: Array


def maximum_matching(pairs: Array) -> Array:
    """Each row's column, or -1. The graph has as many columns as rows."""
    rows = (np.full(len(pairs), NONE) for _ in range(4))
    column_of, row_of, reached_from, queue = rows
    free, unseen = (~np.zeros(pairs.shape[1], np.uint64) for _ in range(2))
    _match(Matching(pairs, column_of, row_of, free, unseen, reached_from, queue))
    return column_of


@kernel_entry
def _match(matching: Matching) -> None:
    """Pass over the rows that have no column, until a whole pass finds no augmenting path."""
    has_grown = True
    while has_grown:
        has_grown = False
        for word in range(len(matching.unseen)):
            matching.unseen[word] = ~matching.free[word]
        for first in range(len(matching.column_of)):
            column = _free_column(matching, first) if matching.column_of[first] == NONE else NONE
            if column != NONE:
                has_grown = True
                matching.free[column // 64] ^= np.uint64(1) << np.uint64(column % 64)
            while column != NONE:
                row = matching.reached_from[column]
                matching.row_of[column] = row
                matching.column_of[row], column = column, matching.column_of[row]


@kernel
def _free_column(matching: Matching, first: int) -> int:
    """The end of an augmenting path from this row, found breadth first, or NONE."""
    matching.queue[0], done, queued = first, 0, 1
    while done < queued:
        row, done = matching.queue[done], done + 1
        for word in range(len(matching.free)):
            if matching.pairs[row, word] & matching.free[word]:
                column = _first_column(matching, row, matching.free, word)
                matching.reached_from[column] = row
                return column
        for word in range(len(matching.free)):
            while matching.pairs[row, word] & matching.unseen[word]:
                column = _first_column(matching, row, matching.unseen, word)
                matching.unseen[word] ^= np.uint64(1) << np.uint64(column % 64)
                matching.reached_from[column], matching.queue[queued] = row, matching.row_of[column]
                queued += 1
    return NONE


@kernel
def _first_column(matching: Matching, row: int, among: Array, word: int) -> int:
    """Of those in one word that the row may have. There must be one."""
    bits, place = matching.pairs[row, word] & among[word], 0
    while not bits >> np.uint64(place) & np.uint64(1):
        place += 1
    return 64 * word + place
