"""A district's students one by one, and the stops that were placed for them.

Ids, names, addresses and homes are private. No message or warning may quote them.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from solver.model.keys import Key
from solver.model.places import Closure, Period, Point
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
EVERY_WEEKDAY = "MTWRF"


@dataclass(frozen=True, slots=True, repr=False)
class Place:
    """Where a student is picked up or dropped off, such as a home or a daycare."""

    address: str = ""
    town: str = ""
    """The city, state and postcode, where the roster has them apart from the address."""
    point: Point | None = None
    quality: Quality = "given"
    """How the point was found, or why it was not."""
    guesses: tuple[Point, ...] = ()
    """Where a place that is unsure might be."""

    @property
    def whole_address(self) -> str:
        return ", ".join(filter(None, [self.address, self.town]))

    def at(self, point: Point | None, quality: Quality) -> "Place":
        """The same address, located at this point."""
        return replace(self, point=point, quality=quality, guesses=())


@dataclass(frozen=True, slots=True, repr=False)
class RideNeed:
    """A student's need to get to school from a place ("am"), or from school to it ("pm")."""

    period: Period
    place: Place
    days: str = EVERY_WEEKDAY


def needs_at(place: Place, *, am: bool = True, pm: bool = True) -> tuple[RideNeed, ...]:
    """The needs of a student who rides from and to one place."""
    wanted: dict[Period, bool] = {"am": am, "pm": pm}
    return tuple(RideNeed(period, place) for period in wanted if wanted[period])


@dataclass(frozen=True, slots=True, repr=False)
class Student:
    """One child, however many places they ride from and to."""

    key: Key
    id: str
    """The roster's own id for the student, or empty."""
    row: int
    school: str
    needs: tuple[RideNeed, ...]
    name: str = ""
    family: str = ""
    """The family name, which tells apart those who live at one address."""
    wheelchair: bool = False
    door_to_door: bool = False
    curb_side: bool = False
    max_walk_miles: float | None = None
    max_ride_minutes: float | None = None

    @property
    def label(self) -> str:
        return self.id or str(self.row)

    @property
    def title(self) -> str:
        """What a screen or a notice calls the student."""
        return self.name or f"Student {self.label}"

    @property
    def places(self) -> tuple[Place, ...]:
        """Each different place in the student's needs. The first is taken for the home."""
        if len(self.needs) == 2 and self.needs[0].place == self.needs[1].place:
            return (self.needs[0].place,)
        return tuple(dict.fromkeys(need.place for need in self.needs))

    @property
    def addresses(self) -> tuple[str, ...]:
        return tuple(place.whole_address for place in self.places)

    @property
    def points(self) -> tuple[Point | None, ...]:
        return tuple(place.point for place in self.places)

    @property
    def is_located(self) -> bool:
        return all(need.place.point for need in self.needs)

    @property
    def is_met_at_home(self) -> bool:
        """A student who may not cross a street could not walk to a corner either."""
        return self.door_to_door or self.wheelchair or self.curb_side

    @property
    def rides_apart(self) -> bool:
        """Whether others at their stop would be bound to the lift bus, or to their short ride."""
        return self.wheelchair or bool(self.max_ride_minutes)

    def with_places(self, change: Callable[[Place], Place]) -> "Student":
        """The student with this change made to each of their places."""
        places = {place: change(place) for place in self.places}
        if all(old == new for old, new in places.items()):
            return self
        return replace(self, needs=tuple(replace(n, place=places[n.place]) for n in self.needs))


class Rider(NamedTuple):
    """A student at one of their places. The needs that share a place share a stop."""

    student: Student
    place: Place
    am: bool
    pm: bool

    def rides_in(self, period: str) -> bool:
        return self.am if period == "am" else self.pm


def riders_of(student: Student) -> list[Rider]:
    places, riders = student.places, []
    for place in places:
        periods = [n.period for n in student.needs if len(places) == 1 or n.place == place]
        riders.append(Rider(student, place, "am" in periods, "pm" in periods))
    return riders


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

    premises: str | None
    """A hash of all that the stops were placed for. It is empty once the data has outrun them.

    A migration leaves None, which stands for the data and rules that are stored with it.
    """
    assignments: tuple[Assignment, ...] = field(repr=False)
    """One for each of the roster's `riders`, in their order."""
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
    left_out: tuple[Key, ...] = ()
    """The students whom the planner has chosen to plan without, while they are not located."""
    changes: tuple[RosterChange, ...] = field(default=(), repr=False)
    """Since the roster that this one replaced."""
    placement: Placement | None = None

    @cached_property
    def by_key(self) -> dict[Key, Student]:
        return {student.key: student for student in self.students}

    @cached_property
    def riders(self) -> tuple[Rider, ...]:
        return tuple(rider for student in self.students for rider in riders_of(student))

    @cached_property
    def unlocated(self) -> tuple[Student, ...]:
        return tuple(student for student in self.students if not student.is_located)

    @cached_property
    def with_corrected_addresses(self) -> tuple[Student, ...]:
        """The students whose address was found only after its street name was corrected."""
        return tuple(
            student
            for student in self.students
            if any(need.place.quality == "respelt" for need in student.needs)
        )

    @property
    def awaiting_location(self) -> list[Student]:
        """The students who are not located, and whom nobody has chosen to plan without."""
        left_out = set(self.left_out)
        return [student for student in self.unlocated if student.key not in left_out]

    @cached_property
    def digest(self) -> str:
        """A hash of every roster field that affects where stops are placed."""
        facts = [
            (
                *(student.id, student.school, place.address, place.point, am, pm),
                *(student.wheelchair, student.door_to_door, student.curb_side),
                *(student.max_walk_miles, student.max_ride_minutes),
            )
            for student, place, am, pm in self.riders
        ]
        options = self.places_stops, self.approved, self.hazards, self.curb_side_stops
        return hashlib.sha256(repr((facts, options)).encode()).hexdigest()

    def assigned(self) -> Iterator[tuple[Rider, Assignment]]:
        """Each rider with their stop. It is empty until the stops are placed."""
        if self.placement is None:
            return iter(())
        return zip(self.riders, self.placement.assignments, strict=True)

    def with_students(self, *changed: Student) -> "Roster":
        """The roster with these students in place of those that have their keys."""
        by_key = {student.key: student for student in changed}
        return replace(self, students=tuple(by_key.get(s.key, s) for s in self.students))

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
