"""What it costs that a stop is on another bus than its twins."""

import math

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.state import NONE, State


@kernel
def bus_of(state: State, stop: int) -> int:
    """The bus that has this primary. It is NONE if no bus has, or the stop is NONE."""
    trip = NONE if stop == NONE else state.placements[stop].trip
    return NONE if trip == NONE else int(state.trips[trip].bus)


@kernel
def home_bus(problem: Problem, state: State, stop: int) -> tuple[int, float]:
    """The bus of a primary's twins, or NONE; and what any other costs it, which may be infinite."""
    twin = problem.twins[stop].next if problem.has_twins else NONE
    while twin not in (NONE, stop):
        if state.placements[twin].trip != NONE:
            own = problem.twins[stop]
            away = problem.switch_seconds * (own.students + problem.twins[own.before].students)
            return bus_of(state, twin), away if away <= state.counters[0].switch_limit else math.inf
        twin = problem.twins[twin].next
    return NONE, 0.0


@kernel
def switching(problem: Problem, state: State, stop: int, bus: int) -> float:
    """How many students switch buses because this primary is on this one."""
    own, students = problem.twins[stop], 0.0
    if bus_of(state, own.next) not in (NONE, bus):
        students += own.students
    if bus_of(state, own.before) not in (NONE, bus):
        students += problem.twins[own.before].students
    return students
