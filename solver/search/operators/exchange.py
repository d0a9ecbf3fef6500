"""Let two buses exchange a stretch of their days, where it matters which bus has which trip.

A whole day runs from the last morning trip back to the first, and then through the afternoon. So
the same schools' trips of both periods are one stretch, in the middle or at the two ends.
"""

import math

from solver.problem.arithmetic import fits, primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import random_below, uniform
from solver.search.changes import begin_step, log_bus, log_trip
from solver.search.operators.late_stop_removal import remove_late_stops
from solver.search.operators.tail_swap import crossing_seconds
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import bus_of
from solver.search.timing import head_of, link_trips

FAR_END, MIDDAY, MIRROR = range(3)
"""How far a stretch reaches from its cut: to where the day begins or ends, to the break between
the periods, or to the same students' trip in the other period."""
KIND_SWAP_CHANCE = 0.25
"""How often, in a mixed fleet, two random buses exchange their whole days or their mornings."""

Stretch = tuple[int, int]
"""Consecutive trips of a bus: the trip before them, and their last. If none, these are equal."""


@kernel
def exchange_trips(
    problem: Problem, state: State, params: Params, first_cut: int, second_cut: int
) -> bool:
    """Have two buses swap runs of consecutive trips, as a change that the search can undo.

    Returns False if nothing was changed. `first_cut` and `second_cut` are a trip on each bus. The
    trips to swap start right after them, or end with them. If there are several types of bus, two
    random buses are sometimes used instead. If a bus has no room for its new trips, the swap is
    only sometimes made, and the excess stops are taken off to be inserted again.
    """
    trips, random, bus_count = state.trips, state.random, state.counters[0].bus_count
    # With twins, four of the six draws are at least MIRROR, and count as that.
    reach = (
        random_below(random, 6 if problem.has_twins else 2)
        if problem.first_afternoon_stop
        else FAR_END
    )
    if len(problem.kinds) > 1 and uniform(random) < KIND_SWAP_CHANCE:
        first_cut = head_of(problem, random_below(random, bus_count))
        second_cut = head_of(problem, random_below(random, bus_count))
        reach = FAR_END if problem.has_twins else min(reach, MIDDAY)
        if trips[first_cut].capacity == trips[second_cut].capacity:
            return False
    if second_cut == NONE or crossing_seconds(problem, state, first_cut, second_cut) == math.inf:
        return False
    starts_at_cut = _is_morning(problem, first_cut) and _is_morning(problem, second_cut)
    if not starts_at_cut and (
        _is_next_in_morning(problem, state, first_cut)
        or _is_next_in_morning(problem, state, second_cut)
    ):
        return False
    starts_at_cut |= reach == FAR_END and random_below(random, 2) == 0
    first = _find_stretch(problem, state, first_cut, starts_at_cut, min(reach, MIRROR))
    second = _find_stretch(problem, state, second_cut, starts_at_cut, min(reach, MIRROR))
    if first[0] == first[1] and second[0] == second[1]:  # Both are empty.
        return False
    if first[0] != first[1] and second[0] != second[1]:  # Their other ends must cross too.
        other_end = 1 if starts_at_cut else 0
        if crossing_seconds(problem, state, first[other_end], second[other_end]) == math.inf:
            return False
    first_fits = _stretch_fits(state, first, trips[second_cut].capacity)
    both_fit = first_fits and _stretch_fits(state, second, trips[first_cut].capacity)
    if not both_fit and uniform(random) >= params.overload_chance:
        return False

    begin_step(state)
    _swap_stretches(problem, state, first, second)
    for entry in range(0 if both_fit else 2):
        remove_late_stops(problem, state, params, state.logged_buses[entry])
    return True


@kernel
def _is_morning(problem: Problem, trip_number: int) -> bool:
    """Return whether a trip is in the morning.

    The dummy trip at the head of each bus's list counts as a morning trip.
    """
    return trip_number < problem.first_afternoon_stop or trip_number >= len(problem.stops)


@kernel
def _is_next_in_morning(problem: Problem, state: State, trip_number: int) -> bool:
    """Return whether a morning trip follows this trip on its bus."""
    return bool(0 <= state.trips[trip_number].after < problem.first_afternoon_stop)


@kernel
def _find_stretch(
    problem: Problem, state: State, cut: int, starts_at_cut: bool, reach: int
) -> Stretch:
    """Find consecutive trips of a bus to swap. Return the trip before them, and the last one.

    The run starts right after the trip `cut` if `starts_at_cut`, and otherwise ends with it.
    `reach` says where its other end is: at the start or end of the day (FAR_END), between morning
    and afternoon (MIDDAY), or at the same students' trip in the other half of the day (MIRROR).
    """
    trips = state.trips
    trip_number = other_end = cut if starts_at_cut else head_of(problem, trips[cut].bus)
    while trips[trip_number].after != NONE:
        trip_number = trips[trip_number].after
        is_morning, is_mirrored = trip_number < problem.first_afternoon_stop, False
        if reach == MIRROR:
            twin = problem.twins[primary_of(problem, trips[trip_number].last)].next
            is_mirrored = (
                bus_of(state, twin) == trips[cut].bus
                and trips[state.placements[twin].trip].end > trips[cut].end
            )
        if starts_at_cut:
            if is_morning or is_mirrored or reach == FAR_END:
                other_end = trip_number
        elif is_morning and (is_mirrored or reach == MIDDAY):
            other_end = trip_number
    return (cut, other_end) if starts_at_cut else (other_end, cut)


@kernel
def _stretch_fits(state: State, stretch: Stretch, capacity: int) -> bool:
    """Return whether a bus of this capacity has room for each of some consecutive trips.

    `stretch` gives them as the trip before them, and the last of them.
    """
    trip_number, last_trip = stretch
    while trip_number != last_trip:
        trip_number = state.trips[trip_number].after
        if not fits(capacity, state.trips[trip_number].load):
            return False
    return True


@kernel
def _swap_stretches(problem: Problem, state: State, first: Stretch, second: Stretch) -> None:
    """Swap some consecutive trips of one bus with some of another, in a way that can be undone.

    `first` and `second` each give their trips as the trip before them, and the last of them.
    """
    trips, counters = state.trips, state.counters[0]
    buses = trips[first[0]].bus, trips[second[0]].bus
    first_trips = trips[first[0]].after, trips[second[0]].after
    tails = trips[first[1]].after, trips[second[1]].after
    for side in range(2):
        log_bus(state, buses[side])
        before, last_trip = first if side == 0 else second
        for boundary in before, last_trip:
            log_trip(state, boundary)
            log_trip(state, trips[boundary].after)
    counters.switching_students -= _switches_between(problem, state, buses)
    for side in range(2):
        trip_number = first[0] if side == 0 else second[0]
        before, last_trip = second if side == 0 else first  # the stretch that this bus receives
        if before != last_trip:
            link_trips(problem, state, trip_number, first_trips[1 - side])
            while trip_number != last_trip:
                trip_number = trips[trip_number].after
                trips[trip_number].bus = buses[side]
        link_trips(problem, state, trip_number, tails[side])
    counters.switching_students += _switches_between(problem, state, buses)


@kernel
def _switches_between(problem: Problem, state: State, buses: tuple[int, int]) -> float:
    """Return how many students come to school on one of two buses, and go home on the other."""
    students = 0.0
    for side in range(2 if problem.has_twins else 0):
        trip_number = state.trips[head_of(problem, buses[side])].after
        while trip_number != NONE:
            for position in range(state.trips[trip_number].size):
                ties = problem.twins[primary_of(problem, state.visits[trip_number, position].stop)]
                students += ties.students * (bus_of(state, ties.next) == buses[1 - side])
            trip_number = state.trips[trip_number].after
    return students
