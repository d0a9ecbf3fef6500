"""The types of bus as the stages know them, and the cheapest that a solution's buses can be.

A *kind* is a number in `Problem.kinds`. It stands for all types with the same room and cost,
whatever their yards. A fleet's *price* is what the search minimizes: its yearly cost, or with one
kind its number of buses.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.model.arrays import Array
from solver.model.fleet import BusType
from solver.model.rules import Rules
from solver.problem.arrays import KIND, UNLIMITED
from solver.problem.loads import GUARDS, capacity_of, has_room, seats_in, wheelchairs_in

LACKING_PRICE = 1e11
"""For each bus beyond those that the district has. It outweighs any fleet's cost."""


def kind_numbers(fleet: tuple[BusType, ...], rules: Rules) -> dict[str, int]:
    """The kind of each type, by its name."""
    alike = {own.name: (own.seats, own.wheelchairs, rules.yearly_cost(own)) for own in fleet}
    numbers = {key: number for number, key in enumerate(dict.fromkeys(alike.values()))}
    return {name: numbers[key] for name, key in alike.items()}


def kinds_of(fleet: tuple[BusType, ...], rules: Rules) -> Array:
    """A dollar is added to each cost, so that of two free fleets the smaller wins."""
    numbers = kind_numbers(fleet, rules)
    kinds = np.zeros(max(numbers.values()) + 1, KIND)
    for own in fleet:
        kind = kinds[numbers[own.name]]
        kind["capacity"], kind["price"] = capacity_of(own), rules.yearly_cost(own) + 1
        kind["count"] = min(
            UNLIMITED, kind["count"] + (UNLIMITED if own.count is None else own.count)
        )
    if len(kinds) == 1:
        kinds["count"], kinds["price"] = UNLIMITED, 1  # the fewest buses lack the fewest
    return kinds


def price_of(kinds: Array, counts: Array) -> Array:
    """That of a fleet with so many of each kind, or of each row of such counts."""
    lacking = np.maximum(0, counts - kinds["count"]).sum(axis=-1)
    return np.asarray(counts @ kinds["price"] + LACKING_PRICE * lacking)


def counts_of(kinds: Array, chosen: Array) -> Array:
    return np.bincount(chosen, minlength=len(kinds))


def covers(kinds: Array) -> Array:
    """Whether the row's kind can take all that the column's can."""
    return np.asarray(has_room(kinds["capacity"][:, None], kinds["capacity"] & ~GUARDS))


def cheapest_kinds(kinds: Array, needs: Array, preferred: Array | None = None) -> Array:
    """A kind for each bus that needs this room, at the least price. Of equals, the roomier wins.

    A bus has its `preferred` kind, if that is not -1, wherever it fits and none is lacking for it.
    """
    if len(kinds) == 1:
        return np.zeros(len(needs), np.int64)
    room = seats_in(kinds["capacity"]) - wheelchairs_in(kinds["capacity"])
    prices = np.where(
        has_room(kinds["capacity"], needs[:, None]), kinds["price"] - room / 1e4, np.inf
    )
    if preferred is not None:
        prices -= 2 * kinds["price"].max() * (preferred[:, None] == np.arange(len(kinds)))
    is_scarce = kinds["count"] < len(needs)
    otherwise = prices + LACKING_PRICE * is_scarce
    chosen: Array = otherwise.argmin(axis=1)
    vehicles = np.repeat(np.flatnonzero(is_scarce), kinds["count"][is_scarce])
    savings = np.maximum(0, otherwise.min(axis=1)[:, None] - prices[:, vehicles])
    rows, columns = linear_sum_assignment(savings, maximize=True)
    gains = savings[rows, columns] > 0
    chosen[rows[gains]] = vehicles[columns[gains]]
    return chosen


def with_more_buses(kinds: Array, chosen: Array, buses: int, most_price: float = np.inf) -> Array:
    """These kinds and more, up to so many buses. Each is of the commonest kind that is left."""
    counts, added = counts_of(kinds, chosen), []
    for _ in range(len(chosen), buses):
        is_lacking = counts >= kinds["count"]
        is_dear = price_of(kinds, counts + np.eye(len(kinds), dtype=int)) > most_price
        if np.all(is_lacking | is_dear):
            break
        added.append(np.where(is_lacking | is_dear, -1, counts).argmax())
        counts[added[-1]] += 1
    return np.append(chosen, added).astype(np.int64)
