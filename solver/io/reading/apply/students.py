"""Count each student of a roster once, however many rows they have."""

import re
from collections import defaultdict
from collections.abc import Container

from solver.io.reading.apply.care import combined_care
from solver.io.reading.apply.records import Record, remark_on_rows
from solver.io.reading.apply.ride_days import share_out_days
from solver.io.reading.apply.schools import SchoolEntry
from solver.io.reading.apply.session_rows import share_session
from solver.io.reading.apply.stops import RiderRows
from solver.io.reading.fields import DAY_FIELDS, WEEK_FIELDS
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.values import FORMULA_ERROR
from solver.io.reading.vocabulary import folded
from solver.model.days import in_week_order
from solver.model.district import PERIOD_NAMES
from solver.model.wording import counted

NO_ID = re.compile(r"(?i)\W*|n/?a|none|null|unknown|tb[ad]|pending|new")
"""What is written in place of an id for a student who has none."""


def id_as_typed(text: str) -> str:
    """Return the student id in a cell, or "" if the cell says that there is none."""
    return "" if NO_ID.fullmatch(text) or FORMULA_ERROR.fullmatch(text) else text


def is_student_id(text: str) -> bool:
    """Return whether the rows that share this id are one student's. Many may have the id 0."""
    return bool(id_as_typed(text).strip("0"))


def merge_repeated_students(rider_rows: RiderRows, report: ReadingReport) -> RiderRows:
    """Return the rows without a roster's extra rows for one student, such as one per guardian.

    The rows that are kept gain any ride or need that only the extra rows have, and each student's
    rows get the same `Record.student`.
    """
    names_with_days = {
        _names_in(record)
        for record, _ in rider_rows
        if record.shuttles or not record.rides_all_week
    }
    rows_by_key = defaultdict[object, RiderRows](list)
    for record, school in rider_rows:
        if key := _matching_key(record, names_with_days):
            rows_by_key[key].append((record, school))
    merged: list[Record] = []
    at_second_home: list[Record] = []
    at_second_school: list[Record] = []
    for rows in rows_by_key.values():
        for records in _group_by_student(rows, at_second_school) if len(rows) > 1 else ():
            if len(records) > 1:
                at_second_home += share_out_days(records, report)
                share_session(records)
                merged += _merge_rows(records)
    _report_extra_rows(merged, report)
    text = "this is a second location for a student who is already listed"
    remark_on_rows(at_second_home, report.note, "merged", text)
    text = (
        "the student is also listed for another school in an earlier row, and was planned for both"
    )
    remark_on_rows(at_second_school, report.warn, "doubt", f"{text}. Check which school is right")
    merged_ids = set(map(id, merged))
    return [pair for pair in rider_rows if id(pair[0]) not in merged_ids]


def _matching_id(record: Record) -> str:
    """Return the id that only this student's rows have, or "" if there is none."""
    identity = record.sheet.riders.identity
    text = record.cells[identity.id] if identity.merges_by_id and identity.id is not None else ""
    return text if is_student_id(text) else ""


def _names_in(record: Record) -> tuple[str, ...]:
    return tuple([folded(record.cells[column]) for column in record.sheet.riders.identity.names])


def _matching_key(record: Record, names_with_days: Container[object]) -> object:
    """Return a row's id, or else its names and location, or None if it can match no other row.

    The location is left out for `names_with_days`, who may have a row for each place.
    """
    if student_id := _matching_id(record):
        return student_id
    names = _names_in(record)
    if not (record.sheet.riders.identity.merges_by_name and any(names)):
        return None
    return names if names in names_with_days else (names, record.place)


def _group_by_student(rows: RiderRows, at_second_school: list[Record]) -> list[list[Record]]:
    """Split rows that share an id or a name, by school, name and grade, into one list a student.

    Each row gains the needs in the student's other rows, at whichever school. A row that lists
    them at another school is appended to `at_second_school`.
    """
    students = defaultdict[object, list[Record]](list)
    at_any_school = defaultdict[object, list[Record]](list)
    first_schools: dict[object, SchoolEntry] = {}
    grade = ""
    for record, school in rows:
        names, place = _names_in(record), record.place
        if not _matching_id(record):  # A later row may leave the grade out.
            columns = record.sheet.riders.identity.grades
            grade = "".join(record.cells[column] for column in columns) or grade
        students[school, names, grade].append(record)
        at_any_school[(names, grade) if any(names) else school].append(record)
        if place and first_schools.setdefault((names, grade, place), school) is not school:
            at_second_school.append(record)
    for records in at_any_school.values():
        care = combined_care([record.care for record in records])
        wheelchairs = max(record.wheelchairs for record in records)
        for record in records:
            record.care, record.wheelchairs = care, wheelchairs
    return list(students.values())


def _merge_rows(records: list[Record]) -> list[Record]:
    """Gather one student's rides into a row for each place, and return the rows left over."""
    kept: list[Record] = []
    left_over = []
    student = records[0].student
    for record in sorted(records, key=lambda record: record.place is None):
        record.first_row = student
        same_places = (other for other in kept if _has_same_places(record, other))
        if same_place := next(same_places, None):
            for period in PERIOD_NAMES:
                both = same_place.weekdays(period) + record.weekdays(period)
                same_place.set_weekdays(period, in_week_order(both))
        if record.problems and record.place and record.sheet.columns_of(*WEEK_FIELDS):
            kept.append(record)
        elif same_place or (kept and not record.students):
            record.problems.clear()
            left_over.append(record)
        else:
            kept.append(record)
    return left_over


def _has_same_places(record: Record, other: Record) -> bool:
    """Return whether a student's row gives no place, or only those that another row gives."""
    return all(record.place_in(period) in (other.place_in(period), None) for period in PERIOD_NAMES)


def _report_extra_rows(merged: list[Record], report: ReadingReport) -> None:
    """Warn of the merged rows that only repeated a student, and gave no days or shuttle."""
    repeats = [row for row in merged if not any(map(row.text, (*DAY_FIELDS, "shuttle_leaves")))]
    for sheet in dict.fromkeys(record.sheet for record in repeats):
        numbers = sorted(record.number for record in repeats if record.sheet is sheet)
        report.warn(
            "merged",
            f"{sheet.name} has {counted(len(numbers), 'extra row')} for students who are "
            f"already listed: {rows_text(numbers)}. Each student was counted once.",
        )
