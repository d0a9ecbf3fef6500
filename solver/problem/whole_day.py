"""A whole day as one problem, so that a school's two bells can move together.

The afternoon is put long after the reversed morning, with no deadhead between them. So any bus can
do any morning and then any afternoon, and the buses needed are the larger of the two counts.
"""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from solver.model.district import Period
from solver.problem.arrays import Problem
from solver.problem.solution import Solution, Solutions, StopOrder, solution_of

AFTERNOON_DELAY = 1e8


def join(problems: Mapping[Period, Problem], solutions: Solutions) -> tuple[Problem, Solution]:
    """The periods as one problem, and a solution in which each bus works both."""
    if len(problems) == 1:
        [period] = problems
        return problems[period], solutions[period]
    am, pm = problems["am"], problems["pm"]
    stops, schools = len(am.stops), len(am.schools)
    stacked: dict[str, Any] = {
        name: np.concatenate([getattr(am, name), getattr(pm, name)])
        for name in ("stops", "schools", "bells", "between", "points")
    }
    joined = am._replace(
        **stacked,
        has_choices=am.has_choices or pm.has_choices,
        to_school=np.zeros((stops + len(pm.stops), schools + len(pm.schools)), np.float32),
    )
    joined.to_school[:stops, :schools], joined.to_school[stops:, schools:] = (
        am.to_school,
        pm.to_school,
    )
    joined.stops["school"][stops:] += schools
    joined.stops["primary"][stops:] += stops
    joined.stops["other"][stops:] += stops * (pm.stops["other"] >= 0)
    joined.stops["row"][stops:] += len(am.between) - stops
    for name, added in (
        ("first", stops),
        ("end", stops),
        ("opens", AFTERNOON_DELAY),
        ("closes", AFTERNOON_DELAY),
    ):
        joined.schools[name][schools:] += added
    _, mornings, afternoons = np.intersect1d(
        am.schools["place"], pm.schools["place"], return_indices=True
    )
    afternoons += schools
    joined.schools["twin"][mornings], joined.schools["twin"][afternoons] = afternoons, mornings
    later = [_renumbered(bus, stops) for bus in solutions["pm"].buses]
    days = [
        (first or []) + (second or [])
        for first, second in zip_longest(solutions["am"].buses, later)
    ]
    return joined, solution_of(joined, days)


def split(problems: Mapping[Period, Problem], solution: Solution) -> dict[Period, Solution]:
    """Undo `join`: each period's part of a whole day's solution."""
    solutions, first = {}, 0
    for period, problem in problems.items():
        own = range(first, first + len(problem.stops))
        buses = [
            _renumbered([trip for trip in bus if trip[0] in own], -first) for bus in solution.buses
        ]
        solutions[period], first = solution_of(problem, [bus for bus in buses if bus]), own.stop
    return solutions


def _renumbered(bus: list[StopOrder], added: int) -> list[StopOrder]:
    return [tuple(stop + added for stop in trip) for trip in bus]
