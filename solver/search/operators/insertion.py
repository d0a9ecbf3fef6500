"""Find where a stop costs least on a trip that exists."""

from typing import NamedTuple

import numpy as np

from solver.problem.arithmetic import fits, leg, ride_fits, students_of
from solver.problem.arrays import TOLERANCE, Problem
from solver.problem.priorities import link_cost
from solver.problem.turns import at_schools, turn_count, with_turn
from solver.runtime.kernel import kernel, kernel_inline
from solver.runtime.random import uniform
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import home_bus
from solver.search.timing import deadhead, lead, loading

Insertion = tuple[int, int, int, int]
"""A trip or NONE, a position, the approach to the stop, and the trip's turns with it aboard."""


class Opening(NamedTuple):
    """What a trip offers a stop, after the time at the stop itself and at the schools."""

    cost: float
    time_left: float
    """For more driving, and the deadhead that follows."""
    from_school: float
    last_slack: float
    """The driving that the ride of the trip's last stop has room for."""
    own_slack: float
    """That for which the stop's own has, if it comes last."""
    origin: int
    """In a group, the last school, as `leg` takes it. The members are then the trial's."""


@kernel
def cheapest_insertion(
    problem: Problem, neighbors: Neighbors, state: State, params: Params, primary: int
) -> Insertion:
    """Where a stop adds least, on the trips of its school."""
    own = problem.stops[primary]
    school = problem.schools[own.school]
    if school.is_grouped:
        return _cheapest_in_group(problem, neighbors, state, params, primary)
    least, best = np.inf, (NONE, 0, primary, 0)
    stop, (home, away) = primary, home_bus(problem, state, primary)
    while stop != NONE:
        for number in range(school.first, state.slots[own.school]):
            trip = state.trips[number]
            load = trip.load + own.load
            if trip.size == 0 or not fits(trip.capacity, load):
                continue
            switch = 0.0 if trip.bus == home else away
            start = max(school.opens, trip.ready + lead(problem, school, load))
            if switch == np.inf or start > school.closes + TOLERANCE / 2:
                continue
            time_left = trip.deadline - start - loading(problem, school, load) - trip.path
            ridden = trip.path + own.service - TOLERANCE / 2
            opening = Opening(
                switch,
                time_left - own.service,
                problem.stops[stop].from_school,
                problem.stops[trip.last].deadline - ridden,
                own.deadline - ridden,
                NONE,
            )
            cost, at = _cheapest_position(
                problem, neighbors, state, params, number, stop, opening, least
            )
            if cost < least:
                least, best = cost, (number, at, stop, 0)
        stop = own.other if stop == primary else NONE
    return best


@kernel
def _cheapest_in_group(
    problem: Problem, neighbors: Neighbors, state: State, params: Params, primary: int
) -> Insertion:
    """A trip that lacks the stop's school may call there at any turn."""
    own = problem.stops[primary]
    school = problem.schools[own.school]
    least, best = np.inf, (NONE, 0, primary, 0)
    home, away = home_bus(problem, state, primary)
    for number in range(school.group_first, state.slots[school.leader]):
        trip = state.trips[number]
        switch = 0.0 if trip.bus == home else away
        if trip.size == 0 or switch == np.inf or not fits(trip.capacity, trip.load + own.load):
            continue
        is_new = state.members[number, own.member].load == 0
        if is_new and not params.may_share:
            continue
        for turn in range(1 + is_new * turn_count(trip.turns)):
            turns = with_turn(trip.turns, turn, own.member) if is_new else trip.turns
            stop = primary
            while stop != NONE:
                opening = _shared_opening(problem, state, params, number, stop, turns, switch)
                if opening.cost == np.inf:
                    break
                cost, at = _cheapest_position(
                    problem, neighbors, state, params, number, stop, opening, least
                )
                if cost < least:
                    least, best = cost, (number, at, stop, turns)
                stop = own.other if stop == primary else NONE
    return best


@kernel_inline
def _shared_opening(
    problem: Problem, state: State, params: Params, number: int, stop: int, turns: int, cost: float
) -> Opening:
    """Its cost is infinite if the stop's students, and these turns, break a rule by themselves."""
    trip, own, members = state.trips[number], problem.stops[stop], state.trial_members
    for member, part in enumerate(members):
        part.load = state.members[number, member].load
    members[own.member].load += own.load
    times, earlier = at_schools(problem, own.school, turns, members), state.trips[trip.before]
    there = deadhead(problem, earlier.last, times.first)
    start = max(times.opens, earlier.end + there + times.lead)
    first = state.calls[number, 0]
    longer = leg(problem, times.origin, first.stop) - first.leg
    is_open = times.is_in_time and start <= times.closes + TOLERANCE / 2
    for member, old in enumerate(state.members[number]):
        if old.load:
            later = members[member].head_start + longer
            is_open &= later <= old.slack + TOLERANCE / 2
            cost += problem.ride_weight * students_of(old.load) * (later - old.head_start)
    cost += (
        times.driving - trip.driving + longer + params.deadhead_weight * (there - earlier.deadhead)
    )
    cost += problem.ride_weight * own.students * (members[own.member].head_start + longer)
    ridden, last = trip.path + longer + own.service - TOLERANCE / 2, problem.stops[trip.last]
    return Opening(
        cost if is_open else np.inf,
        trip.deadline - start - times.loading - trip.path - longer - own.service,
        leg(problem, times.origin, stop) - longer,
        last.deadline - members[last.member].head_start - ridden,
        own.deadline - members[own.member].head_start - ridden,
        times.origin,
    )


@kernel_inline
def _cheapest_position(
    problem: Problem,
    neighbors: Neighbors,
    state: State,
    params: Params,
    number: int,
    stop: int,
    opening: Opening,
    least: float,
) -> tuple[float, int]:
    """The cost and the position of the best place on one trip, if that costs less than `least`."""
    trip, own, best = state.trips[number], problem.stops[stop], 0
    has_own_limits = opening.origin != NONE or problem.schools[own.school].has_own_limits
    room = min(opening.time_left - trip.deadhead, opening.last_slack)
    inbound, ahead, aboard, row = opening.from_school, 0.0, students_of(trip.load), own.row
    for position in range(trip.size if room >= -neighbors.shortcut else 0):
        call = state.calls[number, position]
        cell = np.uint64(row + call.stop)
        added = inbound + problem.between[cell] - call.leg
        cost = added + opening.cost
        if problem.has_priorities:
            delays = own.students * (ahead + inbound) + aboard * (added + own.service)
            cost += problem.ride_weight * delays + _links_cost(
                problem, state, number, position, stop
            )
            ahead += call.leg + problem.stops[call.stop].service
            aboard -= problem.stops[call.stop].students
        if (
            cost < least
            and added <= room
            and (
                not has_own_limits
                or _rides_fit(problem, state, number, position, stop, opening.origin)
            )
            and uniform(state.random) >= params.blink_chance
        ):
            least, best = cost, position
        inbound = neighbors.inbound[cell]
    added = neighbors.inbound[row + trip.last]
    if added <= opening.own_slack and added <= opening.time_left:
        onward = deadhead(problem, stop, trip.next_school)
        cost = added + opening.cost + params.deadhead_weight * (onward - trip.deadhead)
        if problem.has_priorities:
            cost += problem.ride_weight * own.students * (trip.path + added)
            cost += link_cost(problem, trip.last, stop)
        if (
            cost < least
            and added + onward <= opening.time_left
            and uniform(state.random) >= params.blink_chance
        ):
            least, best = cost, trip.size
    return least, best


@kernel
def _links_cost(problem: Problem, state: State, number: int, position: int, stop: int) -> float:
    """What an insertion adds to the cost of today's links that are broken."""
    if not problem.keep_weight:
        return 0.0
    calls = state.calls[number]
    before, after = calls[position - 1].stop if position else NONE, calls[position].stop
    cost = link_cost(problem, before, stop) + link_cost(problem, stop, after)
    return cost - link_cost(problem, before, after)


@kernel_inline
def _rides_fit(
    problem: Problem, state: State, number: int, position: int, added: int, origin: int
) -> bool:
    """Whether every stop keeps to its own limit once one is added, from an opening's origin."""
    path, before, calls = 0.0, origin, state.calls[number]
    for at in range(state.trips[number].size + 1):
        stop = added if at == position else calls[at - (at > position)].stop
        own = problem.stops[stop]
        path, before = path + leg(problem, before, stop) + own.service, stop
        head_start = 0.0 if origin == NONE else state.trial_members[own.member].head_start
        if not ride_fits(problem, head_start + path + TOLERANCE / 2, stop):
            return False
    return True
