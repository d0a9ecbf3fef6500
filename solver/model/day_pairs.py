"""Match a day to a district's kinds of day, and pair the days of two versions of a week."""

from collections import defaultdict
from typing import NamedTuple

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day, special_names
from solver.model.district import District


class DayPair(NamedTuple):
    """Some days that are alike in each of two versions, and the kind that they are of in each."""

    day: Day
    before: Day
    after: Day


def special_day_names(district: District) -> list[str]:
    """List the special days that any school has bells for."""
    return special_names(bells.day for school in district.schools for bells in school.week)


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
