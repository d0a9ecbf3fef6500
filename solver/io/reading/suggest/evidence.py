"""Recognize schools, names and bells under unknown headings, and warn of columns left unread.

`riding_columns.py` does the same for the columns that say who rides.
"""

import re

from solver.io.reading.bells import holds_time, starts_in_the_morning
from solver.io.reading.fields import COUNT_FIELDS, FIELDS
from solver.io.reading.report import ReadingReport
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import counts_in
from solver.io.reading.suggest.column_questions import (
    UNREAD,
    ask_about_column,
    has_harmless_heading,
    has_one_value_per_school,
)
from solver.io.reading.values import is_small_count
from solver.io.reading.vocabulary import WORDS, mentions


def find_school_columns(sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> None:
    """Work out which school a sheet's riders attend, when no heading such as "School" says.

    It looks for columns of counts that are headed by schools' names, or else for a column whose
    values are schools, and marks them to be read. Any questions or messages go to the
    `report`.
    """
    if sheet.columns_of("school", "school_name") or not school_names:
        return
    candidates = sheet.unread_columns()
    candidates += [
        column for column in sheet.columns_of("more_students") if column not in sheet.decided
    ]
    count_columns = [
        column
        for column in candidates
        if sheet.kind == "stops"
        and school_names.find_id(sheet.headings[column])
        and sheet.share_passing(column, is_small_count) > 0.5
    ]
    for column in count_columns:
        ask_about_column(
            sheet,
            column,
            ["school_students"],
            "counts the students of one school",
            report,
            guess="school_students",
            is_sure=True,
        )
    if count_columns:
        return
    shares = {
        column: sheet.share_passing(column, school_names.find_id)
        for column in sheet.unread_columns()
        if _could_name_schools(sheet, column)
    }
    best = max(shares, key=shares.__getitem__, default=None)
    min_share = 0 if len(school_names) == 1 else 0.25
    if best is not None and shares[best] > min_share:
        is_sure = shares[best] == 1 and not sheet.share_passing(best, str.isdigit)
        ask_about_column(
            sheet,
            best,
            ["school"],
            "holds school names or IDs",
            report,
            guess="school",
            is_sure=is_sure,
        )


def _could_name_schools(sheet: Sheet, column: int) -> bool:
    """Return whether an unrecognized column might give each row's school.

    Its values must repeat, and must not all be small numbers.
    """
    tally = sheet.tally(column)
    are_small_numbers = all(len(text) < 3 and text.isdigit() for text in tally)
    has_few_values = len(tally) < max(3, 0.8 * tally.total())
    return column not in sheet.meanings and not are_small_numbers and has_few_values


def find_name_column(sheet: Sheet, report: ReadingReport) -> None:
    """Take the first column of distinct words as the schools' names, if no heading gives them.

    Any questions or messages go to the `report`.
    """
    if sheet.columns_of("id", "name"):
        return
    for column in sheet.unknown_columns():
        is_words = sheet.share_passing(column, re.compile(r"\D{2}").match) > 0.8
        if is_words and len(sheet.tally(column)) == len(sheet.rows):
            observation = "may hold the schools' names"
            ask_about_column(sheet, column, ["name"], observation, report, guess="name")
            return


def _holds_times(sheet: Sheet, column: int) -> bool:
    """Return whether most of a column's filled cells are times of day.

    Bare numbers such as 730 count only if the heading has a word such as "time" or "bell".
    """

    def could_be_time(text: str) -> bool:
        """Return whether a bare number could be a time, as 730, 7.30 or 0.3125 of a day can."""
        return bool(re.fullmatch(r"0[.,]\d{3,}|([012]?\d)[.,]?[0-5][05]", text))

    if sheet.share_passing(column, holds_time) > 0.5:
        return True
    is_headed = mentions(
        sheet.headings[column], f"{WORDS['start_time']} {WORDS['end_time']} time bell"
    )
    return is_headed and sheet.share_passing(column, could_be_time) > 0.5


def find_bell_columns(sheet: Sheet, missing_bells: set[str], report: ReadingReport) -> None:
    """Look for schools' bell times in columns of times whose headings are not recognized.

    `missing_bells` is what no heading gives: "start_time", "end_time", both or neither. A column is
    used if it is the only one that fits a missing bell. The user is asked about the others. Any
    questions or messages go to the `report`.
    """
    for bell, columns in _unknown_time_columns(sheet).items():
        is_missing = bell in missing_bells
        if sheet.kind != "schools" and not is_missing:
            continue
        regular_columns = [
            column
            for column in columns
            if not mentions(sheet.headings[column], WORDS["irregular_time"])
        ]
        observation = "holds times"
        if is_missing:
            observation += f", and no other column gives the {FIELDS[bell].lower()}"
        for column in columns:
            if is_missing and regular_columns == [column]:
                guess, confirming_words = bell, WORDS[bell]
            else:
                guess, confirming_words = UNREAD, "office lunch"
            is_sure = mentions(sheet.headings[column], confirming_words)
            ask_about_column(
                sheet, column, [bell], observation, report, guess=guess, is_sure=is_sure
            )


def _unknown_time_columns(sheet: Sheet) -> dict[str, list[int]]:
    """Find the columns with unrecognized headings that could hold schools' bell times.

    Returns lists of column indexes, under "start_time" for those with mostly morning times and
    under "end_time" for the others.
    """
    columns_by_bell: dict[str, list[int]] = {}
    for column in sheet.unknown_columns():
        is_per_school = sheet.kind == "schools" or has_one_value_per_school(sheet, column)
        is_timestamp = mentions(sheet.headings[column], "updated created modified")
        if is_per_school and not is_timestamp and _holds_times(sheet, column):
            is_morning = sheet.share_passing(column, starts_in_the_morning) > 0.5
            bell = "start_time" if is_morning else "end_time"
            columns_by_bell.setdefault(bell, []).append(column)
    return columns_by_bell


def warn_of_unread_columns(sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> None:
    """Ask or warn about each unread column that looks like counts, schools or coordinates.

    Messages go to the `report`.
    """
    for column in sheet.unread_columns():
        meaning, heading = sheet.meanings.get(column), sheet.headings[column]
        is_headed_as_count = meaning and meaning.attribute in (*COUNT_FIELDS, "total")
        if meaning and meaning.subject == "other" and meaning.attribute in ("latitude", "y"):
            fields = [f"pm_{meaning.attribute}"]
            observation = "holds coordinates for a second location"
            ask_about_column(sheet, column, fields, observation, report, guess=UNREAD)
            continue
        is_student_flag = (  # such as "Special Ed" with 1 and 0
            sheet.kind == "roster"
            and meaning == ("", "more_students")
            and sheet.holds_only_yes_or_no(column)
        )
        if (meaning and not is_headed_as_count) or is_student_flag:
            continue
        if sheet.kind == "stops" and _looks_like_counts(sheet, column):
            fields = ["students"]
            if sheet.columns_of(*COUNT_FIELDS):
                fields += ["more_students", "wheelchairs"]
            observation = "looks like counts of students"
            ask_about_column(sheet, column, fields, observation, report, guess=UNREAD)
        elif sheet.kind == "roster" and (
            is_headed_as_count or mentions(heading, "students children siblings riders kids")
        ):
            report.warn(
                "doubt",
                f"{sheet.name}: the column {sheet.label(column)} may count students, but each row "
                "was read as one student. Check that the table has a row for each student.",
            )
        elif _names_other_schools(sheet, column, school_names):
            observation = "also names schools, and they differ from those in the school column"
            ask_about_column(sheet, column, ["school"], observation, report, guess=UNREAD)


def _looks_like_counts(sheet: Sheet, column: int) -> bool:
    """Return whether a column holds small numbers that may count students who are being missed.

    Row numbers do not, and nor does a copy or the sum of columns that are already read.
    """
    tally, cells = sheet.tally(column), sheet.cells(column)
    is_row_numbers = len(tally) > 3 and cells == [str(row + 1) for row in range(len(cells))]
    is_copy = any(cells == sheet.cells(read_column) for read_column in sheet.fields)
    read_counts = [
        counts_in(sheet, read_column)
        for read_column in sheet.columns_of(*COUNT_FIELDS, "wheelchairs")
    ]
    is_sum = counts_in(sheet, column) == [sum(row) for row in zip(*read_counts, strict=True)]
    names_people = mentions(
        sheet.headings[column], "students riders kids children pupils count grade grades"
    )
    return (
        sheet.share_passing(column, is_small_count) >= 0.8
        and set(tally) != {"0"}
        and not (is_row_numbers or is_copy or is_sum)
        and (names_people or not has_harmless_heading(sheet, column))
    )


def _names_other_schools(sheet: Sheet, column: int, school_names: SchoolNames) -> bool:
    """Return whether a column names schools, and disagrees with the school column in some row."""
    school_columns = sheet.columns_of("school", "school_name")
    if not school_columns or not _could_name_schools(sheet, column):
        return False
    if has_harmless_heading(sheet, column):
        return False
    find_id = school_names.find_id
    pairs = {(cells[school_columns[0]], cells[column]) for _, cells in sheet.rows if cells[column]}
    disagrees = any(find_id(school) != find_id(other) for school, other in pairs)
    return sheet.share_passing(column, find_id) > 0.8 and disagrees
