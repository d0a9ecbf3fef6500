"""Choose trips to take off a bus, so that an unserved stop can have a trip of its own there."""

import numpy as np

from solver.problem.arithmetic import fits, primary_of
from solver.problem.arrays import Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below, uniform
from solver.search.focus import nearby_trip
from solver.search.neighbors import Neighbors
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.timing import deadhead, head_of, lead, loading
from solver.search.unserved import penalty


@kernel
def cheapest_clearing(
    problem: Problem, neighbors: Neighbors, state: State, params: Params, stop: int
) -> tuple[int, int]:
    """Among a few buses, the easiest run of trips to clear so that this stop can have its own.

    Returns the trip before that run or NONE, and how many trips it has, which may be none.
    """
    own, trips = problem.stops[stop], state.trips
    school = problem.schools[own.school]
    before_start = lead(problem, school, own.load)
    span = loading(problem, school, own.load) + own.from_school + own.service
    least, best, best_count = np.inf, NONE, 0
    for _ in range(params.clearing_buses):
        earlier, start = (
            head_of(problem, below(state.random, state.counters[0].buses)),
            school.opens,
        )
        if uniform(state.random) * state.counters[0].buses > params.local_buses:
            near = nearby_trip(problem, state, neighbors.earlier_schools, own.school)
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
        if not fits(trips[earlier].capacity, own.load):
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
                price += penalty(state, params, primary_of(problem, state.calls[at, position].stop))
        if price < least and (count or not problem.has_twins):  # a free bus may be the wrong one
            least, best, best_count = price, earlier, count
    return best, best_count
