"""How often each trip would be late, over many days of random travel times."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from solver.evaluation.timetable import school_windows
from solver.model.arrays import Array
from solver.model.district import Period
from solver.model.plan import SchoolCall, Trip, Visit, in_driving_order
from solver.model.scenario import Scenario
from solver.model.settings import Settings, setting


class Traffic(Settings):
    """Assumptions. Each drive's time is multiplied by two log-normal factors whose means are 1."""

    day_percent: float = setting(
        8, "Day to day", "How much all drives of a day vary together.", unit="%", between=(0, 100)
    )
    drive_percent: float = setting(
        20, "Drive to drive", "How much each drive varies on its own.", unit="%", between=(0, 100)
    )
    grace_minutes: float = setting(
        2,
        "Late after",
        "How long after its window a bus counts as late.",
        unit="min",
        between=(0, 60),
    )


@dataclass(frozen=True)
class Risk:
    """One trip's chance of being late."""

    bus: str
    trip: Trip
    earlier: Trip | None
    late: float
    """The share of days on which it is late."""
    inherited: float
    """The share on which it is late, and would not be had it started on time."""
    harmful_delays: Array = field(compare=False)
    """On each of those days, the seconds by which the trip before held it up."""


def simulate_delays(
    scenario: Scenario, period: Period, traffic: Traffic, days: int = 2000
) -> list[Risk]:
    """Drive a period on many random days, and give each trip's chance of being late.

    A bus leaves the yard in good time, and never starts a trip before the plan says.
    """
    rng, risks = np.random.default_rng(0), []

    def factors(percent: float, drives: int) -> Array:
        spread = np.sqrt(np.log1p((percent / 100) ** 2))
        return rng.lognormal(-(spread**2) / 2, spread, (days, drives))

    day = factors(traffic.day_percent, 1)

    def extra(drives: list[float]) -> Array:
        added: Array = (day * factors(traffic.drive_percent, len(drives)) - 1) @ np.array(drives)
        return added

    for bus in scenario.plan.during(period).buses:
        free, earlier = np.full(days, -np.inf), None
        for trip in bus.trips:
            held = np.maximum(
                0, free + trip.deadhead.seconds + extra([trip.deadhead.seconds]) - trip.start
            )
            delay = np.stack([held, np.zeros(days)])  # as it is, and had it started on time
            is_late = np.zeros(delay.shape, bool)
            windows = school_windows(scenario.district, scenario.rules, period, trip)
            *to_schools, homewards = _drives(period, trip)
            for call, drives, window in zip(trip.school_calls, to_schools, windows, strict=True):
                delay += extra(drives)
                if call.wait:
                    delay = np.maximum(0, delay - call.wait)
                is_late |= call.arrive + delay > window[1] + 60 * traffic.grace_minutes + 0.01
            late, inherited = is_late[0].mean(), (is_late[0] & ~is_late[1]).mean()
            risks.append(
                Risk(
                    bus.id,
                    trip,
                    earlier,
                    float(late),
                    float(inherited),
                    held[is_late[0] & ~is_late[1]],
                )
            )
            free, earlier = trip.end + delay[0] + extra(homewards), trip
    return risks


def _drives(period: Period, trip: Trip) -> list[list[float]]:
    """A trip's drives in seconds: those up to each of its schools, and those after the last."""
    calls: list[Visit | SchoolCall] = in_driving_order(period, trip.visits, trip.school_calls)
    stretches: list[list[float]] = [[]] if period == "am" else [[], []]
    for earlier, call in pairwise(calls):
        stretches[-1].append(call.arrive - earlier.depart)
        if isinstance(call, SchoolCall):
            stretches[-1][-1] -= call.wait
            stretches.append([])
    return stretches
