"""Read and set a stop's counts of students by weekday, in a district that has no roster."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from solver.model.days import EVERY_WEEKDAY
from solver.model.stop import Stop, StopRiders


class Counts(NamedTuple):
    """How many students use a stop on one day."""

    am: int = 0
    pm: int = 0
    wheelchairs: int = 0


def counts_by_weekday(stop: Stop) -> dict[str, Counts]:
    """Return a stop's counts on each weekday, whichever day it shows."""
    shown = StopRiders(EVERY_WEEKDAY, stop.riders("am"), stop.riders("pm"), stop.wheelchairs)
    week = {}
    for letter in EVERY_WEEKDAY:
        rows = [row[1:] for row in stop.week or [shown] if letter in row.weekdays]
        week[letter] = Counts(*map(sum, zip(*rows, strict=True)))
    return week


def with_counts_by_weekday(stop: Stop, week: Mapping[str, Counts]) -> Stop:
    """Return the stop with these counts. Nobody uses it on a weekday that is left out."""
    week = {letter: week.get(letter, Counts()) for letter in EVERY_WEEKDAY}
    if week == counts_by_weekday(stop):
        return stop
    weekdays = defaultdict[Counts, str](str)
    for letter, counts in week.items():
        weekdays[counts] += letter
    rows = tuple(StopRiders(days, *counts) for counts, days in weekdays.items() if any(counts))
    busiest = max(weekdays, key=sum)
    return replace(stop.with_counts(*busiest), week=rows if len(weekdays) > 1 else ())
