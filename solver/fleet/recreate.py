"""The second half of a step: put the pool's stops back, each at its cheapest place."""

import numpy as np

from solver.fleet.editing import insert_stop, open_trip
from solver.fleet.layout import Layout
from solver.fleet.state import NONE, State
from solver.fleet.timing import deadhead, head_of, lead, loading, retime
from solver.fleet.tuning import Tuning
from solver.fleet.unserved import penalty
from solver.kernel import below, kernel, uniform
from solver.outbound.problem import TOLERANCE, Problem


@kernel
def sort_pool(problem: Problem, state: State, tuning: Tuning, favoured: int) -> None:
    """At random, most students, highest penalty, farthest or nearest first, as 3:3:2:2:1."""
    pool, keys, way = state.pool, state.keys, below(state.random, 11)
    for entry in range(state.tally[0].pooled):
        stop = pool[entry]
        if stop == favoured:
            key = -np.inf
        elif way < 3:
            key = uniform(state.random)
        elif way < 6:
            key = -problem.stops[stop].students
        elif way < 8:
            key = -penalty(state, tuning, stop)
        else:
            key = problem.stops[stop].from_school * (-1 if way < 10 else 1)
        at = entry
        while at > 0 and keys[at - 1] > key:
            keys[at], pool[at] = keys[at - 1], pool[at - 1]
            at -= 1
        keys[at], pool[at] = key, stop


@kernel
def cheapest_place(
    problem: Problem, layout: Layout, state: State, tuning: Tuning, stop: int
) -> tuple[int, int]:
    """The trip of its school, and the position there, at which a stop adds least; or NONE."""
    own = problem.stops[stop]
    school = problem.schools[own.school]
    ride_limit = school.max_ride + TOLERANCE / 2
    least, best_trip, best_position = np.inf, NONE, 0
    for number in range(school.first, state.slots[own.school]):
        trip = state.trips[number]
        load = trip.load + own.students
        if trip.size == 0 or load > problem.seats:
            continue
        start = max(school.opens, trip.ready + lead(problem, school, load))
        if start > school.closes + TOLERANCE / 2:
            continue
        time_left = trip.deadline - start - loading(problem, school, load) - trip.path - own.service
        ride_left = ride_limit - trip.path - own.service

        room = min(time_left - trip.deadhead, ride_left + problem.stops[trip.last].off_ride)
        if room >= -layout.shortcut:
            inbound = own.from_school
            for position in range(trip.size):
                call = state.calls[number, position]
                cell = np.uint64(own.row + call.stop)
                added = inbound + problem.between[cell] - call.leg
                if added < least and added <= room and uniform(state.random) >= tuning.blink_chance:
                    least, best_trip, best_position = added, number, position
                inbound = layout.inbound[cell]

        added = layout.inbound[own.row + trip.last]
        if added <= ride_left + own.off_ride and added <= time_left:
            onward = deadhead(problem, stop, trip.next_school)
            cost = added + tuning.deadhead_weight * (onward - trip.deadhead)
            if (
                cost < least
                and added + onward <= time_left
                and uniform(state.random) >= tuning.blink_chance
            ):
                least, best_trip, best_position = cost, number, trip.size
    return best_trip, best_position


@kernel
def cheapest_gap(problem: Problem, state: State, tuning: Tuning, stop: int) -> int:
    """The trip after which a bus has time for a trip to this stop alone, or NONE.

    It looks at the buses that this step has changed and at a run of others, so that a step takes
    as long in a large district as in a small one.
    """
    own, tally, trips = problem.stops[stop], state.tally[0], state.trips
    school = problem.schools[own.school]
    before_start = lead(problem, school, own.students)
    span = loading(problem, school, own.students) + own.from_school + own.service
    last_arrival = school.closes + TOLERANCE / 2 - before_start
    least, best = np.inf, NONE
    other = below(state.random, tally.buses)
    for entry in range(tally.logged_buses + min(tally.buses, tuning.gap_buses)):
        if entry < tally.logged_buses:
            at = head_of(problem, state.logged_buses[entry])
        else:
            other = other + 1 if other + 1 < tally.buses else 0
            at = head_of(problem, other)
        while at != NONE and trips[at].end <= last_arrival:
            trip = trips[at]
            if max(school.opens, trip.end + before_start) + span <= trip.deadline:
                there = deadhead(problem, trip.last, own.school)
                if trip.end + there <= last_arrival:
                    onward = deadhead(problem, stop, trip.next_school)
                    back = max(school.opens, trip.end + there + before_start) + span + onward
                    if back <= trip.deadline and there + onward - trip.deadhead < least:
                        least, best = there + onward - trip.deadhead, at
            at = trip.after
    return best


@kernel
def recreate(
    problem: Problem, layout: Layout, state: State, tuning: Tuning, favoured: int, allowance: float
) -> bool:
    """Reinsert the pool, and return whether the step costs less than the allowance."""
    tally = state.tally[0]
    sort_pool(problem, state, tuning, favoured)
    for entry in range(tally.pooled):
        if state.placements[state.pool[entry]].waiting_at != NONE:
            allowance += penalty(state, tuning, state.pool[entry])

    gap_first = favoured != NONE or uniform(state.random) < tuning.gap_first_chance
    for entry in range(tally.pooled):
        stop = state.pool[entry]
        number, position = cheapest_place(problem, layout, state, tuning, stop)
        if number == NONE or (gap_first and entry == 0):
            earlier = cheapest_gap(problem, state, tuning, stop)
            if earlier != NONE:
                number, position = open_trip(problem, state, problem.stops[stop].school, earlier), 0
        if number != NONE:
            insert_stop(problem, state, number, position, stop)
            retime(problem, state, tuning, state.trips[number].bus)
            continue
        allowance -= penalty(state, tuning, stop)
        if not tuning.may_leave_unserved or cost_change(state) > allowance:
            return False  # the rest of the pool could only add to the cost

    for entry in range(tally.logged_buses):
        if state.buses[state.logged_buses[entry]].broken:
            return False
    return cost_change(state) < allowance


@kernel
def cost_change(state: State) -> float:
    change: float = -state.tally[0].old_cost
    for entry in range(state.tally[0].logged_buses):
        change += state.buses[state.logged_buses[entry]].cost
    return change
