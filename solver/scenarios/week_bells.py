"""Change a school's bells on some of its days, and keep its special days in step."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.model.day_pairs import special_day_names
from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.school import DayBells, School, Times
from solver.model.session_bells import schools_on

Bells = dict[Day, Times]
"""A school's times on each single weekday, both as it usually is and on each special day."""
SHUT = Times()


class NewBell(NamedTuple):
    """A bell to set on some days. None for its `seconds` takes it away."""

    day: Day
    period: Period
    seconds: float | None


def bells_of(school: School, district: District) -> Bells:
    """Return the times that a school or a session really has on each of the district's days."""
    ids = school.id, school.main_school, school.shuttle_to
    related = [school, *(district.school(other) for other in ids[1:] if other)]
    specials = "", *special_day_names(district)
    days = (Day(letter, special) for special in specials for letter in EVERY_WEEKDAY)
    return {day: schools_on(related, day)[0].times for day in days}


def have_same_bells(school: School, other: School, *, with_special_days: bool = True) -> bool:
    """Tell whether two versions of a school ring the same bells on every day."""
    rows = (*school.week, *other.week) if with_special_days else ()
    specials = {"", *(row.day.special for row in rows)}
    days = (Day(letter, special) for special in specials for letter in EVERY_WEEKDAY)
    return all(
        school.on(day).shown_bell(period) == other.on(day).shown_bell(period)
        for day in days
        for period in PERIOD_NAMES
    )


def shown_bell(times: Times, period: Period) -> float | None:
    """Return the bell to show for one direction, as `School.shown_bell` does."""
    return School("", "", 0, 0, *times).shown_bell(period)


def grouped_bells(bells: Bells) -> list[DayBells]:
    """Group the days that have the same times. Weekdays on which the school is shut get no row."""
    weekdays = defaultdict[tuple[str, Times], str](str)
    for day, times in bells.items():
        if bells[Day(day.weekdays)] != SHUT:
            weekdays[day.special, times] += day.weekdays
    return [DayBells(Day(days, special), times) for (special, times), days in weekdays.items()]


def with_bells(school: School, bells: Bells) -> School:
    """Return the school with these times, or raise `InputError` if a day's make no sense."""
    rows = grouped_bells(bells)
    if not rows:
        raise InputError(f"{school.name} must have classes on at least one day.")
    periods = {p for _, times in rows for p in PERIOD_NAMES if shown_bell(times, p) is not None}
    for day, times in rows:
        when = "" if len(rows) == 1 else f" ({day.short_title})"
        start, end = times.start_time, times.end_time
        if start and end and end <= start:
            raise InputError(
                f"The afternoon bell at {school.name} must be later than its morning bell{when}."
            )
        if times != SHUT and any(shown_bell(times, period) is None for period in periods):
            raise InputError(
                f"Enter both bells for {school.name}{when}, or neither if it has no classes then."
            )
    if len(rows) == 1 and rows[0].day == EVERY_DAY and not school.main_school:
        return replace(school, week=(), **rows[0].times._asdict())
    return replace(school, week=tuple(rows)).on(EVERY_DAY)


def with_new_bells(school: School, district: District, new_bells: Iterable[NewBell]) -> School:
    """Set some of a school's bells. A special day's other bells keep their gap from the usual."""
    old = bells_of(school, district)
    bells = dict(old)
    for new in sorted(new_bells, key=lambda new: bool(new.day.special)):
        for letter in new.day.weekdays:
            day = Day(letter, new.day.special)
            if day not in bells:
                raise InputError(f'There is no longer a special day called "{day.special}".')
            bells[day] = _with_bell(bells[day], new.period, new.seconds)
            for other in old:
                if other.special and other.weekdays == letter and not day.special:
                    seconds = _following_bell(old, other, new.period, new.seconds)
                    bells[other] = _with_bell(bells[other], new.period, seconds)
    return with_bells(school, bells)


def _following_bell(old: Bells, day: Day, period: Period, usual: float | None) -> float | None:
    """Return a special day's bell once its weekday's has been set to `usual`.

    A weekday that had no such bell takes the gap from one that did.
    """
    for letter in day.weekdays + EVERY_WEEKDAY:
        old_usual = shown_bell(old[Day(letter)], period)
        if old_usual is not None and usual is not None:
            old_special = shown_bell(old[Day(letter, day.special)], period)
            return None if old_special is None else usual + old_special - old_usual
    return usual


def _with_bell(times: Times, period: Period, seconds: float | None) -> Times:
    """Set one bell. If the school has its own time window for buses, that moves with the bell."""
    old_bell = shown_bell(times, period)
    if old_bell is not None and seconds is not None:
        shift = seconds - old_bell
        return times.shifted(shift, 0) if period == "am" else times.shifted(0, shift)
    if period == "am":
        return times._replace(start_time=seconds, am_window=None)
    return times._replace(end_time=seconds, pm_window=None)
