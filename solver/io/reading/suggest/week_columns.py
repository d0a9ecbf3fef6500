"""Find the columns of stops or students that give the weekdays of rides, or half-day sessions."""

import re
from collections import defaultdict

from solver.io.reading.apply.records import gives_days
from solver.io.reading.bells import holds_time
from solver.io.reading.fields import DAY_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.headings import TRANSPORT_WORDS, period_of
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sessions import half_of_day
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.column_questions import UNREAD, ask_about_column
from solver.io.reading.suggest.grades import parse_grade
from solver.io.reading.suggest.verdicts import period_verdict
from solver.io.reading.values import DASHES, yes_or_no
from solver.io.reading.vocabulary import WORDS, english_words, mentions, words_of
from solver.io.reading.weekdays import (
    DAYS,
    day_named,
    days_in,
    holds_days,
    parse_days,
    without_am_pm,
)
from solver.model.days import EVERY_WEEKDAY
from solver.model.roster import KINDERGARTEN

HALF_DAY = re.compile(
    r"((half|hd|day|shift|class|pre|k|pk|prek|tk|kg|kindergarten|preschool|\d|a|p|am|pm) ?)+"
)
"""The words of a cell that may name a session, such as "Pre-K AM" or "Half day"."""
TRAVEL_WORDS = f"{TRANSPORT_WORDS} bus route run trip direction leg stop pickup dropoff"
WHEN_WORDS = "dow frequency"
JOINED_HEADINGS = {
    "day": "Monday to Friday (joined)",
    "am_days": "Monday to Friday mornings (joined)",
    "pm_days": "Monday to Friday afternoons (joined)",
}
EMPTY_DAYS_OPTIONS = {
    "all": "they ride that way on every day that no other row of theirs names",
    "none": "they do not ride that way",
}
SESSION_OPTIONS = {
    "session": "it gives each student's half-day session, and they ride both ways",
    "period": "those students ride one way only",
    UNREAD: "leave it out, so that everyone rides both ways at the school's own bells",
}


def find_day_columns(sheet: Sheet, report: ReadingReport) -> None:
    """Decide from their values which columns give the weekdays on which each row rides."""
    for column in set(sheet.columns_of("day")) - sheet.decided:
        texts = [text for text in sheet.tally(column) if text not in DASHES]
        is_half_day = any(map(_names_half_day, texts)) and not any(map(days_in, texts))
        if is_half_day or (texts and not any(days_in(text) or holds_days(text) for text in texts)):
            sheet.unassign(column)
            del sheet.meanings[column]
            if not is_half_day:
                ask_about_column(sheet, column, ["day"], "names no weekdays", report, guess=UNREAD)
    _join_weekday_columns(sheet)
    for column in sheet.unknown_columns():
        heading = sheet.headings[column]
        unused = f"{sheet.name}: the column {sheet.label(column)} was not used."
        if any(len(word) > 2 and word in DAYS for word in words_of(heading)[:1]):
            advice = 'If some days\' rides differ, give a row for each place, and a column "Days".'
            report.warn("doubt", f"{unused} {advice}")
        elif mentions(heading, "shuttle"):
            advice = 'To plan a shuttle, give "Shuttle to", "Shuttle leaves" and "Shuttle due".'
            report.warn("doubt", f"{unused} {advice}")
        elif sheet.share_passing(column, _lists_weekdays) > 0.5:
            fields = [name for name in DAY_FIELDS if name not in sheet.columns]
            is_about_rides = mentions(heading, WHEN_WORDS) or _tells_places_apart(sheet, column)
            period = period_of(heading)
            guess = (f"{period}_days" if period else "day") if is_about_rides else UNREAD
            ask_about_column(sheet, column, fields, "holds weekdays", report, guess=guess)
    _ask_about_empty_days(sheet, report)


def _ask_about_empty_days(sheet: Sheet, report: ReadingReport) -> None:
    """Ask what an empty cell under "AM days" means beside a filled one under "PM days"."""
    columns, either_way = sheet.columns_of("am_days", "pm_days"), sheet.columns_of("day")
    if len(columns) == 2 and any(
        sum(gives_days(cells[column]) for column in columns) == 1
        and not any(gives_days(cells[column]) for column in either_way)
        for _, cells in sheet.rows
    ):
        text = f"{sheet.name}: some rows give days for only the morning or the afternoon."
        answer = report.ask(sheet.table, "empty-days", text, EMPTY_DAYS_OPTIONS, "all")
        sheet.riders.empty_days_ride = answer == "all"


def _tells_places_apart(sheet: Sheet, column: int) -> bool:
    """Return whether some student has two rows, to which this column gives different days."""
    student_columns = sheet.columns_of("student")
    days_by_student = defaultdict[tuple[str, ...], set[str]](set)
    for _, cells in sheet.rows:
        student = tuple(cells[key] for key in student_columns)
        if any(student) and holds_days(cells[column]):
            days_by_student[student].add(parse_days(cells[column]))
    return any(len(days) > 1 for days in days_by_student.values())


def _lists_weekdays(text: str) -> bool:
    """Return whether a cell surely holds weekdays. One letter may be a code, such as M for male."""
    return len(text) > 1 and holds_days(text) and bool(days_in(text))


def _join_weekday_columns(sheet: Sheet) -> None:
    """Make a column of days from columns of check marks, headed Monday to Friday.

    Headings such as "Mon AM" and "Mon PM" make one column for each direction.
    """
    columns_by_field = defaultdict[str, dict[str, int]](dict)
    for column in sheet.unread_columns():
        heading = without_am_pm(sheet.headings[column].partition(" (column ")[0])
        period = period_of(heading)
        words = [word for word in words_of(heading) if not period_of(word)]
        if len(words) == 1 and words[0] in DAYS and sheet.holds_only_yes_or_no(column):
            columns = columns_by_field[f"{period}_days" if period else "day"]
            columns[day_named(words[0], next(reversed(columns), ""))] = column
    joined = {
        name: columns
        for name, columns in columns_by_field.items()
        if len(columns.keys() & set(EVERY_WEEKDAY)) >= 3 and name not in sheet.columns
    }
    all_columns = [column for columns in joined.values() for column in columns.values()]
    for name, columns in joined.items():
        texts = [
            "".join(
                day for day in EVERY_WEEKDAY if day in columns and yes_or_no(cells[columns[day]])
            )
            or ("none" if any(cells[column] for column in all_columns) else "")
            for _, cells in sheet.rows
        ]
        sheet.add_column(JOINED_HEADINGS[name], name, texts)
    sheet.settled.update(all_columns)


def _names_half_day(text: str) -> bool:
    is_half = (half_of_day(text) and len(text) > 1) or mentions(text, "half hd")
    words = " ".join(english_words(text)).replace("halfday", "half")
    return bool(is_half and len(words) < 30 and HALF_DAY.fullmatch(words))


def find_session_column(
    sheet: Sheet, report: ReadingReport, *, schools_have_sessions: bool
) -> None:
    """Decide which column, if any, gives half-day sessions.

    "AM" beside a student may mean a morning class, or a ride to school only. The wrong guess would
    leave a child with no ride home, so the user must say which.
    """
    for column in set(sheet.columns_of("session")) - sheet.decided:
        has_bells = schools_have_sessions or sheet.columns_of(*TIME_FIELDS)
        is_half_day = mentions(sheet.headings[column], "half") or any(
            map(half_of_day, sheet.tally(column))
        )
        if _has_paired_rows(sheet, column) and not has_bells:
            sheet.assign(column, "period")
        elif not has_bells and (not is_half_day or _is_alike_within_schools(sheet, column)):
            sheet.unassign(column)
            if is_half_day or not _is_alike_within_schools(sheet, column):
                observation = "may give the session that students attend, or the one way they ride"
                fields = ["session", "period"]
                ask_about_column(sheet, column, fields, observation, report, guess=UNREAD)
    if sheet.kind != "roster" or "session" in sheet.columns.keys() | sheet.barred_fields:
        return
    for column in [
        *sheet.columns_of("period"),
        *sheet.unknown_columns(),
        *sheet.columns_of("grade"),
    ]:
        is_grade, is_period = (sheet.fields.get(column) == name for name in ("grade", "period"))
        if (column in sheet.decided | sheet.added and not is_grade) or not _may_give_sessions(
            sheet, column
        ):
            continue
        if _is_alike_within_schools(sheet, column) and not schools_have_sessions:
            continue
        text = (
            f"{sheet.name}: does the column {sheet.label(column)} give a half-day session? "
            "Students in a session ride both ways, at its bells."
        )
        key = question_key("column", sheet.headings[column])
        options = {
            name: label
            for name, label in SESSION_OPTIONS.items()
            if name != "period" or not is_grade
        }
        answer = report.ask(
            sheet.table, key, text, options, "session" if schools_have_sessions else None
        )
        if not is_grade:
            sheet.fields.pop(column, None)
            sheet.settled.add(column)
        if answer == "period":
            sheet.assign(column, answer)
        elif answer == "session":
            cells, halves = sheet.cells(column), _half_day_texts(sheet, column, is_period)
            texts = [cell if cell in halves else "" for cell in cells]
            if texts == cells:
                sheet.assign(column, answer)
            else:
                sheet.add_column(f"{sheet.headings[column]} (session)", answer, texts)
            return


def _half_day_texts(sheet: Sheet, column: int, is_period: bool) -> set[str]:
    """Return a column's texts that may name a half day. Some columns allow any with AM or PM."""
    allows_any = (
        is_period
        or mentions(sheet.headings[column], WORDS["class"])
        or sheet.share_passing(column, period_of) >= 0.9
    )
    return {
        text
        for text in sheet.tally(column)
        if _names_half_day(text)
        or (
            allows_any
            and (is_period or len(text) > 1)
            and half_of_day(text)
            and not holds_time(text)
        )
    }


def _may_give_sessions(sheet: Sheet, column: int) -> bool:
    """Return whether a column marks half days, and nothing shows that it is about rides."""
    tally, heading = sheet.tally(column), sheet.headings[column]
    is_period = sheet.fields.get(column) == "period"
    halves = _half_day_texts(sheet, column, is_period)
    if not halves or mentions(heading, TRAVEL_WORDS) or _has_paired_rows(sheet, column):
        return False
    if not (is_period or sheet.fields.get(column) == "grade") and (
        period_of(heading) or "D" in tally
    ):
        return False
    is_about_rides = any(
        verdict and (verdict.rides == "both" or mentions(text, f"{TRAVEL_WORDS} only"))
        for text in tally
        for verdict in [period_verdict(text)]
    )
    grades = [
        parse_grade(cells[grade_column])
        for grade_column in sheet.columns_of("grade")
        for _, cells in sheet.rows
        if cells[column] in halves
    ]
    are_young = all(grade is not None and grade <= KINDERGARTEN for grade in grades)
    return not is_about_rides or bool(grades and are_young)


def _has_paired_rows(sheet: Sheet, column: int) -> bool:
    """Return whether most of those marked AM or PM have a row for each, which makes them rides."""
    key_columns = sheet.columns_of("student") or sheet.columns_of(*PLACE_FIELDS, "school")
    halves_by_key: dict[tuple[str, ...], set[str]] = {}
    half_by_text = {text: half_of_day(text) for text in sheet.tally(column)}
    for _, cells in sheet.rows:
        if half := half_by_text.get(cells[column]):
            halves_by_key.setdefault(tuple(cells[key] for key in key_columns), set()).add(half)
    paired = sum(len(halves) == 2 for halves in halves_by_key.values())
    return paired > 0 and 2 * paired >= len(halves_by_key)


def _is_alike_within_schools(sheet: Sheet, column: int) -> bool:
    """Return whether all of each school's rows agree, so that its own bells are the session's."""
    school_columns = sheet.columns_of("school", "school_name")[:1]
    pairs = {(*(cells[key] for key in school_columns), cells[column]) for _, cells in sheet.rows}
    return len(pairs) == len({pair[:-1] for pair in pairs})
