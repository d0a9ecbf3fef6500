"""Recognize by their values the columns that say who rides, when, or who uses a wheelchair."""

from solver.io.reading.clock import holds_time
from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.sheets import UNREAD, Column, Meaning, Sheet
from solver.io.reading.suggest.conditions import MAX_CATEGORIES
from solver.io.reading.suggest.headings import is_about_riding
from solver.io.reading.suggest.needs import adds_wheelchairs
from solver.io.reading.suggest.verdicts import (
    date_in,
    period_verdict,
    relevant_words,
    worded_verdict,
)
from solver.io.reading.values import has_digit
from solver.io.reading.vocabulary import PATTERNS, WORDS, english_words, mentions, period_of
from solver.model.today import today

MAX_TEXTS_TO_JUDGE = 5000


def find_riding_columns(sheet: Sheet) -> None:
    """Decide from their values which columns say who rides, whatever their headings suggest."""
    for column in sheet.columns_of("period", "rides"):
        is_confirmed = _holds_periods if column.field == "period" else _holds_categories
        if column.is_open and not column.is_added and not is_confirmed(column):
            column.field, column.meaning = "", Meaning()
    for column in [*sheet.unknown_columns(), *sheet.columns_of("period")]:
        if column.is_open and not column.is_added:
            _ask_if_period_column(sheet, column)
    for column in sheet.unknown_columns():
        _ask_if_exit_dates(column)
        is_relevant = column.mentions("bus route notes code transport walk")
        if column.is_open and (is_relevant or not column.mentions(WORDS["harmless"])):
            _ask_if_riding_column(sheet, column)
    for column in sheet.columns_of("note", "medical_alert"):
        _warn_of_non_rider_notes(column)


def _holds_periods(column: Column) -> bool:
    """Return whether a column such as "Direction" holds AM and PM, and not compass points."""
    share = column.share(lambda text: period_verdict(text) or len(text) == 1)
    return share >= 0.5 and {"N", "S", "E", "W"}.isdisjoint(column.tally)


def _holds_categories(column: Column) -> bool:
    """Return whether a column has few values, or else bus numbers and words such as "Walker"."""
    is_known = len(column.tally) <= MAX_CATEGORIES or column.share(_is_ride_word_or_number) >= 0.12
    return is_known and not column.mentions("notes")


def _is_ride_word_or_number(text: str) -> object:
    return worded_verdict(text) or has_digit(text)


def _ask_if_period_column(sheet: Sheet, column: Column) -> None:
    """Ask whether AM and PM mean that a row rides only then, and are not a half-day session."""
    if not column.field and column.share(period_verdict) < 0.9:
        return
    periods = {text: verdict.rides for text in column.tally if (verdict := period_verdict(text))}
    found = set(periods.values())
    if found.isdisjoint({"am", "pm"}) or (not column.field and len(found) < 2):
        return
    keys = sheet.rows_of(sheet.columns_of(*PLACE_FIELDS, "school", "school_name", "student"))
    # A stop or student with a row for each period shows that the column is about the rides.
    is_paired = len(set(keys)) < len(set(zip(keys, map(periods.get, column.cells), strict=True)))
    if not is_paired and column.is_alike_within_schools(column.cells):
        observation = "may give the session that students attend, or the one way that they ride"
        column.ask_use(["period"], observation, UNREAD)
    elif not column.field and (is_paired or column.share(holds_time) < 0.5):
        observation = "marks each row as morning or afternoon"
        column.ask_use(["period"], observation, "period", is_sure=is_paired)


def _ask_if_exit_dates(column: Column) -> None:
    """Ask about a column such as "End date" if a date in it is past. It may be of anything."""
    if column.mentions(WORDS["ending"]) and column.mostly(PATTERNS["date"].match):
        days = (date_in(text, day_first=False) for text in column.tally)
        if any(day and day < today() for day in days):
            observation = "has dates that are past, so those students may have left"
            column.ask_use(["rides"], observation, UNREAD)


def _ask_if_riding_column(sheet: Sheet, column: Column) -> None:
    """Ask whether an unknown column says who rides or who uses a wheelchair, if it seems to."""
    texts, names_buses = list(column.tally)[:MAX_TEXTS_TO_JUDGE], column.mentions("bus route")
    verdicts = {text: verdict for text in texts if (verdict := worded_verdict(text))}
    outcomes = {verdict.rides for verdict in verdicts.values()} | (
        {"both"} if names_buses else set()
    )
    is_known = _is_ride_word_or_number if names_buses else worded_verdict
    is_yes_or_no = column.holds_only_yes_or_no and not all(map(str.isdigit, texts))
    separates_riders = outcomes > {"both"} and not is_yes_or_no and column.share(is_known) >= 0.8
    sure_words = (" ".join(relevant_words(text)) for text in verdicts if verdicts[text].is_sure)
    names_travel = separates_riders and any(mentions(text, WORDS["travel"]) for text in sure_words)
    says_who_rides = names_travel or (
        (is_yes_or_no or separates_riders) and is_about_riding(column.heading)
    )
    is_notes, is_unrelated = column.mentions("notes"), column.mentions(WORDS["unrelated_to_riding"])
    may_matter = sheet.kind == "roster" or names_buses or column.mentions(WORDS["transport"])
    rides = f"{period}_rides" if (period := period_of(column.heading)) else "rides"
    if says_who_rides and not (is_unrelated or is_notes):
        column.ask_use([rides], "says who rides", rides, is_sure=True)
    elif any(mentions(text, "wheelchair") for text in texts):
        if adds_wheelchairs(column):
            column.ask_use(["wheelchairs"], "mentions wheelchairs", "wheelchairs")
        _warn_of_non_rider_notes(column)
    elif is_unrelated:
        return
    elif is_yes_or_no and may_matter and len(set(column.cells)) > 1:
        column.ask_use(
            [rides, "wheelchairs", "aide", "must_be_met"], "has yes or no values", UNREAD
        )
    elif separates_riders and not is_notes:
        column.ask_use([rides], "may say who rides", UNREAD)
    else:
        _warn_of_non_rider_notes(column)


def _warn_of_non_rider_notes(column: Column) -> None:
    """Warn of the rows where a word such as "moved" suggests not riding."""
    says_no = PATTERNS["not_riding"].search
    column.doubt(
        "suggests that these students do not ride, or ride only one way. They were planned like "
        "the others. Check whether they ride.",
        column.texts(lambda text: says_no(" ".join(english_words(text)))),
    )
