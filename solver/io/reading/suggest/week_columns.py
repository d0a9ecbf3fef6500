"""Find the columns of stops or students that give the weekdays of rides, or half-day sessions."""

from collections import Counter, defaultdict

from solver.io.reading.clock import holds_time
from solver.io.reading.fields import DAY_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.report import OPTIONS, question_key
from solver.io.reading.sheets import UNREAD, Column, Meaning, Sheet
from solver.io.reading.suggest.grades import parse_grade
from solver.io.reading.suggest.verdicts import period_verdict
from solver.io.reading.values import CELLS, DASHES, yes_or_no
from solver.io.reading.vocabulary import (
    PATTERNS,
    WORDS,
    english_words,
    folded,
    mentions,
    period_of,
    words_of,
)
from solver.io.reading.weekdays import (
    DAYS,
    day_named,
    days_in,
    half_of_day,
    listed_days,
    parse_days,
    without_am_pm,
)
from solver.model.days import EVERY_WEEKDAY
from solver.model.student import KINDERGARTEN

MAX_CLASSES = 5000
TRAVEL_WORDS = f"{WORDS['transport']} {WORDS['ride_not_session']}"


def find_day_columns(sheet: Sheet) -> None:
    """Decide from their values which columns give the weekdays of rides, and record those."""
    for column in sheet.columns_of("day"):
        texts = column.tally.keys() - set(DASHES)
        is_half_day = any(map(_names_half_day, texts)) and not any(map(days_in, texts))
        has_no_days = texts and not any(days_in(text) or listed_days(text) for text in texts)
        if column.is_open and (is_half_day or has_no_days):
            column.unread()
            column.meaning = Meaning()
            if not is_half_day:
                column.ask_use(["day"], "names no weekdays", UNREAD)
    _join_weekday_columns(sheet)
    for column in sheet.unknown_columns():
        if any(len(word) > 2 and word in DAYS for word in words_of(column.heading)[:1]):
            advice = 'If some days\' rides differ, give a row for each place, and a column "Days".'
            column.doubt(f"was not used. {advice}")
        elif column.mentions("shuttle"):
            advice = 'To plan a shuttle, give "Shuttle to", "Shuttle leaves" and "Shuttle due".'
            column.doubt(f"was not used. {advice}")
        # One letter may be a code, such as M for male.
        elif column.mostly(lambda text: len(text) > 1 and listed_days(text) and days_in(text)):
            name = f"{period}_days" if (period := period_of(column.heading)) else "day"
            is_of_rides = column.mentions("dow frequency") or _tells_places_apart(sheet, column)
            column.ask_use(
                sheet.lacking(*DAY_FIELDS), "holds weekdays", name if is_of_rides else UNREAD
            )
    for column in sheet.columns_of(*DAY_FIELDS):
        column.interpret(column.field, _ride_days)
    rows = range(len(sheet.numbers)) if sheet.has("am_days") and sheet.has("pm_days") else ()
    given = ([name for name in DAY_FIELDS if sheet.said(name, index)] for index in rows)
    if any(names in (["am_days"], ["pm_days"]) for names in given):
        text = "some rows give days for only the morning or the afternoon."
        sheet.empty_days_ride = sheet.ask("empty-days", text, "all") == "all"


def _ride_days(text: str) -> str | None:
    """Return the weekdays in a cell, which are empty for "none", or None if it says nothing."""
    if text in DASHES or folded(text) == "n/a":
        return None
    return "" if folded(text) in CELLS["no_days"] else parse_days(text)


def _tells_places_apart(sheet: Sheet, column: Column) -> bool:
    """Return whether some student has two rows, to which this column gives different days."""
    students = sheet.rows_of(sheet.columns_of("student"))
    pairs = set(zip(students, map(listed_days, column.cells), strict=True))
    schedules = Counter(student for student, days in pairs if any(student) and days)
    return max(schedules.values(), default=0) > 1


def _join_weekday_columns(sheet: Sheet) -> None:
    """Make a column of days from check marks under Mon to Fri, or one for each of AM and PM."""
    weeks = defaultdict[str, dict[str, Column]](dict)
    for column in sheet.unread_columns():
        heading = without_am_pm(column.heading.partition(" (column ")[0])
        words = [word for word in words_of(heading) if not period_of(word)]
        if len(words) == 1 and words[0] in DAYS and column.holds_only_yes_or_no:
            week = weeks[f"{period}_days" if (period := period_of(heading)) else "day"]
            week[day_named(words[0], next(reversed(week), ""))] = column
    names = [
        name for name in sheet.lacking(*weeks) if len(weeks[name].keys() & set(EVERY_WEEKDAY)) >= 3
    ]
    all_marks = sheet.rows_of([column for name in names for column in weeks[name].values()])
    for name in names:
        days = [(day, weeks[name][day].cells) for day in EVERY_WEEKDAY if day in weeks[name]]
        cells = [
            "".join(day for day, checks in days if yes_or_no(checks[index]))
            or ("none" if any(marks) else "")
            for index, marks in enumerate(all_marks)
        ]
        when = {"am_days": " mornings", "pm_days": " afternoons"}.get(name, "")
        sheet.join_columns([*weeks[name].values()], name, cells, f"Monday to Friday{when} (joined)")


def _names_half_day(text: str) -> bool:
    is_half = (half_of_day(text) and len(text) > 1) or mentions(text, "half hd")
    words = " ".join(english_words(text)).replace("halfday", "half")
    return bool(is_half and len(words) < 30 and PATTERNS["half_day"].fullmatch(words))


def find_session_column(sheet: Sheet, *, schools_have_sessions: bool) -> None:
    """Decide which column, if any, gives half-day sessions.

    "AM" beside a student may mean a morning class, or a ride to school only. The wrong guess would
    leave a child with no ride home, so the user must say which.
    """
    for column in sheet.columns_of("session"):
        if column.is_open and not (schools_have_sessions or sheet.has(*TIME_FIELDS)):
            _reconsider_session_without_bells(column)
    candidates = [*sheet.columns_of("period"), *sheet.unknown_columns(), *sheet.columns_of("grade")]
    for column in candidates if sheet.kind == "roster" else ():
        is_free = column.field == "grade" or (column.is_open and not column.is_added)
        is_free &= len(column.tally) <= MAX_CLASSES and bool(sheet.lacking("session"))
        halves = _half_day_texts(column) if is_free else set()
        is_needed = halves and (schools_have_sessions or not column.is_alike_within_schools())
        if is_needed and _may_give_sessions(sheet, column, halves):
            _ask_if_sessions(sheet, column, halves, "session" if schools_have_sessions else None)


def _reconsider_session_without_bells(column: Column) -> None:
    """Stop reading "Session" if it marks rides, or if each school has only its own bells."""
    is_half_day = column.mentions("half") or any(map(half_of_day, column.tally))
    if _has_paired_rows(column):
        column.read_as("period")
    elif column.is_alike_within_schools() and not is_half_day:
        column.unread()
    elif column.is_alike_within_schools() or not is_half_day:
        column.unread()
        observation = "may give the session that students attend, or the one way they ride"
        column.ask_use(["session", "period"], observation, UNREAD)


def _ask_if_sessions(sheet: Sheet, column: Column, halves: set[str], guess: str | None) -> None:
    text = (
        f"does the column {column.label} give a half-day session? Students in a session ride both "
        "ways, at its bells."
    )
    options = dict(OPTIONS["session"])
    if column.field == "grade":
        del options["period"]
    else:
        column.unread(for_good=True)
    answer = sheet.ask(question_key("column", column.heading), text, guess, options=options)
    if answer == "session" and (column.field or halves != column.tally.keys()):
        cells = [cell if cell in halves else "" for cell in column.cells]
        sheet.add_column(f"{column.heading} (session)", answer, cells)
    elif answer in ("session", "period"):
        column.read_as(answer)


def _half_day_texts(column: Column) -> set[str]:
    """Return a column's texts that may name a half day. Some columns allow any with AM or PM."""
    is_period, texts = column.field == "period", column.texts(_names_half_day)
    if is_period or column.mentions(WORDS["class"]) or column.share(period_of) >= 0.9:
        others = column.texts(half_of_day) - column.texts(holds_time)
        texts |= {text for text in others if is_period or len(text) > 1}
    return texts


def _may_give_sessions(sheet: Sheet, column: Column, halves: set[str]) -> bool:
    """Return whether nothing shows that a column with these half days is about rides."""
    is_directed = not column.field and (period_of(column.heading) or "D" in column.tally)
    if is_directed or column.mentions(TRAVEL_WORDS) or _has_paired_rows(column):
        return False
    is_about_rides = any(
        verdict.rides == "both" or mentions(text, f"{TRAVEL_WORDS} only")
        for text in column.tally
        if (verdict := period_verdict(text))
    )
    rows = sheet.rows_of([column, *sheet.columns_of("grade")])
    grades = [parse_grade(text) for half, *texts in rows if half in halves for text in texts]
    are_young = grades and all(grade is not None and grade <= KINDERGARTEN for grade in grades)
    return bool(are_young) or not is_about_rides


def _has_paired_rows(column: Column) -> bool:
    """Return whether most of those marked AM or PM have a row for each, which makes them rides."""
    sheet, halves = column.sheet, {text: half_of_day(text) for text in column.tally}
    keys = sheet.rows_of(sheet.columns_of("student") or sheet.columns_of(*PLACE_FIELDS, "school"))
    pairs = set(zip(keys, map(halves.get, column.cells), strict=True))
    counts = list(Counter(key for key, half in pairs if half).values())
    return 2 * counts.count(2) >= len(counts) > 0
