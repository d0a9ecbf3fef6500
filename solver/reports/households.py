"""Sort a week's rides by the household that may be told of them."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from solver.addresses.comparing import names_one_place
from solver.evaluation.assignments import Journey
from solver.model.days import Day
from solver.model.keys import Key
from solver.model.languages import Language
from solver.model.street_spelling import standard_spelling, words_in
from solver.model.student import Place, Student
from solver.reports.report_data import ReportData


@dataclass
class Child:
    """A student as one of their households sees them. It holds no ride to another's home."""

    student: Student
    home: Place
    has_other_home: bool
    journeys: dict[Day, list[Journey]] = field(default_factory=dict)
    """How they travel on each kind of day. A day on which they do not travel is left out."""

    @property
    def all_journeys(self) -> list[Journey]:
        return [journey for journeys in self.journeys.values() for journey in journeys]

    def journeys_on(self, day: Day) -> list[Journey]:
        """List how they travel on a weekday, or on days that are all of one kind."""
        return next((found for kind, found in self.journeys.items() if kind.overlaps(day)), [])


Household = list[Child]


def households(data: ReportData) -> list[Household]:
    """Group the students by home, in the roster's order. A child with two homes is in both.

    A student is left out if none of their addresses was found on the map.
    """
    journeys: dict[Key, dict[Day, list[Journey]]] = {}
    for day_data in data.days:
        for journey in day_data.journeys:
            by_day = journeys.setdefault(journey.student.key, {})
            if journey.periods:
                by_day.setdefault(day_data.district.day, []).append(journey)
    found: dict[Hashable, Household] = {}
    for key, student in data.district.students_by_key.items():
        if key in journeys and (any(student.points) or student.shuttle_rides):
            for household_key, child in _in_each_household(student, journeys[key]):
                found.setdefault(household_key, []).append(child)
    return list(found.values())


def home_of(family: Household) -> tuple[Key, Place]:
    """Return what tells a household from the others of its plan."""
    return family[0].student.key, family[0].home


def language_of(family: Household) -> Language:
    """Return Spanish if the roster gives it for any of a household's children, or else English."""
    return "es" if any(child.student.language == "es" for child in family) else "en"


def _in_each_household(
    student: Student, journeys_by_day: dict[Day, list[Journey]]
) -> Iterator[tuple[Hashable, Child]]:
    """Yield each of a student's households, with the rides that it is told of.

    Those are the rides from and to its own home. It is told of a daycare or a shuttle too, except
    on the days that the child spends wholly with the other household.
    """
    keys = {place: _household_key(student, place) for place in student.places if place.is_home}
    keys = keys or {student.home: student.key}
    homes = {key: place for place, key in reversed(keys.items())}
    for key in dict.fromkeys(keys.values()):
        child = Child(student, homes[key], has_other_home=len(homes) > 1)
        for day, journeys in journeys_by_day.items():
            staying_at = {keys[journey.place] for journey in journeys if journey.place in keys}
            if key in staying_at or not staying_at:
                child.journeys[day] = [
                    journey for journey in journeys if keys.get(journey.place, key) == key
                ]
        yield key, child


def _household_key(student: Student, home: Place) -> Hashable:
    """Return a value that is equal for students with the same home address and family name.

    A notice must never name another family's child. So a student with no family name, or with a
    vague address such as "Unknown", gets a value of their own for each home.
    """
    address = home.whole_address
    if not names_one_place(address):
        return student.key, home
    return standard_spelling(words_in(address)), student.family or (student.key,)
