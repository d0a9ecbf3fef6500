"""Keep the gap between a special day's bells and the usual ones, when the usual ones change."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day
from solver.model.school import DayBells, School, Times
from solver.model.session_bells import stated_week

Gaps = tuple[float, float]
"""How many seconds later than usual a special day's morning and afternoon bells are."""


def special_days_of(school: School) -> list[str]:
    """List the special days for which a school has bells."""
    return list(dict.fromkeys(row.day.special for row in school.week if row.day.special))


def special_gaps(school: School, day: Day) -> Gaps | None:
    """Return a school's gaps on one weekday's special day, or None if it is not held then.

    A weekday on which the school is shut takes them from one on which it is open.
    """
    weekdays = day.weekdays + EVERY_WEEKDAY
    letter = next((each for each in weekdays if not school.on(Day(each)).is_closed), day.weekdays)
    usual, special = school.on(Day(letter)), school.on(Day(letter, day.special))
    if special.is_closed:
        return None

    def gap(usual_bell: float | None, special_bell: float | None) -> float:
        return 0 if usual_bell is None or special_bell is None else special_bell - usual_bell

    return (
        gap(usual.shown_bell("am"), special.shown_bell("am")),
        gap(usual.shown_bell("pm"), special.shown_bell("pm")),
    )


def with_special_days_like(model: School, school: School, names: Collection[str]) -> School:
    """Give a school bells for these special days, with the gaps that `model` has on them."""
    weekdays = defaultdict[tuple[str, Times], str](str)
    for name in names:
        for letter in EVERY_WEEKDAY:
            usual = school.on(Day(letter))
            if not usual.is_closed:
                weekdays[name, _special_times(model, usual, Day(letter, name))] += letter
    rows = [row for row in stated_week(school) if row.day.special not in names]
    rows += (DayBells(Day(days, name), times) for (name, times), days in weekdays.items())
    changed = replace(school, week=tuple(rows))
    days = (Day(letter, name) for name in names for letter in EVERY_WEEKDAY)
    if all(changed.on(day).times == school.on(day).times for day in days):
        return school
    return changed.on(EVERY_DAY)


def _special_times(model: School, usual: School, day: Day) -> Times:
    if model.on(Day(day.weekdays)).times == usual.times:
        return model.on(day).times
    gaps = special_gaps(model, day)
    if gaps is None:
        return Times()
    special = usual.shifted(*gaps)
    start, end = special.shown_bell("am"), special.shown_bell("pm")
    return Times() if start is not None and end is not None and end <= start else special.times
