"""The model of a school day: drive one bus on many random days, and see when it is late.

The days are the same on every call, so a bus's result depends on nothing but its own schedule.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.model.settings import Settings, setting

DAYS = 8000
"""How many days are simulated. A share near 95% is then right to about a quarter of a point."""
REMEMBERED_BUSES = 8192
"""How many buses' results are kept, so that after an edit only the changed buses are driven."""
NARROWEST_WINDOW_SECONDS = 300
"""Only a very short trip can be sure of a morning window narrower than this, so none is cut to."""
DAY_STREAM, DRIVE_STREAM, DWELL_STREAM = range(3)


class Traffic(Settings):
    """How much a day varies. Each figure is the spread of a log-normal factor whose mean is 1."""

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
    stop_percent: float = setting(
        30,
        "Variation per stop",
        "How much the time that a bus stands at each stop or school varies.",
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


USUAL_TRAFFIC = Traffic()
"""The traffic that the on-time target is planned and checked for."""


class Step(NamedTuple):
    """One drive, and the bus's time at the stop or school that it leads to. Times are seconds."""

    drive_seconds: float
    waits_until: float
    """A bus that comes sooner waits until this time. It is minus infinity if it need not."""
    dwell_seconds: float
    closes: float = math.inf
    """At a school, or at the end of a shuttle, the latest arrival allowed."""
    leaves_after: float = -math.inf
    """At a school, the soonest that the bus may leave."""


TripSteps = tuple[Step, ...]


class Lateness(NamedTuple):
    """How late one trip is over the simulated days."""

    share: float
    """The share of days on which it reaches any of its schools late."""
    seconds_short: float
    """How much sooner it would have to run to meet the target. It is 0 if it meets it."""


def step(
    drive_seconds: float,
    waits_until: float,
    dwell_seconds: float,
    closes: float = math.inf,
    leaves_after: float = -math.inf,
) -> Step:
    """Make a `Step` whose times are rounded, so that a plan and its written files give the same."""
    printed = round(waits_until) if math.isfinite(waits_until) else waits_until
    return Step(round(drive_seconds, 2), printed, round(dwell_seconds, 2), closes, leaves_after)


def drive_on_random_days(
    trips: Sequence[TripSteps], target_percent: float, traffic: Traffic = USUAL_TRAFFIC
) -> tuple[Lateness, ...]:
    """Drive one bus through these trips on every simulated day, and return each trip's lateness.

    The bus leaves its yard in good time, so it begins at the first step's `waits_until`.
    """
    spreads = traffic.day_percent, traffic.drive_percent, traffic.stop_percent
    first_step = trips[0][0]._replace(drive_seconds=0.0)
    all_trips = ((first_step, *trips[0][1:]), *trips[1:])
    return _drive(all_trips, target_percent, spreads, 60 * traffic.grace_minutes)


def slow_drive_factor(target_percent: float, traffic: Traffic = USUAL_TRAFFIC) -> float:
    """Return the multiple of its expected time that one drive stays within on this share of days.

    Both the day's traffic and the drive's own variation count.
    """
    return slow_factor(target_percent, traffic.day_percent, traffic.drive_percent)


def departure_factor(target_percent: float) -> float:
    """Return the multiple of its expected time that papers allow for the drive to a trip's start.

    The simulation sends a bus off as soon as it can go. A printed departure leaves time for a drive
    that is ten times rarer than the target allows, so that it adds almost no lateness to that.
    """
    return slow_drive_factor(100 - (100 - target_percent) / 10) if target_percent else 1.0


def slow_factor(target_percent: float, *spread_percents: float) -> float:
    """Return a percentile of the product of random factors with these spreads, or 1 if more."""
    sigma = math.hypot(*map(_log_sigma, spread_percents))
    return max(1.0, math.exp(standard_score(target_percent) * sigma - sigma**2 / 2))


def standard_score(target_percent: float) -> float:
    """Return how many standard deviations above its mean a normal variable's percentile lies.

    It is 0 for a target of 50% or less, which needs no margin.
    """
    return NormalDist().inv_cdf(max(target_percent, 50) / 100)


@lru_cache(REMEMBERED_BUSES)
def _drive(
    trips: tuple[TripSteps, ...],
    target_percent: float,
    spreads: tuple[float, float, float],
    grace_seconds: float,
) -> tuple[Lateness, ...]:
    """Simulate one bus. `spreads` are the percentages for a day, a drive and a stop."""
    day_percent, drive_percent, stop_percent = spreads
    late_days_allowed = math.floor(DAYS * (100 - target_percent) / 100 + 1e-6)
    # Counting from the bus's start keeps single precision exact enough.
    start = trips[0][0].waits_until
    now, scratch = np.zeros(DAYS, np.float32), np.empty(DAYS, np.float32)
    results, number = [], 0
    for trip in trips:
        seconds_late = np.full(DAYS, -np.inf, np.float32)
        for drive_seconds, waits_until, dwell_seconds, closes, leaves_after in trip:
            drive_factors = _drive_factors(day_percent, drive_percent, number)
            now += np.multiply(drive_factors, drive_seconds, out=scratch)
            if waits_until > -math.inf:
                np.maximum(now, waits_until - start, out=now)
            if closes < math.inf:
                np.maximum(seconds_late, now - (closes + grace_seconds - start), out=seconds_late)
            dwell_factors = _factors(stop_percent, DWELL_STREAM, number)
            now += np.multiply(dwell_factors, dwell_seconds, out=scratch)
            if leaves_after > -math.inf:
                np.maximum(now, leaves_after - start, out=now)
            number += 1
        lateness = seconds_late[seconds_late > 0.5]  # A printed time may be rounded up by this.
        is_short = len(lateness) > late_days_allowed
        seconds_short = float(np.sort(lateness)[-1 - late_days_allowed]) if is_short else 0.0
        results.append(Lateness(len(lateness) / DAYS, seconds_short))
    return tuple(results)


@lru_cache(512)
def _drive_factors(day_percent: float, drive_percent: float, number: int) -> Array:
    """Return each day's multiplier on the time of a bus's drive with this number."""
    day_factors = _factors(day_percent, DAY_STREAM, 0)
    return np.asarray(day_factors * _factors(drive_percent, DRIVE_STREAM, number))


@lru_cache(1024)
def _factors(percent: float, stream: int, number: int) -> Array:
    """Return a log-normal factor for each day, with a mean of 1 and this spread.

    They are evenly spaced quantiles, in an order that `stream` and `number` decide.
    """
    sigma = _log_sigma(percent)
    scores = np.random.default_rng([stream, number]).permutation(_normal_quantiles())
    return np.asarray(np.exp(sigma * scores - sigma**2 / 2), np.float32)


@cache
def _normal_quantiles() -> Array:
    return np.array([NormalDist().inv_cdf((day + 0.5) / DAYS) for day in range(DAYS)])


def _log_sigma(percent: float) -> float:
    """Return the standard deviation of the logarithm of a factor that has this spread."""
    return math.sqrt(math.log1p((percent / 100) ** 2))
