"""Remove strings of consecutive stops from nearby trips: Christiaens and Vanden Berghe's SISR."""

from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.changes import remove_string
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.state import NONE, State


@kernel
def remove_strings(
    problem: Problem, neighbors: Neighbors, state: State, params: Params, seed: int, strings: int
) -> None:
    """From each of the trips nearest the seed, remove a string that holds its nearest stop."""
    school, step = problem.schools[problem.stops[seed].school], state.counters[0].step
    for rank in range(min(neighbors.near_stops.shape[1], school.group_end - school.group_first)):
        stop = neighbors.near_stops[seed, rank]
        number = state.placements[stop].trip
        if number == NONE or state.trips[number].logged == step:
            continue
        size, position = state.trips[number].size, 0
        while primary_of(problem, state.calls[number, position].stop) != stop:
            position += 1
        longest = max(params.longest_string, int(params.string_share * size))
        length = 1 + below(state.random, min(size, longest))
        if params.takes_whole_trips and below(state.random, size) == 0:
            length = size
        lowest, highest = max(0, position - length + 1), min(position, size - length)
        first = lowest + below(state.random, highest - lowest + 1)
        if school.is_grouped and uniform(state.random) < params.whole_place_chance:
            first, length = _with_whole_places(state, number, first, first + length)
        remove_string(problem, state, number, first, length)
        strings -= 1
        if strings == 0:
            break


@kernel
def _with_whole_places(state: State, number: int, first: int, end: int) -> tuple[int, int]:
    """A string's first position and length, once it parts no stops at one place."""
    calls = state.calls[number]
    while first > 0 and calls[first].leg <= 0:
        first -= 1
    while end < state.trips[number].size and calls[end].leg <= 0:
        end += 1
    return first, end - first
