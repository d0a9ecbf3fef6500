"""Find an idle gap in which a bus has time for a new trip to one stop."""

import numpy as np

from solver.problem.arithmetic import detour, fits, ride_fits
from solver.problem.arrays import TOLERANCE, Problem
from solver.runtime.kernel import kernel
from solver.runtime.random import below
from solver.search.params import Params
from solver.search.state import NONE, State
from solver.search.switches import home_bus
from solver.search.timing import deadhead, head_of, lead, loading


@kernel
def cheapest_gap(problem: Problem, state: State, params: Params, primary: int) -> tuple[int, int]:
    """The trip after which a bus has time for a trip to this stop alone, or NONE; and the approach.

    It looks at the bus of its twins, at those that this step has changed and at a run of others, so
    that a step takes as long in a large district as in a small one.
    """
    own, counters, trips = problem.stops[primary], state.counters[0], state.trips
    school = problem.schools[own.school]
    before_start = lead(problem, school, own.load)
    at_calls = loading(problem, school, own.load) + own.service
    last_arrival = school.closes + TOLERANCE / 2 - before_start
    second = own.other
    if second != NONE and not ride_fits(problem, detour(problem, NONE, second, NONE), second):
        second = NONE
    least, best, best_stop = np.inf, NONE, primary
    other, (home, away) = below(state.random, counters.buses), home_bus(problem, state, primary)
    counters.gap_searches += 1
    others = params.gap_buses if counters.gap_searches <= params.gap_searches else 0
    looks = counters.logged_buses + min(counters.buses, others)
    for entry in range(0 if home == NONE else -1, 0 if away == np.inf else looks):
        if entry < 0:
            bus = home
        elif entry < counters.logged_buses:
            bus = state.logged_buses[entry]
        else:
            bus = other = other + 1 if other + 1 < counters.buses else 0
        at, switch = head_of(problem, bus), 0.0 if bus == home else away
        if not fits(trips[at].capacity, own.load):
            continue
        while at != NONE and trips[at].end <= last_arrival:
            trip = trips[at]
            soonest = max(school.opens, trip.end + before_start)
            if soonest + at_calls + own.from_school <= trip.deadline:
                there = deadhead(problem, trip.last, own.school)
                stop = primary if trip.end + there <= last_arrival else NONE
                while stop != NONE:
                    drive, onward = (
                        problem.stops[stop].from_school,
                        deadhead(problem, stop, trip.next_school),
                    )
                    back = (
                        max(school.opens, trip.end + there + before_start)
                        + at_calls
                        + drive
                        + onward
                    )
                    cost = there + onward - trip.deadhead + (drive - own.from_school) + switch
                    if back <= trip.deadline and cost < least:
                        least, best, best_stop = cost, at, stop
                    stop = second if stop == primary else NONE
            at = trip.after
    return best, best_stop
