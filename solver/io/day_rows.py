"""Merge each day's rows of a table into the week's, with one row for all the days that share it."""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from solver.evaluation.clock_order import in_order_of_times
from solver.model.days import Day, joined_days, special_names
from solver.model.district import Period
from solver.model.errors import InputError
from solver.model.plan import Bus, Trip
from solver.model.scenario import Scenario
from solver.model.sessions import session_name
from solver.model.wording import listed

SPECIAL_PREFIX = "special_"
"""It begins the name of each file that has special days in place of weekdays."""

Row = TypeVar("Row", bound=Hashable)


@dataclass(frozen=True)
class PlanDays:
    """The days that go in one table: the weekdays, or else the special days."""

    days: tuple[Scenario, ...]
    """Each kind of day as a scenario of its own."""

    @classmethod
    def weekdays_of(cls, scenario: Scenario) -> "PlanDays":
        """Return the weekdays. A scenario that has only a special day gives that."""
        days = scenario.each_day()
        return cls(tuple([day for day in days if not day.district.day.special] or days))

    @classmethod
    def special_days_of(cls, scenario: Scenario) -> "PlanDays":
        return cls(tuple(scenario.only(day) for day in scenario.district.days if day.special))

    @classmethod
    def named(cls, scenario: Scenario, special_day: str | None) -> "PlanDays":
        """Return the special day with this name, or else the weekdays. Raise `InputError`."""
        if not special_day:
            return cls.weekdays_of(scenario)
        kinds = [day for day in scenario.district.days if day.special]
        if chosen := [day for day in kinds if day.special.casefold() == special_day.casefold()]:
            return cls(tuple(map(scenario.only, chosen)))
        names = listed([f'"{name}"' for name in special_names(kinds)])
        raise InputError(f'This plan has no special day "{special_day}". It has {names or "none"}.')

    @cached_property
    def has_sessions(self) -> bool:
        return any(school.main_school for school in self.days[0].district.schools)

    @cached_property
    def is_special(self) -> bool:
        return bool(self.days[0].district.day.special)

    @property
    def last_headings(self) -> tuple[str, ...]:
        """Return the headings that end a table with a `school` column."""
        return ("session", *self.day_headings) if self.has_sessions else self.day_headings

    @property
    def day_headings(self) -> tuple[str, ...]:
        return ("special_day", "days") if self.is_special else ("days",)

    def school_id(self, school_id: str) -> str:
        """Return the `school` cell: for a session or a shuttle, the id of its real school."""
        return self.days[0].district.school(school_id).real_id

    def session_cells(self, school_id: str) -> tuple[str, ...]:
        """Return the `session` cell, or no cell if the district has no session or shuttle."""
        if not self.has_sessions:
            return ()
        school = self.days[0].district.school(school_id)
        return (session_name(school) if school.main_school else "",)

    def day_cells(self, day: Day) -> tuple[str, ...]:
        return (day.special, day.weekdays) if self.is_special else (day.weekdays,)

    def named_cells(self, school_id: str | None, day: Day) -> dict[str, str]:
        """Return the cells about days by heading, with the `school` and `session` if given one."""
        cells = {}
        if school_id is not None:
            cells["school"] = self.school_id(school_id)
            cells |= zip(["session"], self.session_cells(school_id), strict=False)
        return cells | dict(zip(self.day_headings, self.day_cells(day), strict=True))

    def rows(self, rows_of: Callable[[Scenario], Iterable[Row]]) -> Iterator[tuple[Row, Day]]:
        """Yield the rows that `rows_of` gives for each day, each with all the days that have it."""
        for days in self._by_special_day():
            yield from merged_rows([(day.district.day, list(rows_of(day))) for day in days])

    def trip_rows(
        self, rows_of: Callable[[Scenario, Bus, Trip], Iterable[Row]]
    ) -> Iterator[tuple[Row, Day]]:
        """Yield the rows that `rows_of` gives for each trip, each with all the days that have it.

        On any one day, each vehicle's rows are in the order that it drives them.
        """
        for days in self._by_special_day():
            yield from _trip_rows(days, rows_of)

    def _by_special_day(self) -> Iterable[list[Scenario]]:
        groups: dict[str, list[Scenario]] = {}
        for day in self.days:
            groups.setdefault(day.district.day.special, []).append(day)
        return groups.values()


def merged_rows(
    rows_by_day: Sequence[tuple[Day, Sequence[Row]]], rank: Callable[[Row], str] = lambda _: ""
) -> Iterator[tuple[Row, Day]]:
    """Yield each row with the days that have it, keeping every day's rows in their order.

    Where the order is free, the row with the lowest `rank` is first, and then the first day's. A
    row is repeated only if two days have it in orders that contradict each other.
    """
    if len(rows_by_day) == 1:
        [(day, rows)] = rows_by_day
        yield from ((row, day) for row in rows)
        return
    queues = {day: deque(rows) for day, rows in rows_by_day if rows}
    waiting = {day: Counter(rows) for day, rows in queues.items()}

    def is_wanted_later(row: Row) -> bool:
        return any(waiting[day][row] and queue[0] != row for day, queue in queues.items())

    while queues:
        heads = (queue[0] for queue in queues.values())
        row = min(heads, key=lambda head: (is_wanted_later(head), rank(head)))
        days = [day for day, queue in queues.items() if queue[0] == row]
        for day in days:
            waiting[day][queues[day].popleft()] -= 1
            if not queues[day]:
                del queues[day]
        yield row, joined_days(days)[0]


def _trip_rows(
    days: list[Scenario], rows_of: Callable[[Scenario, Bus, Trip], Iterable[Row]]
) -> Iterator[tuple[Row, Day]]:
    """Yield all the vehicles' mornings, and then their afternoons.

    A midday trip home goes with the morning, if a trip to school comes after it.
    """
    vehicles_by_day = [day.plan.vehicles() for day in days]
    halves = dict.fromkeys((bus.period, bus.id) for day in days for bus in day.plan.buses)
    rows_by_half: dict[tuple[Period, str], list[tuple[Row, Day]]] = {}
    for number in dict.fromkeys(number for _, number in halves):
        rows_by_day = []
        for day, vehicles in zip(days, vehicles_by_day, strict=True):
            trips = in_order_of_times(vehicles.get(number, []))
            rows = [(bus.period, row) for bus, trip in trips for row in rows_of(day, bus, trip)]
            rows_by_day.append((day.district.day, rows))
        merged = list(merged_rows(rows_by_day, rank=lambda entry: entry[0]))
        morning_ends = (end for end, ((period, _), _) in enumerate(merged, 1) if period == "am")
        morning_end = max(morning_ends, default=0)
        dated_rows = [(row, on) for (_, row), on in merged]
        rows_by_half["am", number] = dated_rows[:morning_end]
        rows_by_half["pm", number] = dated_rows[morning_end:]
    for half in sorted(halves, key=lambda half: half[0]):
        yield from rows_by_half[half]
