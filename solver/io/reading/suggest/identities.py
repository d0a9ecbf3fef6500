"""Suggest which columns name a roster's students, and which rows are the same student."""

import re

from solver.io.reading.apply.students import is_student_id
from solver.io.reading.fields import ADDRESS_FIELDS, DAY_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.rider_mapping import Identity
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.contents import holds_peoples_names
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import WORDS, english_words, folded, mentions

MAX_ROWS_PER_STUDENT = 8
"""An id that more rows than this share is not one student's."""
CODE = re.compile(r"[A-Z]{0,3}-?\d+")
SHARED_NAME_OPTIONS = {"several": "they are different students", "one": "they are the same student"}


def suggest_identity(sheet: Sheet, report: ReadingReport) -> Identity:
    """Find the columns of a roster's ids and names, and ask about the rows that share them."""
    id_columns = [
        column
        for column in sheet.columns_of("student")
        if sheet.meanings[column].attribute == "id"
        or sheet.share_passing(column, CODE.fullmatch) > 0.9
    ]
    names = [column for column in sheet.columns_of("student") if column not in id_columns]
    shown = [
        column for column in names if not mentions(sheet.headings[column], "dob birth birthdate")
    ]
    given_names = [column for column in shown if not _heads_family_names(sheet.headings[column])]
    grades = [column for column, meaning in sheet.meanings.items() if meaning.attribute == "grade"]
    student_ids = [column for column in id_columns if sheet.meanings[column].subject == "student"]
    # Beside names, a bare "ID" may only number the rows.
    candidates = student_ids if student_ids or given_names else id_columns
    # Of several full columns of ids, the one with the fewest values is not a row's own number.
    id_column = min(
        (column for column in candidates if _could_identify_students(sheet, column)),
        key=lambda column: len(sheet.tally(column)) - 2 * sheet.tally(column).total(),
        default=None,
    )
    unique = [column for column in id_columns if set(sheet.tally(column).values()) == {1}]
    bare_ids = [column for column in id_columns if sheet.meanings[column] == ("", "id")]
    identity = Identity(
        id=next(iter(unique + student_ids + bare_ids), None),
        given_names=tuple(given_names),
        family_names=tuple(column for column in shown if column not in given_names),
        names=tuple(names),
        grades=tuple(grades),
    )
    if id_column is None and given_names:
        is_one = _ask_if_name_is_one_student(sheet, names, grades, report)
        return identity._replace(merges_by_name=is_one)
    if id_column is None:
        _warn_of_guardian_rows(sheet, report)
    elif student_ids or _ask_if_id_is_students(sheet, id_column, report):
        names = [
            column
            for column in names
            if _ask_if_name_separates_students(sheet, id_column, column, report)
        ]
        return identity._replace(
            id=id_column, merges_by_id=True, merges_by_name=bool(given_names), names=tuple(names)
        )
    return identity


def _heads_family_names(heading: str) -> bool:
    """Return whether a heading is like "Last name", and not like "Name" or "Last, First"."""
    is_last = mentions(heading, "last lastname surname family")
    return is_last and "first" not in "".join(english_words(heading))


def _warn_of_guardian_rows(sheet: Sheet, report: ReadingReport) -> None:
    """Warn that a student with a row for each guardian would be counted twice.

    This is for a roster with no student ids or names. It warns only if a heading mentions
    guardians. Messages go to the `report`.
    """
    headings = [heading for heading in sheet.headings if mentions(heading, WORDS["guardian"])]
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
    has_guardians = any(mentions(heading, WORDS["guardian"]) for heading in sheet.headings)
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


def _could_identify_students(sheet: Sheet, column: int) -> bool:
    """Return whether a column could serve as students' ids.

    No id may be on too many rows for one student, or be rounded by a spreadsheet, as in "1.2E+11".
    """
    tally = sheet.tally(column)
    is_rounded = any("E+" in text for text in tally)  # a spreadsheet has cut a long id short
    return not is_rounded and all(
        rows <= MAX_ROWS_PER_STUDENT or not is_student_id(text) for text, rows in tally.items()
    )
