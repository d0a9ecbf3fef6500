"""The move that changes the order of a shared trip's schools."""

from solver.problem.arrays import Problem
from solver.problem.school_order import (
    SCHOOL_MASK,
    count_schools_in_order,
    member_at,
    time_school_calls,
    with_school_inserted,
    with_school_removed,
)
from solver.runtime.kernel import kernel
from solver.runtime.random import random_below
from solver.search.changes import log_change
from solver.search.measuring import measure_trip
from solver.search.state import State


@kernel
def change_school_order(problem: Problem, state: State, trip_number: int) -> None:
    """Randomly change the order in which a trip visits its schools, if their bell times allow.

    One school moves to another place in the order. Limits on ride time are not checked, so the trip
    may become too long.
    """
    trip = state.trips[trip_number]
    if trip.school_order <= SCHOOL_MASK:  # It has one school at most.
        return
    order_length = count_schools_in_order(trip.school_order)
    old_position = random_below(state.random, order_length)
    new_position = (old_position + 1 + random_below(state.random, order_length - 1)) % order_length
    other_schools = with_school_removed(trip.school_order, old_position)
    new_order = with_school_inserted(
        other_schools, new_position, member_at(trip.school_order, old_position)
    )
    for member, school_part in enumerate(state.trial_members):
        school_part.load = state.members[trip_number, member].load
    if time_school_calls(problem, trip.school, new_order, state.trial_members).is_in_time:
        log_change(state, trip_number)
        trip.school_order = new_order
        measure_trip(problem, state, trip_number)
