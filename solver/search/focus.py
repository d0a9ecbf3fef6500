"""Random choices that stay with one school for a while, and mostly where buses are short."""

from solver.model.arrays import Array
from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_inline
from solver.runtime.random import below, uniform
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.unserved import any_unserved

TRIES = 4
REMEMBERING_CHANCE = 0.1


@kernel
def any_trip(problem: Problem, state: State, school: int) -> int:
    """A random trip number of a school or its group. That trip may be empty."""
    own = problem.schools[school]
    return int(own.group_first + below(state.random, state.slots[own.leader] - own.group_first))


@kernel
def nearby_trip(problem: Problem, state: State, partners: Array, school: int) -> int:
    """A random trip number of one of a school's partners, the likelier the more often."""
    rank = int(uniform(state.random) ** 2 * partners.shape[1])
    return any_trip(problem, state, partners[school, rank])


@kernel
def any_stop(state: State) -> int:
    """A random stop of those that this thread works on."""
    return int(state.part[below(state.random, state.counters[0].part_size)])


@kernel
def remember(state: State, stop: int) -> None:
    """Add a stop to the recent ones. Once they are many, it takes the place of any."""
    counters, room = state.counters[0], len(state.recent)
    state.recent[counters.recent if counters.recent < room else below(state.random, room)] = stop
    counters.recent = min(room, counters.recent + 1)


@kernel
def move_focus(problem: Problem, state: State, params: Params) -> None:
    """Now and then turn to another school: that of a stop that was unserved lately, or any."""
    counters, random = state.counters[0], state.random
    if uniform(random) >= params.refocus_chance:
        return
    stop = any_stop(state)
    if counters.unserved and (counters.recent == 0 or uniform(random) < REMEMBERING_CHANCE):
        remember(state, any_unserved(state))
    if counters.unserved and uniform(random) < params.recent_chance:
        stop = state.recent[below(random, counters.recent)]
    counters.focus = problem.stops[stop].school


@kernel_inline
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
