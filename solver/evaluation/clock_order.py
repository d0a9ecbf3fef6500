"""Decide the order of a vehicle's trips through the day, and where it has a break at its yard.

The timetable and the check both ask here, and each works out the times for itself. A *shift* is the
trips that a vehicle drives between two stays at its yard.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.evaluation.random_days import departure_factor
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.midday import MiddayBells, is_midday
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.travel import Travel

MIDDAY_BREAK_SECONDS = 45 * 60
"""Before or after a midday trip, a bus goes back to its yard only if it can stay this long."""
SHORTEST_BREAK_SECONDS = 15 * 60
"""The same between an ordinary morning and afternoon. It absorbs the morning's delays."""


class Duty(NamedTuple):
    """One trip, with the vehicle's `Bus` in that trip's direction."""

    bus: Bus
    trip: Trip


def by_vehicle(buses: Iterable[Bus]) -> list[list[Bus]]:
    """Group buses into the days of their vehicles, each with at most one in either direction.

    If a number is repeated in one direction, each of its buses is taken by itself.
    """
    days = []
    for day in Plan(tuple(buses)).vehicles().values():
        is_one_vehicle = len({bus.period for bus in day}) == len(day)
        days += [day] if is_one_vehicle else [[bus] for bus in day]
    return days


def with_midday_marks(bells: MiddayBells, plan: Plan) -> Plan:
    """Return one day's plan with `Trip.midday` set. A bus that needs no change stays as it is."""
    buses = []
    for bus in plan.buses:
        marks = [(trip, is_midday(bells, bus.period, trip)) for trip in bus.trips]
        if all(trip.midday == mark for trip, mark in marks):
            buses.append(bus)
        else:
            trips = tuple(replace(trip, midday=mark) for trip, mark in marks)
            buses.append(replace(bus, trips=trips))
    return replace(plan, buses=tuple(buses))


def in_order_of_times(buses: Sequence[Bus]) -> list[Duty]:
    """List a vehicle's timed trips as they start. Each direction keeps its own order."""
    return _merged(buses, lambda to_school, home: to_school.start <= home.start)


def in_order_of_bells(
    district: District, rules: Rules, travel: Travel, buses: Sequence[Bus]
) -> list[Duty]:
    """List a vehicle's trips as their bells order them. Each direction keeps its own order.

    Of a trip to school and a trip home, the one goes first that leaves the other more time.
    """

    def goes_to_school_first(to_school: Trip, home: Trip) -> bool:
        am_opens, am_closes = rules.window(district.school(to_school.school), "am")
        pm_opens, pm_closes = rules.window(district.school(home.school), "pm")
        time_left, time_left_otherwise = pm_closes - am_opens, am_closes - pm_opens
        if time_left < time_left_otherwise:
            time_left_otherwise -= _least_seconds(district, rules, travel, "am", to_school)
            time_left_otherwise -= _least_seconds(district, rules, travel, "pm", home)
        return time_left >= time_left_otherwise

    return _merged(buses, goes_to_school_first)


def in_stated_order(
    district: District, rules: Rules, travel: Travel, buses: Sequence[Bus]
) -> list[Duty]:
    """List a vehicle's trips by their times if the plan states them all, and else by the bells."""
    trips = [trip for bus in buses for trip in bus.trips]
    if any(math.isnan(trip.arrive + trip.visits[0].arrive) for trip in trips):
        return in_order_of_bells(district, rules, travel, buses)
    return in_order_of_times(buses)


def may_have_break(earlier: Duty, later: Duty) -> bool:
    """Tell whether a bus may go to its yard between two trips. It never does between tiers."""
    return earlier.bus.period != later.bus.period or earlier.trip.midday or later.trip.midday


def has_time_for_break(
    district: District, rules: Rules, travel: Travel, earlier: Duty, later: Duty, gap_seconds: float
) -> bool:
    """Tell whether the gap between two trips holds a break at the yard, even on a slow day.

    A bus with no yard must have time for the drive from one trip to the other, and the break.
    """
    is_at_midday = earlier.trip.midday or later.trip.midday
    break_seconds = MIDDAY_BREAK_SECONDS if is_at_midday else SHORTEST_BREAK_SECONDS
    driving_seconds = gap_seconds - max(break_seconds, 60 * rules.spare_minutes)
    if driving_seconds < 0:
        return False
    origin = np.array(travel.trip_approaches(district, earlier.bus.period, earlier.trip)[-1])
    destination = np.array(travel.trip_approaches(district, later.bus.period, later.trip)[0])
    yard = rules.yard_place(district, later.bus.yard)
    if yard is None:
        drive = travel.seconds(origin, destination, later.bus.period)
    else:
        drive = travel.seconds(origin, np.array(yard), earlier.bus.period)
        drive = drive + travel.seconds(np.array(yard), destination, later.bus.period)
    return departure_factor(rules.on_time_percent) * float(drive) <= driving_seconds


def _merged(buses: Sequence[Bus], goes_to_school_first: Callable[[Trip, Trip], bool]) -> list[Duty]:
    to_school, home = (
        [Duty(bus, trip) for bus in buses if bus.period == period for trip in bus.trips]
        for period in ("am", "pm")
    )
    duties = []
    while to_school and home:
        is_next = goes_to_school_first(to_school[0].trip, home[0].trip)
        duties.append((to_school if is_next else home).pop(0))
    return duties + to_school + home


def _least_seconds(
    district: District, rules: Rules, travel: Travel, period: Period, trip: Trip
) -> float:
    """Return the time that a trip spends driving and at its stops."""
    route = np.array(travel.trip_approaches(district, period, trip))
    at_stops = sum(
        dwell_seconds(rules.stop_dwell, visit.students, visit.wheelchairs) for visit in trip.visits
    )
    return float(travel.seconds(route[:-1], route[1:], period).sum() + at_stops)
