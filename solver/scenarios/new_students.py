"""Merge a new roster's students with those that a district has.

`filed` is what the old files said, `current` includes the planner's edits, and `loaded` is what the
new files say.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

from solver.model.days import EVERY_WEEKDAY
from solver.model.keys import Key
from solver.model.places import Period
from solver.model.questions import Ask, Question
from solver.model.roster import Roster
from solver.model.student import Place, RideNeed, Student, joined_once
from solver.scenarios.fields import SHUTTLES, STUDENT_FIELDS
from solver.scenarios.merging import (
    Merge,
    ask_to_keep_edit,
    ask_to_keep_removed,
    keep_absent_records,
    merge_record,
    unstated_attributes,
)
from solver.scenarios.ride_places import places_by_ride, with_places_by_ride
from solver.scenarios.second_addresses import rides_to_keep
from solver.students.known_homes import corresponding_place, is_place_unchanged, with_known_point
from solver.students.listed_stops import have_same_listed_stops, with_place_for_each_listed_stop
from solver.students.pairing import is_same_place, match_students, name_words

OPTIONAL_COLUMNS: dict[str, tuple[str, object]] = {
    "wheelchair": ("wheelchair", False),
    "door_to_door": ("door-to-door mark", False),
    "curb_side": ("no-crossing rule", False),
    "max_walk_miles": ("walking limit", None),
    "max_ride_minutes": ("ride limit", None),
    "session": ("half-day session", ""),
    "grade": ("grade", None),
    "must_be_met": ("must-be-met mark", False),
    "aide": ("need for an aide", False),
    "note": ("note", ""),
    "medical_alert": ("medical alert", ""),
    "guardian": ("guardian", ""),
    "phone": ("phone number", ""),
    "language": ("language", None),
    "starts": ("start date", None),
    "ends": ("last day", None),
}
"""For each attribute that a file may leave out: its label, and the value that it then has."""

SAME_CHILD, DIFFERENT_CHILDREN = "one", "two"
"""The answers to whether two records are of the same child."""


def merge_students(
    loaded: Roster, current: Roster, filed: Roster, ask: Ask, *, is_whole: bool
) -> Merge[Student]:
    """Merge a new roster (`loaded`) with the `current` one, keeping the planner's edits.

    `filed` is the roster as the old files gave it, and `ask` settles each conflict. With
    `is_whole`, the new roster is known to list everyone, however short it is.
    """
    known = current.by_key | filed.by_key
    matches = _match_students(loaded.students, known, filed, ask, is_whole=is_whole)
    refiled = [student for student in matches.values() if student.key in filed.by_key]
    # An emptied exit date means that the student stays, even if it was the only one in the file.
    optional = {
        name: how for name, how in OPTIONAL_COLUMNS.items() if name not in loaded.date_columns
    }
    unstated = unstated_attributes(loaded.students, refiled, optional, "student", ask)
    kept_rides = rides_to_keep(loaded.students, refiled, ask)
    merge = Merge[Student]()
    for student in loaded.students:
        if old := matches.get(student.key):
            student = _fill_in_from_old(student, old, unstated if old.key in filed.by_key else ())
            for with_rides_of in kept_rides if old.key in filed.by_key else ():
                student = with_rides_of(old, student)
        merge.filed.append(student)
        if edited := current.by_key.get(student.key):
            as_filed = filed.by_key.get(edited.key)
            has_same_stops = have_same_listed_stops(edited, student)
            is_as_today = current.has_own_stops and has_same_stops
            if is_as_today and as_filed and _has_same_rides(as_filed, student):
                # Today's routes said more than the roster does, such as a stop for each direction.
                student = replace(student, needs=edited.needs)
                merge.merged.append(_merge_student(as_filed, edited, student, ask))
                continue
            student = _merge_student(as_filed, edited, student, ask)
        elif old and ask_to_keep_removed(student.key, student.title, ask):
            continue
        has_listed_stops = current.has_own_stops and student.listed_stops
        merge.merged.append(
            with_place_for_each_listed_stop(student) if has_listed_stops else student
        )
    loaded_keys = {student.key for student in merge.filed}
    absent = [
        (current.by_key.get(key), filed.by_key.get(key)) for key in known if key not in loaded_keys
    ]
    keep_absent_records(merge, absent, "student", ask)
    _renumber_rows(merge, current, loaded_keys)
    return merge


def _has_same_rides(filed: Student, loaded: Student) -> bool:
    """Return whether a new file gives a student just the rides that the old one did."""
    is_same_school = (filed.school, filed.session) == (loaded.school, loaded.session)
    if not is_same_school or len(filed.needs) != len(loaded.needs):
        return False
    return all(
        (old.period, old.days) == (new.period, new.days)
        and is_place_unchanged(old.place, new.place)
        for old, new in zip(filed.needs, loaded.needs, strict=True)
    )


def _match_students(
    loaded: Sequence[Student], known: dict[Key, Student], filed: Roster, ask: Ask, *, is_whole: bool
) -> dict[Key, Student]:
    """Match the students `loaded` from a new roster with the `known` ones, asking if in doubt.

    Returns the known record for each matched student's key. `filed` is the roster as the old files
    gave it. With `is_whole`, the new roster is known to list everyone.
    """
    old_students = list(known.values())
    likely_keys = {student.key for student in match_students(loaded, old_students).values()}
    is_partial = not is_whole and len(filed.by_key.keys() - likely_keys) > len(loaded)

    def is_same_child(new: Student, old: Student) -> bool:
        """Tell whether two matched records are one child, asking the planner if it is unclear."""
        default = _default_answer(new, old, is_filed=old.key in filed.by_key, is_partial=is_partial)
        if default is None:
            return True
        text = (
            f"The new file lists {_describe_student(new)}. Is that the same student as "
            f"{_describe_student(old)}?"
        )
        options = {
            SAME_CHILD: "Yes, it is the same student",
            DIFFERENT_CHILDREN: "No, it is a different student",
        }
        return ask(Question(f"{old.key} is {new.key}", text, options, default)) == SAME_CHILD

    return match_students(loaded, old_students, is_same_child)


def _default_answer(new: Student, old: Student, *, is_filed: bool, is_partial: bool) -> str | None:
    """Pick the default answer for asking the planner whether two student records are one child.

    Returns None if they surely are, so that there is no need to ask. `new` is from a new roster
    file, and `old` is its likely match. `is_filed` says that `old` came from a file and was not
    added by the planner. `is_partial` says that the new file seems to list only some students.
    """
    if new.key == old.key:
        return None
    shares_a_place = any(
        is_same_place(new_place, old_place) for new_place in new.places for old_place in old.places
    )
    if not (new.id and old.id):
        return DIFFERENT_CHILDREN if is_partial and is_filed and not shares_a_place else None
    new_words, old_words = name_words(new), name_words(old)
    if not (new_words and old_words) or new_words == old_words:
        return None
    if not is_filed or (new_words.isdisjoint(old_words) and not shares_a_place):
        return DIFFERENT_CHILDREN
    return SAME_CHILD if is_partial else None


def _describe_student(student: Student) -> str:
    """Give a student's name, with their id and home address if they have them."""
    name = f"{student.title} (ID {student.id})" if student.id else student.title
    address = student.home.address
    return f"{name} of {address}" if address else name


def _fill_in_from_old(loaded: Student, old: Student, unstated: Sequence[str]) -> Student:
    """Give a new file's student the permanent key of their `old` record, and fill gaps from it.

    The gaps are a missing id, name or stop, and the `unstated` attributes, for which the file has
    no column.
    """
    missing = list(unstated)
    if "guardian" in unstated or "phone" in unstated:
        missing.append("home_contacts")
    if not loaded.id:
        missing.append("id")
    if not loaded.listed_stops:
        missing.append("listed_stops")
    if not loaded.name:
        missing += ["name", "family"]
    return replace(loaded, key=old.key, **{name: getattr(old, name) for name in missing})


def _merge_student(filed: Student | None, current: Student, loaded: Student, ask: Ask) -> Student:
    """Return a student as a new file has them (`loaded`), but with the planner's edits kept.

    The edits are where `current` differs from the old files (`filed`), and `ask` settles conflicts.
    One whom the planner added has no `filed` record, so each need, note or contact of theirs
    counts as an edit.
    """
    blanks: dict[str, Any] = {name: blank for name, (_, blank) in OPTIONAL_COLUMNS.items()}
    unedited = filed or replace(current, **blanks)
    notes: dict[str, Any] = {
        name: _merge_note(getattr(unedited, name), getattr(current, name), getattr(loaded, name))
        for name in ("note", "medical_alert")
    }
    current, loaded = replace(current, **notes), replace(loaded, **notes)
    student = merge_record(unedited, current, loaded, STUDENT_FIELDS, current.title, ask)
    if loaded.needs == current.needs:
        return student
    added_places = _added_places(filed or current, current, loaded)
    versions = [version for version in (filed, current, loaded) if version]
    if any(need.days != EVERY_WEEKDAY for version in versions for need in version.home_rides):
        rides = _merge_rides_by_day(filed, current, loaded, added_places, ask)
    else:
        rides = tuple(
            _merge_need(need, filed, current, added_places, ask) for need in loaded.home_rides
        )
    needs = *rides, *_merge_shuttles(filed, current, loaded, ask)
    return replace(student, needs=needs or loaded.needs)


def _merge_rides_by_day(
    filed: Student | None, current: Student, loaded: Student, added_places: list[Place], ask: Ask
) -> tuple[RideNeed, ...]:
    """Merge each weekday's pickup and drop-off apart, for a student whose days differ."""
    old, edited, new = map(places_by_ride, (filed or current, current, loaded))
    # An address that the planner corrected stays corrected on any day that the file moves it to.
    corrections = {
        place: edited[ride]
        for ride, place in old.items()
        if ride in edited
        and not any(is_same_place(place, other) for other in current.places)
        and not any(is_same_place(edited[ride], other) for other in old.values())
    }
    places = {}
    for ride, place in new.items():
        if ride in old and ride not in edited:  # The planner removed this ride.
            continue
        if ride in edited:
            filed_on_day = (
                _with_one_ride(filed, ride[0], old[ride]) if filed and ride in old else None
            )
            current_on_day = _with_one_ride(current, ride[0], edited[ride])
            need = RideNeed(ride[0], place)
            place = _merge_need(need, filed_on_day, current_on_day, added_places, ask).place
        if place == new[ride]:
            corrected = (
                fixed for known, fixed in corrections.items() if is_same_place(known, place)
            )
            located = (
                with_known_point(known, place)
                for known in current.places
                if is_same_place(known, place)
            )
            place = next(chain(corrected, located), place)
        places[ride] = place
    added = {ride: place for ride, place in edited.items() if ride not in old and ride not in new}
    return with_places_by_ride(loaded, places | added).home_rides


def _with_one_ride(student: Student, period: Period, place: Place) -> Student:
    return replace(student, needs=(RideNeed(period, place),))


def _merge_shuttles(
    filed: Student | None, current: Student, loaded: Student, ask: Ask
) -> tuple[RideNeed, ...]:
    """Return a student's shuttle rides: the new file's, unless the planner has changed them."""
    old = SHUTTLES.text(filed or replace(current, needs=()))
    edited, new = SHUTTLES.text(current), SHUTTLES.text(loaded)
    if edited in (old, new):
        return loaded.shuttle_rides
    text = f"{current.title}: you changed the shuttles, and the new file has changed them too."
    is_kept = new == old or ask_to_keep_edit(f"{current.key} shuttles", text, edited, new, ask)
    return current.shuttle_rides if is_kept else loaded.shuttle_rides


def _merge_note(filed: str, current: str, loaded: str) -> str:
    """Merge a note or a medical alert. If both the planner and the file changed it, both count.

    The planner is not asked, since the driver may need either, and a question would quote both.
    """
    if current == filed:
        return loaded
    if loaded == filed:
        return current
    return joined_once([loaded, current])


def _merge_need(
    need: RideNeed, filed: Student | None, current: Student, added_places: list[Place], ask: Ask
) -> RideNeed:
    """Choose the address for one ride (`need`) in a new file: the file's, or the planner's edit.

    `filed` is the student in the old files, and `current` has the edits. Whichever side has changed
    the address wins. If both have, the planner is asked. `added_places` are second addresses that
    the new file adds, which are always taken.
    """
    current_place, loaded_place = corresponding_place(need, current), need.place
    filed_place = corresponding_place(need, filed) if filed else None
    if is_same_place(current_place, loaded_place):
        return replace(need, place=with_known_point(current_place, loaded_place))
    if loaded_place in added_places:
        return need
    if filed_place and is_place_unchanged(filed_place, loaded_place):
        return replace(need, place=current_place)
    if filed_place and filed_place.address == current_place.address:
        return need
    keeps_edit = ask_to_keep_edit(
        f"{current.key} {current_place.whole_address}",
        f"{current.title}: the new file has a different address from the one that you typed.",
        current_place.whole_address or "a point on the map",
        loaded_place.whole_address or "a point on the map",
        ask,
    )
    return replace(need, place=current_place) if keeps_edit else need


def _added_places(filed: Student, current: Student, loaded: Student) -> list[Place]:
    """Find the places, such as a daycare, that a new file gives a child who had only a home.

    `loaded` is the child in the new file, `filed` in the old files, and `current` as edited since.
    """
    if len(filed.places) != 1 or len(current.places) != 1 or not loaded.places:
        return []
    homes = (
        place
        for known in (current, filed)
        for place in loaded.places
        if is_same_place(known.places[0], place)
    )
    home = next(homes, loaded.places[0])
    return [place for place in loaded.places if place != home]


def _renumber_rows(merge: Merge[Student], current: Roster, loaded_keys: set[Key]) -> None:
    """Give students distinct row numbers after a new roster is merged in, since warnings cite them.

    `merge` is changed in place, and `loaded_keys` are the students in the new file. If the files
    only add, their newcomers are numbered after everyone else. Otherwise the new file's rows stand,
    and a student who is not in it gets a new number if theirs is taken.
    """
    students = merge.merged
    if merge.only_adds:
        students = [
            replace(student, row=current.by_key.get(student.key, student).row)
            for student in students
        ]
    settled_keys = current.by_key.keys() if merge.only_adds else loaded_keys
    taken_rows = {student.row for student in students if student.key in settled_keys}
    ids = {student.id for student in students}
    last_row = max((student.row for student in students), default=0)
    free_rows = (row for row in count(last_row + 1) if str(row) not in ids)
    merge.merged = []
    for student in students:
        if student.key not in settled_keys and (merge.only_adds or student.row in taken_rows):
            student = replace(student, row=next(free_rows))
        merge.merged.append(student)
