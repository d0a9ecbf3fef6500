"""What it costs that a stop is on another bus than its twins."""

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.search.state import NONE, State


@kernel
def bus_of(state: State, stop: int) -> int:
    """The bus that has this primary. It is NONE if no bus has, or the stop is NONE."""
    trip = NONE if stop == NONE else state.placements[stop].trip
    return NONE if trip == NONE else int(state.trips[trip].bus)


@kernel
def twins_bus(problem: Problem, state: State, stop: int) -> int:
    """The bus of a twin of this primary, or NONE."""
    if not problem.has_twins:
        return NONE
    return int(
        max(bus_of(state, problem.twins[stop].next), bus_of(state, problem.twins[stop].before))
    )


@kernel
def switching(problem: Problem, state: State, stop: int, bus: int) -> float:
    """How many students switch buses because this primary is on this one."""
    own, students = problem.twins[stop], 0.0
    if bus_of(state, own.next) not in (NONE, bus):
        students += own.students
    if bus_of(state, own.before) not in (NONE, bus):
        students += problem.twins[own.before].students
    return students
