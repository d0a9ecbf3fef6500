"""What stands in the way of issuing a plan, and what must be printed again when it is issued."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from solver.model.keys import Key
from solver.model.student import Place
from solver.model.wording import listed

ObjectionKind = Literal["left out", "broken rule", "safety item", "lost change"]


@dataclass(frozen=True, slots=True)
class Objection:
    """One reason not to issue a plan. The planner must fix it, or accept it by its key."""

    key: Key
    """It changes if the problem gets worse, so that nothing is accepted unseen."""
    kind: ObjectionKind
    text: str
    """A sentence for the planner's screen. It may name students, so it must reach no log."""
    subject: str = ""
    """What it is about. With `amount`, it tells whether an earlier acceptance still holds."""
    amount: float = 0.0

    def is_covered_by(self, accepted: "Objection") -> bool:
        """Tell whether this is the problem that was accepted, and is no worse."""
        return self.subject == accepted.subject and self.amount <= accepted.amount


@dataclass(frozen=True, slots=True)
class Reprints:
    """Whose papers differ between two plans."""

    drivers: tuple[str, ...] = ()
    """The numbers of the buses whose sheets have changed."""
    schools: tuple[str, ...] = ()
    """The ids of the schools whose sheets or dismissal lists have changed."""
    students: tuple[Key, ...] = ()
    """The students whose families need a new notice."""
    homes: tuple[tuple[Key, Place], ...] = ()
    """Their households, as in `ReportData.homes`. Each gets one notice."""
    idle_buses: tuple[str, ...] = ()
    """The buses that no longer run, whose sheets are to be taken back."""

    @property
    def families(self) -> int:
        return len(self.homes)

    def __bool__(self) -> bool:
        return bool(self.drivers or self.schools or self.students or self.idle_buses)


class ToldRide(NamedTuple):
    """One student's ride on one day of the week."""

    student: Key
    special_day: str
    weekday: str
    period: str
    stop: str


ToldTimes = Mapping[ToldRide, Sequence[float]]
"""The times that a family may hold. There are several if a notice may or may not have gone out."""


def date_text(day: date) -> str:
    """Write a date for the planner, as in "Mon, Aug 24, 2026"."""
    return f"{day:%a, %b} {day.day}, {day.year}"


def dates_text(days: Sequence[date]) -> str:
    """Write one date in full, or several in short, as in "Aug 24, Aug 25 and Sep 1"."""
    if len(days) == 1:
        return date_text(days[0])
    return listed([f"{day:%b} {day.day}" for day in days], 5)
