"""Let two buses exchange a stretch of their days, where it matters which bus has which trip.

A whole day runs from the last morning trip back to the first, and then through the afternoon. So
the same schools' trips of both periods are one stretch, in the middle or at the two ends.
"""

import math

from solver.problem.arithmetic import fits, primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.changes import begin_step, log_bus, log_trip
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.operators.tail_swap import crossing_seconds
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import bus_of
from solver.search.timing import head_of, link

FAR_END, MIDDAY, MIRROR = range(3)
"""Where a stretch's other end is: where the day begins or ends, between the periods, or at the
same school's trip in the other period."""
KIND_SWAP_CHANCE = 0.25

Stretch = tuple[int, int]
"""The trip before it, and its last. They are the same if it is empty."""


@kernel
def exchange(problem: Problem, state: State, params: Params, first: int, second: int) -> bool:
    """Begin a step that swaps stretches which end or start after these trips; or return False."""
    trips, random, buses = state.trips, state.random, state.counters[0].buses
    way = below(random, 6 if problem.has_twins else 2) if problem.afternoon else FAR_END
    if len(problem.kinds) > 1 and uniform(random) < KIND_SWAP_CHANCE:
        first = head_of(problem, below(random, buses))
        second, way = (
            head_of(problem, below(random, buses)),
            min(way, MIDDAY) * (not problem.has_twins),
        )
        if trips[first].capacity == trips[second].capacity:
            return False
    if second == NONE or crossing_seconds(problem, state, first, second) == math.inf:
        return False
    starts = _is_morning(problem, first) and _is_morning(problem, second)
    if not starts and (
        _has_more_morning(problem, state, first) or _has_more_morning(problem, state, second)
    ):
        return False
    starts |= way == FAR_END and below(random, 2) == 0
    one = _stretch(problem, state, first, starts, min(way, MIRROR))
    two = _stretch(problem, state, second, starts, min(way, MIRROR))
    if one[0] == one[1] and two[0] == two[1]:
        return False
    if one[0] != one[1] and two[0] != two[1]:
        end = 1 if starts else 0
        if crossing_seconds(problem, state, one[end], two[end]) == math.inf:
            return False
    has_room = _fits(state, one, trips[second].capacity) and _fits(
        state, two, trips[first].capacity
    )
    if not has_room and uniform(random) >= params.overload_chance:
        return False

    begin_step(state)
    _swap(problem, state, one, two)
    for entry in range(0 if has_room else 2):
        remove_late_stops(problem, state, params, state.logged_buses[entry])
    return True


@kernel
def _is_morning(problem: Problem, trip: int) -> bool:
    """A bus's head counts as a part of its morning."""
    return trip < problem.afternoon or trip >= len(problem.stops)


@kernel
def _has_more_morning(problem: Problem, state: State, trip: int) -> bool:
    return bool(0 <= state.trips[trip].after < problem.afternoon)


@kernel
def _stretch(problem: Problem, state: State, cut: int, starts: bool, way: int) -> Stretch:
    """The stretch that `starts` after this trip, or else ends with it."""
    trips = state.trips
    at = other = cut if starts else head_of(problem, trips[cut].bus)
    while trips[at].after != NONE:
        at = trips[at].after
        is_morning, is_mirrored = at < problem.afternoon, False
        if way == MIRROR:
            twin = problem.twins[primary_of(problem, trips[at].last)].next
            is_mirrored = (
                bus_of(state, twin) == trips[cut].bus
                and trips[state.placements[twin].trip].end > trips[cut].end
            )
        if starts:
            other = at if is_morning or is_mirrored or way == FAR_END else other
        elif is_morning and (is_mirrored or way == MIDDAY):
            other = at
    return (cut, other) if starts else (other, cut)


@kernel
def _fits(state: State, stretch: Stretch, capacity: int) -> bool:
    at, last = stretch
    while at != last:
        at = state.trips[at].after
        if not fits(capacity, state.trips[at].load):
            return False
    return True


@kernel
def _swap(problem: Problem, state: State, one: Stretch, two: Stretch) -> None:
    trips, counters = state.trips, state.counters[0]
    buses = trips[one[0]].bus, trips[two[0]].bus
    firsts = trips[one[0]].after, trips[two[0]].after
    tails = trips[one[1]].after, trips[two[1]].after
    for side in range(2):
        log_bus(state, buses[side])
        before, last = one if side == 0 else two
        for trip in before, last:
            log_trip(state, trip)
            log_trip(state, trips[trip].after)
    counters.switched -= _shared(problem, state, buses)
    for side in range(2):
        at, (before, last) = (one[0], two) if side == 0 else (two[0], one)
        if before != last:
            link(problem, state, at, firsts[1 - side])
            while at != last:
                at = trips[at].after
                trips[at].bus = buses[side]
        link(problem, state, at, tails[side])
    counters.switched += _shared(problem, state, buses)


@kernel
def _shared(problem: Problem, state: State, buses: tuple[int, int]) -> float:
    """How many students switch between these two buses."""
    students = 0.0
    for side in range(2 if problem.has_twins else 0):
        at = state.trips[head_of(problem, buses[side])].after
        while at != NONE:
            for position in range(state.trips[at].size):
                twin = problem.twins[primary_of(problem, state.calls[at, position].stop)]
                students += twin.students * (bus_of(state, twin.next) == buses[1 - side])
            at = state.trips[at].after
    return students
