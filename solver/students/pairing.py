"""Recognize the students of one roster in another."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from solver.addresses.comparing import is_same_address, parsed
from solver.model.keys import Key
from solver.model.roster import Place, Student


def _home(student: Student) -> Hashable:
    place = student.needs[0].place
    return parsed(place.whole_address).house if place.address else place.point


LIKENESSES: tuple[Callable[[Student], Hashable], ...] = (
    lambda student: student.key,
    lambda student: student.id and (student.id, student.name, student.school),
    lambda student: student.id,
    lambda student: (student.name, student.school, _home(student)),
    lambda student: student.name and (student.name, student.school),
    lambda student: student.name and (student.name, _home(student)),
)
"""Ways to know a student again, the surest first. A row's number is not one."""


def pairs_of(new: Sequence[Student], old: Sequence[Student]) -> dict[Key, Student]:
    """Find the old record of each new student who has one, by the new student's key."""
    pairs: dict[Key, Student] = {}
    for likeness in LIKENESSES:
        unpaired = [student for student in new if student.key not in pairs]
        taken = {student.key for student in pairs.values()}
        alike = defaultdict[Hashable, list[Student]](list)
        for student in old if unpaired else ():
            if student.key not in taken and (trait := likeness(student)):
                alike[trait].append(student)
        for student in unpaired:
            candidates = alike.get(likeness(student), [])
            if found := next((c for c in candidates if not _have_other_ids(student, c)), None):
                candidates.remove(found)
                pairs[student.key] = found
    return pairs


def _have_other_ids(one: Student, other: Student) -> bool:
    return bool(one.id and other.id) and one.id != other.id and one.key != other.key


def is_same_place(one: Place, other: Place) -> bool:
    """Two places are compared by address where both have one, and otherwise by point."""
    if one.address and other.address:
        return is_same_address(one.whole_address, other.whole_address)
    return one.point == other.point and bool(one.point or one.address == other.address)
