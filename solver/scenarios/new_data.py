"""Give a district new files. They replace what the old files said, and not what the planner set.

Each value is known three times: as the old files had it, as it stands, and as the new files have
it. If only one side has changed it, that side wins. If both have, the planner is asked.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from solver.model.district import District, School, Stop
from solver.model.home_stops import with_roster
from solver.model.questions import Ask, Question
from solver.model.roster import RideNeed, Roster, Student
from solver.model.wording import counted
from solver.scenarios.fields import FLEET_FIELDS, SCHOOL_FIELDS, STOP_FIELDS, STUDENT_FIELDS, Field
from solver.students.known_homes import (
    counterpart,
    is_unchanged,
    with_known_homes,
    with_point_of,
)
from solver.students.pairing import is_same_place, pairs_of

Record = TypeVar("Record", School, Stop, Student, District)
Listed = TypeVar("Listed", Stop, Student)

ABSENT = "absent"
"""The key of the question about those whom the new files leave out."""


class _Lists(NamedTuple):
    """The students or stops after a merge, and as the files now have them."""

    merged: list[Any]
    filed: list[Any]


def file_layer(district: District) -> District:
    """What the district's files said, without anything that was worked out or added since."""
    if district.as_loaded:
        return district.as_loaded
    roster = district.roster and Roster(district.roster.students)
    stops = () if roster else district.stops
    return replace(district, stops=stops, roster=roster, streets=None, warnings=())


def with_new_data(current: District, loaded: District, ask: Ask) -> District:
    """Merge newly `loaded` files into a district. A roster's stops are still to be placed."""
    district = replace(
        loaded,
        name=current.name,
        key=current.key,
        streets=current.streets,
        idle_closures=current.idle_closures,
    ).with_streets(current.streets)
    if current.geographic != loaded.geographic:
        return district
    filed = file_layer(current)
    district = _with_fleet(_with_schools(district, current, filed, ask), current, filed, ask)
    layer = file_layer(loaded)
    if loaded.roster and current.roster and filed.roster:
        students = _merge_students(loaded, current.roster, filed.roster, ask)
        district = with_roster(district, _roster_of(students.merged, loaded.roster, current.roster))
        layer = replace(layer, roster=Roster(tuple(students.filed)))
    elif not (loaded.roster or current.roster):
        stops = _merge_stops(loaded, current, filed, ask)
        district = replace(district, stops=tuple(stops.merged))
        layer = replace(layer, stops=tuple(stops.filed))
    return replace(district, as_loaded=layer)


def _merged(
    filed: Record, current: Record, loaded: Record, fields: Sequence[Field], title: str, ask: Ask
) -> Record:
    """The `loaded` record, with the current key and with each value that the planner has set."""
    kept: dict[str, Any] = {"key": current.key}
    for field in fields if current != filed else ():
        old, ours, theirs = (field.values(record) for record in (filed, current, loaded))
        if ours in (old, theirs):
            continue
        if theirs == old or _keeps_planners(
            f"{current.key} {field.label}",
            f"{title}: you changed the {field.label}, and the new file has changed it too.",
            field.text(current),
            field.text(loaded),
            ask,
        ):
            kept |= ours
    return replace(loaded, **kept)


def _keeps_planners(key: str, text: str, ours: str, theirs: str, ask: Ask) -> bool:
    options = {"planner": f"Keep mine: {ours}", "file": f"Use the file's: {theirs}"}
    return ask(Question(key, text, options, "planner")) == "planner"


def _with_schools(district: District, current: District, filed: District, ask: Ask) -> District:
    def merged(school: School) -> School:
        if school.id not in current.school_places:
            return school
        ours = current.school(school.id)
        old = filed.school(school.id) if school.id in filed.school_places else ours
        return _merged(old, ours, school, SCHOOL_FIELDS, ours.name, ask)

    has_groups = any(school.group for school in district.schools)
    district = replace(district, schools=tuple(map(merged, district.schools)))
    words = {s.id: s.group for s in current.schools if s.id in district.school_places}
    if any(words.values()) and not has_groups:
        note = "The files group no schools, so those that shared trips still do."
        return replace(district.with_groups(words), warnings=(*district.warnings, note))
    return district


def _with_fleet(district: District, current: District, filed: District, ask: Ask) -> District:
    if district.fleet:
        return _merged(filed, current, district, FLEET_FIELDS, current.name, ask)
    if not current.fleet:
        return district
    yards = {yard.name: yard for yard in (*current.yards, *district.yards)}
    note = "The files list no buses, so the fleet is as it was."
    return replace(
        district,
        fleet=current.fleet,
        yards=tuple(yards.values()),
        warnings=(*district.warnings, note),
    )


def _merge_students(loaded: District, current: Roster, filed: Roster, ask: Ask) -> _Lists:
    assert loaded.roster is not None
    known = {**current.by_key, **filed.by_key}
    pairs = pairs_of(loaded.roster.students, list(known.values()))
    lists = _Lists([], [])
    for student in loaded.roster.students:
        key = pairs[student.key].key if student.key in pairs else student.key
        student = replace(student, key=key)
        lists.filed.append(student)
        if ours := current.by_key.get(key):
            lists.merged.append(_merged_student(filed.by_key.get(key), ours, student, ask))
        elif key not in known or not _stays_removed(key, student.title, ask):
            lists.merged.append(student)
    listed = {student.key for student in lists.filed}
    absent = [
        (student, filed.by_key.get(student.key))
        for student in current.students
        if student.key not in listed and student.school in loaded.school_places
    ]
    _add_absent(lists, absent, "student", ask)
    return lists


def _merged_student(filed: Student | None, current: Student, loaded: Student, ask: Ask) -> Student:
    """One whom the planner added has no `filed` record, so any special need of theirs is kept."""
    old = filed or replace(current, wheelchair=False, door_to_door=False)

    def merged(need: RideNeed) -> RideNeed:
        ours, theirs = counterpart(need, current), need.place
        was = counterpart(need, filed) if filed else None
        if is_same_place(ours, theirs):
            return replace(need, place=with_point_of(ours, theirs))
        if was and is_unchanged(was, theirs):
            return replace(need, place=ours)
        if was and was.address == ours.address:
            return need
        text = f"{current.title}: the address that you typed is not the one in the new file."
        mine, other = (place.whole_address or "a point on the map" for place in (ours, theirs))
        key = f"{current.key} {ours.whole_address}"
        return replace(need, place=ours) if _keeps_planners(key, text, mine, other, ask) else need

    student = _merged(old, current, loaded, STUDENT_FIELDS, current.title, ask)
    if loaded.needs == current.needs:
        return student
    return replace(student, needs=tuple(map(merged, loaded.needs)))


def _roster_of(students: list[Student], loaded: Roster, current: Roster) -> Roster:
    """A student stays left out only while their address is the one that could not be located."""
    addresses = {student.key: student.addresses for student in students}
    left_out = [
        key
        for key in current.left_out
        if key in current.by_key and addresses.get(key) == current.by_key[key].addresses
    ]
    if loaded.left_out:  # the files were read with the wish to go on without any who are unsure
        left_out = [student.key for student in students if not student.is_located]
    return replace(
        current,
        students=with_known_homes(students, current.students),
        left_out=tuple(left_out),
        changes=(),
    )


def _merge_stops(loaded: District, current: District, filed: District, ask: Ask) -> _Lists:
    ours, old = _by_identity(current.stops), _by_identity(filed.stops)
    known = ours | old
    pairs = dict(_stop_pairs(loaded.stops, known))
    lists = _Lists([], [])
    for position, stop in enumerate(loaded.stops):
        identity = pairs.get(position)
        stop = replace(stop, key=known[identity].key) if identity else stop
        lists.filed.append(stop)
        if identity in ours:
            mine = ours[identity]
            merged = _merged(known[identity], mine, stop, STOP_FIELDS, mine.name, ask)
            lists.merged.append(replace(merged, curb_side=merged.curb_side or mine.curb_side))
        elif identity is None or not _stays_removed(str(identity), stop.name, ask):
            lists.merged.append(stop)
    paired, ids = set(pairs.values()), {(stop.school, stop.id) for stop in lists.merged}
    absent = [
        (stop, old.get(identity))
        for identity, stop in ours.items()
        if identity not in paired
        and stop.school in loaded.school_places
        and (stop.school, stop.id) not in ids
    ]
    _add_absent(lists, absent, "stop", ask)
    return lists


def _by_identity(stops: Sequence[Stop]) -> dict[Hashable, Stop]:
    """Stops have keys only once they have been in a workspace."""
    return {stop.key or (stop.school, stop.id): stop for stop in stops}


def _stop_pairs(
    loaded: Sequence[Stop], known: dict[Hashable, Stop]
) -> Iterator[tuple[int, Hashable]]:
    """Pair each new stop's position with a known stop's identity.

    A place counts for more than an id, since a file with no ids has its rows numbered afresh.
    """
    unpaired, free = dict(enumerate(loaded)), dict(known)
    for names in ("school", "id", "x", "y"), ("school", "x", "y"), ("school", "id"):
        alike = {tuple(getattr(stop, n) for n in names): i for i, stop in reversed(free.items())}
        for position, stop in list(unpaired.items()):
            if identity := alike.pop(tuple(getattr(stop, n) for n in names), None):
                del unpaired[position], free[identity]
                yield position, identity


def _stays_removed(key: str, title: str, ask: Ask) -> bool:
    text = f"You removed {title}, and the new file still has them."
    options = {"planner": "Leave them out", "file": "Bring them back"}
    return ask(Question(f"{key} removed", text, options, "planner")) == "planner"


def _add_absent(
    lists: _Lists, absent: list[tuple[Listed, Listed | None]], noun: str, ask: Ask
) -> None:
    """Ask whether to keep the records that the new files lack, each given with its filed one.

    Files that lack most of them may hold only the newcomers, so those are kept by default.
    """
    dropped = [(record, filed) for record, filed in absent if filed]
    if dropped:
        text = f"The new files leave out {counted(len(dropped), noun)} that the old ones had."
        options = {"remove": "Remove them", "keep": "Keep them: these files only add and update"}
        usual = "keep" if len(dropped) > len(lists.merged) else "remove"
        if ask(Question(ABSENT, text, options, usual)) == "keep":
            lists.merged[:0] = [record for record, _ in dropped]
            lists.filed[:0] = [filed for _, filed in dropped]
    for record, filed in absent:
        if filed is None:
            title = record.title if isinstance(record, Student) else record.name
            text = f"You added {title}, and the new file does not have them."
            options = {"planner": "Keep them", "file": "Remove them"}
            if ask(Question(f"{record.key} added", text, options, "planner")) == "planner":
                lists.merged.append(record)
