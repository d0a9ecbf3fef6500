"""Bounds that need only counting. They are instant at any size, and weaker than the others."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.bound.relaxed_school import SLACK_SECONDS, RelaxedSchool, relaxed_schools
from solver.model.arrays import Array
from solver.problem.arrays import Problem

BUS_ROUNDING = 1e-4
"""A number of buses that is less than this above a whole number is not rounded up."""


class SchoolCount(NamedTuple):
    """The fewest trips that one school needs, and the least time for which they hold their buses.

    A trip *holds* its bus from the last moment at which the bus could come, until the first at
    which it could reach any school again by way of any one of the trip's stops.
    """

    trips: int
    held_from: float
    free_times: Array
    """For each stop, the first moment at which a bus that served it could reach any school."""
    held_until: Array
    """The same times, sorted with the latest first."""
    trips_held: Array
    """In that order of stops, the trips that the seats require for the first 0, 1, 2... of them."""

    def min_trips_for_latest_stops(self, stop_counts: Array) -> Array:
        """Return, for each n in `stop_counts`, the fewest trips for n of this school's stops.

        They are the n stops after which a bus is free latest. This helps count the buses that must
        still be busy at a given time.
        """
        return np.asarray(np.append(self.trips_held[:-1], self.trips)[stop_counts])


def count_school(school: RelaxedSchool) -> SchoolCount:
    """Work out the fewest trips that one school needs, and how long they must keep buses busy."""
    graph, visits = school.graph, school.graph.visits
    seconds_out = shortest_paths(visits["direct_path"], graph.step_seconds)
    seconds_back = shortest_paths(school.to_school.min(axis=1), graph.step_seconds.T)
    loading = graph.loading + graph.loading_per_student * visits["students"]
    free_times = _min_by_stop(school, graph.opens + loading + seconds_out + seconds_back)
    latest_first = np.argsort(-free_times, kind="stable")
    trips_held = np.append(0, _min_trips_by_seats(school.students[latest_first], graph.seats))
    return SchoolCount(
        trips=max(int(trips_held[-1]), _min_trips_by_ride_limit(school, seconds_out)),
        held_from=school.latest_arrival,
        free_times=free_times,
        held_until=free_times[latest_first],
        trips_held=trips_held,
    )


def count_schools(problem: Problem) -> list[SchoolCount]:
    """Return the fewest trips that each school needs, and how long they must keep buses busy.

    Schools are taken one at a time, since a city's tables would not fit in memory together.
    """
    return [count_school(school) for school in relaxed_schools(problem)]


def counted_buses(counts: Sequence[SchoolCount]) -> int:
    """Return a lower bound on the buses: the most trips that must be under way at one moment.

    `counts` has each school's fewest trips in a morning or an afternoon, and when they keep buses
    busy.
    """
    moments = np.array([count.held_from for count in counts])
    buses_held = np.zeros(len(moments), int)
    for count in counts:
        stops_still_holding = np.searchsorted(-count.held_until, -moments)
        has_begun = moments >= count.held_from
        buses_held += count.min_trips_for_latest_stops(stops_still_holding) * has_begun
    return max(1, int(buses_held.max()))


def rounded_up(buses: float) -> int:
    """Round a bound up to whole buses, unless only rounding error puts it above a whole number."""
    return math.ceil(max(0, buses) - BUS_ROUNDING)


def _min_trips_by_ride_limit(school: RelaxedSchool, seconds_out: Array) -> int:
    """Return a lower bound on a school's trips, from the limit on how long students may ride.

    Each stop uses up a fraction of a trip: the shortest drive to it, divided by the longest ride
    allowed at any stop that can follow another. A stop that can share no trip uses a whole one. The
    bound is the sum, rounded up. `seconds_out` is the shortest time from the school to each way of
    serving a stop (which way the bus faces, and how many students it takes).
    """
    visits = school.graph.visits
    is_same_stop = visits["stop"] == visits["stop"][:, None]
    steps = np.where(is_same_stop, np.inf, school.graph.step_seconds)
    can_follow = steps + seconds_out <= visits["max_path"][:, None]
    follows_any, precedes_any = can_follow.any(axis=1), can_follow.any(axis=0)
    ride_limits = visits["max_path"] - school.not_riding_seconds
    longest_limit = ride_limits[follows_any].max(initial=SLACK_SECONDS)
    added_ride = np.minimum(steps.min(axis=1), visits["direct_path"]) - school.not_riding_seconds
    trip_shares = np.where(follows_any | precedes_any, np.minimum(1, added_ride / longest_limit), 1)
    return math.ceil(float(_min_by_stop(school, trip_shares).sum()) - 1e-6)


def _min_trips_by_seats(students: Array, seats: int) -> Array:
    """Return, for each n, a lower bound on the trips needed to seat the first n stops' students.

    `students` has the number at each stop, and `seats` is the capacity of a bus. The bound allows
    for the fact that two stops that each fill over half a bus cannot share one.
    """
    full_loads = -(-np.cumsum(students) // seats)  # rounds up
    fills_over_half = (2 * students > seats) & (students <= seats)
    return np.asarray(np.maximum(full_loads, np.cumsum(fills_over_half)))


def _min_by_stop(school: RelaxedSchool, visit_values: Array) -> Array:
    """Return, for each of a school's stops, the smallest of its entries in `visit_values`.

    That array has an entry for each visit, which is one way to serve a stop: which way the bus
    faces, and how many students it takes.
    """
    return np.minimum.reduceat(visit_values, school.first_visits)


def shortest_paths(direct_seconds: Array, step_seconds: Array) -> Array:
    """Return the shortest time to each node, either directly or by way of other nodes.

    A node is one way to serve a stop, and `direct_seconds` has the direct time to each.
    `step_seconds[b, a]` is the time from a to b. On streets, the way by another stop can be the
    quicker one. This is Bellman and Ford's algorithm.
    """
    shortest = direct_seconds
    while True:
        improved = np.minimum(shortest, (step_seconds + shortest).min(axis=1))
        if not (improved < shortest).any():
            return shortest
        shortest = improved
