"""Remove strings of consecutive stops from nearby trips: Christiaens and Vanden Berghe's SISR."""

from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.changes import remove_string
from solver.search.neighbours import Neighbours
from solver.search.params import Params
from solver.search.state import NONE, State


@kernel
def remove_strings(
    problem: Problem, neighbours: Neighbours, state: State, params: Params, seed: int, strings: int
) -> None:
    """From each of the trips nearest the seed, remove a string that holds its nearest stop."""
    school, step = problem.schools[problem.stops[seed].school], state.counters[0].step
    for rank in range(min(neighbours.near_stops.shape[1], school.end - school.first)):
        stop = neighbours.near_stops[seed, rank]
        number = state.placements[stop].trip
        if number == NONE or state.trips[number].logged == step:
            continue
        size, position = state.trips[number].size, 0
        while primary_of(problem, state.calls[number, position].stop) != stop:
            position += 1
        length = 1 + below(state.random, min(size, params.longest_string))
        lowest, highest = max(0, position - length + 1), min(position, size - length)
        remove_string(
            problem, state, number, lowest + below(state.random, highest - lowest + 1), length
        )
        strings -= 1
        if strings == 0:
            break
