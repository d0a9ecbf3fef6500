"""Recognize the students of one roster in another."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence, Set

from solver.addresses.comparing import is_same_address, parsed
from solver.io.reading.vocabulary import words_of
from solver.model.keys import Key
from solver.model.roster import Place, Student


def _home(student: Student) -> Hashable:
    place = student.needs[0].place
    return parsed(place.whole_address).house if place.address else place.point


def name_words(student: Student) -> frozenset[str]:
    """The words of a student's name, whatever their order, case and accents."""
    return frozenset(words_of(student.name.lower()))


def _plain_id(student: Student) -> str:
    """A student's id without the zeros that spreadsheets add and drop, as in 0042 or 42.0."""
    number = re.fullmatch(r"0*(\d+)(\.0+)?", student.id)
    return number[1] if number else student.id


def _likenesses(shared_ids: Set[str]) -> tuple[Callable[[Student], Hashable], ...]:
    """List the ways to know a student again, the surest first. A row's number is not one."""
    return (
        lambda student: student.key,
        lambda student: student.id and student.name and (student.id, student.name, student.school),
        lambda student: student.id and student.name and (_plain_id(student), name_words(student)),
        lambda student: _plain_id(student) not in shared_ids and _plain_id(student),
        lambda student: (student.name, student.school, _home(student)),
        lambda student: student.name and (student.name, student.school),
        lambda student: student.name and (student.name, _home(student)),
    )


def _shared_ids(students: Sequence[Student]) -> set[str]:
    """Find the ids that several children have, such as a family's number."""
    counts = Counter(map(_plain_id, students))
    return {student_id for student_id, children in counts.items() if children > 1}


def pairs_of(
    new: Sequence[Student],
    old: Sequence[Student],
    is_one_child: Callable[[Student, Student], bool] = lambda _new, _old: True,
) -> dict[Key, Student]:
    """Find the old record of each new student who has one, by the new student's key.

    `is_one_child` is given each likely pair, the new record first, and may refuse it.
    """
    pairs: dict[Key, Student] = {}
    for likeness in _likenesses(_shared_ids(new) | _shared_ids(old)):
        unpaired = [student for student in new if student.key not in pairs]
        taken = {student.key for student in pairs.values()}
        alike = defaultdict[Hashable, list[Student]](list)
        for student in old if unpaired else ():
            if student.key not in taken and (trait := likeness(student)):
                alike[trait].append(student)
        for student in unpaired:
            candidates = alike.get(likeness(student), [])
            likely = (other for other in candidates if not _have_other_ids(student, other))
            if found := next((other for other in likely if is_one_child(student, other)), None):
                candidates.remove(found)
                pairs[student.key] = found
    return pairs


def _have_other_ids(one: Student, other: Student) -> bool:
    return bool(one.id and other.id) and _plain_id(one) != _plain_id(other) and one.key != other.key


def is_same_place(one: Place, other: Place) -> bool:
    """Two places are compared by address where both have one, and otherwise by point."""
    if one.address and other.address:
        return is_same_address(one.whole_address, other.whole_address)
    return one.point == other.point and bool(one.point or one.address == other.address)
