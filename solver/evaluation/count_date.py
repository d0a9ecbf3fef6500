"""The date and the distances by which a state has a district count its riders."""

import math
import re
from dataclasses import dataclass
from datetime import date

from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.errors import InputError

USUAL_DISTANCES = "1, 1.5, 2"
MOST_DISTANCES = 6


@dataclass(frozen=True)
class CountDate:
    """A school day on which riders are counted."""

    day: date
    distances: tuple[float, ...] = 1, 1.5, 2
    """Where one band of distance from school ends and the next begins, in the displayed unit."""

    def __post_init__(self) -> None:
        if self.day.weekday() >= len(EVERY_WEEKDAY):
            raise InputError(f"The count date is {self.title}. Choose a school day.")

    @classmethod
    def typed(cls, day: date, distances: str | None) -> "CountDate":
        """Make one from distances such as "1, 1.5, 2", or raise `InputError`."""
        texts = re.findall(r"[^,;\s]+", distances or USUAL_DISTANCES)
        try:
            numbers = sorted(set(map(float, texts)))
        except ValueError:
            numbers = []
        if not 0 < len(numbers) <= MOST_DISTANCES or not all(0 < n < math.inf for n in numbers):
            raise InputError(
                f"The distances from school must be 1 to {MOST_DISTANCES} numbers above 0, such "
                f"as {USUAL_DISTANCES}."
            )
        return cls(day, tuple(numbers))

    @property
    def weekday(self) -> Day:
        return Day(EVERY_WEEKDAY[self.day.weekday()])

    @property
    def title(self) -> str:
        return f"{self.day:%A, %B} {self.day.day}, {self.day.year}"
