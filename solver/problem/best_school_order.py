"""Choose the school order of a shared trip whose stops are settled, from Python."""

from itertools import permutations

import numpy as np

from solver.problem.arrays import Problem
from solver.problem.school_order import pack_school_order, time_shared_trip, unpack_school_order
from solver.problem.solution import StopOrder, with_school_order


def with_best_school_order(problem: Problem, trip: StopOrder, preferred: int = 0) -> StopOrder:
    """Return the trip with an order in which to call at its schools. Its stops stay as they are.

    The `preferred` order, a packed one, is kept if it covers the trip's schools and meets their
    windows. Otherwise the result is the order that leaves the tightest ride the most slack, with
    the orders that meet the windows ranked first.
    """
    stops = problem.stops[list(trip)]
    members = set(stops["member"].tolist())
    if len(members) < 2:
        return tuple(trip)

    preferred_members = [member for member in unpack_school_order(preferred) if member in members]
    if len(preferred_members) == len(members):
        kept_order = pack_school_order(preferred_members)
        kept_times, _ = time_shared_trip(problem, trip, kept_order)
        if kept_times.is_in_time:
            return with_school_order(trip, kept_order)

    drives = np.append(0, problem.between[stops["row"][:-1] + trip[1:]])
    ride_slack = stops["deadline"] - np.cumsum(drives + stops["service"])

    def merit(school_order: int) -> tuple[bool, float]:
        times, head_starts = time_shared_trip(problem, trip, school_order)
        last_member = -2 - times.origin
        first_drive = problem.from_members[trip[0], last_member]
        return times.is_in_time, float(min(ride_slack - head_starts) - first_drive)

    all_orders = map(pack_school_order, permutations(sorted(members)))
    return with_school_order(trip, max(all_orders, key=merit))
