"""Recognize a school in another set of files, where its id or its name may differ."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from solver.model.school import School
from solver.model.street_spelling import words_in

LIKENESSES: tuple[Callable[[School], Hashable], ...] = (
    lambda school: (school.id, words_in(school.name)),
    lambda school: words_in(school.name),
    lambda school: (school.id, school.x, school.y),
)
"""What two records of one school have in common, with the surest sign first."""


def same_schools(schools: Iterable[School], others: Iterable[School]) -> dict[str, School]:
    """Map the id of each of `schools` to the one of `others` that is the same school, if any.

    An id alone is not enough, because new files may give it to another school. A mistake here
    would show one school's children to the staff of another.
    """
    unmatched, free = list(schools), {other.id: other for other in others}
    matches: dict[str, School] = {}
    for likeness in LIKENESSES:
        candidates = _grouped(free.values(), likeness)
        for value, alike in _grouped(unmatched, likeness).items():
            if len(alike) == len(candidates[value]) == 1:
                matches[alike[0].id] = free.pop(candidates[value][0].id)
        unmatched = [school for school in unmatched if school.id not in matches]
    return matches


def _grouped(
    schools: Iterable[School], likeness: Callable[[School], Hashable]
) -> defaultdict[Hashable, list[School]]:
    groups = defaultdict[Hashable, list[School]](list)
    for school in schools:
        groups[likeness(school)].append(school)
    return groups
