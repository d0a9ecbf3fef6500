"""The same students in both periods of a whole day, who should have the same bus."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.model.arrays import Array
from solver.model.district import Period
from solver.problem.approaches import with_best_approaches
from solver.problem.arrays import FORBIDDEN, SWITCH_SECONDS, TWIN, Problem
from solver.problem.busloads import Busload
from solver.problem.loads import has_room
from solver.problem.school_order import with_best_turns
from solver.problem.solution import StopOrder, bus_numbers, turns_in, with_turns


def with_twins(
    day: Problem, busloads: Mapping[Period, list[Busload]], places: Array, *, is_required: bool
) -> Problem:
    """Tie each busload to its own in the other period. `places` has that of each approach."""
    if not day.afternoon:
        return day
    entries: dict[tuple[bool, int, int], int] = {}
    primaries = day.primaries
    for stop, (approach, share, lock) in zip(
        primaries.tolist(),
        day.stops[["approach", "share", "lock"]][primaries].tolist(),
        strict=True,
    ):
        key = (-1, lock) if lock >= 0 else (int(places[approach]), share)
        entries[stop >= day.afternoon, *key] = stop
    am, pm = (
        {own[:2]: entries[is_pm, *((-1, own.lock) if own.lock >= 0 else own[:2])] for own in loads}
        for is_pm, loads in ((False, busloads["am"]), (True, busloads["pm"]))
    )
    pairs = np.array([(stop, pm[key]) for key, stop in am.items() if key in pm]).reshape(-1, 2)
    if not len(pairs):
        return day
    if not is_required:
        pairs = _with_one_lock_each(pairs, day.stops["lock"] >= 0)
    return day._replace(
        has_twins=True,
        twins=_rings(day.stops["students"], pairs),
        switch_seconds=FORBIDDEN if is_required else SWITCH_SECONDS,
    )


def _with_one_lock_each(pairs: Array, is_locked: Array) -> Array:
    """Tie a locked trip only to the one with which it shares most, or all would make one ring."""
    are_locks, kept, taken = is_locked[pairs].all(axis=1), list[tuple[int, int]](), set[int]()
    for (am, pm), _ in Counter(map(tuple, pairs[are_locks].tolist())).most_common():
        if not {am, pm} & taken:
            kept.append((am, pm))
            taken |= {am, pm}
    return np.vstack([pairs[~are_locks], np.array(kept, int).reshape(-1, 2)])


def _rings(students: Array, pairs: Array) -> Array:
    """Link the stops of each connected set of pairs in a ring, a morning's first."""
    ties = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(students),) * 2)
    labels, tied = connected_components(ties, directed=False)[1], np.unique(pairs)
    order = tied[np.argsort(labels[tied], kind="stable")]
    firsts = np.flatnonzero(np.diff(labels[order], prepend=-1))
    following = np.roll(order, -1)
    following[np.roll(firsts, -1) - 1] = order[firsts]
    twins = np.zeros(len(students), TWIN)
    twins["next"] = twins["before"] = -1
    twins["next"][order], twins["before"][following] = following, order
    twins["students"][order] = np.minimum(students[order], students[following]) / 2
    return twins


def mirrored(day: Problem, buses: list[list[StopOrder]], source: Period) -> list[list[StopOrder]]:
    """Each bus keeps one period, and drives the same trips backwards in the other.

    Those may be late, too long or too full, and a stop without a twin is missing from them.
    """
    twins, primary = day.twins["next"].tolist(), day.stops["primary"].tolist()
    loads, opens = day.stops["load"].tolist(), day.schools["opens"][day.stops["school"]].tolist()
    leaders = day.schools["leader"][day.stops["school"]].tolist()
    capacities, seen = day.kinds["capacity"].tolist(), set[int]()

    def is_kept(stop: int) -> bool:
        return (stop < day.afternoon) == (source == "am")

    def mirror(trip: StopOrder) -> StopOrder:
        order, load = list[int](), 0
        for stop in trip:
            twin = twins[primary[stop]]
            while twin >= 0 and twin != primary[stop]:
                has_space = any(has_room(own, load + loads[twin]) for own in capacities)
                is_fellow = not order or leaders[twin] == leaders[order[0]]
                if not is_kept(twin) and twin not in seen and has_space and is_fellow:
                    order.append(twin)
                    seen.add(twin)
                    load += loads[twin]
                twin = twins[twin]
        return with_best_approaches(day, with_best_turns(day, tuple(order))) if order else ()

    days = []
    for bus in buses:
        kept = [trip for trip in bus if is_kept(trip[0])]
        others = sorted(filter(None, map(mirror, kept)), key=lambda trip: opens[trip[0]])
        days.append(kept + others if source == "am" else others + kept)
    return days


def without_switches(day: Problem, buses: list[list[StopOrder]]) -> list[list[StopOrder]]:
    """Leave out each stop that is on another bus than the first of its ring that has one."""
    numbers, twins = bus_numbers(day, buses).tolist(), day.twins["next"].tolist()
    for stop, bus in enumerate(numbers):
        twin = twins[stop] if bus >= 0 else -1
        while twin not in (-1, stop):
            numbers[twin], twin = bus if numbers[twin] == bus else -1, twins[twin]
    stays = np.array(numbers)[day.stops["primary"]] >= 0
    trips = ([with_turns((s for s in t if stays[s]), turns_in(t)) for t in bus] for bus in buses)
    return [list(filter(None, bus)) for bus in trips]
