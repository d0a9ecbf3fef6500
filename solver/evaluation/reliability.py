"""Estimate how often a plan's trips are late, and how much layover would help."""

import math
from statistics import fmean
from typing import NamedTuple

import numpy as np

from solver.evaluation.delays import Traffic, simulate_delays
from solver.evaluation.timetable import leeway
from solver.model.district import Period
from solver.model.scenario import Scenario
from solver.travel import Travel

DAYS = 500
"""How many days to simulate."""
NEGLIGIBLE_SHARE = 0.005
"""No layover is suggested if less than this share of trips is made late by the previous trip."""
ABSORBED_SHARE = 0.95
"""The share of the delays passed from trip to trip that the suggested layover should absorb."""


class Reliability(NamedTuple):
    """How often a plan's trips are late, with a layover that would help and what it costs."""

    late: float
    """The share of trips that are late."""
    inherited: float
    """The share of trips that are late only because of the bus's previous trip."""
    layover_minutes: int
    """The layover that would absorb 19 in 20 of those delays, or 0 if there are almost none."""
    more_buses: int
    """The buses that this layover adds with the same trips. Planning again may add fewer."""


class _FlexibleTrip(NamedTuple):
    """A trip that may start at any time in a range. These sort by their latest start."""

    latest_start: float
    earliest_start: float
    seconds: float
    first_approach: int
    last_approach: int


def reliability(scenario: Scenario, travel: Travel) -> Reliability:
    """Simulate the plan in typical random traffic, to see how likely its trips are to be late.

    If delays pass from one trip to the next, it suggests a layover: spare minutes between trips.
    """
    periods, traffic = scenario.plan.periods, Traffic()
    risks = [
        risk for period in periods for risk in simulate_delays(scenario, period, traffic, DAYS)
    ]
    late = fmean(risk.late for risk in risks)
    inherited = fmean(risk.inherited for risk in risks)
    if inherited < NEGLIGIBLE_SHARE:
        return Reliability(late, inherited, 0, 0)
    delay_seconds = np.concatenate([risk.harmful_delays for risk in risks])
    delay_minutes = np.quantile(delay_seconds, ABSORBED_SHARE) / 60
    current_minutes = scenario.rules.spare_minutes
    layover_minutes = max(
        math.ceil(current_minutes + delay_minutes - traffic.grace_minutes),
        math.floor(current_minutes) + 1,
    )
    buses = max(
        _buses_with_layover(scenario, travel, period, 60 * layover_minutes) for period in periods
    )
    return Reliability(late, inherited, layover_minutes, max(0, buses - scenario.plan.fleet))


def _buses_with_layover(
    scenario: Scenario, travel: Travel, period: Period, layover_seconds: float
) -> int:
    """Estimate how many buses a period needs if each must have spare time between its trips.

    `layover_seconds` is that spare time. Each trip in turn goes to the bus that is ready nearest to
    the trip's earliest start, among those that can be in time for it, or else to a new bus.
    """
    free_at, parked_at = np.zeros(0), np.zeros(0, int)
    for trip in sorted(_flexible_trips(scenario, travel, period)):
        deadheads = travel.seconds(parked_at, np.array(trip.first_approach), period)
        ready_at = free_at + layover_seconds + deadheads
        in_time = np.flatnonzero(ready_at <= trip.latest_start)
        if in_time.size:
            bus = in_time[np.abs(ready_at[in_time] - trip.earliest_start).argmin()]
            free_at[bus] = max(ready_at[bus], trip.earliest_start) + trip.seconds
            parked_at[bus] = trip.last_approach
        else:
            free_at = np.append(free_at, trip.earliest_start + trip.seconds)
            parked_at = np.append(parked_at, trip.last_approach)
    return len(free_at)


def _flexible_trips(scenario: Scenario, travel: Travel, period: Period) -> list[_FlexibleTrip]:
    """List one period's trips, each with the range of start times that its schools allow."""
    trips = []
    for _, trip in scenario.plan.during(period).trips():
        sooner, later = leeway(scenario.district, scenario.rules, period, trip)
        route = travel.trip_approaches(scenario.district, period, trip)
        trips.append(
            _FlexibleTrip(
                latest_start=trip.start + max(0, later),
                earliest_start=trip.start - max(0, sooner),
                seconds=trip.end - trip.start,
                first_approach=route[0],
                last_approach=route[-1],
            )
        )
    return trips
