"""Tail swaps that move a bus's slack to where an unserved stop needs it, at any deadhead.

Every trip stays in time, so these never need undoing. They do nothing unless buses are alike.
"""

import math

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.focus import any_trip
from solver.search.operators.tail_swap import are_alike, cross, crossing_seconds
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import deadhead, head_of, lead, loading


@kernel
def give_slack(problem: Problem, state: State, params: Params, school: int) -> None:
    """Give one of a school's trips a later deadline, or a bus that gets there sooner."""
    number = any_trip(problem, state, school)
    trip = state.trips[number]
    if trip.size == 0:
        return
    first, last, least = number, trip.last, trip.deadline - trip.deadhead
    if trip.ready + trip.lead > trip.opens and below(state.random, 2):
        first, last, least = trip.before, NONE, -trip.ready
    _swap_for_time(problem, state, params, first, last, least)


@kernel
def make_gap(problem: Problem, state: State, params: Params, earlier: int, stop: int) -> bool:
    """Try to make time after a trip for one to this stop alone, and say whether there is.

    The bus must be able to reach the stop's school in time.
    """
    own, trip = problem.stops[stop], state.trips[earlier]
    school = problem.schools[own.school]
    ready = trip.end + deadhead(problem, trip.last, own.school)
    start = max(school.opens, ready + lead(problem, school, own.load))
    end = start + loading(problem, school, own.load) + own.from_school + own.service
    return _swap_for_time(problem, state, params, earlier, stop, end)


@kernel
def _swap_for_time(
    problem: Problem, state: State, params: Params, first: int, last: int, least: float
) -> bool:
    """Of the swaps after this trip with a run of other buses, make the one that gives most time.

    That is the latest that its bus may leave the stop `last`, or with NONE how soon the trip that
    follows gets its bus, negated. Returns False if none gives more than `least`.
    """
    trips, buses = state.trips, state.counters[0].buses
    if least == math.inf or not are_alike(problem):
        return False
    one, best, bus = trips[first], NONE, below(state.random, buses)
    for _ in range(min(params.slack_buses, buses)):
        bus = bus + 1 if bus + 1 < buses else 0
        at = head_of(problem, bus)
        while at != NONE and trips[at].end <= one.deadline:
            two = trips[at]
            if last == NONE or two.deadline > least:
                time = (
                    -two.end - deadhead(problem, two.last, one.next_school)
                    if last == NONE
                    else two.deadline - deadhead(problem, last, two.next_school)
                )
                if time > least and crossing_seconds(problem, state, first, at) < math.inf:
                    least, best = time, at
            at = two.after
    if best != NONE:
        cross(problem, state, params, first, best)
    return best != NONE
