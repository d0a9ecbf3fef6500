"""Find the counts of a table that seems to have none, before it is taken for a roster."""

import re

from solver.io.reading.fields import COUNT_FIELDS
from solver.io.reading.headings import Meaning
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import is_small_count
from solver.io.reading.vocabulary import english_words, mentions

NUMBERED_CHILD = re.compile(r"(child|student|pupil|rider|kid|sibling)( name| number)? ?\d( name)?")
BOTH_PERIODS = re.compile(r"(\d{1,3}) ?/ ?(\d{1,3})")


def find_hidden_counts(sheet: Sheet, report: ReadingReport) -> None:
    """Find student counts in a table that has no heading for them.

    They may be names under "Child 1" and "Child 2", "6/5" under "AM/PM", or numbers under "AM bus".
    Any questions or messages go to the `report`.
    """
    if sheet.has_heading(["", "stop"], COUNT_FIELDS):
        return
    columns = [column for column in range(len(sheet.headings)) if column not in sheet.decided]
    child_columns = [
        column
        for column in columns
        if NUMBERED_CHILD.fullmatch(" ".join(english_words(sheet.headings[column])))
    ]
    if len(child_columns) > 1 and not sheet.share_passing(child_columns[0], is_small_count):
        _count_children(sheet, child_columns, report)
        return
    for column in columns:
        heading = sheet.headings[column]
        names_both_periods = mentions(heading, "am") and mentions(heading, "pm")
        if names_both_periods and sheet.share_passing(column, BOTH_PERIODS.fullmatch) > 0.5:
            _split_into_periods(sheet, column)
            return
    _ask_if_bus_columns_are_counts(sheet, columns, report)


def _count_children(sheet: Sheet, child_columns: list[int], report: ReadingReport) -> None:
    """Add a students column that counts the names in each row's columns of children.

    Any questions or messages go to the `report`.
    """
    report.note(
        "assumed",
        f"{sheet.name}: each name under {sheet.labels(child_columns)} was counted as one student.",
    )
    counts = [sum(bool(cells[column]) for column in child_columns) for _, cells in sheet.rows]
    _add_count_column(sheet, "Children named", "students", list(map(str, counts)))


def _split_into_periods(sheet: Sheet, column: int) -> None:
    """Replace a column of values such as "6/5" with a column of counts for each period."""
    heading = sheet.headings[column]
    sheet.meanings.pop(column, None)
    pairs = [
        match.groups() if (match := BOTH_PERIODS.fullmatch(text)) else (text, text)
        for text in sheet.cells(column)
    ]
    periods_in_order = sorted(["am", "pm"], key=english_words(heading).index)
    for index, period in enumerate(periods_in_order):
        texts = [pair[index] for pair in pairs]
        _add_count_column(sheet, f"{heading}: {period.upper()}", f"{period}_students", texts)


def _ask_if_bus_columns_are_counts(sheet: Sheet, columns: list[int], report: ReadingReport) -> None:
    """Ask whether small numbers under headings such as "AM bus" are counts or bus numbers.

    Only these `columns` are considered. They are read as counts unless the user says otherwise.
    Questions go to the `report`.
    """
    bus_columns = [
        column
        for column in columns
        if sheet.meanings.get(column) in (("", "am_rides"), ("", "pm_rides"))
    ]
    lists_students = sheet.has_heading(["student"]) or sheet.has_heading(
        [""], ["personal", "grade"]
    )
    if not bus_columns or lists_students:
        return
    for column in bus_columns:
        if sheet.share_passing(column, is_small_count) < 1 or len(sheet.tally(column)) <= 2:
            return
    text = (
        f"{sheet.name}: no heading gives a count of students. What are the numbers under "
        f"{sheet.labels(bus_columns)}?"
    )
    options = {"counts": "counts of students", "buses": "bus numbers"}
    if report.ask(sheet.table, "bus-columns", text, options, "counts") == "counts":
        for column in bus_columns:
            period = sheet.meanings[column].attribute[:2]
            sheet.meanings[column] = Meaning("", f"{period}_students")


def _add_count_column(sheet: Sheet, heading: str, name: str, texts: list[str]) -> None:
    """Append a column of student counts, read as the field `name`, such as "am_students"."""
    column = sheet.add_column(heading, name, texts)
    sheet.meanings[column] = Meaning("", name)


def report_roster(sheet: Sheet, report: ReadingReport) -> None:
    """Report that a table was read as a roster, and ask for a check if nothing proves it.

    With no student's id, name or grade, a row may just as well be a stop or a family. Messages go
    to the `report`.
    """
    choices = report.choices
    is_chosen = choices.roster or choices.for_table(sheet.table).kind
    if (
        is_chosen
        or sheet.has_heading(["student"], ["id", "name", "itself", "personal"])
        or sheet.has_heading([""], ["personal", "grade"])
    ):
        # A user who keeps the students already knows that this is a roster.
        remark = report.note if sheet.keeps_students else report.warn
        remark("assumed", f"{sheet.name} was read as a roster of students.")
    else:
        report.warn(
            "doubt",
            f"{sheet.name} was read as a roster of students, one per row, because no column counts "
            'them. If one does, mark the table as stops and choose that column as "Students".',
        )
