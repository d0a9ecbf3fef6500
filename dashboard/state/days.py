"""The kind of day that a page shows, as the text that a browser holds."""

from collections.abc import Sequence

from solver.model.days import EVERY_WEEKDAY, Day, in_week_order


def day_value(day: Day) -> str:
    """Return a day as a browser holds it, such as "W" or "MTWRF:Two-hour delay"."""
    return f"{day.weekdays}:{day.special}" if day.special else day.weekdays


def parse_day(value: str | None) -> Day | None:
    """Return the day that `day_value` wrote, or None if the text names none."""
    letters, _, special = (value or "").partition(":")
    weekdays = in_week_order(letters)
    return Day(weekdays or EVERY_WEEKDAY, special) if weekdays or special else None


def closest_day(days: Sequence[Day], wanted: Day | None) -> Day:
    """Return the one of a district's kinds of day that is most like `wanted`, or else the first.

    An edit can split or merge kinds of day, and another scenario can have other kinds.
    """
    if wanted is None:
        return days[0]
    candidates = [day for day in days if day.special == wanted.special] or days
    return max(candidates, key=lambda day: len({*day.weekdays} & {*wanted.weekdays}))


def day_name(day: Day) -> str:
    """Name a day for a heading, as in "Monday and Tuesday" or "Two-hour delay (Thu, Fri)"."""
    return day.short_title if day.special else day.title
