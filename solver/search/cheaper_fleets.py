"""The changes to a mixed fleet that would make it cheaper, and that might serve every stop."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from solver.model.arrays import Array
from solver.problem.arrays import UNLIMITED, Problem
from solver.problem.kinds import LACKING_PRICE, covers, price_of
from solver.problem.loads import has_room, seats_in, wheelchairs_in

MOST_CHANGED = 5
"""The most buses that one change takes away, or adds."""
MOST_CHANGES, MOST_COMPARED = 20_000, 400
FEW_KINDS = 10


class CheaperFleets:
    """A fleet is a count for each kind of bus, and a change is what is added to those."""

    def __init__(self, problem: Problem, most_buses: int | None, largest: int) -> None:
        """`most_buses` are those that the planner allows, and no fleet is over `largest`."""
        self.largest = largest
        self.kinds, self.most_buses = problem.kinds, most_buses or UNLIMITED
        room = self.kinds["capacity"]
        self.room = np.column_stack([seats_in(room), wheelchairs_in(room)])
        self.least_room = _least_room(problem)
        loads = np.unique(problem.stops["load"])
        self.takers = np.unique(has_room(room, loads[:, None]), axis=0)
        """For each size of stop, the kinds of which the fleet needs one."""
        larger, prices = covers(self.kinds), self.kinds["price"]
        pairs = (larger.T[:, None] | larger.T).reshape(-1, len(room))
        self.at_least = np.unique(pairs if len(room) <= FEW_KINDS else larger.T, axis=0)
        """Sets of kinds that hold every larger kind too."""
        is_better = larger & (prices[:, None] <= prices) & ~(larger.T & (prices[:, None] >= prices))
        is_needless = (is_better & (self.kinds["count"] == UNLIMITED)[:, None]).any(axis=0)
        changes = _changes(len(room))
        self.changes = changes[~(changes[:, is_needless] > 0).any(axis=1)]

    def price(self, counts: Array) -> Array:
        """More buses than the planner allows cost more than any fleet, and less than a lack."""
        over = np.maximum(0, counts.sum(axis=-1) - self.most_buses)
        return np.asarray(price_of(self.kinds, counts) + LACKING_PRICE / 100 * over)

    def around(self, counts: Array) -> tuple[Array, Array]:
        """The changes worth trying, and what each saves.

        They are the simple ones, and any other that leaves a fleet which no cheaper one outdoes.
        """
        fleets = counts + self.changes
        gains = self.price(counts) - self.price(fleets)
        is_open = (gains > 0.01) & (fleets >= 0).all(axis=1) & (fleets.sum(axis=1) <= self.largest)
        is_open &= (fleets @ self.room >= self.least_room - 1e-6).all(axis=1)
        is_open &= (fleets @ self.takers.T > 0).all(axis=1)
        changes, gains = self.changes[is_open][:MOST_COMPARED], gains[is_open][:MOST_COMPARED]
        strength = np.column_stack([changes @ self.at_least.T, changes.sum(axis=1)])
        outdone = (strength[:, None] <= strength).all(axis=2) & (
            strength.sum(1)[:, None] < strength.sum(1)
        )
        is_kept = ~outdone.any(axis=1) | (np.abs(changes).sum(axis=1) <= 2)
        return changes[is_kept], gains[is_kept]


@cache
def _changes(kinds: int) -> Array:
    """Every way to take some buses away and add others, the smallest first."""
    sets = [np.zeros(kinds, int)]
    for size in range(1, MOST_CHANGED + 1):
        more = list(combinations_with_replacement(range(kinds), size))
        if size > 1 and (len(sets) + len(more)) ** 2 > MOST_CHANGES:
            break
        sets += [np.bincount(own, minlength=kinds) for own in more]
    every = np.array(sets)
    changes = np.unique((every[:, None] - every).reshape(-1, kinds), axis=0)
    return np.asarray(changes[np.argsort(np.abs(changes).sum(axis=1), kind="stable")])


def _least_room(problem: Problem) -> Array:
    """The most seats and wheelchair places that a school needs which no bus can serve twice."""
    stops, schools = problem.stops, problem.schools
    back = problem.to_school[np.arange(len(stops)), stops["school"]]
    out, ranges = stops["from_school"] + stops["service"], schools[["first", "end"]].tolist()
    quickest = np.array([out[first:end].min() + back[first:end].min() for first, end in ranges])
    is_once = (schools["closes"] - schools["opens"] < quickest - 1) & ~schools["is_grouped"]
    own = stops[problem.primaries]
    return np.array(
        [
            np.bincount(own["school"], part(own["load"]))[is_once].max(initial=0)
            for part in (seats_in, wheelchairs_in)
        ]
    )
