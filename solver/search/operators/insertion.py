"""Find where a stop costs least: on a trip that exists, or on a new trip in an idle gap."""

import numpy as np

from solver.problem.arithmetic import detour, every_ride_fits, fits, ride_fits, students_of
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.priorities import link_cost
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.neighbours import Neighbours
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import home_bus
from solver.search.timing import deadhead, head_of, lead, loading


@kernel
def cheapest_insertion(
    problem: Problem, neighbours: Neighbours, state: State, params: Params, primary: int
) -> tuple[int, int, int]:
    """The trip of its school, the position and the approach at which a stop adds least; or NONE."""
    own = problem.stops[primary]
    school = problem.schools[own.school]
    is_plain = not (problem.has_priorities or school.has_own_limits)
    least, best_trip, best_position, best_stop = np.inf, NONE, 0, primary
    stop, (home, away) = primary, home_bus(problem, state, primary)
    while stop != NONE:
        row, from_school = problem.stops[stop].row, problem.stops[stop].from_school
        for number in range(school.first, state.slots[own.school]):
            trip = state.trips[number]
            load = trip.load + own.load
            if trip.size == 0 or not fits(trip.capacity, load):
                continue
            switch = 0.0 if trip.bus == home else away
            if switch == np.inf:
                continue
            start = max(school.opens, trip.ready + lead(problem, school, load))
            if start > school.closes + TOLERANCE / 2:
                continue
            time_left = trip.deadline - start - loading(problem, school, load) - trip.path
            time_left -= own.service
            ridden = trip.path + own.service - TOLERANCE / 2
            room = min(time_left - trip.deadhead, problem.stops[trip.last].deadline - ridden)
            inbound, ahead, aboard = from_school, 0.0, students_of(trip.load)
            for position in range(trip.size if room >= -neighbours.shortcut else 0):
                call = state.calls[number, position]
                cell = np.uint64(row + call.stop)
                added = inbound + problem.between[cell] - call.leg
                cost = added + switch
                if not is_plain:
                    delays = own.students * (ahead + inbound) + aboard * (added + own.service)
                    cost += problem.ride_weight * delays
                    cost = _full_cost(problem, state, number, position, stop, cost, least)
                    ahead += call.leg + problem.stops[call.stop].service
                    aboard -= problem.stops[call.stop].students
                if cost < least and added <= room and uniform(state.random) >= params.blink_chance:
                    least, best_trip, best_position, best_stop = cost, number, position, stop
                inbound = neighbours.inbound[cell]
            added = neighbours.inbound[row + trip.last]
            if added <= own.deadline - ridden and added <= time_left:
                onward = deadhead(problem, stop, trip.next_school)
                cost = added + switch + params.deadhead_weight * (onward - trip.deadhead)
                if problem.has_priorities:
                    cost += problem.ride_weight * own.students * (trip.path + added)
                    cost += link_cost(problem, trip.last, stop)
                if (
                    cost < least
                    and added + onward <= time_left
                    and uniform(state.random) >= params.blink_chance
                ):
                    least, best_trip, best_position, best_stop = cost, number, trip.size, stop
        stop = own.other if stop == primary else NONE
    return best_trip, best_position, best_stop


@kernel
def _full_cost(
    problem: Problem, state: State, number: int, position: int, stop: int, cost: float, least: float
) -> float:
    """An insertion's cost with that of today's links; infinite if some ride would be too long.

    The rides are tested only if it costs less than `least`.
    """
    calls = state.calls[number]
    if problem.keep_weight:
        before, after = calls[position - 1].stop if position else NONE, calls[position].stop
        cost += link_cost(problem, before, stop) + link_cost(problem, stop, after)
        cost -= link_cost(problem, before, after)
    if cost < least and problem.schools[problem.stops[stop].school].has_own_limits:
        size = state.trips[number].size
        return cost if every_ride_fits(problem, calls.stop, size, position, stop) else np.inf
    return cost


@kernel
def cheapest_gap(problem: Problem, state: State, params: Params, primary: int) -> tuple[int, int]:
    """The trip after which a bus has time for a trip to this stop alone, or NONE; and the approach.

    It looks at the bus of its twins, at those that this step has changed and at a run of others, so
    that a step takes as long in a large district as in a small one.
    """
    own, counters, trips = problem.stops[primary], state.counters[0], state.trips
    school = problem.schools[own.school]
    before_start = lead(problem, school, own.load)
    at_calls = loading(problem, school, own.load) + own.service
    last_arrival = school.closes + TOLERANCE / 2 - before_start
    second = own.other
    if second != NONE and not ride_fits(problem, detour(problem, NONE, second, NONE), second):
        second = NONE
    least, best, best_stop = np.inf, NONE, primary
    other, (home, away) = below(state.random, counters.buses), home_bus(problem, state, primary)
    looks = counters.logged_buses + min(counters.buses, params.gap_buses)
    for entry in range(0 if home == NONE else -1, 0 if away == np.inf else looks):
        if entry < 0:
            bus = home
        elif entry < counters.logged_buses:
            bus = state.logged_buses[entry]
        else:
            bus = other = other + 1 if other + 1 < counters.buses else 0
        at, switch = head_of(problem, bus), 0.0 if bus == home else away
        if not fits(trips[at].capacity, own.load):
            continue
        while at != NONE and trips[at].end <= last_arrival:
            trip = trips[at]
            soonest = max(school.opens, trip.end + before_start)
            if soonest + at_calls + own.from_school <= trip.deadline:
                there = deadhead(problem, trip.last, own.school)
                stop = primary if trip.end + there <= last_arrival else NONE
                while stop != NONE:
                    drive, onward = (
                        problem.stops[stop].from_school,
                        deadhead(problem, stop, trip.next_school),
                    )
                    back = (
                        max(school.opens, trip.end + there + before_start)
                        + at_calls
                        + drive
                        + onward
                    )
                    cost = there + onward - trip.deadhead + (drive - own.from_school) + switch
                    if back <= trip.deadline and cost < least:
                        least, best, best_stop = cost, at, stop
                    stop = second if stop == primary else NONE
            at = trip.after
    return best, best_stop
