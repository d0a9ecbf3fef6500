"""Find the hardest of a district's days, and make up one day that is as hard as any of them.

Routes that work when bells are close together also work when they are further apart, and routes
with room for everyone who ever rides have room on every day.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import permutations
from statistics import median, median_low

import numpy as np

from solver.evaluation.check import has_rides_to_plan
from solver.evaluation.random_days import NARROWEST_WINDOW_SECONDS
from solver.model.days import EVERY_DAY, Day
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.errors import InputError
from solver.model.rules import Rules

CROWDING_SECONDS = 1800
"""The time between two schools' bells over which their claim on the same buses falls to 37%."""
SMALL_SECONDS = 450
"""A bell that differs by no more than this seldom costs a bus, so one plan allows for both."""
TIER_SECONDS = 900
"""Schools whose bells are closer than this are of one tier."""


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


def design_day(district: District, rules: Rules, *, is_tightened: bool = False) -> District:
    """Return a one-day district with everyone who ever rides, and the hardest bells of each period.

    It has the same places as the district, so the same travel times serve both. If `is_tightened`,
    it also allows for the days on which a few bells are a little closer.
    """
    if len(district.days) == 1:
        return district.only(district.days[0])
    mornings, afternoons = (
        _hardest_bells(district, rules, period, is_tightened) for period in PERIOD_NAMES
    )
    schools = tuple(
        replace(am, end_time=pm.end_time, pm_window=pm.pm_window, week=())
        for am, pm in zip(mornings, afternoons, strict=True)
    )
    return replace(district, schools=schools, day=Day("M")).only(EVERY_DAY)


def _is_planned(rules: Rules, period: Period) -> bool:
    return rules.period in (period, "auto", "day")


def _hardest_bells(
    district: District, rules: Rules, period: Period, is_tightened: bool
) -> list[School]:
    """Return the schools with the bells of a period's hardest day, moved to the usual time of day.

    The move keeps a late morning from running into another day's early afternoon. A school that is
    shut on that day gets the bells of the first day on which it is open.
    """
    hardest = list(district.on(hardest_day(district, rules, period)).schools)
    if is_tightened:
        hardest = _tightened(hardest, district, rules, period)
    moves = _moves(hardest, district.on(district.days[0]).schools, rules, period)
    seconds = round(median(moves.values())) if moves else 0
    schools = []
    for place, school in enumerate(hardest):
        on_other_days = (district.on(day).schools[place] for day in district.days)
        choices = school.shifted(seconds, seconds), *on_other_days
        schools.append(next((each for each in choices if each.has_times(period)), school))
    return schools


def _moves(
    schools: Sequence[School], others: Sequence[School], rules: Rules, period: Period
) -> dict[int, float]:
    """Say how much later each school is on a second day, by place, if it is open on both."""
    return {
        place: rules.window(other, period)[0] - rules.window(school, period)[0]
        for place, (school, other) in enumerate(zip(schools, others, strict=True))
        if school.has_times(period) and other.has_times(period)
    }


def _tightened(
    schools: list[School], district: District, rules: Rules, period: Period
) -> list[School]:
    """Return a period's hardest bells, tightened where another day's are a little closer."""
    schools = schools.copy()
    opens = {
        place: rules.window(school, period)[0]
        for place, school in enumerate(schools)
        if school.has_times(period) and not school.main_school
    }
    later, earlier = dict.fromkeys(opens, 0.0), dict.fromkeys(opens, 0.0)
    for day in district.days:
        moves = _moves(schools, district.on(day).schools, rules, period)
        moves = {place: seconds for place, seconds in moves.items() if place in opens}
        middle = median_low(moves.values()) if moves else 0
        for first, second in permutations(moves, 2):
            if opens[second] - opens[first] < TIER_SECONDS or moves[second] >= moves[first]:
                continue
            if 0 < (seconds := moves[first] - middle) <= SMALL_SECONDS:
                later[first] = max(later[first], seconds)
            if 0 < (seconds := middle - moves[second]) <= SMALL_SECONDS:
                earlier[second] = max(earlier[second], seconds)
    for place, time in opens.items():
        if not later[place] and not earlier[place]:
            continue
        # Only a school between two tiers needs both ends of its window to stay where they are.
        is_first = time - min(opens.values()) < TIER_SECONDS
        is_last = max(opens.values()) - time < TIER_SECONDS
        shift = -earlier[place] if is_last else later[place]
        school = schools[place].shifted(shift, shift)
        start, end = rules.window(school, period)
        window = start, end - later[place] - earlier[place]
        if not is_first and not is_last and window[1] - start >= NARROWEST_WINDOW_SECONDS:
            is_am = period == "am"
            school = (
                replace(school, am_window=window) if is_am else replace(school, pm_window=window)
            )
        schools[place] = school
    return schools
