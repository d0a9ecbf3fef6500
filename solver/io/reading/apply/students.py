"""Count each student of a roster once, however many rows they have."""

from collections import defaultdict
from collections.abc import Container, Sequence

from solver.io.reading.apply.records import Record, combined_care, remark_on_rows, spot_of
from solver.io.reading.apply.ride_days import share_out_days
from solver.io.reading.apply.session_rows import share_session
from solver.io.reading.fields import DAY_FIELDS, SHUTTLE_FIELDS
from solver.io.reading.report import rows_text
from solver.io.reading.sheets import MAX_ROWS_PER_STUDENT, Column
from solver.io.reading.values import is_student_id
from solver.io.reading.vocabulary import folded
from solver.model.days import EVERY_WEEKDAY, in_week_order
from solver.model.wording import counted


def group_students(records: Sequence[Record]) -> list[list[Record]]:
    """Return each student's rows, with one row for each place. A stop's row stands alone.

    An extra row, such as a second guardian's, gives its rides and needs to the rows that are kept.
    """
    with_days, alike = _names_with_days(records), defaultdict[object, list[Record]](list)
    for record in records:
        alike[_matching_key(record, with_days) or record].append(record)
    students, second_homes, second_schools = [], [], list[Record]()
    for rows in alike.values():
        for own_rows in _split_by_student(rows, second_schools) if len(rows) > 1 else [rows]:
            if len(own_rows) > 1:
                second_homes += share_out_days(own_rows)
                share_session(own_rows)
            students.append(_merge_rows(own_rows) if len(own_rows) > 1 else own_rows)
    kept = {record for rows in students for record in rows}
    _report_extra_rows([record for record in records if record not in kept])
    text = "this is a second location for a student who is already listed."
    remark_on_rows(second_homes, "merged", text, is_warning=False)
    text = "the student is also listed for another school in an earlier row, and was planned for"
    remark_on_rows(second_schools, "doubt", f"{text} both. Check which school is right.")
    order = {record: position for position, record in enumerate(records)}
    return sorted(students, key=lambda rows: order[rows[0]])


def _cells(record: Record, columns: Sequence[Column]) -> tuple[str, ...]:
    return tuple([folded(column.cells[record.index]) for column in columns])


def _names_with_days(records: Sequence[Record]) -> set[object]:
    """Return the school and names of each student whose days may be at several places."""
    spots, with_days = defaultdict[object, set[object]](set), set[object]()
    for record in records if any(each.days or each.shuttles for each in records) else ():
        person = record.school_id, _cells(record, record.sheet.identity.names)
        spots[person].add(spot_of(record.home))
        if record.shuttles or set(record.days.values()) - {"", EVERY_WEEKDAY}:
            with_days.add(person)
    return {person for person in with_days if len(spots[person]) <= MAX_ROWS_PER_STUDENT}


def _matching_id(record: Record) -> str:
    """Return the id that only this student's rows have, or "" if there is none."""
    identity = record.sheet.identity
    text = identity.id.cells[record.index] if identity.id and identity.merges_by_id else ""
    return text if text and is_student_id(text) else ""


def _matching_key(record: Record, with_days: Container[object]) -> object:
    """Return a row's id, or else its names and place. A student with days may have several."""
    identity = record.sheet.identity
    if (student_id := _matching_id(record)) or not identity.merges_by_name:
        return student_id
    names = _cells(record, identity.names)
    has_days = (record.school_id, names) in with_days
    return any(names) and (names, None if has_days else spot_of(record.home))


def _split_by_student(rows: list[Record], second_schools: list[Record]) -> list[list[Record]]:
    """Split rows that share an id or a name, by school, name and grade, into one list a student.

    Each row gains the needs in the student's other rows, at whichever school. A row that lists them
    at another school is appended to `second_schools`.
    """
    students = defaultdict[object, list[Record]](list)
    at_any_school = defaultdict[object, list[Record]](list)
    first_schools: dict[object, str] = {}
    grade = ""
    for record in rows:
        identity, school, spot = record.sheet.identity, record.school_id, spot_of(record.home)
        names = _cells(record, identity.names)
        if not _matching_id(record):  # A later row may leave the grade out.
            grade = "".join(_cells(record, identity.grades)) or grade
        students[school, names, grade].append(record)
        at_any_school[(names, grade) if any(names) else school].append(record)
        if spot and first_schools.setdefault((names, grade, spot), school) != school:
            second_schools.append(record)
    for records in at_any_school.values():
        care, wheelchairs = combined_care(records), max(each.wheelchairs for each in records)
        care_by_row = [(record.home, record.care) for record in records]
        for record in records:
            record.care, record.care_by_row, record.wheelchairs = care, care_by_row, wheelchairs
    return list(students.values())


def _merge_rows(records: list[Record]) -> list[Record]:
    """Keep the rows that give one student's places, and move the other rows' rides to them."""
    kept: list[Record] = []
    for record in sorted(records, key=lambda record: spot_of(record.home) is None):
        is_new = bool(record.rides)
        for other in kept:
            spots = {ride.period: ride.spot for ride in other.rides}
            home = spot_of(other.home)
            if is_new and all(
                ride.spot in (None, spots.get(ride.period, home)) for ride in record.rides
            ):
                _move_rides(record, other)
                is_new = False
        gives_week = record.sheet.has(*DAY_FIELDS, "session", *SHUTTLE_FIELDS)
        may_add_ride = (gives_week and spot_of(record.home)) or not record.lacks_point("pm_")
        if is_new or not kept or (record.problems and may_add_ride):
            kept.append(record)
        else:
            record.problems.clear()
    return kept


def _move_rides(record: Record, other: Record) -> None:
    """Add one row's rides to another's, which has the same places."""
    for ride in record.rides:
        if same := next((each for each in other.rides if each.period == ride.period), None):
            same.weekdays = in_week_order(same.weekdays + ride.weekdays)
        else:
            ride.record, ride.place = other, other.home
            other.rides = sorted([*other.rides, ride], key=lambda each: each.period)
    record.rides = []


def _report_extra_rows(extra: list[Record]) -> None:
    """Warn of the rows that only repeated a student, and gave no days or shuttle."""
    repeats = [row for row in extra if not any(map(row.text, (*DAY_FIELDS, "shuttle_leaves")))]
    for sheet in dict.fromkeys(record.sheet for record in repeats):
        numbers = [record.number for record in repeats if record.sheet is sheet]
        sheet.report.warn(
            "merged",
            f"{sheet.name} has {counted(len(numbers), 'extra row')} for students who are already "
            f"listed: {rows_text(numbers)}. Each student was counted once.",
        )
