"""Put an edited week together from its days, and name the days that an edit touches."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from solver.model.days import (
    EVERY_WEEKDAY,
    Day,
    joined_days,
)
from solver.model.plan import Plan
from solver.model.scenario import Scenario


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
