"""Put an edited week together from its days, and pair the days of two versions of a week."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.model.days import (
    EVERY_DAY,
    EVERY_WEEKDAY,
    Day,
    joined_days,
)
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.scenario import Scenario


class DayPair(NamedTuple):
    """Some days that are alike in each of two versions, and the kind that they are of in each."""

    day: Day
    before: Day
    after: Day


def on_usual_day(scenario: Scenario) -> Scenario:
    """Return a scenario as it is stored: on its usual day, if it has a plan."""
    if not scenario.has_plan or scenario.district.day == scenario.district.days[0]:
        return scenario
    return scenario.on(scenario.district.days[0])


def week_plan(plans: Iterable[Plan], shown: Day) -> Plan:
    """Join the plans of single days into a week that shows one of them."""
    plans = sorted(plans, key=lambda plan: plan.day.order)
    first = next(plan for plan in plans if plan.day.overlaps(shown))
    others = (replace(plan, other_days=()) for plan in plans if plan is not first)
    return replace(first, other_days=tuple(others))


def special_day_names(district: District) -> list[str]:
    """List the special days that any school has bells for."""
    names = (bells.day.special for school in district.schools for bells in school.week)
    return [name for name in dict.fromkeys(names) if name]


def kind_of(district: District, day: Day) -> Day:
    """Return the district's kind of day that covers most of `day`, or `day` if nobody rides on it.

    A special day that the district does not have is an ordinary day.
    """
    if day.special and day.special not in special_day_names(district):
        day = Day(day.weekdays)
    kinds = (kind for kind in district.days if kind.overlaps(day))
    return max(kinds, key=lambda kind: len({*kind.weekdays} & {*day.weekdays}), default=day)


def day_pairs(before: District, after: District) -> list[DayPair]:
    """Divide the week so that each part is of one kind in both versions, ordinary days first."""
    if before.days == after.days:
        return [DayPair(day, day, day) for day in after.days]
    weekdays = defaultdict[tuple[str, Day, Day], str](str)
    for special in dict.fromkeys(["", *special_day_names(after), *special_day_names(before)]):
        for letter in EVERY_WEEKDAY:
            old, new = (kind_of(district, Day(letter, special)) for district in (before, after))
            if old in before.days or new in after.days:
                weekdays[special, old, new] += letter
    return [
        DayPair(Day(letters, special), old, new)
        for (special, old, new), letters in weekdays.items()
    ] or [DayPair(EVERY_DAY, EVERY_DAY, EVERY_DAY)]


def days_text(days: Collection[Day], week: Sequence[Day] = ()) -> str:
    """Name some days, as in "Mon, Wed; Two-hour delay". It is "" if they are the whole `week`.

    A special day is not named if it falls on just the weekdays that are.
    """
    joined = joined_days(days)
    if joined == joined_days(week):
        return ""
    ordinary = joined[0].weekdays if not joined[0].special else ""
    specials = {day.special for day in week} - {""}
    if ordinary != EVERY_WEEKDAY and set(joined[1:]) == {Day(ordinary, name) for name in specials}:
        return joined[0].short_title
    return "; ".join(map(_short_title, joined))


def _short_title(day: Day) -> str:
    """Name a day with no parentheses, so that the name can go inside some."""
    if day.special and day.weekdays != EVERY_WEEKDAY:
        return f"{day.special} on {Day(day.weekdays).short_title}"
    return day.short_title
