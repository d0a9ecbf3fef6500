"""Find the hardest of a district's days, and make up one day that is as hard as any of them.

Routes that work when bells are close together also work when they are further apart, and routes
with room for everyone who ever rides have room on every day.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from statistics import median

import numpy as np

from solver.evaluation.check import has_rides_to_plan
from solver.model.days import EVERY_DAY, Day
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.errors import InputError
from solver.model.rules import Rules

CROWDING_SECONDS = 1800
"""The time between two schools' bells over which their claim on the same buses falls to 37%."""


def is_week(district: District) -> bool:
    """Tell whether a district's plan must be made day by day."""
    return not district.is_one_day and (district.days, district.day) != ((EVERY_DAY,), EVERY_DAY)


def days_to_plan(district: District, rules: Rules) -> list[Day]:
    """List the days on which anyone rides in a period that is being planned, or else the first."""
    if not is_week(district):
        return [district.days[0]]
    days = [day for day in district.days if has_rides_to_plan(district.on(day), rules)]
    return days or [district.days[0]]


@contextmanager
def naming_day(district: District, day: Day) -> Iterator[None]:
    """Say in any `InputError` which day it is about, if there are several."""
    try:
        yield
    except InputError as error:
        if len(district.days) == 1:
            raise
        raise type(error)(*(f"{day.title}: {problem}" for problem in error.problems)) from error


def crowding(district: District, rules: Rules, period: Period) -> float:
    """Score how much a period's riders need buses at the same time. Only its order has a meaning.

    It rises with each rider, and as any two bells come closer.
    """
    riders = dict.fromkeys((school.id for school in district.schools), 0)
    for stop in district.stops:
        riders[stop.school] += stop.riders(period)
    schools = [school for school in district.served_in(period) if school.has_times(period)]
    if not schools:
        return 0.0
    opens, closes = np.array([rules.window(school, period) for school in schools]).T
    spans = np.maximum.outer(closes, closes) - np.minimum.outer(opens, opens)
    loads = np.array([school.load(riders[school.id], 0).seats for school in schools])
    return round(float(loads @ np.exp(-spans / CROWDING_SECONDS) @ loads), 3)


def hardest_day(district: District, rules: Rules, period: Period | None = None) -> Day:
    """Return the day that seems to need the most buses, in one period or in either.

    Of equally hard days, it is the first.
    """
    periods = [period] if period else [name for name in PERIOD_NAMES if _is_planned(rules, name)]
    return max(
        district.days,
        key=lambda day: sorted(
            (crowding(district.on(day), rules, each) for each in periods), reverse=True
        ),
    )


def design_day(district: District, rules: Rules) -> District:
    """Return a one-day district with everyone who ever rides, and the hardest bells of each period.

    It has the same places as the district, so the same travel times serve both.
    """
    if len(district.days) == 1:
        return district.only(district.days[0])
    mornings, afternoons = (_hardest_bells(district, rules, period) for period in PERIOD_NAMES)
    schools = tuple(
        replace(am, end_time=pm.end_time, pm_window=pm.pm_window, week=())
        for am, pm in zip(mornings, afternoons, strict=True)
    )
    return replace(district, schools=schools, day=Day("M")).only(EVERY_DAY)


def _is_planned(rules: Rules, period: Period) -> bool:
    return rules.period in (period, "auto", "day")


def _hardest_bells(district: District, rules: Rules, period: Period) -> list[School]:
    """Return the schools with the bells of a period's hardest day, moved to the usual time of day.

    The move keeps a late morning from running into another day's early afternoon. A school that is
    shut on that day gets the bells of the first day on which it is open.
    """
    hardest = district.on(hardest_day(district, rules, period)).schools
    usual = district.on(district.days[0]).schools
    moves = [
        rules.window(usual_school, period)[0] - rules.window(school, period)[0]
        for school, usual_school in zip(hardest, usual, strict=True)
        if school.has_times(period) and usual_school.has_times(period)
    ]
    seconds = round(median(moves)) if moves else 0
    schools = []
    for place, school in enumerate(hardest):
        on_other_days = (district.on(day).schools[place] for day in district.days)
        choices = school.shifted(seconds, seconds), *on_other_days
        schools.append(next((each for each in choices if each.has_times(period)), school))
    return schools
