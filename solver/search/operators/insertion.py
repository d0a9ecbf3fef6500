"""Find where a stop costs least: on a trip that exists, or on a new trip in an idle gap."""

import numpy as np

from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.neighbours import Neighbours
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import deadhead, head_of, lead, loading


@kernel
def cheapest_insertion(
    problem: Problem, neighbours: Neighbours, state: State, params: Params, stop: int
) -> tuple[int, int]:
    """The trip of its school, and the position there, at which a stop adds least; or NONE."""
    own = problem.stops[stop]
    school = problem.schools[own.school]
    ride_limit = school.max_ride + TOLERANCE / 2
    least, best_trip, best_position = np.inf, NONE, 0
    for number in range(school.first, state.slots[own.school]):
        trip = state.trips[number]
        load = trip.load + own.students
        if trip.size == 0 or load > problem.seats:
            continue
        start = max(school.opens, trip.ready + lead(problem, school, load))
        if start > school.closes + TOLERANCE / 2:
            continue
        time_left = trip.deadline - start - loading(problem, school, load) - trip.path - own.service
        ride_left = ride_limit - trip.path - own.service

        room = min(time_left - trip.deadhead, ride_left + problem.stops[trip.last].off_ride)
        if room >= -neighbours.shortcut:
            inbound = own.from_school
            for position in range(trip.size):
                call = state.calls[number, position]
                cell = np.uint64(own.row + call.stop)
                added = inbound + problem.between[cell] - call.leg
                if added < least and added <= room and uniform(state.random) >= params.blink_chance:
                    least, best_trip, best_position = added, number, position
                inbound = neighbours.inbound[cell]

        added = neighbours.inbound[own.row + trip.last]
        if added <= ride_left + own.off_ride and added <= time_left:
            onward = deadhead(problem, stop, trip.next_school)
            cost = added + params.deadhead_weight * (onward - trip.deadhead)
            if (
                cost < least
                and added + onward <= time_left
                and uniform(state.random) >= params.blink_chance
            ):
                least, best_trip, best_position = cost, number, trip.size
    return best_trip, best_position


@kernel
def cheapest_gap(problem: Problem, state: State, params: Params, stop: int) -> int:
    """The trip after which a bus has time for a trip to this stop alone, or NONE.

    It looks at the buses that this step has changed and at a run of others, so that a step takes
    as long in a large district as in a small one.
    """
    own, counters, trips = problem.stops[stop], state.counters[0], state.trips
    school = problem.schools[own.school]
    before_start = lead(problem, school, own.students)
    span = loading(problem, school, own.students) + own.from_school + own.service
    last_arrival = school.closes + TOLERANCE / 2 - before_start
    least, best = np.inf, NONE
    other = below(state.random, counters.buses)
    for entry in range(counters.logged_buses + min(counters.buses, params.gap_buses)):
        if entry < counters.logged_buses:
            at = head_of(problem, state.logged_buses[entry])
        else:
            other = other + 1 if other + 1 < counters.buses else 0
            at = head_of(problem, other)
        while at != NONE and trips[at].end <= last_arrival:
            trip = trips[at]
            if max(school.opens, trip.end + before_start) + span <= trip.deadline:
                there = deadhead(problem, trip.last, own.school)
                if trip.end + there <= last_arrival:
                    onward = deadhead(problem, stop, trip.next_school)
                    back = max(school.opens, trip.end + there + before_start) + span + onward
                    if back <= trip.deadline and there + onward - trip.deadhead < least:
                        least, best = there + onward - trip.deadhead, at
            at = trip.after
    return best
