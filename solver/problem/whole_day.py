"""A whole day as one problem, so that each bus is one vehicle and a school's bells move together.

The afternoon is put long after the reversed morning, and a bus goes by the yard between them. So
any bus can do any morning and then any afternoon.
"""

from collections.abc import Mapping

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver.model.arrays import Array
from solver.model.district import Period
from solver.problem.arrays import Problem
from solver.problem.loads import has_room, room_for_either
from solver.problem.solution import (
    Solution,
    StopOrder,
    bus_numbers,
    room_needed_by,
    school_order_of,
    solution_of,
    with_school_order,
)

AFTERNOON_DELAY_SECONDS = 1e8
"""This is added to the afternoon's windows, to put them after every morning trip."""


def whole_day(problems: Mapping[Period, Problem]) -> Problem:
    """Combine the morning's and the afternoon's problems into one, with the morning first.

    If only one of them is given, it is returned as it is. Morning stops are not yet linked to the
    same students' afternoon stops.
    """
    if len(problems) == 1:
        return next(iter(problems.values()))
    am, pm = problems["am"], problems["pm"]
    day = am._replace(
        stops=np.concatenate([am.stops, pm.stops]),
        schools=np.concatenate([am.schools, pm.schools]),
        bells=np.concatenate([am.bells, pm.bells]),
        between=np.concatenate([am.between, pm.between]),
        points=np.concatenate([am.points, pm.points]),
        from_members=np.concatenate([am.from_members, pm.from_members]),
        to_school=_day_deadheads(am, pm),
        has_two_approaches=am.has_two_approaches or pm.has_two_approaches,
        first_afternoon_stop=len(am.stops),
    )
    _move_afternoon_after_morning(day, am)

    _, am_schools, pm_schools = np.intersect1d(
        am.schools["place"], pm.schools["place"], return_indices=True
    )
    pm_schools += len(am.schools)
    day.schools["twin"][am_schools] = pm_schools
    day.schools["twin"][pm_schools] = am_schools
    return day


def _day_deadheads(am: Problem, pm: Problem) -> Array:
    """Build a whole day's table of the seconds to drive an empty bus from each stop to each school.

    `am` and `pm` are the morning's and the afternoon's problems. From a morning stop to an
    afternoon school, a bus goes by way of the bus yard.
    """
    am_stops, am_schools = len(am.stops), len(am.schools)
    deadheads = np.zeros((am_stops + len(pm.stops), am_schools + len(pm.schools)), np.float32)
    deadheads[:am_stops, :am_schools] = am.to_school
    deadheads[am_stops:, am_schools:] = pm.to_school
    deadheads[:am_stops, am_schools:] = am.stops["to_yard"][:, None] + pm.schools["from_yard"]
    return deadheads


def _move_afternoon_after_morning(day: Problem, am: Problem) -> None:
    """Offset the afternoon's stop numbers, school numbers and times to come after the morning's.

    `day` has both halves' arrays joined end to end, and is changed in place. `am` is the morning
    alone.
    """
    stop_offset, school_offset = len(am.stops), len(am.schools)
    pm_stops = day.stops[stop_offset:]
    pm_stops["school"] += school_offset
    pm_stops["primary"] += stop_offset
    pm_stops["other"][pm_stops["other"] >= 0] += stop_offset
    pm_stops["row"] += len(am.between) - stop_offset

    pm_schools = day.schools[school_offset:]
    for field in "first", "end", "group_first", "group_end":
        pm_schools[field] += stop_offset
    for field in "leader", "members":
        pm_schools[field] += school_offset
    for field in "opens", "closes":
        pm_schools[field] += AFTERNOON_DELAY_SECONDS


def join_periods(day: Problem, solutions: Mapping[Period, Solution]) -> Solution:
    """Combine the morning's and afternoon's solutions into one for the day, pairing their buses."""
    if len(solutions) == 1:
        return next(iter(solutions.values()))
    afternoons = [renumbered(bus, day.first_afternoon_stop) for bus in solutions["pm"].buses]
    return solution_of(day, pair_half_days(day, solutions["am"].buses, afternoons))


def pair_half_days(
    day: Problem, mornings: list[list[StopOrder]], afternoons: list[list[StopOrder]]
) -> list[list[StopOrder]]:
    """Pair morning buses with afternoon buses, and return each vehicle's trips for the day.

    The pairing makes the fleet cheapest, and then keeps the most students on the same bus. A bus
    that gains nothing from a partner stays alone.
    """
    if not mornings or not afternoons:
        return mornings + afternoons
    am_needs = room_needed_by(day, mornings)[:, None]
    pm_needs = room_needed_by(day, afternoons)[None]
    savings = (
        _cheapest_price(day, am_needs)
        + _cheapest_price(day, pm_needs)
        - _cheapest_price(day, room_for_either(am_needs, pm_needs))
    )
    common_students = _students_in_common(day, mornings, afternoons)
    # The students add up to less than 1, so they only break ties between savings.
    gains = np.maximum(0, savings + common_students / (1 + common_students.sum()))
    assignment = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    partners = {am: pm for am, pm in assignment if gains[am, pm] > 0}

    days = [
        bus + (afternoons[partners[am]] if am in partners else [])
        for am, bus in enumerate(mornings)
    ]
    return days + [bus for pm, bus in enumerate(afternoons) if pm not in partners.values()]


def _cheapest_price(day: Problem, loads: Array) -> Array:
    """Return the price of the cheapest bus with room for each of `loads`, or infinity if none has.

    A load is the seats and wheelchair positions needed, packed in one integer.
    """
    is_big_enough = has_room(day.kinds["capacity"], loads[..., None])
    return np.asarray(np.where(is_big_enough, day.kinds["price"], np.inf).min(axis=-1))


def _students_in_common(
    day: Problem, mornings: list[list[StopOrder]], afternoons: list[list[StopOrder]]
) -> Array:
    """Return a table of how many of each morning bus's students ride each afternoon bus.

    It helps pair the buses so that students keep one bus all day. `mornings` and `afternoons` have
    each bus's trips. The counts are the weights in `day.twins`, which links the same students'
    morning and afternoon stops.
    """
    students = np.zeros((len(mornings), len(afternoons)))
    if day.has_twins:
        am_buses = bus_numbers(day, mornings)
        pm_buses = bus_numbers(day, afternoons)[day.twins["next"]]
        rides_both = (am_buses >= 0) & (pm_buses >= 0) & (day.twins["next"] >= 0)
        cells = am_buses[rides_both], pm_buses[rides_both]
        np.add.at(students, cells, day.twins["students"][rides_both])
    return students


def by_period(
    problems: Mapping[Period, Problem], buses: list[list[StopOrder]]
) -> dict[Period, list[list[StopOrder]]]:
    """Split each bus's trips for the day into morning and afternoon, with each half's stop numbers.

    Every bus appears in both halves, with an empty list where it does not work.
    """
    buses_by_period = {}
    first_stop = 0
    for period, problem in problems.items():
        period_stops = range(first_stop, first_stop + len(problem.stops))
        buses_by_period[period] = [
            renumbered([trip for trip in bus if trip[0] in period_stops], -first_stop)
            for bus in buses
        ]
        first_stop += len(problem.stops)
    return buses_by_period


def split_periods(problems: Mapping[Period, Problem], solution: Solution) -> dict[Period, Solution]:
    """Split a whole day's solution into one for the morning and one for the afternoon.

    The buses are sorted, so that each half is searched just as it would be alone.
    """
    return {
        period: solution_of(problems[period], sorted(bus for bus in buses if bus))
        for period, buses in by_period(problems, solution.buses).items()
    }


def renumbered(bus: list[StopOrder], offset: int) -> list[StopOrder]:
    """Return a bus's trips with `offset` added to every stop number."""
    if not offset:
        return bus
    return [
        with_school_order((stop + offset for stop in trip), school_order_of(trip)) for trip in bus
    ]
