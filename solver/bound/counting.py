"""Bounds that take only counting. They are instant at any size, and weaker than the program's."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.bound.calls import SLACK, SchoolCalls, school_calls
from solver.model.arrays import Array
from solver.problem.arrays import Problem

ROUNDING = 1e-4
"""Of a bus. A sum that is less than this above a whole number is not rounded up."""


class Count(NamedTuple):
    """What one school's trips must take.

    A trip holds its bus from the last moment that the bus could come, until the first that it
    could reach any school again by way of any one of the trip's stops.
    """

    trips: int
    held_from: float
    free: Array
    """For each stop, the first moment that a bus which has served it could reach any school."""
    held_until: Array
    """The same, latest first."""
    trips_held: Array
    """The trips that it takes to serve none of those stops, the first, the first two, and so on."""


def count_school(school: SchoolCalls) -> Count:
    """Work out the least trips of one school, and how long they hold their buses."""
    graph, calls = school.graph, school.graph.calls
    out = shortest(calls["direct"], graph.steps)
    back = shortest(school.to_school.min(axis=1), graph.steps.T)
    loading = graph.loading + graph.loading_per_student * calls["students"]
    free = _least_at_each_stop(school, graph.opens + loading + out + back)
    order = np.argsort(-free, kind="stable")
    held = np.append(0, _trips_for_seats(school.students[order], graph.seats))
    return Count(
        max(int(held[-1]), _trips_for_time(school, out)),
        school.last_arrival,
        free,
        free[order],
        held,
    )


def count_schools(problem: Problem) -> list[Count]:
    """Count each school in turn, since a city's tables would not fit in memory together."""
    return list(map(count_school, school_calls(problem)))


def counted_buses(counts: Sequence[Count]) -> int:
    """The most buses that are held at one moment."""
    moments = np.array([count.held_from for count in counts])
    busy = np.zeros(len(moments), int)
    for count in counts:
        held = np.append(count.trips_held[:-1], count.trips)
        busy += held[np.searchsorted(-count.held_until, -moments)] * (moments >= count.held_from)
    return max(1, int(busy.max()))


def rounded_up(buses: float) -> int:
    return math.ceil(max(0, buses) - ROUNDING)


def _trips_for_time(school: SchoolCalls, soonest: Array) -> int:
    """Each stop takes at least the shortest step to it out of a ride limit.

    That limit is the longest of any stop that can follow another. One that can share no trip takes
    a whole one.
    """
    calls = school.graph.calls
    entries = np.where(calls["stop"] == calls["stop"][:, None], np.inf, school.graph.steps)
    can_follow = entries + soonest <= calls["latest"][:, None]
    follows, leads = can_follow.any(axis=1), can_follow.any(axis=0)
    limit = (calls["latest"] - school.off_ride)[follows].max(initial=SLACK)
    ride = np.minimum(entries.min(axis=1), calls["direct"]) - school.off_ride
    shares = np.where(follows | leads, np.minimum(1, ride / limit), 1)
    return math.ceil(float(_least_at_each_stop(school, shares).sum()) - 1e-6)


def _trips_for_seats(students: Array, seats: int) -> Array:
    """For the first stop, the first two, and so on. No two that fill half a bus can share one."""
    large = (2 * students > seats) & (students <= seats)
    return np.asarray(np.maximum(-(-np.cumsum(students) // seats), np.cumsum(large)))


def _least_at_each_stop(school: SchoolCalls, values: Array) -> Array:
    return np.minimum.reduceat(values, school.first_calls)


def shortest(direct: Array, steps: Array) -> Array:
    """Bellman and Ford's rounds. On streets, the way by another stop can be the quicker."""
    while ((better := np.minimum(direct, (steps + direct).min(axis=1))) < direct).any():
        direct = better
    return direct
