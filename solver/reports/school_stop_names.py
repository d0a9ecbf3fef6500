"""Name stops for one school's staff, without telling them where another school's child lives."""

import re

from solver.evaluation.stop_names import StopNames
from solver.model.district import District, Stop
from solver.model.street_spelling import Words, standard_spelling, words_in
from solver.model.student import Student

POSSESSIVE = re.compile(r"['’]s\b", re.IGNORECASE)


class SchoolStopNames:
    """Gives the names on the papers, except where one would point to another school's child.

    A stop may be named for a home or a child, and keeps that name when other children use it, or
    when the child has left.
    """

    def __init__(self, district: District, school_id: str, names: StopNames) -> None:
        self._names = names
        students = district.students_by_key.values()
        ours = [student for student in students if student.school == school_id]
        others = [student for student in students if student.school != school_id]
        self._has_own_stops = bool(district.roster and district.roster.has_own_stops)
        self._our_points = {point for student in ours for point in student.points}
        self._other_points = {point for student in others for point in student.points}
        self._our_phrases = _phrases_of(ours)
        self._other_phrases = _phrases_of(others) - self._our_phrases

    def of(self, student: Student, stop: Stop) -> str:
        """Name the stop that one of the school's own students uses."""
        point = stop.x, stop.y
        name = self._names.of(stop)
        # A stop in the district's own list is a public place, even if a house number names it.
        may_be_a_home = point in self._other_points or not self._has_own_stops
        is_ours = point in self._our_points or _has_any(name, self._our_phrases)
        names = [] if stop.is_home and may_be_a_home and not is_ours else [name]
        names += [place.address for place in student.places if place.point == point]
        names.append(f"Stop {stop.id}, on {stop.street}" if stop.street else f"Stop {stop.id}")
        safe = (name for name in names if name and not _has_any(name, self._other_phrases))
        return next(safe, "A neighborhood stop")


def _phrases_of(students: list[Student]) -> set[Words]:
    """Return the words of each of these students' names and street addresses."""
    texts = {student.name for student in students}
    texts |= {" ".join(reversed(name.split(","))) for name in texts}
    addresses = (place.address for student in students for place in student.places)
    texts |= {text for text in addresses if any(map(str.isdigit, text))}
    texts |= {text.partition(",")[0] for text in texts}
    return {words for words in map(_words, texts) if len(words) > 1}


def _has_any(name: str, phrases: set[Words]) -> bool:
    words = _words(name)
    return any(
        words[start:end] in phrases
        for start in range(len(words))
        for end in range(start + 2, len(words) + 1)
    )


def _words(text: str) -> Words:
    return standard_spelling(words_in(POSSESSIVE.sub("", text)))
