"""Recognize the students of one roster in another."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence, Set

from solver.addresses.comparing import comparable_address, is_same_address
from solver.io.reading.vocabulary import words_of
from solver.model.keys import Key
from solver.model.remembering import ForEach
from solver.model.student import Place, Student


def match_students(
    new: Sequence[Student],
    old: Sequence[Student],
    is_same_child: Callable[[Student, Student], bool] = lambda _new, _old: True,
) -> dict[Key, Student]:
    """Match the students of two rosters, and return each one's old record by their new `key`.

    Students are matched by `key` (an internal id), then by the district's student id, then by name
    with school or home, and never by row. `is_same_child` is given each likely pair, the new record
    first, and may refuse it.
    """
    old_records: dict[Key, Student] = {}
    for match_key in _match_keys(_shared_ids(new) | _shared_ids(old)):
        unmatched = [student for student in new if student.key not in old_records]
        if not unmatched or len(old_records) == len(old):
            break
        taken_keys = {student.key for student in old_records.values()}
        old_by_value = defaultdict[Hashable, list[Student]](list)
        for old_student in old:
            if old_student.key not in taken_keys and (value := match_key(old_student)):
                old_by_value[value].append(old_student)
        for student in unmatched:
            candidates = old_by_value.get(match_key(student), [])
            for candidate in candidates:
                if not _ids_conflict(student, candidate) and is_same_child(student, candidate):
                    candidates.remove(candidate)
                    old_records[student.key] = candidate
                    break
    return old_records


def _match_keys(shared_ids: Set[str]) -> tuple[Callable[[Student], Hashable], ...]:
    """List functions that each give a value to recognize a student by, the most reliable first.

    They are for matching students between two rosters. A function gives a false value if the
    student lacks what it needs. An id that several children have (`shared_ids`) counts only
    together with a name.
    """
    return (
        lambda student: student.key,
        lambda student: student.id and student.name and (student.id, student.name, student.school),
        lambda student: student.id and student.name and (plain_id(student), name_words(student)),
        lambda student: plain_id(student) not in shared_ids and plain_id(student),
        lambda student: (student.name, student.school, home_key(student)),
        lambda student: student.name and (student.name, student.school),
        lambda student: student.name and (student.name, home_key(student)),
    )


def name_words(student: Student) -> frozenset[str]:
    """Return the words of a student's name, ignoring their order, case and accents."""
    return frozenset(words_of(student.name.lower()))


def home_key(student: Student) -> Hashable:
    """Return a student's house number and street for comparing, or their point if no address."""
    place = student.places[0] if student.places else student.home
    return comparable_address(place.whole_address).house if place.address else place.point


def plain_id(student: Student) -> str:
    """Return a student's id without the zeros that spreadsheets may add, as in 0042 or 42.0."""
    number = re.fullmatch(r"0*(\d+)(\.0+)?", student.id)
    return number[1] if number else student.id


_plain_id_of_each = ForEach[Student, str](plain_id)


def _shared_ids(students: Sequence[Student]) -> set[str]:
    """Find the ids that several children have, such as a family's number."""
    counts = Counter(_plain_id_of_each(students))
    return {student_id for student_id, children in counts.items() if children > 1}


def _ids_conflict(first: Student, second: Student) -> bool:
    """Return whether the ids in two student records show that they are different children.

    That is so if both have a district-issued id, those differ, and so do their internal ids.
    """
    both_have_ids = bool(first.id and second.id)
    return both_have_ids and first.key != second.key and plain_id(first) != plain_id(second)


def is_same_place(first: Place, second: Place) -> bool:
    """Return whether two places are the same: by address if both have one, or else by point."""
    if first.address and second.address:
        return is_same_address(first.whole_address, second.whole_address)
    return first.point == second.point and bool(first.point or first.address == second.address)
