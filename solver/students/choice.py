"""Choose the stops of one school or group, and give each household one of them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.students.cover import cheapest_cover


class Household(NamedTuple):
    """The students of one school or group at one home, who use one stop."""

    home: int
    students: int
    options: dict[int, float]
    """The meters to each place that it may use. Its own home stands in if they are all full."""
    present: int | None = None
    """The stop that others at its home have now, if it may join them."""


def choose_stops(
    households: Sequence[Household], costs: Array, most: int, existing: Mapping[int, int]
) -> list[int]:
    """A place for each household: the nearest with room, of the cheapest set that serves all.

    A stop takes `most` students, or more if they live there. The `existing` stops, given
    with their students, cost nothing.
    """
    stops = {at: own.present for at, own in enumerate(households) if own.present is not None}
    loads = Counter(existing)
    for at, stop in stops.items():
        loads[stop] += households[at].students
    opened = {*existing, *stops.values()}

    def has_room(own: Household, stop: int) -> bool:
        return stop == own.home or not loads[stop] or loads[stop] + own.students <= most

    while waiting := [at for at in range(len(households)) if at not in stops]:
        options = {
            at: [stop for stop in own.options if has_room(own, stop)] or [own.home]
            for at in waiting
            for own in [households[at]]
        }
        prices = costs.copy()
        prices[list(opened)] = 0
        opened.update(cheapest_cover([np.array(own) for own in options.values()], prices))
        usable = {at: [stop for stop in options[at] if stop in opened] for at in waiting}
        for at in sorted(
            waiting, key=lambda at: (households[at].home not in usable[at], len(usable[at]))
        ):
            own = households[at]
            if free := [stop for stop in usable[at] if has_room(own, stop)]:
                stops[at] = min(free, key=lambda stop: own.options.get(stop, 0))
                loads[stops[at]] += own.students
    return [stops[at] for at in range(len(households))]
