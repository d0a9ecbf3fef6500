"""A school and its bells. Times are seconds after midnight."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from solver.model.days import Day
from solver.model.fleet import RATED_RIDERS_PER_SEAT, Load
from solver.model.keys import Key
from solver.model.places import Period

Window = tuple[float, float]
"""The earliest and latest times at which a bus may arrive at a school, or start loading there."""


class Times(NamedTuple):
    """A school's bells on one day, and any ranges of time for its buses. With none, it is shut."""

    start_time: float | None = None
    end_time: float | None = None
    am_window: Window | None = None
    pm_window: Window | None = None

    def shifted(self, am_seconds: float, pm_seconds: float) -> "Times":
        return Times(
            None if self.start_time is None else self.start_time + am_seconds,
            None if self.end_time is None else self.end_time + pm_seconds,
            _shifted_window(self.am_window, am_seconds),
            _shifted_window(self.pm_window, pm_seconds),
        )


class DayBells(NamedTuple):
    """A school's times on some weekdays, or on a special day."""

    day: Day
    times: Times


@dataclass(frozen=True, slots=True)
class School:
    """A school. Any windows and limits that it has override those in the rules."""

    id: str
    name: str
    x: float
    y: float
    start_time: float | None = None
    end_time: float | None = None
    am_window: Window | None = None
    pm_window: Window | None = None
    max_ride_minutes: float | None = None
    earlier_minutes: float | None = None
    """How much earlier the search may move its bells, when it is allowed to move any."""
    later_minutes: float | None = None
    """How much later the search may move them. Zero for both keeps the bells where they are."""
    riders_per_seat: float = RATED_RIDERS_PER_SEAT
    """How many of its students share a bench. At 2, a bus rated for 72 takes 48."""
    group: str = ""
    """Schools with the same group name may share trips. `groups.py` works out the groups."""
    walk_zone_miles: float | None = None
    """How far its students may be asked to walk to school."""
    max_walk_miles: float | None = None
    """How far its students may be asked to walk to a stop."""
    loading_minutes: float | None = None
    """How long after its dismissal bell the buses may leave."""
    week: tuple[DayBells, ...] = ()
    """Its times on each kind of day, if they differ. The fields above then show one of these.

    It is shut on a weekday that has no entry. On a special day with none, it keeps its usual times.
    """
    main_school: str = ""
    """If this is a session or a shuttle of another school, that school's id."""
    shuttle_to: str = ""
    """If this is a shuttle, the id of the school that it goes to.

    Its `end_time` is when students are let out, and they are due `max_ride_minutes` after that.
    """
    key: Key = field(default="", compare=False)

    @property
    def times(self) -> Times:
        return Times(self.start_time, self.end_time, self.am_window, self.pm_window)

    @property
    def real_id(self) -> str:
        """Return the school's id or, for a session or a shuttle, that of its school."""
        return self.main_school or self.id

    @property
    def due_time(self) -> float | None:
        """Return when a shuttle's students must be at the other school, on the day it shows."""
        if not self.shuttle_to or self.end_time is None or self.max_ride_minutes is None:
            return None
        return self.end_time + 60 * self.max_ride_minutes

    @property
    def is_closed(self) -> bool:
        """Return whether the school has no classes on the day that it shows."""
        return bool(self.week) and self.times == Times()

    def on(self, day: Day) -> "School":
        """Return the school with the times that it has on most of these days."""
        if not self.week:
            return self
        times = Times()
        for special in dict.fromkeys(["", day.special]):
            rows = [row for row in self.week if row.day.overlaps(Day(day.weekdays, special))]
            if rows and (not special or times != Times()):
                times = max(rows, key=lambda row: len({*row.day.weekdays} & {*day.weekdays})).times
        return self if times == self.times else replace(self, **times._asdict())

    def load(self, students: int, wheelchairs: int) -> Load:
        """Return the seats and wheelchair positions that this many of the school's students take.

        `students` includes those in wheelchairs. A bus's capacity assumes three students to a
        bench, so where a school seats only two to a bench, each takes one and a half seats.
        """
        seated = students - wheelchairs
        return Load(seated * RATED_RIDERS_PER_SEAT / self.riders_per_seat, wheelchairs)

    def shifted(self, am_seconds: float, pm_seconds: float) -> "School":
        """Return a copy whose morning and afternoon times are later by these many seconds.

        Both the bells and any time ranges for buses move, on every day of the week.
        """
        week = tuple(
            DayBells(day, times.shifted(am_seconds, pm_seconds)) for day, times in self.week
        )
        return replace(self, week=week, **self.times.shifted(am_seconds, pm_seconds)._asdict())

    def shown_bell(self, period: Period) -> float | None:
        """Return the bell time to show for the morning or the afternoon.

        A school may give only a time range for buses. Then it is the end of that range in the
        morning, and its start in the afternoon.
        """
        bell, window = self.bell(period), self.own_window(period)
        if bell is not None or not window:
            return bell
        opens, closes = window
        return closes if period == "am" else opens

    def bell(self, period: Period) -> float | None:
        """Return the school's start time for the morning, or its end time for the afternoon."""
        return self.start_time if period == "am" else self.end_time

    def own_window(self, period: Period) -> Window | None:
        """Return the school's own earliest and latest times for buses in this period, or None."""
        return self.am_window if period == "am" else self.pm_window

    def has_times(self, period: Period) -> bool:
        """Return whether the school has a bell time, or a time range for buses, in this period."""
        return self.bell(period) is not None or self.own_window(period) is not None


def _shifted_window(window: Window | None, seconds: float) -> Window | None:
    """Return an (earliest, latest) pair of times moved later by `seconds`, or None for None."""
    return (window[0] + seconds, window[1] + seconds) if window else None
