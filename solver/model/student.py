"""One student: their places, their needs, and the rides that they take on each day.

Ids, names, addresses, homes, notes and contacts are private. No message or warning may quote them.
"""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day, in_week_order
from solver.model.keys import Key
from solver.model.languages import Language
from solver.model.places import Period, Point

Quality = Literal[
    "given",
    "exact",
    "respelt",
    "interpolated",
    "accepted",
    "by hand",
    "close",
    "street only",
    "several",
    "none",
]
"""How an address was located on the map or, for the last four, why it was not.

A "close" match is a similar address. It is "accepted" once the planner has chosen to use it.
"""

WHY_NOT_LOCATED: dict[Quality, str] = {
    "close": "only a similar address was found",
    "street only": "only the street was found",
    "several": "it could be at more than one place",
    "none": "no match was found",
}
"""Why an address was not located, in words for the planner."""
PRE_K, KINDERGARTEN = -1, 0
"""The numbers of the grades below the first."""
GRADES = range(PRE_K, 13)


def grade_label(grade: int | None) -> str:
    """Return a grade as a column shows it: "PK", "K", "3", or "" if it is not known."""
    return {None: "", PRE_K: "PK", KINDERGARTEN: "K"}.get(grade, str(grade))


def joined_once(texts: Iterable[str]) -> str:
    """Join lists that are separated by semicolons, such as guardians, with each item once."""
    return "; ".join(dict.fromkeys(item for text in texts for item in text.split("; ") if item))


def grade_title(grade: int | None) -> str:
    """Return a grade as it stands alone: "Pre-K", "Kindergarten", "Grade 3", or "" if not known."""
    return {None: "", PRE_K: "Pre-K", KINDERGARTEN: "Kindergarten"}.get(grade, f"Grade {grade}")


@dataclass(frozen=True, slots=True, repr=False)
class Place:
    """Where a student is picked up or dropped off, such as a home or a daycare."""

    address: str = ""
    town: str = ""
    """The city, state and ZIP code, if the roster gives them separately from the address."""
    point: Point | None = None
    quality: Quality = "given"
    """How the point was found, or why it was not."""
    guesses: tuple[Point, ...] = ()
    """Points where the place might be, if it is not located."""
    is_home: bool = True
    """Whether the student lives there. A daycare or a sitter is served at its door."""
    school: str = ""
    """If this is the end of a shuttle ride, the id of the school there."""
    stop: str = ""
    """The id of today's stop, set only if a student has several stops for this one address."""

    @property
    def whole_address(self) -> str:
        """Return the address followed by the town."""
        return ", ".join(part for part in (self.address, self.town) if part)

    def at(self, point: Point | None, quality: Quality) -> "Place":
        """Return the same address located at this point, without its other candidate points.

        `quality` is how the point was found, such as "exact" or "by hand", or why it was not.
        """
        return replace(self, point=point, quality=quality, guesses=())


@dataclass(frozen=True, slots=True, repr=False)
class RideNeed:
    """A student's need to get to school from a place ("am"), or from school to it ("pm")."""

    period: Period
    place: Place
    days: str = EVERY_WEEKDAY
    school: str = ""
    """The session, shuttle or other school whose bell this ride serves, if not the student's own.

    `with_sessions_settled` works it out for every ride but a shuttle's.
    """


@dataclass(frozen=True, slots=True, repr=False)
class ListedStop:
    """The stop that a roster gives for some of a student's rides. Its id or name may be empty."""

    period: Period
    days: str
    id: str
    name: str
    point: Point | None


@dataclass(frozen=True, slots=True, repr=False)
class HomeContacts:
    """Those of a student's guardians and phones that a roster lists with one of their homes."""

    home: Place
    guardian: str
    phone: str


@dataclass(frozen=True, slots=True, repr=False)
class Student:
    """One child, who may ride from and to more than one place."""

    key: Key
    id: str
    """The roster's id for the student, or empty."""
    row: int
    """The student's row in the roster file."""
    school: str
    needs: tuple[RideNeed, ...]
    name: str = ""
    family: str = ""
    """The family name, which tells apart the families that live at one address."""
    wheelchair: bool = False
    door_to_door: bool = False
    curb_side: bool = False
    """Whether the student may not cross a street to reach the bus."""
    max_walk_miles: float | None = None
    max_ride_minutes: float | None = None
    grade: int | None = None
    """From `PRE_K` to 12, if the roster gives it."""
    may_be_young: bool = False
    """Whether the roster left out the grade, at a school that has pre-K or kindergarten."""
    must_be_met: bool = False
    """Whether an adult must be at the stop when the student gets off."""
    aide: bool = False
    """Whether the student may ride only on a bus with an aide."""
    note: str = ""
    medical_alert: str = ""
    """This and `note` reach only the planner and the student's own driver."""
    guardian: str = ""
    phone: str = ""
    """This and `guardian` may each list several, separated by semicolons."""
    session: str = ""
    """The id of the half-day session that the student attends, if any."""
    listed_stops: tuple[ListedStop, ...] = ()
    """What the roster says. The student's stop in a plan is in `Placement.assignments`."""
    language: Language | None = None
    """The language of the family's notice, if it is known."""
    starts: date | None = None
    """The first day on which the student rides, if the roster gives one."""
    ends: date | None = None
    """The last day on which the student rides, if the roster gives one."""
    home_contacts: tuple[HomeContacts, ...] = ()
    """If they have several homes, which of `guardian` and `phone` belong to each."""

    def is_enrolled_on(self, day: date) -> bool:
        """Tell whether a date is within the student's start and exit dates, including both."""
        return (self.starts or day) <= day <= (self.ends or day)

    @property
    def label(self) -> str:
        """Return the student's id, or their row number if they have none."""
        return self.id or str(self.row)

    @property
    def title(self) -> str:
        """Return what a screen or a notice calls the student: their name, or "Student 123"."""
        return self.name or f"Student {self.label}"

    @property
    def home_rides(self) -> tuple[RideNeed, ...]:
        """Return the rides between school and a home, a daycare or a sitter."""
        return tuple(need for need in self.needs if not need.place.school)

    @property
    def shuttle_rides(self) -> tuple[RideNeed, ...]:
        """Return the rides from one school to another."""
        return tuple(need for need in self.needs if need.place.school)

    @property
    def places(self) -> tuple[Place, ...]:
        """Return each distinct home or daycare of the student's, the morning's first.

        A shuttle's end is not among them, so a student who rides only shuttles has none.
        """
        if len(self.needs) == 2 and self.needs[0].place == self.needs[1].place:
            return () if self.needs[0].place.school else (self.needs[0].place,)
        return tuple(dict.fromkeys(need.place for need in self.home_rides))

    @property
    def home(self) -> Place:
        """Return where the student lives, or their first place if none is known to be a home."""
        places = self.places or (Place(),)
        return next((place for place in places if place.is_home), places[0])

    @property
    def second_place(self) -> Place | None:
        """Return the place that the student uses besides their `home`, such as a daycare."""
        return next((place for place in self.places if place != self.home), None)

    def periods_at(self, place: Place | None) -> list[Period]:
        """List the halves of the day in which the student rides from or to this place."""
        return list(dict.fromkeys(need.period for need in self.needs if need.place == place))

    @property
    def addresses(self) -> tuple[str, ...]:
        """Return the whole address of each of the student's `places`."""
        return tuple(place.whole_address for place in self.places)

    @property
    def points(self) -> tuple[Point | None, ...]:
        """Return the coordinates of each of the student's addresses, or None if not found."""
        return tuple(place.point for place in self.places)

    @property
    def is_located(self) -> bool:
        """Return whether all of the student's addresses were found on the map."""
        return all(need.place.point or need.place.school for need in self.needs)

    @property
    def needs_home_stop(self) -> bool:
        """Return whether the student needs a home stop, and so walks nowhere.

        That includes a student who may not cross a street, who could not walk to a corner either.
        """
        return self.door_to_door or self.wheelchair or self.curb_side

    def is_served_at_door(self, place: Place | None = None) -> bool:
        """Return whether the bus must come to the door of their home, or of this other place."""
        return self.needs_home_stop or (place is not None and not place.is_home)

    @property
    def is_young(self) -> bool:
        """Return whether the student is in pre-K or kindergarten, or has no grade and may be."""
        return self.may_be_young if self.grade is None else self.grade <= KINDERGARTEN

    @property
    def needs_separate_stop(self) -> bool:
        """Return whether the student needs a stop that is separate from other students'.

        Anyone who shared it would be tied to the same lift bus, aide or ride limit.
        """
        return self.wheelchair or self.aide or bool(self.max_ride_minutes)

    def with_places(self, change: Callable[[Place], Place]) -> "Student":
        """Return the student with `change` applied to each place that they ride from or to."""
        new_places = {place: change(place) for place in self.places}
        if all(old == new for old, new in new_places.items()):
            return self
        needs = tuple(
            replace(need, place=new_places.get(need.place, need.place)) for need in self.needs
        )
        return replace(self, needs=needs)


class Rider(NamedTuple):
    """A student at one of their places, for one school's bells. Each rider gets one stop."""

    student: Student
    place: Place
    am: bool
    pm: bool
    """This and `am` say whether they ride on the day that the district shows. Both may be false."""
    school: str
    """The school or session that their stop belongs to."""
    needs: tuple[RideNeed, ...]
    """Their rides from and to this place, through the whole week."""

    def rides_in(self, period: str) -> bool:
        return self.am if period == "am" else self.pm

    def weekdays(self, period: str) -> str:
        """Return the weekdays on which they need a ride in this direction."""
        return in_week_order("".join(need.days for need in self.needs if need.period == period))


def riders_of(student: Student, day: Day = EVERY_DAY, closed: Container[str] = ()) -> list[Rider]:
    """Return a `Rider` for each address that a student uses, such as home and daycare.

    The list is the same on every `day`, except for who rides. Nobody rides to or from a school or
    session that is `closed` on it.
    """
    needs_by_stop: dict[tuple[Place, str], list[RideNeed]] = {}
    for need in student.needs:
        needs_by_stop.setdefault((need.place, need.school or student.school), []).append(need)
    for need in student.needs:
        if _is_at_another_school(student, need):  # They need a stop for days without the shuttle.
            needs_by_stop.setdefault((need.place, student.session or student.school), [])
    taken = _rides_taken(student, day, closed)
    riders = []
    for (place, school), needs in needs_by_stop.items():
        am, pm = ("am", place, school) in taken, ("pm", place, school) in taken
        riders.append(Rider(student, place, am, pm, school, tuple(needs)))
    return riders


def _is_at_another_school(student: Student, need: RideNeed) -> bool:
    """Tell whether a ride from or to home uses the school at the far end of a shuttle."""
    return need.school not in ("", student.school, student.session) and not need.place.school


def _rides_taken(
    student: Student, day: Day, closed: Container[str]
) -> list[tuple[Period, Place, str]]:
    """List the direction, place and school or session of each of a student's rides on this day.

    If one of their shuttles does not run they take none, so that they are never left at the other
    school. They then ride to and from their own.
    """
    if student.school in closed or student.session in closed:
        return []
    needs = [need for need in student.needs if day.includes_any(need.days)]
    if not any(need.place.school and need.school in closed for need in needs):
        return [(need.period, need.place, need.school or student.school) for need in needs]
    rides = []
    for need in needs:
        if _is_at_another_school(student, need):
            rides.append((need.period, need.place, student.session or student.school))
        elif not need.place.school:
            rides.append((need.period, need.place, need.school or student.school))
    return rides
