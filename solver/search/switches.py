"""The cost of students who go home on a different bus from the one that they came on.

A stop's *twins* have its students in the other period. Stops are given here by their primaries.
"""

import math

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.state import NONE, State


@kernel
def bus_of(state: State, stop: int) -> int:
    """Return the bus that serves a stop. It is NONE if no bus does, or if the stop is NONE."""
    trip_number = NONE if stop == NONE else state.placements[stop].trip
    return NONE if trip_number == NONE else int(state.trips[trip_number].bus)


@kernel
def bus_of_twins(problem: Problem, state: State, stop: int) -> tuple[int, float]:
    """Return the bus that a stop's students ride in the other half of the day, and a penalty.

    The penalty, in seconds, is for putting this stop on any other bus, so that they come and go on
    different buses. It is made infinite, which forbids that, if it is over the current search
    step's `switch_limit`. If no bus has those students, the result is NONE and 0.
    """
    twin = problem.twins[stop].next if problem.has_twins else NONE
    while twin not in (NONE, stop):
        if state.placements[twin].trip != NONE:
            ties = problem.twins[stop]
            cost = problem.switch_seconds * (ties.students + problem.twins[ties.before].students)
            return bus_of(state, twin), cost if cost <= state.counters[0].switch_limit else math.inf
        twin = problem.twins[twin].next
    return NONE, 0.0


@kernel
def switches_at_stop(problem: Problem, state: State, stop: int, bus: int) -> float:
    """Return how many students have different morning and afternoon buses if `bus` has `stop`."""
    ties, students = problem.twins[stop], 0.0
    if bus_of(state, ties.next) not in (NONE, bus):
        students += ties.students
    if bus_of(state, ties.before) not in (NONE, bus):
        students += problem.twins[ties.before].students
    return students
