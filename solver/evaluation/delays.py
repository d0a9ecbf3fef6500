"""Estimate how often each trip would be late, by simulating many days of random travel times."""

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
    """The assumptions of the delay simulation.

    Each drive's time is multiplied by two log-normal factors whose means are 1: one for the whole
    day, and one for that drive alone.
    """

    day_percent: float = setting(
        8,
        "Daily traffic variation",
        "How much driving times vary from one day to the next, for all buses at once.",
        unit="%",
        between=(0, 100),
    )
    drive_percent: float = setting(
        20,
        "Traffic variation per drive",
        "How much each single drive varies, apart from the day's overall traffic.",
        unit="%",
        between=(0, 100),
    )
    grace_minutes: float = setting(
        2,
        "Count as late after",
        "A bus counts as late if it reaches a school this long after the latest time allowed.",
        unit="min",
        between=(0, 60),
    )


@dataclass(frozen=True)
class Risk:
    """One trip's chance of being late."""

    bus: str
    trip: Trip
    earlier: Trip | None
    """The bus's previous trip, if it has one."""
    late: float
    """The share of days on which the trip is late."""
    inherited: float
    """The share of days on which it is late only because it could not start on time."""
    harmful_delays: Array = field(compare=False)
    """For each of those days, the seconds by which the previous trip delayed its start."""


class _RandomTraffic:
    """Random driving times for many days. The seed is fixed, so results are repeatable."""

    def __init__(self, traffic: Traffic, days: int) -> None:
        self._traffic, self._days = traffic, days
        self._rng = np.random.default_rng(0)
        self._day_factors = self._draw_factors(traffic.day_percent, 1)

    def extra_seconds(self, drive_seconds: list[float]) -> Array:
        """Return the total random traffic delay on some drives, for each simulated day.

        `drive_seconds` holds each drive's planned time. A negative delay means time saved.
        """
        drive_factors = self._draw_factors(self._traffic.drive_percent, len(drive_seconds))
        extra: Array = (self._day_factors * drive_factors - 1) @ np.array(drive_seconds)
        return extra

    def _draw_factors(self, percent: float, count: int) -> Array:
        """Draw `count` random multipliers on driving time for each simulated day.

        They are log-normal, with a mean of 1 and a standard deviation of `percent` / 100.
        """
        sigma = np.sqrt(np.log1p((percent / 100) ** 2))
        return self._rng.lognormal(-(sigma**2) / 2, sigma, (self._days, count))


def simulate_delays(
    scenario: Scenario, period: Period, traffic: Traffic, days: int = 2000
) -> list[Risk]:
    """Simulate one period of the plan on many random days, and return each trip's risk of lateness.

    A bus always leaves the yard early enough, and never starts a trip before the plan says.
    """
    random_traffic = _RandomTraffic(traffic, days)
    grace_seconds = 60 * traffic.grace_minutes
    risks = []
    for bus in scenario.plan.during(period).buses:
        free_at, previous_trip = np.full(days, -np.inf), None
        for trip in bus.trips:
            deadhead = trip.deadhead.seconds
            ready_at = free_at + deadhead + random_traffic.extra_seconds([deadhead])
            start_delay = np.maximum(0, ready_at - trip.start)
            # Row 0 follows the trip as it runs, and row 1 as if it had started on time.
            delay = np.stack([start_delay, np.zeros(days)])
            is_late = np.zeros(delay.shape, bool)
            windows = school_windows(scenario.district, scenario.rules, period, trip)
            *to_schools, after_schools = _drives_split_at_schools(period, trip)
            for call, drives, (_, closes) in zip(
                trip.school_calls, to_schools, windows, strict=True
            ):
                delay += random_traffic.extra_seconds(drives)
                if call.wait:
                    delay = np.maximum(0, delay - call.wait)
                is_late |= call.arrive + delay > closes + grace_seconds + 0.01
            is_late_from_start = is_late[0] & ~is_late[1]
            risks.append(
                Risk(
                    bus=bus.id,
                    trip=trip,
                    earlier=previous_trip,
                    late=float(is_late[0].mean()),
                    inherited=float(is_late_from_start.mean()),
                    harmful_delays=start_delay[is_late_from_start],
                )
            )
            free_at = trip.end + delay[0] + random_traffic.extra_seconds(after_schools)
            previous_trip = trip
    return risks


def _drives_split_at_schools(period: Period, trip: Trip) -> list[list[float]]:
    """List the seconds of each drive between a trip's stops and schools, split at each school.

    There is one list for the drives that lead up to each school, and one for those after the last
    school. A list may be empty. This lets a simulation add up the delay on the way to each school.
    """
    calls: list[Visit | SchoolCall] = in_driving_order(period, trip.visits, trip.school_calls)
    # An afternoon trip starts at its first school, so no drive leads up to that one.
    stretches: list[list[float]] = [[]] if period == "am" else [[], []]
    for previous, call in pairwise(calls):
        stretches[-1].append(call.arrive - previous.depart)
        if isinstance(call, SchoolCall):
            stretches[-1][-1] -= call.wait
            stretches.append([])
    return stretches
