"""Merge a new roster's students with those that a district has."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from solver.model.keys import Key
from solver.model.questions import Ask, Question
from solver.model.roster import Place, RideNeed, Roster, Student
from solver.scenarios.fields import STUDENT_FIELDS
from solver.scenarios.merging import (
    Merge,
    add_absent,
    keeps_planners,
    merged_record,
    stays_removed,
    unstated_attributes,
)
from solver.students.known_homes import counterpart, is_unchanged, with_point_of
from solver.students.pairing import is_same_place, name_words, pairs_of

BLANKS: dict[str, tuple[str, object]] = {
    "wheelchair": ("wheelchair", False),
    "door_to_door": ("door-to-door mark", False),
    "curb_side": ("ban on crossing", False),
    "max_walk_miles": ("walking limit", None),
    "max_ride_minutes": ("ride limit", None),
}


def merge_students(
    loaded: Roster, current: Roster, filed: Roster, ask: Ask, *, is_whole: bool
) -> Merge[Student]:
    """With `is_whole`, the new roster is known to list everyone, however short it is."""
    known = current.by_key | filed.by_key
    pairs = _confirmed_pairs(loaded.students, known, filed, ask, is_whole=is_whole)
    refiled = [was for was in pairs.values() if was.key in filed.by_key]
    unstated = unstated_attributes(loaded.students, refiled, BLANKS, "student", ask)
    merge = Merge[Student]()
    for student in loaded.students:
        if was := pairs.get(student.key):
            student = _completed(student, was, unstated if was.key in filed.by_key else ())
        merge.filed.append(student)
        if ours := current.by_key.get(student.key):
            merge.merged.append(_merged_student(filed.by_key.get(ours.key), ours, student, ask))
        elif not (was and stays_removed(student.key, student.title, ask)):
            merge.merged.append(student)
    listed = {student.key for student in merge.filed}
    absent = [(current.by_key.get(k), filed.by_key.get(k)) for k in known if k not in listed]
    add_absent(merge, absent, "student", ask)
    _separate_rows(merge, current, listed)
    return merge


def _confirmed_pairs(
    loaded: Sequence[Student], known: dict[Key, Student], filed: Roster, ask: Ask, *, is_whole: bool
) -> dict[Key, Student]:
    """Pair the new students with known ones, and ask wherever a pair may be two children."""
    old = list(known.values())
    paired = {student.key for student in pairs_of(loaded, old).values()}
    is_partial = not is_whole and len(filed.by_key.keys() - paired) > len(loaded)

    def is_one_child(new: Student, was: Student) -> bool:
        usual = _doubt(new, was, is_filed=was.key in filed.by_key, is_partial=is_partial)
        if usual is None:
            return True
        text = f"The new file has {_described(new)}. Is that {_described(was)}?"
        options = {"one": "Yes, it is the same child", "two": "No, it is another child"}
        return ask(Question(f"{was.key} is {new.key}", text, options, usual)) == "one"

    return pairs_of(loaded, old, is_one_child)


def _doubt(new: Student, was: Student, *, is_filed: bool, is_partial: bool) -> str | None:
    """Give the safer answer for a pair that may be two children, or None if it is surely one."""
    if new.key == was.key:
        return None
    shares_a_place = any(is_same_place(a, b) for a in new.places for b in was.places)
    if not (new.id and was.id):
        return "two" if is_partial and is_filed and not shares_a_place else None
    words, old_words = name_words(new), name_words(was)
    if not (words and old_words) or words == old_words:
        return None
    if not is_filed or (words.isdisjoint(old_words) and not shares_a_place):
        return "two"
    return "one" if is_partial else None


def _described(student: Student) -> str:
    number = f" (id {student.id})" if student.id else ""
    address = student.places[0].address
    return f"{student.title}{number} of {address}" if address else f"{student.title}{number}"


def _completed(loaded: Student, was: Student, unstated: Sequence[str]) -> Student:
    """The file's record under its known key, and as it was in all that the file is silent on."""
    silent = [
        *unstated,
        *([] if loaded.id else ["id"]),
        *([] if loaded.name else ["name", "family"]),
    ]
    return replace(loaded, key=was.key, **{name: getattr(was, name) for name in silent})


def _merged_student(filed: Student | None, current: Student, loaded: Student, ask: Ask) -> Student:
    """One whom the planner added has no `filed` record, so any special need of theirs is kept."""
    old = filed or replace(current, wheelchair=False, door_to_door=False)
    student = merged_record(old, current, loaded, STUDENT_FIELDS, current.title, ask)
    if loaded.needs == current.needs:
        return student
    added = _added_places(filed or current, current, loaded)

    def merged(need: RideNeed) -> RideNeed:
        ours, theirs = counterpart(need, current), need.place
        was = counterpart(need, filed) if filed else None
        if is_same_place(ours, theirs):
            return replace(need, place=with_point_of(ours, theirs))
        if theirs in added:
            return need
        if was and is_unchanged(was, theirs):
            return replace(need, place=ours)
        if was and was.address == ours.address:
            return need
        text = f"{current.title}: the address that you typed is not the one in the new file."
        mine, other = (place.whole_address or "a point on the map" for place in (ours, theirs))
        key = f"{current.key} {ours.whole_address}"
        return replace(need, place=ours) if keeps_planners(key, text, mine, other, ask) else need

    return replace(student, needs=tuple(map(merged, loaded.needs)))


def _added_places(filed: Student, current: Student, loaded: Student) -> list[Place]:
    """Find the places, such as a daycare, that a file gives a child who had only a home."""
    if len(filed.places) > 1 or len(current.places) > 1:
        return []
    homes = (
        place
        for known in (current, filed)
        for place in loaded.places
        if is_same_place(known.places[0], place)
    )
    home = next(homes, loaded.places[0])
    return [place for place in loaded.places if place != home]


def _separate_rows(merge: Merge[Student], current: Roster, listed: set[Key]) -> None:
    """Keep students from different sources out of one row, since warnings and labels name it.

    The newcomers of files that only add are numbered after everyone else. Otherwise the new file's
    rows stand, and those who are not in it make way.
    """
    students = merge.merged
    if merge.only_adds:
        students = [replace(s, row=current.by_key.get(s.key, s).row) for s in students]
    settled = current.by_key.keys() if merge.only_adds else listed
    taken = {student.row for student in students if student.key in settled}
    ids = {student.id for student in students}
    last_row = max((student.row for student in students), default=0)
    free_rows = (row for row in count(last_row + 1) if str(row) not in ids)
    merge.merged = [
        student
        if student.key in settled or not (merge.only_adds or student.row in taken)
        else replace(student, row=next(free_rows))
        for student in students
    ]
