"""Remove strings of consecutive stops from nearby trips: Christiaens and Vanden Berghe's SISR."""

from solver.problem.arithmetic import primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import random_below, uniform
from solver.search.changes import remove_string
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.state import NONE, State


@kernel
def remove_strings(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    seed_stop: int,
    string_count: int,
) -> None:
    """Take some consecutive stops off each of the `string_count` trips nearest to `seed_stop`.

    The search will then insert them again. Each trip loses a random number of stops, including its
    nearest one. Trips that this search step has already changed are passed over.
    """
    school, step = problem.schools[problem.stops[seed_stop].school], state.counters[0].step
    for rank in range(min(neighbors.near_stops.shape[1], school.group_end - school.group_first)):
        stop = neighbors.near_stops[seed_stop, rank]
        trip_number = state.placements[stop].trip
        if trip_number == NONE or state.trips[trip_number].logged_step == step:
            continue
        size, position = state.trips[trip_number].size, 0
        while primary_of(problem, state.visits[trip_number, position].stop) != stop:
            position += 1
        longest = max(params.longest_string, int(params.string_share * size))
        length = 1 + random_below(state.random, min(size, longest))
        if params.takes_whole_trips and random_below(state.random, size) == 0:
            length = size
        lowest_first, highest_first = max(0, position - length + 1), min(position, size - length)
        first = lowest_first + random_below(state.random, highest_first - lowest_first + 1)
        if school.is_grouped and uniform(state.random) < params.whole_place_chance:
            first, length = _widen_to_shared_stops(state, trip_number, first, first + length)
        remove_string(problem, state, trip_number, first, length)
        string_count -= 1
        if string_count == 0:
            break


@kernel
def _widen_to_shared_stops(state: State, trip_number: int, first: int, end: int) -> tuple[int, int]:
    """Widen a range of stops to be removed from a trip, so that stops at one place go together.

    Different schools' stops can be at the same place. The range is from position `first` up to, but
    not including, `end`. Returns the new first position, and the new length.
    """
    visits = state.visits[trip_number]
    while first > 0 and visits[first].leg <= 0:
        first -= 1
    while end < state.trips[trip_number].size and visits[end].leg <= 0:
        end += 1
    return first, end - first
