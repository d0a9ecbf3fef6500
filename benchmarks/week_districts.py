"""Give a made-up district a week whose days differ."""

from dataclasses import replace

import numpy as np

from solver.model.days import EVERY_DAY, Day
from solver.model.district import District
from solver.model.school import DayBells
from solver.model.stop import StopRiders

USUAL, WEDNESDAY = Day("MTRF"), Day("W")
EARLY_SECONDS = 2 * 3600
MOVING_SHARE = 0.1
"""The share of stops at which one student rides only early in the week, or only late in it."""


def with_early_wednesday(district: District, closer_minutes: int = 0) -> District:
    """End Wednesday two hours early, with each tier this much closer to the one before."""
    tiers = sorted({school.end_time or 0 for school in district.schools})
    schools = []
    for school in district.schools:
        seconds = EARLY_SECONDS + 60 * closer_minutes * tiers.index(school.end_time or 0)
        early = DayBells(WEDNESDAY, school.times.shifted(0, -seconds))
        schools.append(replace(school, week=(DayBells(USUAL, school.times), early)))
    return replace(district, schools=tuple(schools))


def with_moving_riders(district: District) -> District:
    """Have a student at some stops ride only until Wednesday, or only after, as with two homes."""
    rng = np.random.default_rng(0)
    stops = []
    for stop in district.stops:
        if rng.random() < MOVING_SHARE:
            days, other_days = ("MTW", "RF") if rng.random() < 0.5 else ("RF", "MTW")
            week = (
                StopRiders(days, stop.students, stop.students),
                StopRiders(other_days, stop.students - 1, stop.students - 1),
            )
            stop = replace(stop, week=week)
        stops.append(stop)
    return replace(district, stops=tuple(stops)).on(EVERY_DAY)
