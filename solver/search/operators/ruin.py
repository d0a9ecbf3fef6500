"""The first half of a step: take some related stops off their trips.

String removal follows Christiaens and Vanden Berghe's SISR, stretched across a bus's day.
"""

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.changes import add_to_pool, log_bus, remove_string
from solver.search.focus import move_focus, stop_in_focus
from solver.search.neighbors import Neighbors
from solver.search.operators.bell_shift import try_shift
from solver.search.operators.slack_swap import make_gap
from solver.search.operators.string_removal import remove_strings
from solver.search.operators.trip_clearing import cheapest_clearing
from solver.search.operators.turn_change import change_turns
from solver.search.operators.twin_removal import pool_twins
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of
from solver.search.unserved import any_unserved


@kernel
def stop_on_bus(problem: Problem, state: State, bus: int) -> int:
    """A random stop of a random trip of this bus, or NONE if it has no trips."""
    chosen, seen = NONE, 0
    at = state.trips[head_of(problem, bus)].after
    while at != NONE:
        seen += 1
        if below(state.random, seen) == 0:
            chosen = at
        at = state.trips[at].after
    if chosen == NONE:
        return NONE
    return int(state.calls[chosen, below(state.random, state.trips[chosen].size)].stop)


@kernel
def pool_unserved(problem: Problem, state: State, params: Params, school: int, other: int) -> None:
    """Add the unserved stops of two schools' groups to the pool, and a few of any school."""
    count, schools = state.counters[0].unserved, problem.schools
    leaders = schools[school].leader, schools[school if other == NONE else other].leader
    for entry in range(count):
        stop = state.unserved[entry]
        if (
            schools[problem.stops[stop].school].leader in leaders
            or below(state.random, count) < params.other_unserved
        ):
            add_to_pool(state, stop)


@kernel
def ruin(problem: Problem, neighbors: Neighbors, state: State, params: Params) -> int:
    """Fill the pool. Returns an unserved stop for which a gap was found or made, or NONE."""
    counters, random = state.counters[0], state.random
    move_focus(problem, state, params)
    seed, second, favored = stop_in_focus(problem, state), NONE, NONE
    if counters.unserved and uniform(random) < params.unserved_seed_chance:
        seed = any_unserved(state)
    if params.shift_chance and uniform(random) < params.shift_chance:
        school = try_shift(problem, state, params, problem.stops[seed].school)
        if school != NONE:
            pool_unserved(problem, state, params, school, problem.schools[school].twin)
            return NONE
    if state.placements[seed].trip == NONE and uniform(random) < params.clearing_chance:
        earlier, count = cheapest_clearing(problem, neighbors, state, params, seed)
        if count and make_gap(problem, state, params, earlier, seed):
            count = 0
        if earlier != NONE:
            favored = seed
            log_bus(state, state.trips[earlier].bus)  # so that it is searched for a gap
        for _ in range(count):
            cleared = state.trips[earlier].after
            size = state.trips[cleared].size
            second = state.calls[cleared, below(random, size)].stop
            remove_string(problem, state, cleared, 0, size)

    center, strings = seed, 1 + below(random, params.most_strings)
    for turn in range(2):  # a loop, so that the removal is compiled once
        remove_strings(problem, neighbors, state, params, center, strings)
        # Ruining another school on the same bus trades time between the two.
        if (
            turn == 0
            and second == NONE
            and counters.logged_buses
            and uniform(random) < params.other_school_chance
        ):
            second = stop_on_bus(
                problem, state, state.logged_buses[below(random, counters.logged_buses)]
            )
        if second == NONE:
            break
        center, strings = second, 1 + below(random, 2)
    if len(problem.from_members) and counters.logged_trips and uniform(random) < params.turn_chance:
        change_turns(problem, state, state.logged_numbers[0])
    pool_unserved(problem, state, params, problem.stops[seed].school, problem.stops[center].school)
    if problem.has_twins and uniform(random) < params.twin_chance:
        pool_twins(problem, state)
    return favored
