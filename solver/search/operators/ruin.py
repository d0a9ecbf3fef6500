"""The first half of a step: take some related stops off their trips, and into the pool.

String removal follows Christiaens and Vanden Berghe's SISR, stretched across a bus's day.
"""

from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import random_below, uniform
from solver.search.changes import add_to_pool, log_bus, remove_string
from solver.search.focus import move_focus, stop_in_focus
from solver.search.neighbors import Neighbors
from solver.search.operators.bell_shift import try_shift
from solver.search.operators.school_order_change import change_school_order
from solver.search.operators.slack_swap import make_gap
from solver.search.operators.string_removal import remove_strings
from solver.search.operators.trip_clearing import cheapest_clearing
from solver.search.operators.twin_removal import pool_twins
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import head_of
from solver.search.unserved import random_unserved_stop


@kernel
def random_stop_on_bus(problem: Problem, state: State, bus: int) -> int:
    """Return a random stop of a random trip of this bus, or NONE if it has no trips."""
    chosen_trip, trips_seen = NONE, 0
    trip_number = state.trips[head_of(problem, bus)].after
    while trip_number != NONE:
        trips_seen += 1
        if random_below(state.random, trips_seen) == 0:
            chosen_trip = trip_number
        trip_number = state.trips[trip_number].after
    if chosen_trip == NONE:
        return NONE
    position = random_below(state.random, state.trips[chosen_trip].size)
    return int(state.visits[chosen_trip, position].stop)


@kernel
def pool_unserved(
    problem: Problem, state: State, params: Params, school: int, other_school: int
) -> None:
    """Queue some stops that are on no trip, so that the current search step tries to place them.

    It adds all such stops of the two schools and of the schools that share trips with them, and a
    random few of the rest. `other_school` may be NONE.
    """
    unserved_count, schools = state.counters[0].unserved_count, problem.schools
    second_school = school if other_school == NONE else other_school
    leaders = schools[school].leader, schools[second_school].leader
    for entry in range(unserved_count):
        stop = state.unserved[entry]
        if (
            schools[problem.stops[stop].school].leader in leaders
            or random_below(state.random, unserved_count) < params.other_unserved
        ):
            add_to_pool(state, stop)


@kernel
def ruin(problem: Problem, neighbors: Neighbors, state: State, params: Params) -> int:
    """Take some related stops off their trips, so that the search can put them back better.

    They are queued for insertion, along with some stops that had no trip. If time was found or made
    on a bus for one of the latter, it returns that stop, and otherwise NONE.
    """
    counters, random = state.counters[0], state.random
    move_focus(problem, state, params)
    seed_stop, second_seed, favored_stop = stop_in_focus(problem, state), NONE, NONE
    if counters.unserved_count and uniform(random) < params.unserved_seed_chance:
        seed_stop = random_unserved_stop(state)

    # A step that moves a school's bells removes only the stops that this makes late.
    if params.shift_chance and uniform(random) < params.shift_chance:
        school = try_shift(problem, state, params, problem.stops[seed_stop].school)
        if school != NONE:
            pool_unserved(problem, state, params, school, problem.schools[school].twin)
            return NONE

    # Make time for a new trip to an unserved stop: by a tail swap, or else by clearing trips.
    if state.placements[seed_stop].trip == NONE and uniform(random) < params.clearing_chance:
        earlier_trip, clear_count = cheapest_clearing(problem, neighbors, state, params, seed_stop)
        if clear_count and make_gap(problem, state, params, earlier_trip, seed_stop):
            clear_count = 0
        if earlier_trip != NONE:
            favored_stop = seed_stop
            log_bus(state, state.trips[earlier_trip].bus)  # so that it is searched for a gap
        for _ in range(clear_count):
            cleared_trip = state.trips[earlier_trip].after
            size = state.trips[cleared_trip].size
            second_seed = state.visits[cleared_trip, random_below(random, size)].stop
            remove_string(problem, state, cleared_trip, 0, size)

    # Remove strings around one or two stops. It is a loop so that the removal is compiled once.
    center, string_count = seed_stop, 1 + random_below(random, params.most_strings)
    for pass_number in range(2):
        remove_strings(problem, neighbors, state, params, center, string_count)
        # Ruining another school on the same bus trades time between the two.
        if (
            pass_number == 0
            and second_seed == NONE
            and counters.logged_bus_count
            and uniform(random) < params.other_school_chance
        ):
            changed_bus = state.logged_buses[random_below(random, counters.logged_bus_count)]
            second_seed = random_stop_on_bus(problem, state, changed_bus)
        if second_seed == NONE:
            break
        center, string_count = second_seed, 1 + random_below(random, 2)

    has_groups = len(problem.from_members) > 0
    if has_groups and counters.logged_trip_count and uniform(random) < params.school_order_chance:
        change_school_order(problem, state, state.logged_trip_numbers[0])
    seed_school, center_school = problem.stops[seed_stop].school, problem.stops[center].school
    pool_unserved(problem, state, params, seed_school, center_school)
    if problem.has_twins and uniform(random) < params.twin_chance:
        pool_twins(problem, state)
    return favored_stop
