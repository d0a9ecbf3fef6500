"""Update a trip's record after its stops have changed."""

import numpy as np

from solver.model.groups import MOST_SCHOOLS
from solver.problem.arithmetic import leg, ride_fits
from solver.problem.arrays import Problem
from solver.problem.priorities import link_cost
from solver.problem.school_order import member_at, time_school_calls, with_school_inserted
from solver.runtime.kernel import kernel
from solver.search.state import NONE, State
from solver.search.timing import deadhead, lead_seconds, link_trips, loading_seconds


@kernel
def measure_trip(problem: Problem, state: State, trip_number: int) -> None:
    """Recompute a trip's driving times, riders, deadhead and cost after its stops have changed.

    It also updates when the trip may start. If the change gives the trip a different first school,
    the bus's previous trip must already be in the undo log.
    """
    trip = state.trips[trip_number]
    school, is_in_time = problem.schools[trip.school], True
    if school.is_grouped:
        is_in_time = _measure_schools(problem, state, trip_number)
        link_trips(problem, state, trip.before, trip_number)
    path, load, last_stop = 0.0, 0, trip.origin
    for position in range(trip.size):
        visit = state.visits[trip_number, position]
        drive = leg(problem, last_stop, visit.stop)
        visit.leg, last_stop = drive, visit.stop
        path += drive + problem.stops[last_stop].service
        load += problem.stops[last_stop].load
    trip.path, trip.load = path, load
    if not school.is_grouped:
        trip.opens, trip.closes = school.opens, school.closes
        trip.lead, trip.loading = (
            lead_seconds(problem, school, load),
            loading_seconds(problem, school, load),
        )
    trip.too_long = not is_in_time or (
        last_stop != NONE and not ride_fits(problem, path, last_stop)
    )
    if last_stop != trip.last:
        trip.last, trip.deadhead = last_stop, deadhead(problem, last_stop, trip.next_school)
    if problem.has_priorities or school.has_own_limits or school.is_grouped:
        _measure_each_ride(problem, state, trip_number)


@kernel
def _measure_schools(problem: Problem, state: State, trip_number: int) -> bool:
    """For a trip that several schools may share, update which of them it visits, and when.

    Schools that still have stops on the trip keep their order, and new ones come last. Returns
    False if the trip cannot be in time at all of them.
    """
    trip, members = state.trips[trip_number], state.members[trip_number]
    for school_part in members:
        school_part.load, school_part.slack = 0, np.inf
    for position in range(trip.size):
        stop_record = problem.stops[state.visits[trip_number, position].stop]
        members[stop_record.member].load += stop_record.load
    school_order, listed_count, listed_bits = 0, 0, 0
    for index in range(2 * MOST_SCHOOLS):  # First the old order, and then the whole group.
        member = (
            member_at(trip.school_order, index) if index < MOST_SCHOOLS else index - MOST_SCHOOLS
        )
        if member >= 0 and members[member].load and not listed_bits >> member & 1:
            school_order = with_school_inserted(school_order, listed_count, member)
            listed_count += 1
            listed_bits |= 1 << member
    trip.school_order, trip.origin = school_order, NONE
    if not school_order:
        return True
    times = time_school_calls(problem, trip.school, school_order, members)
    trip.opens, trip.closes, trip.lead = times.opens, times.closes, times.lead
    trip.loading, trip.driving = times.loading, times.driving
    trip.school = times.first
    trip.origin = times.origin if listed_count > 1 else NONE
    return times.is_in_time


@kernel
def _measure_each_ride(problem: Problem, state: State, trip_number: int) -> None:
    """Check the ride time to each of a trip's stops, and mark the trip if any is over its limit.

    It also sets the trip's `priority_cost`: the penalty for its students' time on the bus, and for
    differing from the plan that the district drives today.
    """
    trip = state.trips[trip_number]
    path, cost, before = 0.0, 0.0, trip.origin
    for position in range(trip.size):
        stop = state.visits[trip_number, position].stop
        stop_record = problem.stops[stop]
        path = path + leg(problem, before, stop) + stop_record.service
        ride = path
        if trip.school_order:
            school_part = state.members[trip_number, stop_record.member]
            ride = path + school_part.head_start
            school_part.slack = min(school_part.slack, stop_record.deadline - path)
        trip.too_long |= not ride_fits(problem, ride, stop)
        cost += problem.ride_weight * stop_record.students * ride
        if problem.keep_weight:
            cost += link_cost(problem, before, stop)
        before = stop
    trip.priority_cost = cost
