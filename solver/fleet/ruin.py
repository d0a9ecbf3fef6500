"""The first half of a step: take some related stops off their trips.

String removal follows Christiaens and Vanden Berghe's SISR, stretched across a bus's day.
"""

import numpy as np

from solver.fleet.editing import add_to_pool, remove_string
from solver.fleet.layout import Layout
from solver.fleet.nearby import move_focus, nearby_trip, stop_in_focus
from solver.fleet.shifting import try_shift
from solver.fleet.state import NONE, State
from solver.fleet.timing import deadhead, head_of, lead, loading
from solver.fleet.tuning import Tuning
from solver.fleet.unserved import any_unserved, penalty
from solver.kernel import below, kernel, uniform
from solver.outbound.problem import Problem


@kernel
def remove_strings(
    problem: Problem, layout: Layout, state: State, tuning: Tuning, seed: int, strings: int
) -> None:
    """From each of the trips nearest the seed, remove a string that holds its nearest stop."""
    school, step = problem.schools[problem.stops[seed].school], state.tally[0].step
    for rank in range(min(layout.near_stops.shape[1], school.end - school.first)):
        stop = layout.near_stops[seed, rank]
        number = state.placements[stop].trip
        if number == NONE or state.trips[number].logged == step:
            continue
        size, position = state.trips[number].size, 0
        while state.calls[number, position].stop != stop:
            position += 1
        length = 1 + below(state.random, min(size, tuning.longest_string))
        lowest, highest = max(0, position - length + 1), min(position, size - length)
        remove_string(
            problem, state, number, lowest + below(state.random, highest - lowest + 1), length
        )
        strings -= 1
        if strings == 0:
            break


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
def cheapest_clearing(
    problem: Problem, layout: Layout, state: State, tuning: Tuning, stop: int
) -> tuple[int, int]:
    """Among a few buses, the easiest run of trips to clear so that this stop can have its own.

    Returns the trip before that run, and how many trips it has.
    """
    own, trips = problem.stops[stop], state.trips
    school = problem.schools[own.school]
    before_start = lead(problem, school, own.students)
    span = loading(problem, school, own.students) + own.from_school + own.service
    least, best, best_count = np.inf, NONE, 0
    for _ in range(tuning.clearing_buses):
        earlier, start = head_of(problem, below(state.random, state.tally[0].buses)), school.opens
        if uniform(state.random) * state.tally[0].buses > tuning.local_buses:
            near = nearby_trip(problem, state, layout.earlier_schools, own.school)
            earlier = trips[near].before
            if trips[near].size == 0 or trips[earlier].end > school.closes:
                continue
            start = max(
                start,
                trips[earlier].end
                + deadhead(problem, trips[earlier].last, own.school)
                + before_start,
            )
            if start > school.closes:
                continue
        while trips[earlier].after != NONE:
            trip = trips[trips[earlier].after]
            if trip.end > school.closes:
                break
            soonest = trip.end + deadhead(problem, trip.last, own.school) + before_start
            if soonest > school.closes:
                break
            if soonest > school.opens and uniform(state.random) < 0.25:
                break  # without this trip the new one could start sooner, and spare a later one
            earlier, start = trips[earlier].after, max(school.opens, soonest)
        at, price, count = earlier, 0.0, 0
        while (
            price < least
            and start + span + deadhead(problem, stop, trips[at].next_school) > trips[at].deadline
        ):
            at, count = trips[at].after, count + 1
            for position in range(trips[at].size):
                price += penalty(state, tuning, state.calls[at, position].stop)
        if count and price < least:
            least, best, best_count = price, earlier, count
    return best, best_count


@kernel
def pool_unserved(problem: Problem, state: State, tuning: Tuning, school: int, other: int) -> None:
    """Add the unserved stops of two schools to the pool, and a few of any school."""
    count = state.tally[0].unserved
    for entry in range(count):
        stop = state.unserved[entry]
        if (
            problem.stops[stop].school in (school, other)
            or below(state.random, count) < tuning.strangers
        ):
            add_to_pool(state, stop)


@kernel
def ruin(problem: Problem, layout: Layout, state: State, tuning: Tuning) -> int:
    """Fill the pool. Returns an unserved stop for which trips were cleared away, or NONE."""
    tally, random = state.tally[0], state.random
    move_focus(problem, layout, state, tuning)
    seed, second, favoured = stop_in_focus(problem, state), NONE, NONE
    if tally.unserved and uniform(random) < tuning.unserved_seed_chance:
        seed = any_unserved(state)
    if tuning.shift_chance and uniform(random) < tuning.shift_chance:
        school = problem.stops[seed].school
        if try_shift(problem, state, tuning, school):
            pool_unserved(problem, state, tuning, school, problem.schools[school].twin)
            return NONE
    if state.placements[seed].trip == NONE and uniform(random) < tuning.clearing_chance:
        earlier, count = cheapest_clearing(problem, layout, state, tuning, seed)
        for _ in range(count):
            cleared = state.trips[earlier].after
            size = state.trips[cleared].size
            favoured, second = seed, state.calls[cleared, below(random, size)].stop
            remove_string(problem, state, cleared, 0, size)

    centre, strings = seed, 1 + below(random, tuning.most_strings)
    for turn in range(2):  # a loop, so that the removal is compiled once
        remove_strings(problem, layout, state, tuning, centre, strings)
        # Ruining another school on the same bus trades time between the two.
        if (
            turn == 0
            and second == NONE
            and tally.logged_buses
            and uniform(random) < tuning.other_school_chance
        ):
            second = stop_on_bus(
                problem, state, state.logged_buses[below(random, tally.logged_buses)]
            )
        if second == NONE:
            break
        centre, strings = second, 1 + below(random, 2)
    pool_unserved(problem, state, tuning, problem.stops[seed].school, problem.stops[centre].school)
    return favoured
