"""What the stages hand to one another: trips as stop numbers, and buses as lists of trips."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.district import Period
from solver.model.dwell import dwell_seconds
from solver.problem.arrays import Problem

StopOrder = tuple[int, ...]


class TripTable(NamedTuple):
    """One entry a trip, in the terms of `Problem`."""

    school: Array
    last: Array
    load: Array
    path: Array
    lead: Array
    span: Array


class Solution(NamedTuple):
    """A valid plan for one period, not yet timed."""

    buses: list[list[StopOrder]]
    driving_seconds: float

    @property
    def trips(self) -> list[StopOrder]:
        return list(chain.from_iterable(self.buses))

    def is_as_good_as(self, other: "Solution") -> bool:
        """By the aim: the fewest buses, then the least driving, give or take its rounding."""
        return (len(self.buses), self.driving_seconds - 0.05) <= (
            len(other.buses),
            other.driving_seconds,
        )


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
    return TripTable(stops["school"][firsts], order[ends - 1], load, path, lead, span)


def solution_of(problem: Problem, buses: list[list[StopOrder]]) -> Solution:
    """These buses, with their driving added up."""
    table = tabulate(problem, list(chain.from_iterable(buses)))
    lasts = np.cumsum([len(bus) for bus in buses]) - 1
    firsts = np.concatenate([[0], lasts[:-1] + 1])
    linked = np.delete(np.arange(len(table.last)), lasts)
    empty = (
        problem.to_school[table.last[linked], table.school[linked + 1]].sum(dtype=float)
        + problem.schools["from_yard"][table.school[firsts]].sum()
        + problem.stops["to_yard"][table.last[lasts]].sum()
    )
    return Solution(buses, float(table.path.sum() + empty))
