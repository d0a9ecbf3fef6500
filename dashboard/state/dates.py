"""The date whose plan a page shows, as the text that a browser holds and as a planner reads it."""

from datetime import date

from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.errors import InputError
from solver.model.service import date_text as date_text

TODAY = "today"
"""The value for the plan in service, which moves on at midnight. A lookup has an ISO date."""


def parse_date(value: object) -> date:
    """Return the date that a browser's date box sent, or raise `InputError`."""
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise InputError("Enter a whole date, with its month, day and year.") from None


def kind_of_day(day: date) -> Day | None:
    """Return a date's weekday, or None on a weekend."""
    letter = EVERY_WEEKDAY[day.weekday() : day.weekday() + 1]
    return Day(letter) if letter else None
