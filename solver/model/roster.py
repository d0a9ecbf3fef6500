"""A roster: all of a district's students, and the stops that were placed for them.

Students' ids, names, addresses and homes are private. No message or warning may quote them.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Literal, NamedTuple

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day
from solver.model.keys import Key
from solver.model.places import Closure, Point
from solver.model.remembering import ForEach
from solver.model.student import Rider, Student, riders_of
from solver.model.wording import counted, listed

Status = Literal["rides", "walks", "not located"]
ChangeKind = Literal["new", "moved", "changed school", "left", "new stop", "new bus", "new time"]
MoveReason = Literal["too far", "unsafe walk", "unsafe stop", "not found"]
WALK_FACTOR = 1.3
"""Without a street map, a walk is taken to be this many times the straight-line distance."""


def _placing_text(rider: Rider, has_own_stops: bool) -> str:
    """Write every field of a rider that affects where stops are placed, for a roster's digest."""
    student, place, _, _, school, needs = rider
    fields = (
        student.id,
        school,
        place.address,
        place.point,
        any(need.period == "am" for need in needs),
        any(need.period == "pm" for need in needs),
        student.wheelchair,
        student.door_to_door,
        student.curb_side,
        student.max_walk_miles,
        student.max_ride_minutes,
        student.grade,
        student.is_young,
        student.aide,
        place.is_home,
        *((need.period, need.days) for need in needs if need.days != EVERY_WEEKDAY),
        *(
            (stop.period, stop.days, stop.id, stop.name, stop.point)
            for stop in student.listed_stops
            if has_own_stops
        ),
    )
    return repr(fields)


_riders_of_each = ForEach[Student, list[Rider]](riders_of)
_placing_text_of_each = ForEach[Rider, str](_placing_text)


class ApprovedStop(NamedTuple):
    """A location that the district has approved for a stop."""

    id: str
    name: str
    point: Point


class Assignment(NamedTuple):
    """Whether a rider takes the bus, walks to school or is not located, and from which stop."""

    status: Status
    stop: str = ""
    walk_miles: float = 0.0
    """The walk to the stop or, for a student who walks to school, to the school."""


class RosterChange(NamedTuple):
    """One way in which a student's entry, stop or ride differs from the previous roster's."""

    kind: ChangeKind
    student: str
    """The student's `label`."""
    name: str
    school: str


class StopMove(NamedTuple):
    """A student who could not keep the district's own stop for one of their addresses."""

    student: Key
    home: Point
    old_stop: Point | None
    """None if it could not be found."""
    reason: MoveReason


@dataclass(frozen=True)
class Placement:
    """The result of placing stops for a roster."""

    premises: str | None
    """A hash of the data and rules that the stops were placed for. Empty means out of date.

    A migration leaves None, which stands for the data and rules that are stored with it.
    """
    assignments: tuple[Assignment, ...] = field(repr=False)
    """One for each of the roster's `riders`, in the same order."""
    zones: tuple[tuple[str, tuple[tuple[Point, ...], ...]], ...] = field(default=(), repr=False)
    """The id of each school that has a walk zone, with that zone's outlines."""
    warnings: tuple[str, ...] = ()
    moves: tuple[StopMove, ...] = field(default=(), repr=False)
    """Who has lost one of the district's own stops. Some may since have left, or have it back."""


@dataclass(frozen=True)
class Roster:
    """A district's students, with the planner's choices on how their stops are placed."""

    students: tuple[Student, ...] = field(repr=False)
    places_stops: bool = True
    """Whether Bellroute chooses the stops. Otherwise every home is a stop, and nobody walks."""
    approved: tuple[ApprovedStop, ...] = ()
    hazards: tuple[Closure, ...] = ()
    """The streets and areas that are unsafe for walkers."""
    curb_side_stops: tuple[tuple[str, str], ...] = ()
    """The placed stops, as (school id, stop id), where the planner has forbidden crossing."""
    left_out: tuple[Key, ...] = ()
    """The students whom the planner has chosen to plan without, while they are not located."""
    changes: tuple[RosterChange, ...] = field(default=(), repr=False)
    """What has changed since the roster that this one replaced."""
    placement: Placement | None = None
    places_only_on_streets: bool = False
    """Whether `places_stops` follows the street map, without which no walk is known to be safe."""
    day: Day = EVERY_DAY
    closed_schools: tuple[str, ...] = ()
    """This and `day` decide which `riders` ride. Only `District.on` sets them."""
    has_own_stops: bool = False
    """Whether its stops are those that the district runs today, and were not placed by Bellroute.

    `Stop.id` is then the district's own number, and `placement` has each child's present stop. In
    the imported plan, `Bus.id` is the district's bus number and `Visit.riders` says who rides it.
    """
    date_columns: tuple[str, ...] = field(default=(), compare=False)
    """Which of "starts" and "ends" its file had a column for, even an empty one."""

    @cached_property
    def by_key(self) -> dict[Key, Student]:
        """Map each student's permanent internal id to the student."""
        return {student.key: student for student in self.students}

    @cached_property
    def keys_with_aide(self) -> frozenset[Key]:
        return frozenset(student.key for student in self.students if student.aide)

    @cached_property
    def ids(self) -> frozenset[str]:
        return frozenset(student.id for student in self.students)

    def label_of(self, student: Student) -> str:
        """Return a student's `label`, as "row 5" if a bare row number is another student's id."""
        is_ambiguous = not student.id and student.label in self.ids
        return f"row {student.row}" if is_ambiguous else student.label

    @cached_property
    def riders(self) -> tuple[Rider, ...]:
        """Return an entry for each student at each address that they ride from or to."""
        riders = _riders_of_each(self.students, self.day, self.closed_schools)
        return tuple(chain.from_iterable(riders))

    @cached_property
    def assigned_by_stop(self) -> dict[tuple[str, str], list[tuple[Rider, Assignment]]]:
        """Group `assigned` by school id and stop id, which is empty for those with no stop."""
        groups = defaultdict(list)
        for rider, assignment in self.assigned():
            groups[rider.school, assignment.stop].append((rider, assignment))
        return dict(groups)

    @cached_property
    def day_patterns(self) -> frozenset[str]:
        """Return each set of weekdays on which some ride is needed."""
        return frozenset(need.days for student in self.students for need in student.needs)

    @cached_property
    def unlocated(self) -> tuple[Student, ...]:
        """Return the students who have an address that was not found on the map."""
        return tuple(student for student in self.students if not student.is_located)

    @cached_property
    def with_corrected_addresses(self) -> tuple[Student, ...]:
        """Return the students whose address was found only after its spelling was corrected."""
        return tuple(
            student
            for student in self.students
            if any(need.place.quality == "respelt" for need in student.needs)
        )

    @property
    def awaiting_location(self) -> list[Student]:
        """List the students whose address is not found on the map, and who are still needed.

        Those whom the planner chose to plan without are left out.
        """
        left_out = set(self.left_out)
        return [student for student in self.unlocated if student.key not in left_out]

    @cached_property
    def digest(self) -> str:
        """Return a hash of every roster field that affects where stops are placed."""
        riders = ", ".join(_placing_text_of_each(self.riders, self.has_own_stops))
        options = self.places_stops, self.approved, self.hazards, self.curb_side_stops
        return hashlib.sha256(f"([{riders}], {options!r})".encode()).hexdigest()

    def assigned(self) -> Iterator[tuple[Rider, Assignment]]:
        """Pair each student, at each of their addresses, with their stop or why they have none.

        There are no pairs until stops are placed.
        """
        if self.placement is None:
            return iter(())
        return zip(self.riders, self.placement.assignments, strict=True)

    def with_students(self, *changed: Student) -> "Roster":
        """Return a copy in which each of these students replaces their earlier version."""
        changed_by_key = {student.key: student for student in changed}
        students = tuple(changed_by_key.get(student.key, student) for student in self.students)
        return replace(self, students=students)

    @property
    def changes_sentence(self) -> str:
        """Summarize the changes since the last roster for the planner, or return "" if none."""
        if not self.changes:
            return ""
        counts = Counter(change.kind for change in self.changes)
        others = counts["new stop"] + counts["new bus"] + counts["new time"]
        if others == len(self.changes):
            return f"{counted(others, 'student has', 'students have')} a new stop, bus or time."
        clauses = [
            f"{counted(counts['new'], 'student is', 'students are')} new",
            f"{counts['moved']:,} moved",
        ]
        if counts["changed school"]:
            clauses.append(f"{counts['changed school']:,} changed schools")
        clauses.append(f"{counts['left']:,} left")
        text = f"Since the last roster, {listed(clauses)}."
        if others:
            other_students = counted(others, "other student has", "other students have")
            text += f" {other_students} a new stop, bus or time."
        return text
