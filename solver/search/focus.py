"""Random choices that stay in one part of the district, and so in the processor's cache."""

from solver.model.arrays import Array
from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.neighbours import Neighbours
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.unserved import any_unserved

TRIES = 4


@kernel
def partner(state: State, partners: Array, school: int) -> int:
    """One of a school's likeliest partners, the likelier the more often."""
    return int(partners[school, int(uniform(state.random) ** 2 * partners.shape[1])])


@kernel
def nearby_trip(problem: Problem, state: State, partners: Array, school: int) -> int:
    """A random trip number of one of a school's likeliest partners. That trip may be empty."""
    other = problem.schools[partner(state, partners, school)]
    used = state.slots[other.leader] - other.group_first
    return int(other.group_first + below(state.random, used))


@kernel
def any_stop(state: State) -> int:
    """A random stop of those that this thread works on."""
    return int(state.part[below(state.random, state.counters[0].part_size)])


@kernel
def move_focus(problem: Problem, neighbours: Neighbours, state: State, params: Params) -> None:
    """Now and then turn to another school: one near an unserved stop, or any."""
    counters, random = state.counters[0], state.random
    if uniform(random) >= params.refocus_chance:
        return
    counters.focus = problem.stops[any_stop(state)].school
    if counters.unserved and uniform(random) * counters.buses > params.local_buses:
        partners = neighbours.earlier_schools if below(random, 2) else neighbours.next_schools
        counters.focus = partner(state, partners, problem.stops[any_unserved(state)].school)


@kernel
def stop_in_focus(problem: Problem, state: State) -> int:
    """A random stop of the school in focus, or of another if other threads have that one's."""
    school = problem.schools[state.counters[0].focus]
    for _ in range(TRIES):
        stop = primary_of(problem, school.first + below(state.random, school.end - school.first))
        if state.placements[stop].trip != NONE or state.placements[stop].waiting_at != NONE:
            return stop
    stop = any_stop(state)
    state.counters[0].focus = problem.stops[stop].school
    return stop
