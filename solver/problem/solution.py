"""What the stages hand to one another: trips as stop numbers, and buses as lists of trips."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.district import Period
from solver.model.dwell import dwell_seconds
from solver.problem.arrays import ANY, Problem

StopOrder = tuple[int, ...]


class TripTable(NamedTuple):
    """One entry a trip, in the terms of `Problem`."""

    school: Array
    last: Array
    load: Array
    path: Array
    lead: Array
    span: Array
    riding: Array
    """The sum of its students' rides."""


class Solution(NamedTuple):
    """A valid plan for one period, not yet timed."""

    buses: list[list[StopOrder]]
    driving_seconds: float
    priority_seconds: float = 0.0
    """What its rides and its changes from today cost, under the problem's priorities."""

    @property
    def cost(self) -> float:
        return self.driving_seconds + self.priority_seconds

    @property
    def trips(self) -> list[StopOrder]:
        return list(chain.from_iterable(self.buses))

    def is_as_good_as(self, other: "Solution", free_buses: int = 0) -> bool:
        """By the aim: the fewest buses above the free ones, then the least cost, bar rounding."""
        ours, theirs = (max(len(own.buses), free_buses) for own in (self, other))
        return (ours, self.cost - 0.05) <= (theirs, other.cost)


Solutions = Mapping[Period, Solution]
"""A solution for each period that is planned."""


def best_of(*candidates: Iterable[tuple[Period, Solution]]) -> Solutions:
    """Each period's best solution. Of two that are as good, the later wins."""
    best: dict[Period, Solution] = {}
    for period, solution in chain(*candidates):
        if period not in best or solution.is_as_good_as(best[period]):
            best[period] = solution
    return best


def tabulate(problem: Problem, trips: Sequence[StopOrder]) -> TripTable:
    """Work out each trip's school, last stop, load and times from its stops."""
    order = np.fromiter(chain.from_iterable(trips), np.int64)
    ends = np.cumsum([len(trip) for trip in trips])
    firsts = np.concatenate([[0], ends[:-1]])
    stops = problem.stops[order]
    legs = stops["from_school"].copy()
    later = np.delete(np.arange(len(order)), firsts)
    legs[later] = problem.between[stops["row"][later - 1] + order[later]]
    path = np.add.reduceat(legs + stops["service"], firsts)
    load = np.add.reduceat(stops["students"], firsts)
    at_school = dwell_seconds(problem.school_dwell, load)
    before = at_school * problem.schools["morning"][stops["school"][firsts]]
    lead, span = problem.spare + before, path + at_school - before
    rides = np.cumsum(legs + stops["service"]) - np.repeat(np.cumsum(path) - path, ends - firsts)
    riding = np.add.reduceat(rides * stops["students"], firsts)
    return TripTable(stops["school"][firsts], order[ends - 1], load, path, lead, span, riding)


def solution_of(problem: Problem, buses: list[list[StopOrder]]) -> Solution:
    """These buses, with their driving and the cost of any priorities added up."""
    table = tabulate(problem, list(chain.from_iterable(buses)))
    lasts = np.cumsum([len(bus) for bus in buses]) - 1
    firsts = np.concatenate([[0], lasts[:-1] + 1])
    linked = np.delete(np.arange(len(table.last)), lasts)
    empty = (
        problem.to_school[table.last[linked], table.school[linked + 1]].sum(dtype=float)
        + problem.schools["from_yard"][table.school[firsts]].sum()
        + problem.stops["to_yard"][table.last[lasts]].sum()
    )
    priorities = 0.0
    if problem.has_priorities:
        trips = list(chain.from_iterable(buses))
        todays = problem.todays[table.last]
        has_left, earlier = todays["follows"] == 1, todays["bus"][linked]
        has_left[linked + 1] = (earlier != todays["bus"][linked + 1]) & (earlier != ANY)
        changes = todays["trip_size"][has_left & (todays["bus"] != ANY)].sum()
        changes += _broken_links(problem, trips)
        priorities = problem.ride_weight * table.riding.sum() + problem.keep_weight * changes
    return Solution(buses, float(table.path.sum() + empty), float(priorities))


def _broken_links(problem: Problem, trips: list[StopOrder]) -> int:
    """How many stops follow another than they do today."""
    before = np.array([stop for trip in trips for stop in (-1, *trip[:-1])])
    now = np.where(before < 0, -1, problem.stops["primary"][before])
    todays = problem.todays["before"][list(chain.from_iterable(trips))]
    return int(np.count_nonzero((todays != ANY) & (todays != now)))
