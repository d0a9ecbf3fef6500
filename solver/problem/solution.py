"""What the stages hand to one another: trips as stop numbers, and buses as lists of trips."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.dwell import dwell_seconds
from solver.problem.arrays import ANY, Problem
from solver.problem.kinds import cheapest_kinds, counts_of, price_of
from solver.problem.loads import has_room, packed, seats_in, students_in, wheelchairs_in
from solver.problem.turns import ONE, time_turns

StopOrder = tuple[int, ...]


class SharedOrder(StopOrder):
    """The stops of a trip that calls at several schools. `turns.py` describes its `turns`."""

    turns: int


def with_turns(stops: Iterable[int], turns: int) -> StopOrder:
    if turns <= ONE:
        return tuple(stops)
    order = SharedOrder(stops)
    order.turns = turns
    return order


def turns_in(trip: StopOrder) -> int:
    """They are 0 for a trip of one school."""
    return trip.turns if isinstance(trip, SharedOrder) else 0


class TripTable(NamedTuple):
    """One entry a trip, in the terms of `Problem`."""

    school: Array
    """The first, if it has several. The drives between them are then a part of its path."""
    last: Array
    load: Array
    path: Array
    lead: Array
    span: Array
    """Like `lead`, it is only for a trip of one school."""
    riding: Array
    """The sum of its students' rides."""


class Solution(NamedTuple):
    """A plan for one period or for a whole day, not yet timed."""

    buses: list[list[StopOrder]]
    driving_seconds: float
    priority_seconds: float
    """What its rides and its changes from today cost, under the problem's priorities."""
    switch_seconds: float
    """What it costs that some students go home on another bus."""
    price: float
    """That of its fleet. It is infinite if students switch who may not."""
    kinds: tuple[int, ...]

    @property
    def cost(self) -> float:
        return self.driving_seconds + self.priority_seconds + self.switch_seconds

    @property
    def trips(self) -> list[StopOrder]:
        return list(chain.from_iterable(self.buses))

    def is_as_good_as(self, other: "Solution", free_price: float = 0) -> bool:
        """By the aim: the least price above what is free, then the least cost, bar rounding."""
        ours, theirs = (round(max(own.price, free_price), 2) for own in (self, other))
        return (ours, self.cost - 0.05) <= (theirs, other.cost)


def best_of(first: Solution, *others: Solution) -> Solution:
    """Of two that are as good, the later wins."""
    for solution in others:
        first = solution if solution.is_as_good_as(first) else first
    return first


def tabulate(problem: Problem, trips: Sequence[StopOrder]) -> TripTable:
    """Work out each trip's school, last stop, load and times from its stops."""
    order = np.fromiter(chain.from_iterable(trips), np.int64)
    ends = np.cumsum([len(trip) for trip in trips])
    firsts = np.concatenate([[0], ends[:-1]])
    stops = problem.stops[order]
    legs = stops["from_school"].copy()
    later = np.delete(np.arange(len(order)), firsts)
    legs[later] = problem.between[stops["row"][later - 1] + order[later]]
    school, head_starts, driving = (
        stops["school"][firsts],
        np.zeros(len(order)),
        np.zeros(len(ends)),
    )
    for number, trip in enumerate(trips if problem.has_groups else ()):
        if turns := turns_in(trip):
            first = firsts[number]
            times, head_starts[first : ends[number]] = time_turns(problem, trip, turns)
            legs[first] = problem.from_members[trip[0], -2 - times.origin]
            school[number], driving[number] = times.first, times.driving
    path = np.add.reduceat(legs + stops["service"], firsts)
    load = np.add.reduceat(stops["load"], firsts)
    at_school = dwell_seconds(problem.school_dwell, students_in(load), wheelchairs_in(load))
    before = at_school * problem.schools["morning"][stops["school"][firsts]]
    lead, span = problem.spare + before, path + at_school - before
    rides = np.cumsum(legs + stops["service"]) - np.repeat(np.cumsum(path) - path, ends - firsts)
    riding = np.add.reduceat((head_starts + rides) * stops["students"], firsts)
    return TripTable(school, order[ends - 1], load, path + driving, lead, span, riding)


def solution_of(problem: Problem, buses: list[list[StopOrder]]) -> Solution:
    """These buses, each of the kind that makes them cheapest, with their costs added up."""
    table = tabulate(problem, list(chain.from_iterable(buses)))
    needs = _needs(buses, table.load)
    kinds = cheapest_kinds(problem.kinds, needs)
    if len(fewer := _without_half_days(problem, buses, needs, kinds)) < len(buses):
        return solution_of(problem, fewer)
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
    switched = switched_students(problem, bus_numbers(problem, buses)) if problem.has_twins else 0.0
    price = float(price_of(problem.kinds, counts_of(problem.kinds, kinds)))
    return Solution(
        buses,
        float(table.path.sum() + empty),
        float(priorities),
        problem.switch_seconds * switched,
        math.inf if switched and problem.forbids_switches else price,
        tuple(kinds.tolist()),
    )


def needs_of(problem: Problem, buses: list[list[StopOrder]]) -> Array:
    """The room that each bus must have, as a load."""
    loads = problem.stops["load"].tolist()
    return _needs(buses, np.array([sum(loads[s] for s in trip) for bus in buses for trip in bus]))


def _needs(buses: list[list[StopOrder]], loads: Array) -> Array:
    firsts = np.cumsum([0, *map(len, buses[:-1])])
    most = (np.maximum.reduceat(part(loads), firsts) for part in (seats_in, wheelchairs_in))
    return np.asarray(packed(0, *most))


def _without_half_days(
    problem: Problem, buses: list[list[StopOrder]], needs: Array, kinds: Array
) -> list[list[StopOrder]]:
    """A bus with only a morning and one with only an afternoon are one, if either can do both."""
    mornings = [n for n, bus in enumerate(buses) if bus[-1][0] < problem.afternoon]
    afternoons = [n for n, bus in enumerate(buses) if mornings and bus[0][0] >= problem.afternoon]
    days, room = dict(enumerate(buses)), problem.kinds["capacity"][kinds]
    for first in mornings:
        for second in afternoons:
            if has_room(room[first], needs[second]) or has_room(room[second], needs[first]):
                days[first] = buses[first] + days.pop(second)
                afternoons.remove(second)
                break
    return list(days.values())


def bus_numbers(problem: Problem, buses: list[list[StopOrder]]) -> Array:
    """For each primary, which of these buses has it, or -1."""
    stops = np.fromiter((stop for bus in buses for trip in bus for stop in trip), np.int64)
    numbers = np.full(len(problem.stops), -1)
    sizes = [sum(map(len, bus)) for bus in buses]
    numbers[problem.stops["primary"][stops]] = np.repeat(np.arange(len(buses)), sizes)
    return numbers


def switched_students(problem: Problem, numbers: Array) -> float:
    """How many students go home on another bus, where each primary has the bus of this number."""
    return float(problem.twins["students"] @ (numbers != numbers[problem.twins["next"]]))


def _broken_links(problem: Problem, trips: list[StopOrder]) -> int:
    """How many stops follow another than they do today."""
    before = np.array([stop for trip in trips for stop in (-1, *trip[:-1])])
    now = np.where(before < 0, -1, problem.stops["primary"][before])
    todays = problem.todays["before"][list(chain.from_iterable(trips))]
    return int(np.count_nonzero((todays != ANY) & (todays != now)))
