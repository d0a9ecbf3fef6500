"""Name stops for one school's staff, without telling them where another school's child lives."""

import re
from collections import defaultdict

from solver.evaluation.stop_names import StopNames
from solver.model.district import District, Stop
from solver.model.street_spelling import standard_spelling, words_in
from solver.model.student import Student

DIGIT, WORD = re.compile(r"\d"), re.compile(r"\w+")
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
        self._our_phrases, self._other_phrases = _Phrases(ours), _Phrases(others)

    def of(self, student: Student, stop: Stop) -> str:
        """Name the stop that one of the school's own students uses."""
        point = stop.x, stop.y
        name = self._names.of(stop)
        # A stop in the district's own list is a public place, even if a house number names it.
        may_be_a_home = point in self._other_points or not self._has_own_stops
        is_ours = point in self._our_points or self._our_phrases.within(name)
        names = [] if stop.is_home and may_be_a_home and not is_ours else [name]
        names += [place.address for place in student.places if place.point == point]
        names.append(f"Stop {stop.id}, on {stop.street}" if stop.street else f"Stop {stop.id}")
        safe = (name for name in names if name and not self._points_to_others(name))
        return next(safe, "A neighborhood stop")

    def _points_to_others(self, name: str) -> bool:
        return bool(self._other_phrases.within(name) - self._our_phrases.within(name))


class _Phrases:
    """Some students' names and street addresses, however a stop's name abbreviates them."""

    def __init__(self, students: list[Student]) -> None:
        texts = {student.name for student in students}
        texts |= {" ".join(reversed(name.split(","))) for name in texts}
        addresses = (place.address for student in students for place in student.places)
        texts |= {text for text in addresses if DIGIT.search(text)}
        texts |= {text.partition(",")[0] for text in texts}
        # Spelling out a whole city's addresses is slow, so that waits for a first word to match.
        self._by_first_word = defaultdict[str, list[str]](list)
        for text in texts:
            if first := WORD.search(text.casefold()):
                self._by_first_word[first[0]].append(text)

    def within(self, name: str) -> set[str]:
        """Return those of more than one word that are part of a stop's name."""
        first_words = WORD.findall(name.casefold())
        texts = (text for word in first_words for text in self._by_first_word.get(word, ()))
        phrases, whole = map(_spelled_out, texts), f" {_spelled_out(name)} "
        return {phrase for phrase in phrases if " " in phrase and f" {phrase} " in whole}


def _spelled_out(text: str) -> str:
    return " ".join(standard_spelling(words_in(POSSESSIVE.sub("", text))))
