"""Count each student of a roster once, however many rows they have."""

import re
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.io.reading.apply.care import combined_care
from solver.io.reading.apply.records import Record
from solver.io.reading.apply.ride_days import share_out_days
from solver.io.reading.apply.schools import SchoolEntry
from solver.io.reading.apply.session_rows import share_session
from solver.io.reading.apply.stops import RiderRows
from solver.io.reading.fields import ADDRESS_FIELDS, DAY_FIELDS, WEEK_FIELDS
from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.contents import holds_peoples_names
from solver.io.reading.values import FORMULA_ERROR, quoted, yes_or_no
from solver.io.reading.vocabulary import english_words, folded, mentions
from solver.model.days import in_week_order
from solver.model.district import PERIOD_NAMES
from solver.model.wording import counted

MAX_ROWS_PER_STUDENT = 8
"""An id that more rows than this share is not a student's."""
NO_ID = re.compile(r"(?i)\W*|n/?a|none|null|unknown|tb[ad]|pending|new")
"""What is written in place of an id for a student who has none."""
CODE = re.compile(r"[A-Z]{0,3}-?\d+")
GUARDIAN_WORDS = "guardian parent contact relationship mother father"
SHARED_NAME_OPTIONS = {"several": "they are different students", "one": "they are the same student"}


class IdentityColumns(NamedTuple):
    """The columns that tell one student from another."""

    id: int | None
    names: list[int]
    has_first_names: bool
    grades: list[int]

    def has_id(self, record: Record) -> bool:
        """Return whether this row has a usable student id."""
        return self.id is not None and is_student_id(record.cells[self.id])

    def grade_in(self, record: Record) -> str:
        """Return the school grade in a roster row, to tell apart students who have the same name.

        It returns "" if the row has a student id, since the id already tells them apart.
        """
        return (
            "" if self.has_id(record) else "".join(record.cells[column] for column in self.grades)
        )

    def names_in(self, record: Record) -> tuple[str, ...]:
        """Return the student's name cells in a roster row, in lower case and without spaces."""
        return tuple([folded(record.cells[column]) for column in self.names])

    def key(self, record: Record, names_with_days: Container[object]) -> object:
        """Return a value by which to spot roster rows that may be the same student.

        It is the student's id, or else their name and location, or None if the row has neither.
        The location is left out for `names_with_days`, who may have a row for each place.
        """
        if self.id is not None and self.has_id(record):
            return record.cells[self.id]
        names = self.names_in(record) if self.has_first_names else ()
        if not any(names):
            return None
        return names if names in names_with_days else (names, record.place)


@dataclass
class _MergeLog:
    """The rows that merging has something to report about."""

    merged: list[Record] = field(default_factory=list)
    at_second_home: list[Record] = field(default_factory=list)
    at_second_school: list[Record] = field(default_factory=list)


def merge_repeated_students(rider_rows: RiderRows, report: ReadingReport) -> RiderRows:
    """Return the rows without a roster's extra rows for one student, such as one per guardian.

    `rider_rows` pairs each parsed row with its school. The row that is kept gains any morning or
    afternoon ride, or special need, that only the extra rows have. Any questions or messages go to
    the `report`.
    """
    rosters = dict.fromkeys(
        record.sheet for record, _ in rider_rows if record.sheet.kind == "roster"
    )
    identities = {sheet: find_identity_columns(sheet, report) for sheet in rosters}
    rows_by_key: dict[object, RiderRows] = {}
    names_with_days = {
        identity.names_in(record)
        for record, _ in rider_rows
        if (record.shuttles or not record.rides_all_week)
        and (identity := identities.get(record.sheet))
    }
    for record, school in rider_rows:
        identity = identities.get(record.sheet)
        if identity and (key := identity.key(record, names_with_days)):
            rows_by_key.setdefault(key, []).append((record, school))
    log = _MergeLog()
    for rows in rows_by_key.values():
        if len(rows) == 1:
            continue
        for records in _group_by_student(rows, identities, log):
            if len(records) > 1:
                _merge_rows(records, log, report)
    _report_merges(log, report)
    merged_ids = set(map(id, log.merged))
    return [pair for pair in rider_rows if id(pair[0]) not in merged_ids]


def _group_by_student(
    rows: RiderRows, identities: dict[Sheet, IdentityColumns | None], log: _MergeLog
) -> list[list[Record]]:
    """Split roster rows that share an id or name into one list for each actual student.

    Rows differ by school, name or grade. `identities` has each sheet's columns for those. A student
    who also appears at a second school is noted in `log`. Each row gains the needs in the
    student's other rows, at whichever school.
    """
    students: dict[object, list[Record]] = {}
    at_any_school: dict[object, list[Record]] = {}
    first_schools: dict[object, SchoolEntry] = {}
    grade = ""
    for record, school in rows:
        identity = identities[record.sheet]
        assert identity is not None
        names = identity.names_in(record)
        grade = identity.grade_in(record) or grade  # a later row may leave it out
        students.setdefault((school, names, grade), []).append(record)
        at_any_school.setdefault((names, grade) if any(names) else school, []).append(record)
        place = record.place
        if place and first_schools.setdefault((names, grade, place), school) is not school:
            log.at_second_school.append(record)
    for records in at_any_school.values():
        _share_needs(records)
    return list(students.values())


def _share_needs(records: list[Record]) -> None:
    """Give each of one student's rows every need, limit, note and contact that any of them has."""
    has_wheelchair = any(record.wheelchairs for record in records)
    needs_door_to_door = any(record.door_to_door for record in records)
    walk_limits = [record.max_walk_miles for record in records if record.max_walk_miles is not None]
    ride_limits = [record.max_ride_minutes for record in records if record.max_ride_minutes]
    curb_side_texts = [record.text("curb_side") for record in records]
    curb_side = next((text for text in curb_side_texts if yes_or_no(text) is not False), "")
    care = combined_care([record.care for record in records])
    for record in records:
        record.wheelchairs = int(has_wheelchair)
        record.door_to_door = needs_door_to_door
        record.max_walk_miles = min(walk_limits, default=None)
        record.max_ride_minutes = min(ride_limits, default=None)
        record.texts = record.texts | {"curb_side": curb_side}
        record.care = care


def split_student_columns(sheet: Sheet) -> tuple[list[int], list[int]]:
    """Split the columns that identify a student into those of ids and those of names."""
    id_columns, name_columns = [], []
    for column in sheet.columns_of("student"):
        is_headed_as_id = sheet.meanings[column].attribute == "id"
        if is_headed_as_id or sheet.share_passing(column, CODE.fullmatch) > 0.9:
            id_columns.append(column)
        else:
            name_columns.append(column)
    return id_columns, name_columns


def find_identity_columns(sheet: Sheet, report: ReadingReport) -> IdentityColumns | None:
    """Find the id, name and grade columns that show which roster rows are the same student.

    Returns None if nothing does, so that every row counts as a different student. Any questions or
    messages go to the `report`.
    """
    id_columns, name_columns = split_student_columns(sheet)
    has_first_names = any(_may_head_first_names(sheet.headings[column]) for column in name_columns)
    student_ids = [column for column in id_columns if sheet.meanings[column].subject == "student"]
    if student_ids or has_first_names:  # beside names, a bare "ID" may number the rows
        id_columns = student_ids
    # Of several full columns of ids, the one with the fewest values is not a row's own number.
    id_column = min(
        (column for column in id_columns if _could_identify_students(sheet, column)),
        key=lambda column: len(sheet.tally(column)) - 2 * sheet.tally(column).total(),
        default=None,
    )
    grades = [column for column, meaning in sheet.meanings.items() if meaning.attribute == "grade"]
    if id_column is not None:
        if not student_ids and not _ask_if_id_is_students(sheet, id_column, report):
            return None
        name_columns = [
            column
            for column in name_columns
            if _ask_if_name_separates_students(sheet, id_column, column, report)
        ]
    elif not has_first_names:
        _warn_of_guardian_rows(sheet, report)
        return None
    elif not _ask_if_name_is_one_student(sheet, name_columns, grades, report):
        return None
    return IdentityColumns(id_column, name_columns, has_first_names, grades)


def _may_head_first_names(heading: str) -> bool:
    """Return whether a heading over students' details could be over their first names.

    "Name" could. "Last name" and "Date of birth" could not.
    """
    words = english_words(heading)
    return {"last", "surname", "family", "dob", "birth"}.isdisjoint(words) or "first" in "".join(
        words
    )


def _warn_of_guardian_rows(sheet: Sheet, report: ReadingReport) -> None:
    """Warn that a student with a row for each guardian would be counted twice.

    This is for a roster with no student ids or names. It warns only if a heading mentions
    guardians. Messages go to the `report`.
    """
    headings = [heading for heading in sheet.headings if mentions(heading, GUARDIAN_WORDS)]
    if headings:
        report.warn(
            "doubt",
            f"{sheet.name} has the column {quoted(headings[0])} but no student ID or name, so a "
            "student with a row for each guardian would be counted twice. If there are such rows, "
            "add a column of student IDs.",
        )


def _ask_if_id_is_students(sheet: Sheet, id_column: int, report: ReadingReport) -> bool:
    """Return whether a bare "ID" column identifies students, asking if some rows share a value.

    Questions go to the `report`.
    """
    tally = sheet.tally(id_column)
    if len(tally) == tally.total():
        return True
    text = f"{sheet.name}: some rows have the same {sheet.label(id_column)}."
    options = {
        "student": "it is a student ID, so they are the same student",
        "other": "each row is a different student",
    }
    return report.ask(sheet.table, "shared-id", text, options, "student") != "other"


def _ask_if_name_is_one_student(
    sheet: Sheet, name_columns: list[int], grade_columns: list[int], report: ReadingReport
) -> bool:
    """Return whether rows with one name, grade and place are one student, asking if there are any.

    A bare "Name" may be a stop's, which its students share. Questions go to the `report`.
    """
    columns = [
        *name_columns,
        *grade_columns,
        *sheet.columns_of(*sheet.place_fields(), *ADDRESS_FIELDS, "school", "period", *DAY_FIELDS),
    ]
    alike: dict[tuple[str, ...], list[list[str]]] = {}
    for _, cells in sheet.rows:
        if any(cells[column] for column in name_columns):
            alike.setdefault(tuple([folded(cells[column]) for column in columns]), []).append(cells)
    repeats = [rows for rows in alike.values() if len(rows) > 1]
    if not repeats:
        return True
    is_headed_as_person = any(sheet.meanings[column] != ("", "name") for column in name_columns)
    has_guardians = any(mentions(heading, GUARDIAN_WORDS) for heading in sheet.headings)
    shares_id = any(
        _could_identify_students(sheet, column)
        and all(
            len({cells[column] for cells in rows}) == 1 and is_student_id(rows[0][column])
            for rows in repeats
        )
        for column in sheet.columns_of("student")
        if column not in name_columns
    )
    is_persons_name = is_headed_as_person or (
        (has_guardians or shares_id) and holds_peoples_names(sheet, name_columns[0])
    )
    is_one = is_persons_name and max(map(len, repeats)) <= MAX_ROWS_PER_STUDENT
    text = f"{sheet.name}: some rows have the same {sheet.label(name_columns[0])} and location."
    guess = "one" if is_one else "several"
    answer = report.ask(
        sheet.table, "shared-name", text, SHARED_NAME_OPTIONS, guess, is_sure=is_one
    )
    return answer == "one"


def _ask_if_name_separates_students(
    sheet: Sheet, id_column: int, name_column: int, report: ReadingReport
) -> bool:
    """Return whether rows with one id and different names are different students.

    They are if the id is a family's number. The user is asked only if there are such rows.
    Questions go to the `report`.
    """
    shared_ids = {
        text for text, rows in sheet.tally(id_column).items() if rows > 1 and is_student_id(text)
    }
    pairs = {
        (cells[id_column], folded(cells[name_column]))
        for _, cells in sheet.rows
        if cells[id_column] in shared_ids
    }
    if len(pairs) == len(shared_ids):
        return True
    text = (
        f"{sheet.name}: some rows have the same {sheet.label(id_column)} but a different "
        f"{sheet.label(name_column)}."
    )
    key = question_key("shared-id", sheet.headings[name_column])
    return report.ask(sheet.table, key, text, SHARED_NAME_OPTIONS, "several") == "several"


def id_as_typed(text: str) -> str:
    """Return the student id in a cell, or "" if the cell says that there is none."""
    return "" if NO_ID.fullmatch(text) or FORMULA_ERROR.fullmatch(text) else text


def is_student_id(text: str) -> bool:
    """Return whether the rows that share this id are one student's. Many may have the id 0."""
    return bool(id_as_typed(text).strip("0"))


def _could_identify_students(sheet: Sheet, column: int) -> bool:
    """Return whether a column could serve as students' ids.

    No id may be on too many rows for one student, or be rounded by a spreadsheet, as in "1.2E+11".
    """
    tally = sheet.tally(column)
    is_rounded = any("E+" in text for text in tally)  # a spreadsheet has cut a long id short
    return not is_rounded and all(
        rows <= MAX_ROWS_PER_STUDENT or not is_student_id(text) for text, rows in tally.items()
    )


def _merge_rows(records: list[Record], log: _MergeLog, report: ReadingReport) -> None:
    """Merge one student's roster rows in place, keeping every ride.

    Rows that are no longer needed, or that give a second home, are noted in `log`.
    """
    log.at_second_home += share_out_days(records, report)
    share_session(records)
    kept: list[Record] = []
    for record in sorted(records, key=lambda record: record.place is None):
        record.student_row = records[0].number
        same_places = (other for other in kept if _has_same_places(record, other))
        if same_place := next(same_places, None):
            for period in PERIOD_NAMES:
                both = same_place.weekdays(period) + record.weekdays(period)
                same_place.set_weekdays(period, in_week_order(both))
        if record.problems and record.place and record.sheet.columns_of(*WEEK_FIELDS):
            kept.append(record)
        elif same_place or (kept and not record.students):
            record.problems.clear()
            log.merged.append(record)
        else:
            kept.append(record)


def _has_same_places(record: Record, other: Record) -> bool:
    """Return whether a student's row gives no place, or only those that another row gives."""
    return all(record.place_in(period) in (other.place_in(period), None) for period in PERIOD_NAMES)


def _report_merges(log: _MergeLog, report: ReadingReport) -> None:
    """Tell the user which roster rows repeated a student, or gave a second home or school.

    `log` has those rows. Messages go to the `report`.
    """

    def numbers_in(sheet: Sheet, records: list[Record]) -> list[int]:
        """Return the sorted row numbers of those records that come from this sheet."""
        return sorted(record.number for record in records if record.sheet is sheet)

    all_records = [*log.merged, *log.at_second_home, *log.at_second_school]
    for sheet in dict.fromkeys(record.sheet for record in all_records):
        repeats = [
            record
            for record in log.merged
            if not any(map(record.text, (*DAY_FIELDS, "shuttle_leaves")))
        ]
        if numbers := numbers_in(sheet, repeats):
            report.warn(
                "merged",
                f"{sheet.name} has {counted(len(numbers), 'extra row')} for students who are "
                f"already listed: {rows_text(numbers)}. Each student was counted once.",
            )
        if numbers := numbers_in(sheet, log.at_second_home):
            report.note(
                "merged",
                f"{sheet.name}, {rows_text(numbers)}: this is a second location for a student who "
                "is already listed.",
            )
        if numbers := numbers_in(sheet, log.at_second_school):
            report.warn(
                "doubt",
                f"{sheet.name}, {rows_text(numbers)}: the student is also listed for another "
                "school in an earlier row, and was planned for both. Check which school is right.",
            )
