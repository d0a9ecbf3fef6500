"""Cut two buses, and exchange what follows the cuts."""

import math

from solver.problem.arrays import Problem
from solver.problem.priorities import change_of_bus_cost
from solver.runtime.kernel import kernel, kernel_inline
from solver.runtime.random import below, uniform
from solver.search.focus import any_stop, nearby_trip, stop_in_focus
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import deadhead, head_of, link, retime


@kernel_inline
def likely_cuts(
    problem: Problem, neighbors: Neighbors, state: State, params: Params
) -> tuple[int, int]:
    """The trips to cut after: one near the school in focus, and one that may be NONE."""
    trips, random = state.trips, state.random
    first = state.placements[stop_in_focus(problem, state)].trip
    if first == NONE:
        return NONE, NONE
    way = below(random, 4)
    if way == 0 and uniform(random) * state.counters[0].buses < params.local_buses:
        second = state.placements[any_stop(state)].trip
    elif way == 1:  # the other way round, so that a bus's first trip can change hands too
        second = nearby_trip(problem, state, neighbors.earlier_schools, trips[first].school)
        second = (
            second
            if trips[second].size
            else head_of(problem, below(random, state.counters[0].buses))
        )
        first = trips[first].before
    else:
        follower = nearby_trip(problem, state, neighbors.next_schools, trips[first].school)
        second = trips[follower].before if trips[follower].size else NONE
    return int(first), int(second)


@kernel_inline
def crossing_seconds(problem: Problem, state: State, first: int, second: int) -> float:
    """The deadhead added if each of two trips goes on to what follows the other.

    It is infinite if they are on one bus, or either would be late.
    """
    one, two = state.trips[first], state.trips[second]
    if one.bus == two.bus or one.end > two.deadline or two.end > one.deadline:
        return math.inf
    across = deadhead(problem, one.last, two.next_school)
    if one.end + across > two.deadline:
        return math.inf
    back = deadhead(problem, two.last, one.next_school)
    if two.end + back > one.deadline:
        return math.inf
    return float(across + back - one.deadhead - two.deadhead)


@kernel
def are_alike(problem: Problem) -> bool:
    """Whether it makes no difference which bus has a trip: one kind, and no twins."""
    return len(problem.kinds) == 1 and not problem.has_twins


@kernel
def cross(problem: Problem, state: State, params: Params, first: int, second: int) -> None:
    """Let each of two trips go on to what follows the other. It is not logged, so it stays."""
    one, two = state.trips[first], state.trips[second]
    tail = one.after
    link(problem, state, first, two.after)
    link(problem, state, second, tail)
    for bus in one.bus, two.bus:
        retime(problem, state, params, bus)


@kernel
def swap_tails(problem: Problem, state: State, params: Params, first: int, second: int) -> None:
    """Swap what follows two trips, if that pays. The buses must be alike."""
    trips, change = state.trips, crossing_seconds(problem, state, first, second)
    if change == math.inf:
        return
    one, two = trips[first], trips[second]
    change *= params.deadhead_weight
    if problem.keep_weight:
        for tail, old, new in (one.after, one.last, two.last), (two.after, two.last, one.last):
            last = NONE if tail == NONE else trips[tail].last
            change += change_of_bus_cost(problem, new, last)
            change -= change_of_bus_cost(problem, old, last)
    if change < -params.swap_heat * params.temperature * math.log(1 - uniform(state.random)):
        cross(problem, state, params, first, second)
