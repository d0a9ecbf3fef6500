"""Kinds of day: sets of weekdays, and the special days that a planner names."""

from collections.abc import Iterable
from dataclasses import dataclass

from solver.model.wording import listed

EVERY_WEEKDAY = "MTWRF"
WEEKDAY_NAMES = {"M": "Monday", "T": "Tuesday", "W": "Wednesday", "R": "Thursday", "F": "Friday"}


def in_week_order(weekdays: str) -> str:
    """Return each of these letters of `EVERY_WEEKDAY` once, from Monday to Friday."""
    return "".join(letter for letter in EVERY_WEEKDAY if letter in weekdays)


@dataclass(frozen=True, slots=True)
class Day:
    """Some weekdays, either as they usually are or when a special day falls on them."""

    weekdays: str = EVERY_WEEKDAY
    """Letters of `EVERY_WEEKDAY`, in its order. R is Thursday."""
    special: str = ""
    """The name of a special day, such as "Two-hour delay"."""

    def includes_any(self, weekdays: str) -> bool:
        return any(letter in weekdays for letter in self.weekdays)

    def overlaps(self, other: "Day") -> bool:
        """Tell whether some date could be of both kinds."""
        return self.special == other.special and self.includes_any(other.weekdays)

    @property
    def weight(self) -> int:
        """Return how many days of an ordinary week it counts for. A special day counts for none."""
        return 0 if self.special else len(self.weekdays)

    @property
    def order(self) -> tuple[str, int]:
        """Return a key that sorts days by their first weekday, with special days last."""
        return self.special, EVERY_WEEKDAY.index(self.weekdays[0])

    @property
    def title(self) -> str:
        """Name the days in full, as in "Monday to Thursday" or "Two-hour delay, on a Friday"."""
        names = [WEEKDAY_NAMES[letter] for letter in self.weekdays]
        if self.special:
            on_some_days = f"{self.special}, on a {listed(names, word='or')}"
            return self.special if self.weekdays == EVERY_WEEKDAY else on_some_days
        if len(names) > 2 and self.weekdays in EVERY_WEEKDAY:
            return f"{names[0]} to {names[-1]}"
        return listed(names)

    @property
    def short_title(self) -> str:
        """Name the days for a button or a table, as in "Mon, Tue, Thu, Fri" or "Mon–Thu"."""
        names = [WEEKDAY_NAMES[letter][:3] for letter in self.weekdays]
        is_run = len(names) > 2 and self.weekdays in EVERY_WEEKDAY
        weekdays = f"{names[0]}–{names[-1]}" if is_run else ", ".join(names)
        if self.special and self.weekdays == EVERY_WEEKDAY:
            return self.special
        return f"{self.special} ({weekdays})" if self.special else weekdays


EVERY_DAY = Day()


def joined_days(days: Iterable[Day]) -> list[Day]:
    """Join kinds of day into one for the weekdays, and one for each special day, in that order."""
    weekdays: dict[str, str] = {}
    for day in sorted(days, key=lambda day: day.order):
        weekdays[day.special] = weekdays.get(day.special, "") + day.weekdays
    return [Day(in_week_order(letters), special) for special, letters in weekdays.items()]


def special_names(days: Iterable[Day]) -> list[str]:
    """Name each special day among these once, in their order."""
    return list(dict.fromkeys(day.special for day in days if day.special))
