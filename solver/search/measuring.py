"""Bring what a trip's record says of it into line with its stops."""

import numpy as np

from solver.model.groups import MOST_SCHOOLS
from solver.problem.arithmetic import leg, ride_fits
from solver.problem.arrays import Problem
from solver.problem.priorities import link_cost
from solver.problem.turns import at_schools, member_at, with_turn
from solver.runtime.kernel import kernel
from solver.search.state import NONE, State
from solver.search.timing import deadhead, lead, link, loading


@kernel
def measure_trip(problem: Problem, state: State, number: int) -> None:
    """Work out its legs, path, load, deadhead and cost, and its times at its schools.

    If that changes its first school, the trip before it must have been logged.
    """
    trip = state.trips[number]
    school, is_in_time = problem.schools[trip.school], True
    if school.is_grouped:
        is_in_time = _measure_schools(problem, state, number)
        link(problem, state, trip.before, number)
    path, load, last = 0.0, 0, trip.origin
    for at in range(trip.size):
        call = state.calls[number, at]
        drive = leg(problem, last, call.stop)
        call.leg, last = drive, call.stop
        path += drive + problem.stops[last].service
        load += problem.stops[last].load
    trip.path, trip.load = path, load
    if not school.is_grouped:
        trip.opens, trip.closes = school.opens, school.closes
        trip.lead, trip.loading = lead(problem, school, load), loading(problem, school, load)
    trip.too_long = not is_in_time or (last != NONE and not ride_fits(problem, path, last))
    if last != trip.last:
        trip.last, trip.deadhead = last, deadhead(problem, last, trip.next_school)
    if problem.has_priorities or school.has_own_limits or school.is_grouped:
        _measure_each_ride(problem, state, number)


@kernel
def _measure_schools(problem: Problem, state: State, number: int) -> bool:
    """Give its turns the schools that it has stops of, and time them. False if late."""
    trip, members = state.trips[number], state.members[number]
    for part in members:
        part.load, part.slack = 0, np.inf
    for at in range(trip.size):
        stop = problem.stops[state.calls[number, at].stop]
        members[stop.member].load += stop.load
    turns, count, seen = 0, 0, 0
    for turn in range(2 * MOST_SCHOOLS):  # those that it had, and then any others
        member = member_at(trip.turns, turn) if turn < MOST_SCHOOLS else turn - MOST_SCHOOLS
        if member >= 0 and members[member].load and not seen >> member & 1:
            turns, count, seen = with_turn(turns, count, member), count + 1, seen | 1 << member
    trip.turns, trip.origin = turns, NONE
    if not turns:
        return True
    times = at_schools(problem, trip.school, turns, members)
    trip.opens, trip.closes, trip.lead = times.opens, times.closes, times.lead
    trip.loading, trip.driving = times.loading, times.driving
    trip.school, trip.origin = times.first, times.origin if count > 1 else NONE
    return times.is_in_time


@kernel
def _measure_each_ride(problem: Problem, state: State, number: int) -> None:
    """Test every stop's own ride limit, and add up what the priorities cost."""
    trip = state.trips[number]
    path, cost, before = 0.0, 0.0, trip.origin
    for at in range(trip.size):
        stop = state.calls[number, at].stop
        own = problem.stops[stop]
        ride = path = path + leg(problem, before, stop) + own.service
        if trip.turns:
            part = state.members[number, own.member]
            ride, part.slack = path + part.head_start, min(part.slack, own.deadline - path)
        trip.too_long |= not ride_fits(problem, ride, stop)
        cost += problem.ride_weight * own.students * ride
        if problem.keep_weight:
            cost += link_cost(problem, before, stop)
        before = stop
    trip.priority_cost = cost
