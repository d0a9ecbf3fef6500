"""Held and Karp's bound on the driving that one school's stops need, with each stop's share of it.

The trips of a plan reach every stop from the school, so they cost no less than the cheapest tree
that does: a minimum arborescence. Each visit has a *toll*, a Lagrange multiplier that is paid on
leaving the visit and paid back on entering it. Tolls cost a trip nothing except where it ends.
They are raised where the tree branches, which makes the tree more like a set of trips.
"""

from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.runtime.kernel import kernel, kernel_entry

NONE = -1
LAST_STEP_SHARE = 0.02
"""The size of the last subgradient step, as a share of the first."""

STOP_SET = np.dtype(
    [
        ("dual", np.float64),  # what the tree pays to enter it, beyond what its subsets pay
        ("share", np.float64),  # each of its stops' share of that dual and of its supersets' duals
        ("size", np.int32),  # its number of stops
        ("row", np.int32),  # its row in `Tree.entry_costs` and `Tree.entry_visits`
        ("parent", np.int32),  # the set that it was merged into, or NONE
        ("previous", np.int32),  # the set before it on the path that is being followed
        ("origin", np.int32),  # the visit from which the tree enters it
        ("entry", np.int32),  # the visit at which the tree enters it
        ("is_on_path", np.bool_),  # its cheapest way in has been chosen
        ("is_reached", np.bool_),  # the chosen ways in lead back from it to the school
        ("is_entered", np.bool_),  # a superset's way in enters it too, and replaces its own
    ],
    align=True,
)
"""One stop, or a cycle of sets that Edmonds' algorithm has contracted into one."""


class Tree(NamedTuple):
    """One school's visits, and the working arrays for finding the cheapest tree through them.

    The school itself is numbered as one more visit, after the last.
    """

    step_seconds: Array
    """`step_seconds[b, a]` is the drive from visit a to visit b, plus the time at b."""
    stop_of_visit: Array
    tolls: Array
    sets: Array
    """The `STOP_SET` records: first the stops, then the sets contracted from them."""
    entry_costs: Array
    """In a set's row, the least that is left to pay for entering the set from each visit."""
    entry_visits: Array
    """In a set's row, the visit at which that cheapest way enters."""
    outermost_set: Array
    """For each visit, the largest set that holds it."""
    excess: Array
    """For each visit, how many more times the tree leaves it than enters it."""


def new_tree(step_seconds: Array, direct_seconds: Array, stop_of_visit: Array) -> Tree:
    """Allocate the arrays for finding the cheapest tree that links a school to all its stops.

    That tree is a lower bound on the driving. Its nodes are visits, the alternative ways to serve
    each stop. `step_seconds` has the times between visits, and `direct_seconds` those from the
    school.
    """
    visit_count = len(direct_seconds)
    stop_count = int(stop_of_visit.max()) + 1
    return Tree(
        step_seconds=np.column_stack([step_seconds, direct_seconds]),
        stop_of_visit=stop_of_visit.astype(np.int32),
        tolls=np.zeros(visit_count + 1),
        sets=np.zeros(2 * stop_count, STOP_SET),
        entry_costs=np.empty((stop_count, visit_count + 1)),
        entry_visits=np.empty((stop_count, visit_count + 1), np.int32),
        outermost_set=np.empty(visit_count + 1, np.int32),
        excess=np.zeros(visit_count + 1),
    )


@kernel_entry
def adjust_tolls(
    tree: Tree,
    min_tolls: Array,
    min_trips: float,
    longest_path: float,
    first_step: float,
    rounds: int,
) -> None:
    """Tighten a lower bound on one school's driving, by Held and Karp's subgradient method.

    The bound is the cheapest tree that links the school to its stops. Each of the `rounds` adjusts
    the tolls (Lagrange multipliers on the nodes), by steps that shrink from `first_step` and never
    below `min_tolls`. The school's toll rewards the tree for starting `min_trips` trips, or as many
    as it takes to drive the tree in trips of `longest_path` seconds. Each stop's share of the last
    tree's cost is left in `tree.sets`. With 0 rounds, only those shares are computed.
    """
    school = len(tree.stop_of_visit)
    for round_number in range(rounds + 1):
        set_count = _contract_cycles(tree)
        tree_seconds = _expand_sets(tree, set_count)
        if round_number == rounds:
            return
        step = first_step * LAST_STEP_SHARE ** (round_number / rounds)
        tree.excess[school] -= max(min_trips, tree_seconds / longest_path)
        for visit in range(school):
            tree.tolls[visit] = max(min_tolls[visit], tree.tolls[visit] + step * tree.excess[visit])
        tree.tolls[school] = min(0.0, tree.tolls[school] + step * tree.excess[school])


@kernel
def _contract_cycles(tree: Tree) -> int:
    """Run the first half of Edmonds' algorithm for the cheapest tree from a school to its stops.

    From each stop it follows the cheapest incoming edge backward, until that reaches the school.
    The stops of each cycle that it meets are merged into one node. Return the number of nodes,
    counting both stops and merged ones.
    """
    sets = tree.sets
    stop_count = set_count = len(tree.entry_costs)
    school = len(tree.stop_of_visit)
    _reset_sets(tree)
    for stop in range(stop_count):
        if sets[stop].is_on_path:
            continue
        current = stop
        while True:
            stop_set = sets[current]
            costs = tree.entry_costs[stop_set.row]
            cheapest, origin = np.inf, school
            for visit in range(school + 1):
                if costs[visit] < cheapest and tree.outermost_set[visit] != current:
                    cheapest, origin = costs[visit], visit
            stop_set.dual = cheapest
            stop_set.origin = origin
            stop_set.entry = tree.entry_visits[stop_set.row, origin]
            stop_set.is_on_path = True
            origin_set = tree.outermost_set[origin]
            if origin == school or sets[origin_set].is_reached:
                break
            if sets[origin_set].is_on_path:
                _merge_cycle(tree, current, origin_set, set_count)
                current = set_count
                set_count += 1
            else:
                sets[origin_set].previous = current
                current = origin_set
        while current != NONE:
            sets[current].is_reached = True
            current = sets[current].previous
    return set_count


@kernel
def _reset_sets(tree: Tree) -> None:
    """Reset `tree`'s working arrays, to find the cheapest tree from a school to its stops again.

    Stops that the last search merged into one node are separated. The cost of reaching each stop
    from each other place is worked out again, using the cheapest way to serve the stop.
    """
    school = len(tree.stop_of_visit)
    for number in range(len(tree.sets)):
        stop_set = tree.sets[number]
        stop_set.size = 1
        stop_set.row = number
        stop_set.parent = stop_set.previous = NONE
        stop_set.is_on_path = stop_set.is_reached = stop_set.is_entered = False
    tree.outermost_set[school] = NONE
    for visit in range(school):
        stop = tree.stop_of_visit[visit]
        tree.outermost_set[visit] = stop
        is_first_of_stop = visit == 0 or tree.stop_of_visit[visit - 1] != stop
        for origin in range(school + 1):
            cost = tree.step_seconds[visit, origin] + tree.tolls[origin] - tree.tolls[visit]
            if is_first_of_stop or cost < tree.entry_costs[stop, origin]:
                tree.entry_costs[stop, origin] = cost
                tree.entry_visits[stop, origin] = visit


@kernel
def _merge_cycle(tree: Tree, last_set: int, first_set: int, new_set: int) -> None:
    """Contract a cycle into one node, as a step of Edmonds' algorithm for the cheapest tree.

    Each node is a set of stops, given by its index. The cycle is the chain of cheapest incoming
    edges that was followed from `first_set` to `last_set`. It becomes the node `new_set`, and the
    cost of entering that is worked out.
    """
    sets = tree.sets
    merged = sets[new_set]
    merged.size = 0
    merged.row = sets[last_set].row
    merged.previous = sets[first_set].previous
    costs, entries = tree.entry_costs[merged.row], tree.entry_visits[merged.row]
    current = last_set
    while current != merged.previous:
        member = sets[current]
        member.parent = new_set
        merged.size += member.size
        for visit in range(len(costs)):
            cost = tree.entry_costs[member.row, visit] - member.dual
            if current == last_set or cost < costs[visit]:
                costs[visit] = cost
                entries[visit] = tree.entry_visits[member.row, visit]
        current = member.previous
    for visit in range(len(tree.stop_of_visit)):
        if sets[tree.outermost_set[visit]].parent == new_set:
            tree.outermost_set[visit] = new_set


@kernel
def _expand_sets(tree: Tree, set_count: int) -> float:
    """Finish Edmonds' algorithm for the cheapest tree from a school to its stops.

    It takes apart the cycles that were merged into single nodes; there are `set_count` nodes in
    all. It records each stop's share of the tree's cost, and how many more edges leave each node
    than enter it. Return the tree's total seconds.
    """
    sets = tree.sets
    tree_seconds = 0.0
    for visit in range(len(tree.excess)):
        tree.excess[visit] = 0
    for number in range(set_count - 1, -1, -1):
        stop_set = sets[number]
        inherited_share = 0.0 if stop_set.parent == NONE else sets[stop_set.parent].share
        stop_set.share = stop_set.dual / stop_set.size + inherited_share
        if stop_set.is_entered:
            continue
        tree.excess[stop_set.origin] += 1
        tree.excess[stop_set.entry] -= 1
        tree_seconds += tree.step_seconds[stop_set.entry, stop_set.origin]
        subset = tree.stop_of_visit[stop_set.entry]
        while subset != number:
            sets[subset].is_entered = True
            subset = sets[subset].parent
    return tree_seconds
