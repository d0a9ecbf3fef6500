"""Held and Karp's bound on the driving that one school's stops need, with each stop's share of it.

The trips of a plan reach every stop from the school, so they cost no less than the cheapest tree
that does: a minimum arborescence. A toll is paid on leaving a call and paid back on entering it,
which costs a trip nothing but where it ends. The tolls are raised where the tree branches.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.runtime.kernel import kernel, kernel_entry

NONE = -1
LAST_STEP = 0.02
"""Of the first."""

SET = np.dtype(
    [
        ("dual", np.float64),  # what the tree pays to enter it, beyond what its subsets pay
        ("share", np.float64),  # of that and of its supersets' duals, for each of its stops
        ("size", np.int32),
        ("row", np.int32),
        ("parent", np.int32),
        ("before", np.int32),  # the set before it on the path that is being followed
        ("origin", np.int32),  # the call that the tree enters it from
        ("entry", np.int32),  # and the call that it enters at
        ("is_on_path", np.bool_),
        ("is_reached", np.bool_),
        ("is_entered", np.bool_),
    ],
    align=True,
)


class Tree(NamedTuple):
    """One school's calls, and room to work. The school is numbered as one more call."""

    steps: Array
    """`steps[b, a]` is the drive from call a to call b, and the time at b."""
    stop_of: Array
    tolls: Array
    sets: Array
    """The stops, and then the sets of them that Edmonds' algorithm contracts."""
    costs: Array
    """In a set's row, the least that is left to pay for entering it from each call."""
    entries: Array
    """Likewise, the call at which that enters."""
    tops: Array
    """For each call, the largest set that holds it."""
    excess: Array
    """For each call, how much more often the tree leaves it than enters it."""


def new_tree(steps: Array, direct: Array, stop_of: Array) -> Tree:
    calls, stops = len(direct), int(stop_of.max()) + 1
    return Tree(
        np.column_stack([steps, direct]),
        stop_of.astype(np.int32),
        np.zeros(calls + 1),
        np.zeros(2 * stops, SET),
        np.empty((stops, calls + 1)),
        np.empty((stops, calls + 1), np.int32),
        np.empty(calls + 1, np.int32),
        np.zeros(calls + 1),
    )


@kernel_entry
def adjust_tolls(
    tree: Tree, least: Array, trips: float, longest: float, first_step: float, rounds: int
) -> None:
    """Raise the bound by subgradient steps, and leave the stops' shares of the last tree in `sets`.

    No toll goes below its `least`. The school's own rewards the tree for starting as many `trips`
    as there must be, or as it takes to drive that tree in trips of the `longest` path.
    """
    school = len(tree.stop_of)
    for done in range(rounds + 1):
        seconds = _span(tree, _contract(tree))
        if done == rounds:
            return
        step = first_step * LAST_STEP ** (done / rounds)
        tree.excess[school] -= max(trips, seconds / longest)
        for call in range(school):
            tree.tolls[call] = max(least[call], tree.tolls[call] + step * tree.excess[call])
        tree.tolls[school] = min(0.0, tree.tolls[school] + step * tree.excess[school])


@kernel
def _contract(tree: Tree) -> int:
    """Follow the cheapest way into each set backwards, making each ring a set. Returns how many."""
    sets, count, school = tree.sets, len(tree.costs), len(tree.stop_of)
    _begin(tree)
    for stop in range(count):
        at = stop
        if sets[stop].is_on_path:
            continue
        while True:
            own, costs, least, origin = sets[at], tree.costs[sets[at].row], np.inf, school
            for call in range(school + 1):
                if costs[call] < least and tree.tops[call] != at:
                    least, origin = costs[call], call
            own.dual, own.origin, own.entry = least, origin, tree.entries[own.row, origin]
            own.is_on_path, source = True, tree.tops[origin]
            if origin == school or sets[source].is_reached:
                break
            if sets[source].is_on_path:
                _merge(tree, at, source, count)
                at, count = count, count + 1
            else:
                sets[source].before, at = at, source
        while at != NONE:
            sets[at].is_reached, at = True, sets[at].before
    return count


@kernel
def _begin(tree: Tree) -> None:
    """Make each stop a set, to be entered at whichever of its calls costs less."""
    school = len(tree.stop_of)
    for number in range(len(tree.sets)):
        own = tree.sets[number]
        own.size, own.row, own.parent, own.before = 1, number, NONE, NONE
        own.is_on_path = own.is_reached = own.is_entered = False
    tree.tops[school] = NONE
    for call in range(school):
        stop = tree.tops[call] = tree.stop_of[call]
        is_first = call == 0 or tree.stop_of[call - 1] != stop
        for origin in range(school + 1):
            cost = tree.steps[call, origin] + tree.tolls[origin] - tree.tolls[call]
            if is_first or cost < tree.costs[stop, origin]:
                tree.costs[stop, origin], tree.entries[stop, origin] = cost, call


@kernel
def _merge(tree: Tree, last: int, first: int, number: int) -> None:
    """Make a set with this number of the ring that runs along the path from `first` to `last`."""
    sets, merged = tree.sets, tree.sets[number]
    merged.size, merged.row, merged.before = 0, sets[last].row, sets[first].before
    costs, entries, at = tree.costs[merged.row], tree.entries[merged.row], last
    while at != merged.before:
        own = sets[at]
        own.parent, merged.size = number, merged.size + own.size
        for call in range(len(costs)):
            cost = tree.costs[own.row, call] - own.dual
            if at == last or cost < costs[call]:
                costs[call], entries[call] = cost, tree.entries[own.row, call]
        at = own.before
    for call in range(len(tree.stop_of)):
        if sets[tree.tops[call]].parent == number:
            tree.tops[call] = number


@kernel
def _span(tree: Tree, count: int) -> float:
    """Take the sets apart again, for the shares and the excess. Returns the tree's seconds."""
    sets, seconds = tree.sets, 0.0
    for call in range(len(tree.excess)):
        tree.excess[call] = 0
    for number in range(count - 1, -1, -1):
        own = sets[number]
        own.share = own.dual / own.size + (0.0 if own.parent == NONE else sets[own.parent].share)
        if own.is_entered:
            continue
        tree.excess[own.origin] += 1
        tree.excess[own.entry] -= 1
        seconds += tree.steps[own.entry, own.origin]
        inner = tree.stop_of[own.entry]
        while inner != number:
            sets[inner].is_entered, inner = True, sets[inner].parent
    return seconds
