"""Keep students on the same bus in the morning and the afternoon.

A stop's *twin* is the stop that has the same students in the other period. A locked trip is one
stop with several twins, so the stops that belong on one bus are linked in a *ring*.
"""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.model.arrays import Array
from solver.model.district import Period
from solver.problem.approaches import with_best_approaches
from solver.problem.arrays import FORBIDDEN_SWITCH_SECONDS, SWITCH_SECONDS, TWIN, Problem
from solver.problem.best_school_order import with_best_school_order
from solver.problem.busloads import Busload
from solver.problem.loads import has_room
from solver.problem.solution import StopOrder, bus_numbers, school_order_of, with_school_order


def with_twins(
    day: Problem, busloads: Mapping[Period, list[Busload]], places: Array, *, is_required: bool
) -> Problem:
    """Return a day's problem with each morning stop linked to the same students' afternoon stop.

    The links help keep students on one bus both ways. If `is_required` they must have the same bus;
    otherwise a switch only has a high cost. `busloads` has the sets of students who ride together.
    `places` gives the stop location for each approach (a location and the way a bus faces there).
    """
    if not day.first_afternoon_stop:
        return day
    primaries = day.primaries
    am_stops = _stops_of_busloads(
        day, primaries[primaries < day.first_afternoon_stop], busloads["am"], places
    )
    pm_stops = _stops_of_busloads(
        day, primaries[primaries >= day.first_afternoon_stop], busloads["pm"], places
    )
    pairs = np.array([(stop, pm_stops[key]) for key, stop in am_stops.items() if key in pm_stops])
    if not len(pairs):
        return day
    if not is_required:
        pairs = _pair_locked_trips_once(pairs, day.stops["lock"] >= 0)
    return day._replace(
        has_twins=True,
        twins=_link_in_rings(day.stops["students"], pairs),
        switch_seconds=FORBIDDEN_SWITCH_SECONDS if is_required else SWITCH_SECONDS,
    )


def _stops_of_busloads(
    day: Problem, period_stops: Array, busloads: list[Busload], places: Array
) -> dict[tuple[int, int], int]:
    """Return the solver's stop number for each of `busloads`, sets of students riding together.

    The keys are (location, the set's number at that location). Students on a trip that the planner
    has locked get the one stop that stands for that whole trip. `period_stops` are the morning's or
    the afternoon's stops. `places` gives the stop location for each approach (a location and the
    way a bus faces there).
    """
    locked_stops, unlocked_stops = {}, {}
    fields = day.stops[["approach", "share", "lock"]][period_stops].tolist()
    for stop, (approach, share, lock) in zip(period_stops.tolist(), fields, strict=True):
        if lock >= 0:
            locked_stops[lock] = stop
        else:
            unlocked_stops[int(places[approach]), share] = stop
    stops = {}
    for busload in busloads:
        key = busload.place, busload.share
        stops[key] = locked_stops[busload.lock] if busload.lock >= 0 else unlocked_stops[key]
    return stops


def _pair_locked_trips_once(pairs: Array, is_locked: Array) -> Array:
    """Thin out the (morning, afternoon) `pairs` of stops that should be served by the same bus.

    A stop marked in `is_locked` stands for a whole trip that the planner has fixed. Each such trip
    stays paired with at most one other, preferring the one with which it has the most pairs.
    Otherwise a chain of them could all be tied to one bus.
    """
    are_both_locked = is_locked[pairs].all(axis=1)
    shared_busloads = Counter(map(tuple, pairs[are_both_locked].tolist()))
    kept_pairs: list[tuple[int, int]] = []
    paired_stops: set[int] = set()
    for (am_stop, pm_stop), _ in shared_busloads.most_common():
        if am_stop not in paired_stops and pm_stop not in paired_stops:
            kept_pairs.append((am_stop, pm_stop))
            paired_stops |= {am_stop, pm_stop}
    return np.vstack([pairs[~are_both_locked], np.array(kept_pairs, int).reshape(-1, 2)])


def _link_in_rings(students: Array, pairs: Array) -> Array:
    """Build circular linked lists of the stops that should be served by the same bus.

    `pairs` has the morning and afternoon stops with the same students, and each connected set of
    them becomes one list, morning stops first. `students` has each stop's number of students, by
    which the links are weighted.
    """
    stop_count = len(students)
    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), (stop_count, stop_count))
    _, ring_of_stop = connected_components(graph, directed=False)
    paired_stops = np.unique(pairs)
    stops = paired_stops[np.argsort(ring_of_stop[paired_stops], kind="stable")]
    ring_starts = np.flatnonzero(np.diff(ring_of_stop[stops], prepend=-1))
    ring_lasts = np.roll(ring_starts, -1) - 1
    next_stops = np.roll(stops, -1)
    next_stops[ring_lasts] = stops[ring_starts]

    twins = np.zeros(stop_count, TWIN)
    twins["next"] = twins["before"] = -1
    twins["next"][stops] = next_stops
    twins["before"][next_stops] = stops
    # A switch breaks two links of a ring, so each link counts half of the students.
    twins["students"][stops] = np.minimum(students[stops], students[next_stops]) / 2
    return twins


def mirrored(day: Problem, buses: list[list[StopOrder]], source: Period) -> list[list[StopOrder]]:
    """Keep each bus's trips in one half of the day, and have it drive them backward in the other.

    This keeps students on the same bus both ways. `source` is the half to keep, "am" or "pm". The
    mirrored trips may be late, too long or too full, and lack any stop whose students ride only in
    the other half.
    """
    next_twin = day.twins["next"].tolist()
    primary = day.stops["primary"].tolist()
    loads = day.stops["load"].tolist()
    window_opens = day.schools["opens"][day.stops["school"]].tolist()
    groups = day.schools["leader"][day.stops["school"]].tolist()
    capacities = day.kinds["capacity"].tolist()
    placed_twins: set[int] = set()

    def is_in_source(stop: int) -> bool:
        """Return whether a stop is in the half of the day whose trips are being kept."""
        return (stop < day.first_afternoon_stop) == (source == "am")

    def mirror_trip(trip: StopOrder) -> StopOrder:
        """Return a trip for the same students in the other half of the day, as many as fit."""
        order: list[int] = []
        load = 0
        for stop in trip:
            for twin in _rest_of_ring(next_twin, primary[stop]):
                if is_in_source(twin) or twin in placed_twins:
                    continue
                fits = any(has_room(capacity, load + loads[twin]) for capacity in capacities)
                if fits and (not order or groups[twin] == groups[order[0]]):
                    order.append(twin)
                    placed_twins.add(twin)
                    load += loads[twin]
        if not order:
            return ()
        return with_best_approaches(day, with_best_school_order(day, tuple(order)))

    days = []
    for bus in buses:
        kept_trips = [trip for trip in bus if is_in_source(trip[0])]
        mirror_trips = [trip for trip in map(mirror_trip, kept_trips) if trip]
        mirror_trips.sort(key=lambda trip: window_opens[trip[0]])
        days.append(kept_trips + mirror_trips if source == "am" else mirror_trips + kept_trips)
    return days


def without_switches(day: Problem, buses: list[list[StopOrder]]) -> list[list[StopOrder]]:
    """Return the buses without the stops that would make students go home on a different bus.

    Of a morning stop and an afternoon stop with the same students, the first that is served decides
    their bus. The other is removed if it is on another bus.
    """
    bus_of_stop = bus_numbers(day, buses).tolist()
    next_twin = day.twins["next"].tolist()
    for stop in range(len(bus_of_stop)):
        if bus_of_stop[stop] >= 0:
            for twin in _rest_of_ring(next_twin, stop):
                if bus_of_stop[twin] != bus_of_stop[stop]:
                    bus_of_stop[twin] = -1
    stays = np.array(bus_of_stop)[day.stops["primary"]] >= 0

    def without_removed_stops(trip: StopOrder) -> StopOrder:
        """Return the trip without the stops whose students would have to switch buses."""
        return with_school_order((stop for stop in trip if stays[stop]), school_order_of(trip))

    return [[trip for trip in map(without_removed_stops, bus) if trip] for bus in buses]


def _rest_of_ring(next_twin: list[int], stop: int) -> list[int]:
    """Return the other stops that should be on this stop's bus, so students keep one bus all day.

    `next_twin` links such stops in a circular list. It has -1 for a stop with no links.
    """
    others = []
    twin = next_twin[stop]
    while twin not in (-1, stop):
        others.append(twin)
        twin = next_twin[twin]
    return others
