"""A whole day as one problem, so that each bus is one vehicle and a school's bells move together.

The afternoon is put long after the reversed morning, and a bus goes by the yard between them. So
any bus can do any morning and then any afternoon.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.model.district import Period
from solver.problem.arrays import Problem
from solver.problem.loads import has_room, larger
from solver.problem.solution import (
    Solution,
    StopOrder,
    bus_numbers,
    needs_of,
    solution_of,
    turns_in,
    with_turns,
)

AFTERNOON_DELAY = 1e8


def whole_day(problems: Mapping[Period, Problem]) -> Problem:
    """The periods as one problem, in which no stop has a twin yet."""
    if len(problems) == 1:
        return next(iter(problems.values()))
    am, pm = problems["am"], problems["pm"]
    stops, schools = len(am.stops), len(am.schools)
    stacked: dict[str, Any] = {
        name: np.concatenate([getattr(am, name), getattr(pm, name)])
        for name in ("stops", "schools", "bells", "between", "points", "from_members")
    }
    day = am._replace(
        **stacked,
        has_choices=am.has_choices or pm.has_choices,
        to_school=np.zeros((stops + len(pm.stops), schools + len(pm.schools)), np.float32),
        afternoon=stops,
    )
    day.to_school[:stops, :schools], day.to_school[stops:, schools:] = am.to_school, pm.to_school
    day.to_school[:stops, schools:] = am.stops["to_yard"][:, None] + pm.schools["from_yard"]
    day.stops["school"][stops:] += schools
    day.stops["primary"][stops:] += stops
    day.stops["other"][stops:] += stops * (pm.stops["other"] >= 0)
    day.stops["row"][stops:] += len(am.between) - stops
    for name, added in (
        ("first", stops),
        ("end", stops),
        ("group_first", stops),
        ("group_end", stops),
        ("leader", schools),
        ("members", schools),
        ("opens", AFTERNOON_DELAY),
        ("closes", AFTERNOON_DELAY),
    ):
        day.schools[name][schools:] += added
    _, mornings, afternoons = np.intersect1d(
        am.schools["place"], pm.schools["place"], return_indices=True
    )
    afternoons += schools
    day.schools["twin"][mornings], day.schools["twin"][afternoons] = afternoons, mornings
    return day


def join(day: Problem, solutions: Mapping[Period, Solution]) -> Solution:
    """Each period's solution as one for the whole day."""
    if len(solutions) == 1:
        return next(iter(solutions.values()))
    afternoons = [renumbered(bus, day.afternoon) for bus in solutions["pm"].buses]
    return solution_of(day, paired(day, solutions["am"].buses, afternoons))


def paired(
    day: Problem, mornings: list[list[StopOrder]], afternoons: list[list[StopOrder]]
) -> list[list[StopOrder]]:
    """Give mornings their afternoons: for the cheapest buses, and then the fewest switches."""
    if not mornings or not afternoons:
        return mornings + afternoons
    am, pm = needs_of(day, mornings)[:, None], needs_of(day, afternoons)[None]
    prices = [
        np.where(has_room(day.kinds["capacity"], own[..., None]), day.kinds["price"], np.inf)
        for own in (am, pm, larger(am, pm))
    ]
    saved = prices[0].min(axis=-1) + prices[1].min(axis=-1) - prices[2].min(axis=-1)
    kept = np.zeros(saved.shape)
    if day.has_twins:
        rows, columns = bus_numbers(day, mornings), bus_numbers(day, afternoons)[day.twins["next"]]
        both = (rows >= 0) & (columns >= 0) & (day.twins["next"] >= 0)
        np.add.at(kept, (rows[both], columns[both]), day.twins["students"][both])
    gains = np.maximum(0, saved + kept / (1 + kept.sum()))
    chosen = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    partners = {row: column for row, column in chosen if gains[row, column] > 0}
    days = [
        bus + (afternoons[partners[row]] if row in partners else [])
        for row, bus in enumerate(mornings)
    ]
    return days + [bus for column, bus in enumerate(afternoons) if column not in partners.values()]


def by_period(
    problems: Mapping[Period, Problem], buses: list[list[StopOrder]]
) -> dict[Period, list[list[StopOrder]]]:
    """Each period's part of every bus's day, in the numbers of its own problem. It may be empty."""
    parts, first = {}, 0
    for period, problem in problems.items():
        own = range(first, first + len(problem.stops))
        parts[period] = [renumbered([t for t in bus if t[0] in own], -first) for bus in buses]
        first = own.stop
    return parts


def split(problems: Mapping[Period, Problem], solution: Solution) -> dict[Period, Solution]:
    """Undo `join`. The buses are sorted, so that a period is searched just as it is alone."""
    return {
        period: solution_of(problems[period], sorted(filter(None, buses)))
        for period, buses in by_period(problems, solution.buses).items()
    }


def renumbered(bus: list[StopOrder], added: int) -> list[StopOrder]:
    return [with_turns((s + added for s in t), turns_in(t)) for t in bus] if added else bus
