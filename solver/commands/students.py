"""Commands that change a few students. No other student gets another stop or bus."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from solver.addresses.comparing import is_same_address, names_one_place
from solver.commands.command import NOBODY_LEFT, Change, Command, Context, PointNeededError
from solver.commands.following import with_students
from solver.commands.lookup import roster_of, school_with_key, student_with_key
from solver.commands.student_days import (
    PlaceEdit,
    days_without_ride_home,
    edited_needs,
    no_class_cautions,
    no_ride_home_text,
    places_in_form,
)
from solver.io.reading.apply.roster import family_name
from solver.io.reading.suggest.grades import parse_grade
from solver.io.reading.vocabulary import words_of
from solver.model.days import EVERY_WEEKDAY
from solver.model.district import District, Period, Point
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.languages import parse_language
from solver.model.questions import Question
from solver.model.scenario import Scenario
from solver.model.sessions import in_session
from solver.model.student import Place, Student
from solver.model.typed_dates import parse_date
from solver.model.wording import counted, listed
from solver.students.locating import at_close_match, look_up_address

TYPED_ATTRIBUTES = (
    "wheelchair",
    "door_to_door",
    "grade",
    "must_be_met",
    "aide",
    "note",
    "medical_alert",
    "guardian",
    "phone",
    "language",
    "starts",
    "ends",
)
"""What the student form sets, apart from the name and the addresses."""
NO_ADDRESS = "A point on the map"
PLACE_NOUNS = "home", "second address", "third address"
"""The places that the student form can change. Any others stay as they are."""


@dataclass(frozen=True)
class AddStudent(Command):
    """Add a student to the roster, and give them a stop and a bus if there is a plan."""

    school: Key
    """Their school, or a half-day session of it."""
    name: str = ""
    id: str = ""
    address: str = ""
    wheelchair: bool = False
    door_to_door: bool = False
    point: Point | None = None
    """Where the planner clicked the home, which is used if the address cannot be located."""
    grade: str = ""
    """As a roster would write it, such as "K" or "3"."""
    must_be_met: bool = False
    aide: bool = False
    note: str = ""
    medical_alert: str = ""
    guardian: str = ""
    phone: str = ""
    am_days: str = EVERY_WEEKDAY
    pm_days: str = EVERY_WEEKDAY
    """The weekdays on which they ride to school, and home from it."""
    language: str = ""
    starts: str = ""
    ends: str = ""
    """The first and last day on which they ride, such as "2027-01-11", or empty."""
    only_adds = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the student to the roster, and give them a stop and a bus if there is a plan.

        Raises `InputError` if another student has the same id. The same name only brings a caution.
        """
        district, roster = before.district, roster_of(before.district)
        student_id, name = _tidy_spaces(self.id), _tidy_spaces(self.name)
        if not (student_id or name):
            raise InputError("Enter the student's name or ID.")
        for other in roster.students:
            if student_id and other.id == student_id:
                raise InputError(f"{other.title} already has the ID {student_id}. Use another ID.")
        school = school_with_key(self.school, district)
        student = Student(
            key=next(context.keys),
            id=student_id,
            row=max(other.row for other in roster.students) + 1,
            school=school.real_id,
            needs=(),
            name=name,
            family=family_name(name),
            **_typed_values(self),
        )
        _require_dates_in_order(student)
        if not (self.am_days or self.pm_days):
            raise InputError("Choose the days on which the student rides.")
        home = _locate_address(_tidy_spaces(self.address), self.point, district)
        edit = PlaceEdit(None, home, {"am": self.am_days, "pm": self.pm_days})
        student = replace(student, needs=edited_needs(student, [edit]))
        student = in_session(student, school if school.main_school else None)
        context.cautions += no_class_cautions(student, district)
        if days := days_without_ride_home(student, district):
            context.cautions.append(no_ride_home_text(student, days))
        context.cautions += [
            f"{other.title} is already on the roster, at {district.school(other.school).name}. "
            "Is this a different student with the same name?"
            for other in roster.students
            if name and _is_same_name(other.name, name)
        ]
        roster = replace(roster, students=(*roster.students, student))
        after = with_students(before, roster, context)
        return Change(after, f"Add {student.title}", (student.key,))


@dataclass(frozen=True)
class ChangeStudent(Command):
    """Change a student's places, days, needs, notes or contacts. None leaves a value as it is."""

    student: Key
    address: str | None = None
    second_address: str | None = None
    """Such as a daycare's. If it is emptied, its rides go from and to the home."""
    wheelchair: bool | None = None
    door_to_door: bool | None = None
    point: Point | None = None
    """Where the planner clicked, which is used for a new address that cannot be located."""
    grade: str | None = None
    """As a roster would write it, such as "K" or "3". If it is emptied, they have no grade."""
    must_be_met: bool | None = None
    aide: bool | None = None
    note: str | None = None
    medical_alert: str | None = None
    guardian: str | None = None
    phone: str | None = None
    am_days: str | None = None
    pm_days: str | None = None
    """The days of the rides from and to the home. A day given to one place leaves the others."""
    second_is_home: bool | None = None
    """Whether the student lives at the second address too. A new one is a daycare by default."""
    second_am_days: str | None = None
    second_pm_days: str | None = None
    third_address: str | None = None
    third_is_home: bool | None = None
    third_am_days: str | None = None
    third_pm_days: str | None = None
    session: Key | None = None
    """The half-day session that the student attends, or "" for the full day."""
    language: str | None = None
    starts: str | None = None
    ends: str | None = None
    """The first and last day on which they ride, such as "2027-01-11". Either may be emptied."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Change the student, and give them another stop or bus if they now need one."""
        district = before.district
        student = student_with_key(self.student, district)
        edits = self._place_edits(student, district)
        changed = replace(student, needs=edited_needs(student, edits), **_typed_values(self))
        if self.starts or self.ends:
            _require_dates_in_order(changed)
        if self.session is not None:
            session = school_with_key(self.session, district) if self.session else None
            changed = in_session(changed, session)
        context.cautions += _lost_ride_cautions(student, changed, edits, district)
        old_roster = roster_of(district)
        roster = old_roster.with_students(changed)
        has_same_rides = (changed.needs, changed.session) == (student.needs, student.session)
        if has_same_rides and roster.digest == old_roster.digest:
            # Nothing that decides stops has changed, so the stops and the plan stay as they are.
            after = replace(before, district=replace(district, roster=roster))
        else:
            after = with_students(before, roster, context)
        return Change(after, f"Change {student.title}", (student.key,))

    def _place_edits(self, student: Student, district: District) -> list[PlaceEdit]:
        """List what becomes of each of the student's places, as the form is now filled in."""
        old_home, *old_others = places_in_form(student)
        home = self._retyped(old_home, self.address, district, "home")
        if not student.places and (self.am_days or self.pm_days) and home == old_home:
            raise InputError("Enter the student's address.")
        edits = [PlaceEdit(old_home, home, {"am": self.am_days, "pm": self.pm_days})]
        typed = [
            (self.second_address, self.second_is_home, self.second_am_days, self.second_pm_days),
            (self.third_address, self.third_is_home, self.third_am_days, self.third_pm_days),
        ]
        for index, (address, is_home, am_days, pm_days) in enumerate(typed):
            old = old_others[index] if index < len(old_others) else None
            noun = PLACE_NOUNS[index + 1]
            days: dict[Period, str | None] = {"am": am_days, "pm": pm_days}
            if address is not None and _is_blank_or_at(address, home):
                edits += [PlaceEdit(old, home, days)] if old else []
            elif old or address:
                if not (old or am_days or pm_days):
                    raise InputError(f"Choose the days on which {student.title} uses the {noun}.")
                place = self._retyped(old or Place(is_home=False), address, district, noun)
                place = place if is_home is None else replace(place, is_home=is_home)
                edits.append(PlaceEdit(old, place, days))
            elif am_days or pm_days:
                raise InputError(f"Enter the {noun}.")
        clicked = {edit.new for edit in edits if self.point and edit.new.point == self.point}
        if len(clicked) > 1:
            raise InputError(
                "Neither address was found on the map. Change them one at a time, so that you can "
                "click where each one is."
            )
        return edits + [PlaceEdit(place, place, {}) for place in old_others[len(typed) :]]

    def _retyped(self, place: Place, typed: str | None, district: District, noun: str) -> Place:
        """Return a place at its `typed` address. A new spelling keeps its point on the map."""
        if typed is None or (address := _tidy_spaces(typed)) == address_text(place):
            return place
        if place.point and is_same_address(address, place.whole_address):
            return replace(place, address=address, town="")
        return replace(_locate_address(address, self.point, district, noun), is_home=place.is_home)


@dataclass(frozen=True)
class RemoveStudent(Command):
    """Take a student off the roster and the buses."""

    student: Key

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the student from the roster and the plan. The last student cannot be removed."""
        student, roster = (
            student_with_key(self.student, before.district),
            roster_of(before.district),
        )
        others = tuple(other for other in roster.students if other is not student)
        if not others:
            raise InputError(NOBODY_LEFT)
        left_out = tuple(key for key in roster.left_out if key != student.key)
        after = with_students(before, replace(roster, students=others, left_out=left_out), context)
        return Change(after, f"Remove {student.title}", (student.key,))


@dataclass(frozen=True)
class PlaceHome(Command):
    """Put one of a student's places on the map by hand."""

    student: Key
    place: int = 0
    """Which of the student's `places`, counting from 0."""
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        """Move a student's home or second address to the point clicked on the map.

        It offers to move the other students at that address too.
        """
        student, roster = (
            student_with_key(self.student, before.district),
            roster_of(before.district),
        )
        if not 0 <= self.place < len(student.places):
            raise InputError(f"{student.title} no longer has that address.")
        place = student.places[self.place]
        if self.point is None:
            noun = "home" if place == student.home else "second address"
            raise PointNeededError(
                f"Click {student.title}'s {noun}, on the correct side of the street."
            )

        def moved_if_same_house(other: Place) -> Place:
            """Return a location, moved to the clicked point if it is the same house."""
            if other == place or _is_same_house(other, place):
                return other.at(self.point, "by hand")
            return other

        housemates = [
            other
            for other in roster.students
            if other is not student and any(_is_same_house(home, place) for home in other.places)
        ]
        if housemates and not _ask_to_move_housemates(housemates, place, context):
            housemates = []
        moved = [other.with_places(moved_if_same_house) for other in (student, *housemates)]
        after = with_students(before, roster.with_students(*moved), context)
        title = f"Place the home of {listed([other.title for other in moved], 3)}"
        return Change(after, title, tuple(other.key for other in moved))


@dataclass(frozen=True)
class UseSimilarAddresses(Command):
    """Place each of these students for whom only a similar address was found at that address."""

    students: tuple[Key, ...]
    always_asks = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Accept the close matches of the chosen students, and give them stops."""
        roster, chosen = roster_of(before.district), set(self.students)
        students = tuple(
            student.with_places(at_close_match) if student.key in chosen else student
            for student in roster.students
        )
        title = "Use the similar addresses"
        if students == roster.students:
            return Change(before, title)
        after = with_students(before, replace(roster, students=students), context)
        return Change(after, title, self.students)


@dataclass(frozen=True)
class PlanWithoutStudents(Command):
    """Plan without these students, who are not located. It covers nobody else, now or later."""

    students: tuple[Key, ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        """Leave the chosen students, whose addresses were not found on the map, out of the plan."""
        roster = roster_of(before.district)
        chosen = [student for student in roster.awaiting_location if student.key in self.students]
        left_out = (*roster.left_out, *(student.key for student in chosen))
        after = with_students(before, replace(roster, left_out=left_out), context)
        names = listed([student.title for student in chosen])
        return Change(after, f"Plan without {names}", self.students)


def _lost_ride_cautions(
    old: Student, new: Student, edits: list[PlaceEdit], district: District
) -> list[str]:
    """Point out each day that is newly left with no ride home, and each place left with no days."""
    cautions = [] if no_class_cautions(old, district) else no_class_cautions(new, district)
    days = days_without_ride_home(new, district)
    if not set(days) <= set(days_without_ride_home(old, district)):
        cautions.append(no_ride_home_text(new, days))
    return cautions + [
        f"{new.title} has no rides left at {address_text(edit.new)}, so that address is removed."
        for edit in edits
        if edit.old in old.places and edit.new not in new.places
    ]


def _typed_values(command: AddStudent | ChangeStudent) -> dict[str, Any]:
    """Return the needs, notes, dates and the like that a command sets, by `Student` attribute."""
    values = {name: getattr(command, name) for name in TYPED_ATTRIBUTES}
    values = {
        name: _tidy_spaces(value) if isinstance(value, str) else value
        for name, value in values.items()
        if value is not None
    }
    if (text := values.get("grade")) is not None:
        values["grade"] = parse_grade(text)
        if text and values["grade"] is None:
            raise InputError("Enter the grade as PK, K or a number from 1 to 12.")
    if (text := values.get("language")) is not None:
        values["language"] = parse_language(text)
        if text and values["language"] is None:
            raise InputError("Choose English or Spanish for the family's notice.")
    for name, label in ("starts", "The first day"), ("ends", "The last day"):
        if (text := values.get(name)) is not None:
            values[name] = parse_date(text, label) if text else None
    return values


def _require_dates_in_order(student: Student) -> None:
    if student.starts and student.ends and student.ends < student.starts:
        raise InputError("The student's last day is before their first day. Change one of them.")


def address_text(place: Place) -> str:
    """Return what the student form shows for a place, which may have only coordinates."""
    return place.whole_address or NO_ADDRESS


def _is_blank_or_at(typed: str, home: Place) -> bool:
    """Tell whether a second address was emptied, or is the same as the home's."""
    return not typed.strip() or is_same_address(typed, home.whole_address)


def _tidy_spaces(text: str) -> str:
    """Trim a text, and reduce each run of spaces in it to one."""
    return " ".join(text.split())


def _is_same_name(name: str, other: str) -> bool:
    """Tell whether two names match, ignoring case, accents and the order of their words."""
    return _sorted_words(name) == _sorted_words(other)


@lru_cache(maxsize=100_000)
def _sorted_words(name: str) -> list[str]:
    return sorted(words_of(name.lower()))


def _locate_address(
    address: str, point: Point | None, district: District, noun: str = "home"
) -> Place:
    """Return the place for an address, at the clicked `point` if the address cannot be found.

    Raises `PointNeededError` if it cannot be found and there is no point yet.
    """
    place = look_up_address(district, address)
    if place.point:
        return place
    if point is None:
        if address:
            raise PointNeededError(f"That address was not found on the map. Click the {noun}.")
        raise PointNeededError(f"Click the {noun} on the map.")
    return place.at(point, "by hand")


def _is_same_house(place: Place, other: Place) -> bool:
    """Tell whether two places have the same point and the same real address (not "Unknown")."""
    return (
        place.point == other.point
        and is_same_address(place.whole_address, other.whole_address)
        and names_one_place(place.whole_address)
    )


def _ask_to_move_housemates(housemates: list[Student], place: Place, context: Context) -> bool:
    """Ask whether the other students at an address move on the map too. The default is yes."""
    names = listed([student.title for student in housemates], 10)
    others_have = counted(len(housemates), "other student has", "other students have")
    text = f"{others_have} the address {place.address}: {names}."
    options = {"all": "Place them there too", "one": "Leave them as they are"}
    return context.ask(Question("housemates", text, options, "all")) == "all"
