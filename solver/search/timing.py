"""Keep each bus's times, so that any change to it can be tested in constant time."""

from typing import Any

import numpy as np

from solver.problem.arithmetic import fits, students_of, time_at_school
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.priorities import change_of_bus_cost
from solver.runtime.kernel import kernel, kernel_inline
from solver.search.params import Params
from solver.search.state import NONE, State


@kernel
def head_of(problem: Problem, bus: int) -> int:
    """The number of the empty trip that a bus's list of trips hangs from."""
    return len(problem.stops) + bus


@kernel
def lead(problem: Problem, school: Any, load: int) -> float:
    """How long before a trip's start its bus must be there: spare time, and morning unloading."""
    return float(problem.spare + school.morning * time_at_school(problem, load))


@kernel
def loading(problem: Problem, school: Any, load: int) -> float:
    """How long after its start a trip leaves the school: the loading, in an afternoon."""
    return float((1 - school.morning) * time_at_school(problem, load))


@kernel
def deadhead(problem: Problem, stop: int, school: int) -> float:
    """The empty drive from a stop to a school. NONE stands for the yard at either end."""
    if stop == NONE:
        return 0.0 if school == NONE else np.float64(problem.schools[school].from_yard)
    if school == NONE:
        return np.float64(problem.stops[stop].to_yard)
    return np.float64(problem.to_school[stop, school])


@kernel
def link(problem: Problem, state: State, earlier: int, later: int) -> None:
    """Make one trip follow another on its bus, or with NONE end the bus there."""
    trip = state.trips[earlier]
    trip.after, trip.next_school = later, NONE
    if later != NONE:
        state.trips[later].before = earlier
        trip.next_school = state.trips[later].school
    trip.deadhead = deadhead(problem, trip.last, trip.next_school)


@kernel_inline
def retime(problem: Problem, state: State, params: Params, number: int) -> None:
    """Work out a bus's times and cost, and whether it breaks a rule, as a removal may make it."""
    trips, bus = state.trips, state.buses[number]
    at = head_of(problem, number)
    capacity = problem.kinds[bus.kind].capacity
    trips[at].bus, trips[at].capacity = number, capacity
    cost, students, broken = params.deadhead_weight * trips[at].deadhead, 0, False
    while trips[at].after != NONE:
        ready = trips[at].end + trips[at].deadhead
        at = trips[at].after
        trip = trips[at]
        start = max(trip.opens, ready + trip.lead)
        trip.bus, trip.ready, trip.capacity = number, ready, capacity
        trip.end = start + trip.loading + trip.path
        broken |= start > trip.closes + TOLERANCE
        broken |= trip.too_long
        broken |= not fits(capacity, trip.load)
        cost += trip.driving + trip.path + params.trip_cost + params.deadhead_weight * trip.deadhead
        if problem.has_priorities:
            cost += trip.priority_cost
            cost += change_of_bus_cost(problem, trips[trip.before].last, trip.last)
        students += students_of(trip.load)
    bus.cost, bus.students, bus.broken = cost, students, broken

    deadline = np.inf
    while at < len(problem.stops):
        trip = trips[at]
        trip.deadline = deadline
        start = deadline - trip.deadhead - trip.path - trip.loading
        deadline, at = min(start, trip.closes + TOLERANCE / 2) - trip.lead, trip.before
    trips[at].deadline = deadline
