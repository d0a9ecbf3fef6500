"""How likely late trips are, and what spare time would do about it."""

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
NEGLIGIBLE = 0.005
CURED_SHARE = 0.95


class Reliability(NamedTuple):
    late: float
    inherited: float
    """The share of trips that are late, and of those that are so only for the trip before."""
    spare_minutes: int
    """What would absorb 19 in 20 of the delays that are handed on; 0 if next to none are."""
    more_buses: int
    """What that takes with these very trips. Planning afresh may take fewer."""


def reliability(scenario: Scenario, travel: Travel) -> Reliability:
    periods = scenario.plan.periods
    risks = [own for p in periods for own in simulate_delays(scenario, p, Traffic(), DAYS)]
    late, inherited = fmean(own.late for own in risks), fmean(own.inherited for own in risks)
    if inherited < NEGLIGIBLE:
        return Reliability(late, inherited, 0, 0)
    harmful = np.concatenate([own.harmful_delays for own in risks])
    spare = math.ceil(
        scenario.rules.spare_minutes
        + np.quantile(harmful, CURED_SHARE) / 60
        - Traffic().grace_minutes
    )
    spare = max(spare, math.floor(scenario.rules.spare_minutes) + 1)
    buses = max(_buses_with(scenario, travel, period, 60 * spare) for period in periods)
    return Reliability(late, inherited, spare, max(0, buses - scenario.plan.fleet))


def _buses_with(scenario: Scenario, travel: Travel, period: Period, spare: float) -> int:
    """Each trip in turn goes to the bus that has waited least for it, or else to a new one."""
    district, rules = scenario.district, scenario.rules
    trips = []
    for _, trip in scenario.plan.during(period).trips():
        sooner, later = (max(0, own) for own in leeway(district, rules, period, trip))
        route = travel.route(district, period, trip)
        trips.append(
            (trip.start + later, trip.start - sooner, trip.end - trip.start, route[0], route[-1])
        )
    free, parked = np.zeros(0), np.zeros(0, int)
    for latest, earliest, seconds, first, last in sorted(trips):
        ready = free + spare + travel.seconds(parked, np.array(first), period)
        if not (able := np.flatnonzero(ready <= latest)).size:
            free, parked = np.append(free, earliest + seconds), np.append(parked, last)
            continue
        bus = able[np.abs(ready[able] - earliest).argmin()]
        free[bus], parked[bus] = max(ready[bus], earliest) + seconds, last
    return len(free)
