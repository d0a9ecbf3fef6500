"""A bus stop, and how many students use it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from solver.model.keys import Key
from solver.model.places import Period
from solver.model.student import Rider


class StopRiders(NamedTuple):
    """How many students use a stop on some weekdays."""

    weekdays: str
    am: int
    pm: int
    wheelchairs: int = 0


@dataclass(frozen=True, slots=True)
class Stop:
    """A place where some students of one school board. The school and id together identify it."""

    id: str
    name: str
    x: float
    y: float
    school: str
    students: int
    curb_side: bool = False
    """Whether the bus's door must be on the stop's side, however quiet the street is."""
    am_students: int | None = None
    pm_students: int | None = None
    """The riders in each period, set only if the two differ. `students` is then the larger."""
    wheelchairs: int = 0
    """How many of its students ride in a wheelchair."""
    max_ride_minutes: float | None = None
    """A ride limit for this stop's students, which overrides their school's."""
    is_home: bool = False
    """Whether it was placed at a student's home, which makes its name private."""
    is_set_by_hand: bool = False
    """Whether the planner moved or renamed this stop of a roster. A solve keeps such a stop."""
    street: str = ""
    """For a home stop, the street of its address, which is where the bus must pull up."""
    aide: bool = False
    """Whether any of its students may ride only on a bus with an aide."""
    must_be_met: bool = False
    """Whether a child must be met here, in a district with no roster to say which child."""
    is_numbered: bool = field(default=False, compare=False)
    """Whether its file gave it no id, so that its id is only a number assigned on reading."""
    week: tuple[StopRiders, ...] = ()
    """Without a roster, its riders by weekday, if they differ. The counts above show one day."""
    key: Key = field(default="", compare=False)

    def with_counts(self, am: int, pm: int, wheelchairs: int) -> "Stop":
        """Return the stop with these numbers of riders."""
        if (am, pm, wheelchairs) == (self.riders("am"), self.riders("pm"), self.wheelchairs):
            return self
        return replace(
            self,
            students=max(am, pm),
            am_students=None if am == pm else am,
            pm_students=None if am == pm else pm,
            wheelchairs=wheelchairs,
        )

    def with_riders(self, riders: Sequence[Rider]) -> "Stop":
        """Return the stop with its numbers of students and wheelchairs counted from its riders."""
        am_wheelchairs = sum(rider.student.wheelchair and rider.am for rider in riders)
        pm_wheelchairs = sum(rider.student.wheelchair and rider.pm for rider in riders)
        return self.with_counts(
            sum(rider.am for rider in riders),
            sum(rider.pm for rider in riders),
            max(am_wheelchairs, pm_wheelchairs),
        )

    def riders(self, period: Period) -> int:
        """Return how many students use the stop in this period."""
        period_students = self.am_students if period == "am" else self.pm_students
        return self.students if period_students is None else period_students

    def wheelchairs_in(self, period: Period) -> int:
        """Return how many students in wheelchairs use the stop in this period."""
        return min(self.wheelchairs, self.riders(period))

    @property
    def id_and_public_name(self) -> str:
        """Identify the stop in a message, as in '"12" (Oak St & Main St)'.

        The name is left out if it only repeats the id, or if it may be a student's address.
        """
        if self.is_home or self.name in (self.id, f"Stop {self.id}"):
            return f'"{self.id}"'
        return f'"{self.id}" ({self.name})'
