"""A district's students one by one, and the stops that were placed for them.

Ids, names, addresses and homes are private. No message or warning may quote them.
"""

import hashlib
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from solver.model.places import Closure, Point
from solver.model.wording import counted

Quality = Literal[
    "given", "exact", "respelt", "interpolated", "by hand", "street only", "several", "none"
]
Status = Literal["rides", "walks", "not located"]
ChangeKind = Literal["new", "moved", "changed school", "left", "new stop", "new bus", "new time"]

WHY_UNSURE: dict[Quality, str] = {
    "street only": "only its street was found",
    "several": "it could be at more than one place",
    "none": "it was not found",
}
WALK_FACTOR = 1.3
"""Without streets, a walk is this much longer than the straight line."""


@dataclass(frozen=True, slots=True, repr=False)
class Student:
    """One who has two homes, for the morning and the afternoon, is two of these with one id."""

    id: str
    """The roster's own, or empty."""
    row: int
    school: str
    name: str = ""
    family: str = ""
    """The family name, which tells apart those who live at one address."""
    address: str = ""
    town: str = ""
    """The city, state and postcode, where the roster has them apart from the address."""
    home: Point | None = None
    quality: Quality = "given"
    """How the home was found, or why it was not."""
    guesses: tuple[Point, ...] = ()
    """Where a home that is unsure might be."""
    am: bool = True
    pm: bool = True
    wheelchair: bool = False
    door_to_door: bool = False
    curb_side: bool = False
    max_walk_miles: float | None = None
    max_ride_minutes: float | None = None

    @property
    def label(self) -> str:
        return self.id or str(self.row)

    @property
    def whole_address(self) -> str:
        return ", ".join(filter(None, [self.address, self.town]))

    @property
    def is_met_at_home(self) -> bool:
        """A student who may not cross a street could not walk to a corner either."""
        return self.door_to_door or self.wheelchair or self.curb_side

    def rides_in(self, period: str) -> bool:
        return self.am if period == "am" else self.pm


class ApprovedStop(NamedTuple):
    id: str
    name: str
    point: Point


class Assignment(NamedTuple):
    status: Status
    stop: str = ""
    walk_miles: float = 0.0
    """To the stop, or for a walker to the school."""


class RosterChange(NamedTuple):
    kind: ChangeKind
    student: str
    name: str
    school: str


@dataclass(frozen=True)
class Placement:
    """What came of placing the stops."""

    premises: str
    """A digest of all that it depends on."""
    assignments: tuple[Assignment, ...] = field(repr=False)
    """One for each student, in the roster's order."""
    zones: tuple[tuple[str, tuple[tuple[Point, ...], ...]], ...] = field(default=(), repr=False)
    """Each school that has a walk zone, with that zone's outlines."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Roster:
    students: tuple[Student, ...] = field(repr=False)
    places_stops: bool = True
    """Otherwise every home is a stop, and nobody walks."""
    approved: tuple[ApprovedStop, ...] = ()
    hazards: tuple[Closure, ...] = ()
    curb_side_stops: tuple[tuple[str, str], ...] = ()
    """The placed stops, by school and id, where the planner has forbidden crossing."""
    may_leave_out: bool = False
    """Whether the planner has chosen to plan without those who are not located."""
    changes: tuple[RosterChange, ...] = field(default=(), repr=False)
    """Since the roster that this one replaced."""
    placement: Placement | None = None

    @cached_property
    def unlocated(self) -> tuple[Student, ...]:
        return tuple(own for own in self.students if own.home is None)

    @cached_property
    def digest(self) -> str:
        """Of all in it that decides the stops."""
        facts = [
            *((own.id, own.school, own.address, own.home, own.am, own.pm) for own in self.students),
            *((own.wheelchair, own.door_to_door, own.curb_side) for own in self.students),
            *((own.max_walk_miles, own.max_ride_minutes) for own in self.students),
            *(self.places_stops, self.approved, self.hazards, self.curb_side_stops),
        ]
        return hashlib.sha256(repr(facts).encode()).hexdigest()

    def assigned(self) -> list[tuple[Student, Assignment]]:
        """Empty until the stops are placed."""
        assignments = self.placement.assignments if self.placement else ()
        return list(zip(self.students, assignments, strict=False))

    def with_home(self, student: Student, home: Point) -> "Roster":
        """With a student placed by hand, and with them everyone of the same address."""
        students = (
            replace(own, home=home, quality="by hand", guesses=())
            if own == student or (own.address and own.whole_address == student.whole_address)
            else own
            for own in self.students
        )
        return replace(self, students=tuple(students))

    @property
    def changes_sentence(self) -> str:
        counts = Counter(own.kind for own in self.changes)
        told = [
            f"{counted(counts['new'], 'student is', 'students are')} new",
            f"{counts['moved']:,} moved",
            *[f"{counts['changed school']:,} changed school"] * bool(counts["changed school"]),
        ]
        others = counts["new stop"] + counts["new bus"] + counts["new time"]
        more = f" {counted(others, 'other has', 'others have')} a new stop, bus or time."
        since = f"Since the last roster {', '.join(told)} and {counts['left']:,} left."
        return (since + more * bool(others)) * bool(counts)
