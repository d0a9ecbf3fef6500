"""Name stops for one school's staff, without telling them where another school's child lives."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from solver.evaluation.stop_names import StopNames
from solver.model.district import District, Point, Stop
from solver.model.street_spelling import standard_spelling, words_in
from solver.model.student import Student

DIGIT, WORD = re.compile(r"\d"), re.compile(r"\w+")
POSSESSIVE = re.compile(r"['’]s\b", re.IGNORECASE)


class SchoolStopNames:
    """Gives the names that drivers see, except where one would point to another school's child.

    A stop may be named for a home or a child, and keeps that name when other children use it, or
    when the child has left.
    """

    def __init__(self, district: District, names: StopNames) -> None:
        self._district, self._names = district, names

    def of(self, stop: Stop, school_id: str, student: Student | None = None) -> str:
        """Name a stop for the staff of a real school, perhaps beside a `student` who uses it."""
        district, name = self._district, self._names.of(stop)
        if district.roster is None:
            return name
        # Where a visitor lives is for their own school to know.
        if student and student.school != school_id and not district.school(stop.school).shuttle_to:
            return f"Student of {district.school(student.school).name}"

        homes, point = self._homes, (stop.x, stop.y)
        schools_here = homes.schools_at.get(point, set())
        # A stop in the district's own list is a public place, even if a house number names it.
        may_be_a_home = bool(schools_here - {school_id}) or not district.roster.has_own_stops
        is_ours = school_id in schools_here.union(*homes.schools_named_in(name))
        names = [] if stop.is_home and may_be_a_home and not is_ours else [name]
        if student:
            names += [place.address for place in student.places if place.point == point]
        names.append(f"Stop {stop.id}, on {stop.street}" if stop.street else f"Stop {stop.id}")
        for name in filter(None, names):
            if all(school_id in schools for schools in homes.schools_named_in(name)):
                return name
        return "A neighborhood stop"

    @cached_property
    def _homes(self) -> "_Homes":
        return _Homes(self._district.students_by_key.values())


class _Homes:
    """The ids of the schools whose students have each home, name and street address."""

    def __init__(self, students: Iterable[Student]) -> None:
        self.schools_at = defaultdict[Point, set[str]](set)
        schools_by_text = defaultdict[str, set[str]](set)
        for student in students:
            for point in filter(None, student.points):
                self.schools_at[point].add(student.school)
            texts = [student.name, " ".join(reversed(student.name.split(",")))]
            texts += [place.address for place in student.places if DIGIT.search(place.address)]
            for text in texts:
                schools_by_text[text].add(student.school)
                schools_by_text[text.partition(",")[0]].add(student.school)
        # Spelling out a whole city's addresses is slow, so that waits for a first word to match.
        self._by_first_word = defaultdict[str, list[tuple[str, set[str]]]](list)
        for text, schools in schools_by_text.items():
            if first := WORD.search(text.casefold()):
                self._by_first_word[first[0]].append((text, schools))
        self._answers: dict[str, list[set[str]]] = {}

    def schools_named_in(self, stop_name: str) -> list[set[str]]:
        """List the schools for each name or address in a stop's name, however it is abbreviated.

        A single word does not count.
        """
        if stop_name not in self._answers:
            whole, found = f" {_spelled_out(stop_name)} ", defaultdict[str, set[str]](set)
            for word in WORD.findall(stop_name.casefold()):
                for text, schools in self._by_first_word.get(word, ()):
                    phrase = _spelled_out(text)
                    if " " in phrase and f" {phrase} " in whole:
                        found[phrase] |= schools
            self._answers[stop_name] = list(found.values())
        return self._answers[stop_name]


def _spelled_out(text: str) -> str:
    return " ".join(standard_spelling(words_in(POSSESSIVE.sub("", text))))
