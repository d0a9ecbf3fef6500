"""Find a roster's start dates, exit dates and languages, and record what each cell says."""

from collections.abc import Iterator
from datetime import date

from solver.io.reading.sheets import UNREAD, Column, Sheet
from solver.io.reading.suggest.care import is_headed
from solver.io.reading.suggest.verdicts import date_in
from solver.io.reading.values import NO_VALUE
from solver.io.reading.vocabulary import PATTERNS, patterns
from solver.model.languages import parse_language
from solver.model.today import today

LANGUAGE_HEADINGS = patterns("language_headings").values()
MOST_YEARS_AHEAD = 2
"""Databases write a far date, such as 12/31/2099, where they mean none."""


def assign_enrollment_columns(sheet: Sheet) -> None:
    """Find the columns of start dates and of languages. One of exit dates says who rides."""
    for column in _headed(sheet, "start_date_heading") if sheet.lacking("start_date") else ():
        if column.mostly(PATTERNS["date"].match) or not column.tally:
            column.read_as("start_date")
            break
    for column in _headed(sheet, "exit_date_heading"):
        if column.mostly(PATTERNS["date"].match) and "rides" not in sheet.barred_fields:
            column.read_as("rides")
    for column in _headed(sheet, "end_date_heading") if sheet.has("start_date") else ():
        if column.mostly(PATTERNS["date"].match) and not column.field:
            column.ask_use(["rides"], "may give the last day on which students ride", UNREAD)
    for heading in LANGUAGE_HEADINGS:
        for column in sheet.unread_columns():
            if sheet.lacking("language") and is_headed(column, heading):
                column.read_as("language")


def _headed(sheet: Sheet, pattern: str) -> Iterator[Column]:
    for column in sheet.columns_of("", "rides"):
        if column.is_open and is_headed(column, PATTERNS[pattern]):
            yield column


def interpret_enrollment(sheet: Sheet) -> None:
    """Record each text's language or date, after it is known who rides."""
    for column in sheet.columns_of("language"):
        column.interpret("language", parse_language)
        column.doubt(
            "gives neither English nor Spanish, so these families get their notices in English.",
            column.texts(lambda text: text not in NO_VALUE and not parse_language(text)),
        )
    for column in sheet.columns_of("start_date"):
        dates = sheet.values["starts"][column] = _dates_in(column)
        column.doubt(
            "has an unclear date, so these students ride from the start.",
            column.texts(lambda text: text not in NO_VALUE) - dates.keys(),
        )
    for column in sheet.columns_of("rides"):
        if leaving := sheet.values["is_leaving"].get(column):
            dates = _dates_in(column)
            sheet.values["ends"][column] = {text: dates.get(text) for text in leaving}
    for column in sheet.columns:
        if is_headed(column, PATTERNS["exit_date_heading"]):
            sheet.values["ends"].setdefault(column, {})


def _dates_in(column: Column) -> dict[str, date]:
    """Return the date in each text that has a believable one."""
    day_first = bool(column.texts(PATTERNS["day_first"].match))
    last_year = today().year + MOST_YEARS_AHEAD
    dates = {text: date_in(text, day_first=day_first) for text in column.tally}
    return {text: day for text, day in dates.items() if day and day.year <= last_year}
