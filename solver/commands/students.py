"""Commands that change a few students. No other student gets another stop or bus."""

from dataclasses import dataclass, replace

from solver.addresses.comparing import is_same_address, names_one_place
from solver.commands.command import Change, Command, Context, PointNeededError
from solver.commands.following import with_students
from solver.commands.lookup import roster_of, school_with, student_with
from solver.io.reading.roster import family_name
from solver.io.reading.vocabulary import words_of
from solver.model.district import District, Point
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.questions import Question
from solver.model.roster import Place, Student, needs_at
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.students.locating import located_place


@dataclass(frozen=True)
class AddStudent(Command):
    school: Key
    name: str = ""
    id: str = ""
    address: str = ""
    wheelchair: bool = False
    door_to_door: bool = False
    point: Point | None = None
    """The home, where the address does not find it."""

    def apply(self, before: Scenario, context: Context) -> Change:
        district, roster = before.district, roster_of(before.district)
        number, name = _tidy(self.id), _tidy(self.name)
        if not (number or name):
            raise InputError("Give the student's name or id.")
        if number and (other := next((s for s in roster.students if s.id == number), None)):
            raise InputError(f"{other.title} already has the id {number}.")
        student = Student(
            *(next(context.keys), number, max(s.row for s in roster.students) + 1),
            school_with(self.school, district).id,
            needs_at(_place_for(_tidy(self.address), self.point, district)),
            *(name, family_name(name)),
            wheelchair=self.wheelchair,
            door_to_door=self.door_to_door,
        )
        context.cautions += [
            f"{other.title} is already on the roster, at {district.school(other.school).name}. "
            "Is this another child?"
            for other in roster.students
            if name and _is_same_name(other.name, name)
        ]
        after = with_students(
            before, replace(roster, students=(*roster.students, student)), context
        )
        return Change(after, f"Add {student.title}", (student.key,))


@dataclass(frozen=True)
class ChangeStudent(Command):
    """Change a student's addresses or needs. Whatever is None stays as it is."""

    student: Key
    address: str | None = None
    second_address: str | None = None
    """Of a student with two places. If it is empty, they ride from and to the first."""
    wheelchair: bool | None = None
    door_to_door: bool | None = None
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        student = student_with(self.student, before.district)
        places = self._new_places(student, before.district)
        changed = replace(
            student.with_places(lambda place: places.get(place, place)),
            wheelchair=student.wheelchair if self.wheelchair is None else self.wheelchair,
            door_to_door=student.door_to_door if self.door_to_door is None else self.door_to_door,
        )
        after = with_students(before, roster_of(before.district).with_students(changed), context)
        return Change(after, f"Change {student.title}", (student.key,))

    def _new_places(self, student: Student, district: District) -> dict[Place, Place]:
        """Find what each retyped place becomes. Another spelling of its address keeps its point."""
        places: dict[Place, Place] = {}
        home, has_used_point = student.places[0], False
        for place, typed in zip(student.places, (self.address, self.second_address), strict=False):
            if typed is None or (address := _tidy(typed)) == place.whole_address:
                continue
            if not address and place != home:
                places[place] = places.get(home, home)
            elif place.point and is_same_address(address, place.whole_address):
                places[place] = replace(place, address=address, town="")
            else:
                places[place] = _place_for(address, self.point, district)
                if places[place].point == self.point and has_used_point:
                    raise InputError("Neither address is on the map. Change one at a time.")
                has_used_point |= places[place].point == self.point
        return places


@dataclass(frozen=True)
class RemoveStudent(Command):
    """Take a student off the roster and the buses."""

    student: Key

    def apply(self, before: Scenario, context: Context) -> Change:
        student, roster = student_with(self.student, before.district), roster_of(before.district)
        if not (others := tuple(other for other in roster.students if other is not student)):
            raise InputError("That would leave nobody to carry.")
        left_out = tuple(key for key in roster.left_out if key != student.key)
        after = with_students(before, replace(roster, students=others, left_out=left_out), context)
        return Change(after, f"Remove {student.title}", (student.key,))


@dataclass(frozen=True)
class PlaceHome(Command):
    """Put one of a student's places on the map by hand."""

    student: Key
    place: int = 0
    """Which of the student's places."""
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        student, roster = student_with(self.student, before.district), roster_of(before.district)
        if not 0 <= self.place < len(student.places):
            raise InputError(f"{student.title} no longer has that address.")
        place = student.places[self.place]
        if self.point is None:
            whose = f"{student.title}'s {'second address' if self.place else 'home'}"
            raise PointNeededError(f"Click {whose}, on its own side of the street.")

        def is_there(other: Place) -> bool:
            return other == place or _is_one_house(other, place)

        def placed(other: Place) -> Place:
            return other.at(self.point, "by hand") if is_there(other) else other

        housemates = [
            other
            for other in roster.students
            if other is not student and any(_is_one_house(p, place) for p in other.places)
        ]
        if housemates and not _go_too(housemates, place, context):
            housemates = []
        moved = [other.with_places(placed) for other in (student, *housemates)]
        after = with_students(before, roster.with_students(*moved), context)
        title = f"Place the home of {listed([other.title for other in moved], 3)}"
        return Change(after, title, tuple(other.key for other in moved))


@dataclass(frozen=True)
class PlanWithoutStudents(Command):
    """Go on without these students, who are not located. It waives nobody else, now or later."""

    students: tuple[Key, ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        roster = roster_of(before.district)
        chosen = [student for student in roster.awaiting_location if student.key in self.students]
        left_out = (*roster.left_out, *(student.key for student in chosen))
        after = with_students(before, replace(roster, left_out=left_out), context)
        names = listed([student.title for student in chosen])
        return Change(after, f"Plan without {names}", self.students)


def _tidy(text: str) -> str:
    return " ".join(text.split())


def _is_same_name(one: str, other: str) -> bool:
    """Case, accents and the order of the words do not count."""
    return sorted(words_of(one.lower())) == sorted(words_of(other.lower()))


def _place_for(address: str, point: Point | None, district: District) -> Place:
    place = located_place(district, address)
    if place.point:
        return place
    if point is None:
        unknown = "That address is not on the map. " if address else ""
        raise PointNeededError(f"{unknown}Click the home.")
    return place.at(point, "by hand")


def _is_one_house(one: Place, other: Place) -> bool:
    """Whether two students' places are one. "Unknown" is the address of no house."""
    addresses = one.whole_address, other.whole_address
    return (
        one.point == other.point and is_same_address(*addresses) and names_one_place(addresses[0])
    )


def _go_too(housemates: list[Student], place: Place, context: Context) -> bool:
    names = listed([student.title for student in housemates], 10)
    text = f"{counted(len(housemates), 'other student has', 'other students have')} the address"
    options = {"all": "Place them there too", "one": "Leave them as they are"}
    question = Question("housemates", f"{text} {place.address}: {names}.", options, "all")
    return context.ask(question) == "all"
