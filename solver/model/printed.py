"""The times that a district prints for the routes that it drives today."""

from typing import NamedTuple

from solver.model.days import Day
from solver.model.places import Period


class PrintedTime(NamedTuple):
    """The time that a district tells its families and drivers, for one stop or school."""

    day: Day | None
    """None if the routes are the same every day."""
    period: Period
    bus: str
    trip: str
    school: str
    stop: str
    """Empty for a time at the school."""
    seconds: float
