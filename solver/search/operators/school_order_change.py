"""The move that changes the order of a shared trip's schools."""

from solver.problem.arrays import Problem
from solver.problem.turns import (
    ONE,
    at_schools,
    member_at,
    turn_count,
    with_turn,
    without_turn,
)
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.changes import log_change
from solver.search.measuring import measure_trip
from solver.search.state import State


@kernel
def change_school_order(problem: Problem, state: State, trip_number: int) -> None:
    """Move a random school of a shared trip to another place in its order, if the bells allow.

    Ride limits are not checked, so the trip may become too long.
    """
    trip = state.trips[trip_number]
    if trip.school_order <= ONE:  # It has one school at most.
        return
    order_length = turn_count(trip.school_order)
    old_position = below(state.random, order_length)
    new_position = (old_position + 1 + below(state.random, order_length - 1)) % order_length
    other_schools = without_turn(trip.school_order, old_position)
    new_order = with_turn(other_schools, new_position, member_at(trip.school_order, old_position))
    for member, school_part in enumerate(state.trial_members):
        school_part.load = state.members[trip_number, member].load
    if at_schools(problem, trip.school, new_order, state.trial_members).is_in_time:
        log_change(state, trip_number)
        trip.school_order = new_order
        measure_trip(problem, state, trip_number)
