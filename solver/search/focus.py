"""Random choices that stay with one school for a while, mostly one where buses are short."""

from solver.model.arrays import Array
from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel, kernel_inline
from solver.runtime.random import random_below, uniform
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.unserved import random_unserved_stop

STOP_TRIES = 4
"""How many of a school's stops are drawn, in search of one that this thread works on."""
REMEMBERING_CHANCE = 0.1
"""How often a change of focus adds an unserved stop to the recent ones."""


@kernel
def random_trip(problem: Problem, state: State, school_number: int) -> int:
    """Return the number of a random trip of a school, or of the schools it may share trips with.

    The number may be one that is not in use, whose trip has no stops.
    """
    school = problem.schools[school_number]
    trip_count = state.trip_number_ends[school.leader] - school.group_first
    return int(school.group_first + random_below(state.random, trip_count))


@kernel
def nearby_trip(problem: Problem, state: State, partners: Array, school: int) -> int:
    """Return the number of a random trip of a school near this one. It may have no stops.

    `partners[school]` lists the schools to choose from. Earlier ones are chosen more often.
    """
    rank = int(uniform(state.random) ** 2 * partners.shape[1])
    return random_trip(problem, state, partners[school, rank])


@kernel
def random_stop(state: State) -> int:
    """Return a random one of the stops that this thread works on."""
    return int(
        state.working_stops[random_below(state.random, state.counters[0].working_stop_count)]
    )


@kernel
def remember_unserved(state: State, stop: int) -> None:
    """Note that a stop was left off every trip, so that the search returns to its school.

    It joins a sample of such stops. If the sample is full, it replaces a random one.
    """
    counters, sample_size = state.counters[0], len(state.recent_stops)
    is_full = counters.recent_count >= sample_size
    index = random_below(state.random, sample_size) if is_full else counters.recent_count
    state.recent_stops[index] = stop
    counters.recent_count = min(sample_size, counters.recent_count + 1)


@kernel
def move_focus(problem: Problem, state: State, params: Params) -> None:
    """Now and then, change the school on whose stops the search concentrates its changes.

    The new school is mostly that of a stop that lately fit on no trip, and otherwise a random one.
    """
    counters, random = state.counters[0], state.random
    if uniform(random) >= params.refocus_chance:
        return
    stop = random_stop(state)
    if counters.unserved_count and (
        counters.recent_count == 0 or uniform(random) < REMEMBERING_CHANCE
    ):
        remember_unserved(state, random_unserved_stop(state))
    if counters.unserved_count and uniform(random) < params.recent_chance:
        stop = state.recent_stops[random_below(random, counters.recent_count)]
    counters.focus_school = problem.stops[stop].school


@kernel_inline
def stop_in_focus(problem: Problem, state: State) -> int:
    """Return a random stop of the school on which the search is concentrating its changes.

    A thread may hold only part of the plan. If a few draws find no stop of that school in this
    thread's part, it returns any stop of the part, and concentrates on that stop's school instead.
    """
    school = problem.schools[state.counters[0].focus_school]
    for _ in range(STOP_TRIES):
        stop = primary_of(
            problem, school.first + random_below(state.random, school.end - school.first)
        )
        if state.placements[stop].trip != NONE or state.placements[stop].unserved_index != NONE:
            return stop
    stop = random_stop(state)
    state.counters[0].focus_school = problem.stops[stop].school
    return stop
