"""Give one plan the changes to students that another has had since the two parted.

`base` is the last version that both come from, `source` has the changes, and `target` takes them.
Where both have changed one value, the source wins. In a district with no roster, the stops and
their counts stand for the students. Drivers' names and notes on stops are carried too.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from itertools import count
from typing import Literal, NamedTuple, TypeVar

from solver.commands.command import Context
from solver.commands.following import with_district, with_riders
from solver.model.district import District, Stop
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.sheet_details import SheetDetails
from solver.model.student import Student
from solver.model.wording import listed
from solver.runtime.progress import Progress
from solver.scenarios.keying import with_keys
from solver.scenarios.new_data import district_as_filed
from solver.students.changes import has_moved, is_among
from solver.students.pairing import match_students

Record = TypeVar("Record", Student, Stop)
RecordChangeKind = Literal["came", "moved", "changed", "left"]

LINKED_FIELDS = (
    ("school", "session", "needs", "listed_stops"),
    ("name", "family"),
    ("x", "y", "street"),
    ("students", "am_students", "pm_students", "wheelchairs", "week"),
)
"""The fields of a student or a stop that make sense only together, and so are taken together."""
MOST_NAMED = 10


class RecordChange(NamedTuple):
    """One student who has come, moved, changed or left. With no roster, it is a stop."""

    kind: RecordChangeKind
    key: Key
    title: str


class CaughtUp(NamedTuple):
    """A plan with another's changes to students, and those changes."""

    scenario: Scenario
    changes: tuple[RecordChange, ...]


def caught_up(target: Scenario, base: District, source: District, context: Context) -> CaughtUp:
    """Return the `target` with the changes that lead from `base` to `source`, each on a bus.

    It is the very same object if it lacks none of them. A student's school, session or shuttle
    comes with them, if the target has none.
    """
    district, roster = target.district, target.district.roster
    changes = missing_changes(district, base, source)
    if not changes:
        return CaughtUp(target, ())
    if roster and source.roster:
        students = _with_own_rows(_merged_students(district, base, source))
        left_out = {*roster.left_out, *source.roster.left_out}
        unlocated = (student.key for student in students if not student.is_located)
        kept_out = tuple(key for key in unlocated if key in left_out)
        roster = replace(roster, students=students, left_out=kept_out, changes=())
        district = _with_schools(district, source, _school_ids(students))
        after = with_riders(target, replace(district, roster=roster), context)
    else:
        stops = _merged_stops(district, base, source)
        district = _with_schools(district.whole_week, source, (stop.school for stop in stops))
        after = with_district(target, replace(district, stops=stops).recounted(), context)
    after = repaired_if_broken(after, target, context)
    filed = _merged_files(target.district, base, source)
    details = _merged_details(target.district, base, source)
    after = replace(after, district=replace(after.district, as_loaded=filed, sheet_details=details))
    return CaughtUp(with_keys(after, target, context.keys), changes)


def repaired_if_broken(after: Scenario, before: Scenario, context: Context) -> Scenario:
    """Repair a plan whose trips or buses break a rule, if they broke none `before`."""
    if _breaks_trip_rules(after) and not _breaks_trip_rules(before):
        repaired = _repaired(with_keys(after, before, context.keys))
        return with_keys(repaired, after, context.keys)
    return after


def _breaks_trip_rules(scenario: Scenario) -> bool:
    return any(fault.subject.trip or fault.subject.bus for fault in scenario.broken_rules)


def _repaired(scenario: Scenario) -> Scenario:
    """Return the plan as an update would leave it, if that breaks fewer rules."""
    from solver.scenarios.update import update_plan  # It imports the solver, which is slow.

    try:
        updated = update_plan(scenario, scenario.district, scenario.rules, Progress())
    except InputError:  # The faults stay, and hold up the issue.
        return scenario
    if len(updated.broken_rules) >= len(scenario.broken_rules):
        return scenario
    kept = "name", "bell_shifts", "next_rules", "next_search"
    return replace(updated, **{name: getattr(scenario, name) for name in kept})


def missing_changes(target: District, base: District, source: District) -> tuple[RecordChange, ...]:
    """List the changes from `base` to `source` that the `target` lacks."""
    if len({(bool(each.roster), each.geographic) for each in (target, base, source)}) > 1:
        return ()
    if target.roster:
        changes = [*_changes(target.roster.students, _merged_students(target, base, source))]
    else:
        changes = [*_changes(target.whole_week.stops, _merged_stops(target, base, source))]
    if _merged_details(target, base, source).texts != target.sheet_details.texts:
        changes.append(RecordChange("changed", "", "the names and notes on drivers' sheets"))
    return tuple(changes)


def changes_text(changes: Sequence[RecordChange]) -> str:
    """Name the changes for the planner's screen, as in "Ada Quill (new) and Hal Roe (left)"."""
    labels = (f"{title} ({'new' if kind == 'came' else kind})" for kind, _, title in changes)
    return listed(list(labels), MOST_NAMED)


def _merged_students(target: District, base: District, source: District) -> tuple[Student, ...]:
    own, old, new = (dict(each.students_by_key) for each in (target, base, source))
    # A child who was added on both sides has a key on each.
    newcomers = [student for key, student in new.items() if key not in old and key not in own]
    own_newcomers = [student for key, student in own.items() if key not in new and key not in old]
    for twin in match_students(newcomers, own_newcomers, _is_same_child).values():
        del own[twin.key]
    merged = _merged(own, old, new)
    # One side has let a student go after their last day, and the other has put that day off.
    for one, other in (own, new), (new, own):
        merged |= {
            key: student
            for key, student in one.items()
            if key in old and key not in other and _stays_longer(student, old[key])
        }
    # An earlier start date is a change to the plans that the student had no part in until now.
    merged |= {
        key: student
        for key, student in new.items()
        if key in old and key not in own and student.starts != old[key].starts
    }
    return tuple(merged.values())


def _stays_longer(student: Student, old: Student) -> bool:
    return bool(old.ends and (student.ends or date.max) > old.ends)


def _with_schools(district: District, source: District, school_ids: Iterable[str]) -> District:
    """Give a district those of these schools, sessions and shuttles that only the `source` has."""
    lacking = set(school_ids).intersection(source.school_places).difference(district.school_places)
    if not lacking:
        return district
    schools = source.on(district.day).schools
    needed = {
        school_id
        for school in schools
        if school.id in lacking
        for school_id in (school.id, school.real_id, school.shuttle_to)
    }
    added = (
        each for each in schools if each.id in needed and each.id not in district.school_places
    )
    return replace(district, schools=(*district.schools, *added))


def _school_ids(students: Iterable[Student]) -> Iterator[str]:
    for student in students:
        yield from (student.school, student.session, *(need.school for need in student.needs))


def _is_same_child(one: Student, other: Student) -> bool:
    """Tell whether two records with one id or name are one child, and not only namesakes."""
    return bool(one.id and other.id) or is_among(one.home, other.places)


def _merged_stops(target: District, base: District, source: District) -> tuple[Stop, ...]:
    own, old, new = (each.whole_week.stops_by_key for each in (target, base, source))
    # A stop that was added on both sides has a key on each, and the source's comes last.
    stops = {(stop.school, stop.id): stop for stop in _merged(own, old, new).values()}
    return tuple(stops.values())


def _merged(
    own: Mapping[Key, Record], old: Mapping[Key, Record], new: Mapping[Key, Record]
) -> dict[Key, Record]:
    """Apply to the `own` records the additions, changes and removals from `old` to `new`."""
    merged = {}
    for key, record in own.items():
        if key in new:
            merged[key] = _merged_record(record, old.get(key, record), new[key])
        elif key not in old:
            merged[key] = record
    return merged | {
        key: record for key, record in new.items() if key not in old and key not in own
    }


def _merged_record(own: Record, old: Record, new: Record) -> Record:
    if new in (old, own):
        return own
    names = [field.name for field in fields(own)]
    changed = {name for name in names if getattr(old, name) != getattr(new, name)}
    changed.update(*[group for group in LINKED_FIELDS if not changed.isdisjoint(group)])
    return replace(own, **{name: getattr(new, name) for name in names if name in changed})


def _changes(before: Sequence[Record], after: Sequence[Record]) -> Iterator[RecordChange]:
    """Yield how two lists of records differ. A student's row in the file does not count."""
    old = {record.key: record for record in before}
    for record in after:
        earlier = old.pop(record.key, None)
        if earlier is None:
            yield RecordChange("came", record.key, _title(record))
        elif isinstance(record, Student) and has_moved(record, earlier):
            yield RecordChange("moved", record.key, record.title)
        elif record != earlier and _without_row(record) != _without_row(earlier):
            yield RecordChange("changed", record.key, _title(record))
    yield from (RecordChange("left", key, _title(record)) for key, record in old.items())


def _title(record: Student | Stop) -> str:
    return record.title if isinstance(record, Student) else f"the stop {record.name}"


def _without_row(record: Student | Stop) -> Student | Stop:
    return replace(record, row=0) if isinstance(record, Student) else record


def _with_own_rows(students: Sequence[Student]) -> tuple[Student, ...]:
    """Renumber each student whose row an earlier one has, since warnings cite rows."""
    free_rows = count(max((student.row for student in students), default=0) + 1)
    by_row: dict[int, Student] = {}
    for student in students:
        row = next(free_rows) if student.row in by_row else student.row
        by_row[row] = student if row == student.row else replace(student, row=row)
    return tuple(by_row.values())


def _merged_details(target: District, base: District, source: District) -> SheetDetails:
    old, new = base.sheet_details, source.sheet_details
    changed = (entry for entry in old.texts | new.texts if old.text(*entry) != new.text(*entry))
    return target.sheet_details.updated({entry: new.text(*entry) for entry in changed})


def _merged_files(target: District, base: District, source: District) -> District:
    """Merge what the files said too, so that the next roster still tells hand edits from data."""
    own, old, new = map(district_as_filed, (target, base, source))
    own = replace(own, sheet_details=_merged_details(own, old, new))
    if own.roster:
        students = _merged_students(own, old, new)
        return replace(_with_schools(own, new, _school_ids(students)), roster=Roster(students))
    stops = _merged_stops(own, old, new)
    return replace(_with_schools(own, new, (stop.school for stop in stops)), stops=stops)
