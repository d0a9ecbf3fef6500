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
def change_turns(problem: Problem, state: State, number: int) -> None:
    """Give one of a trip's schools another turn, if the bells allow. Rides may grow too long."""
    trip = state.trips[number]
    if trip.turns <= ONE:
        return
    count = turn_count(trip.turns)
    old = below(state.random, count)
    new = (old + 1 + below(state.random, count - 1)) % count
    turns = with_turn(without_turn(trip.turns, old), new, member_at(trip.turns, old))
    for member, part in enumerate(state.trial_members):
        part.load = state.members[number, member].load
    if at_schools(problem, trip.school, turns, state.trial_members).is_in_time:
        log_change(state, number)
        trip.turns = turns
        measure_trip(problem, state, number)
