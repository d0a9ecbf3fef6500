"""Recognize by their values the columns that say who rides, when, or who uses a wheelchair."""

import re

from solver.io.reading.bells import holds_time
from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.headings import TRANSPORT_WORDS, is_about_riding, period_of
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import cells_text, rows_with
from solver.io.reading.suggest.column_questions import (
    UNREAD,
    ask_about_column,
    has_harmless_heading,
    has_one_value_per_school,
)
from solver.io.reading.suggest.conditions import MAX_CATEGORIES
from solver.io.reading.suggest.needs import adds_wheelchairs
from solver.io.reading.suggest.verdicts import (
    Verdict,
    period_verdict,
    relevant_words,
    worded_verdict,
)
from solver.io.reading.values import yes_or_no
from solver.io.reading.vocabulary import WORDS, english_words, mentions

NOT_RIDING = re.compile(
    r"\b(walk|withdrawn|moved|inactive|cancell?ed|discontinued|closed|no longer|not rid\w+"
    r"|no (am|pm|bus|transport)|(am|pm) only|only (am|pm)|car rider|parent (pickup|drives))\b"
)


def find_riding_columns(sheet: Sheet, report: ReadingReport) -> None:
    """Decide from their values which columns say who rides, in which period, or in a wheelchair.

    A column whose heading suggested so, but whose values do not, is no longer read. Any questions
    or messages go to the `report`.
    """
    for column in sheet.columns_of("period"):
        if column not in sheet.decided | sheet.added and not _holds_periods(sheet, column):
            del sheet.fields[column], sheet.meanings[column]
    for column in sheet.columns_of("rides"):
        if column not in sheet.decided and _is_free_text(sheet, column):
            del sheet.fields[column], sheet.meanings[column]
    for column in [*sheet.unknown_columns(), *sheet.columns_of("period")]:
        if column not in sheet.decided | sheet.added:
            _ask_if_period_column(sheet, column, report)
    for column in sheet.unknown_columns():
        _ask_if_riding_column(sheet, column, report)
    for column in sheet.columns_of("note", "medical_alert"):
        _warn_of_non_rider_notes(sheet, column, list(sheet.tally(column)), report)


def _holds_periods(sheet: Sheet, column: int) -> bool:
    """Return whether a column such as "Direction" holds AM and PM, and not compass points."""
    share = sheet.share_passing(column, lambda text: period_verdict(text) or len(text) == 1)
    return share >= 0.5 and {"N", "S", "E", "W"}.isdisjoint(sheet.tally(column))


def _is_free_text(sheet: Sheet, column: int) -> bool:
    """Return whether a column holds free-form notes, and not categories that say who rides.

    It does if its heading says "notes", or if it has many different values and few of them are bus
    numbers or words such as "Bus" and "Walker".
    """
    if mentions(sheet.headings[column], "notes"):
        return True
    if len(sheet.tally(column)) <= MAX_CATEGORIES:
        return False
    known_percent = 100 * sheet.share_passing(column, _is_riding_word_or_number)
    return known_percent < MAX_CATEGORIES


def _is_riding_word_or_number(text: str) -> bool:
    """Return whether a cell has a word such as "Bus" or "Walker", or a possible bus number."""
    return bool(worded_verdict(text) or re.search(r"\d", text))


def _ask_if_period_column(sheet: Sheet, column: int, report: ReadingReport) -> None:
    """Ask whether a column of AM and PM values means that each row rides only at that time.

    It could instead be the half-day session that students attend. Other columns are left alone.
    Questions go to the `report`.
    """
    is_headed = column in sheet.fields
    if not is_headed and sheet.share_passing(column, period_verdict) < 0.9:
        return
    period_by_text = {
        text: verdict.rides for text in sheet.tally(column) if (verdict := period_verdict(text))
    }
    periods = set(period_by_text.values())
    if periods.isdisjoint({"am", "pm"}) or (not is_headed and len(periods) < 2):
        return
    key_columns = sheet.columns_of(*PLACE_FIELDS, "school", "school_name", "student")
    keys_and_periods = {
        (tuple(cells[key_column] for key_column in key_columns), period_by_text.get(cells[column]))
        for _, cells in sheet.rows
    }
    # A stop or student with a row for each period shows that the column is about the rides.
    has_paired_rows = len({key for key, _ in keys_and_periods}) < len(keys_and_periods)
    if not has_paired_rows and has_one_value_per_school(sheet, column):
        observation = "may give the session that students attend, or the one way that they ride"
        ask_about_column(sheet, column, ["period"], observation, report, guess=UNREAD)
    elif not is_headed and (has_paired_rows or sheet.share_passing(column, holds_time) < 0.5):
        observation = "marks each row as morning or afternoon"
        ask_about_column(
            sheet, column, ["period"], observation, report, guess="period", is_sure=has_paired_rows
        )


def _ask_if_riding_column(sheet: Sheet, column: int, report: ReadingReport) -> None:
    """Ask whether an unknown column says who rides or who uses a wheelchair, if it seems to.

    Questions go to the `report`.
    """
    heading, tally = sheet.headings[column], sheet.tally(column)
    names_buses = mentions(heading, "bus route")
    may_be_relevant = names_buses or mentions(heading, "notes code transport walk")
    if has_harmless_heading(sheet, column) and not may_be_relevant:
        return
    texts = list(tally)[:5000]
    verdicts = {text: verdict for text in texts if (verdict := worded_verdict(text))}
    are_digits = all(map(str.isdigit, texts))
    is_yes_or_no = not are_digits and all(yes_or_no(text) is not None for text in texts)
    separates_riders = _separates_riders(sheet, column, verdicts, names_buses=names_buses)
    is_notes, is_unrelated = (
        mentions(heading, "notes"),
        mentions(heading, WORDS["unrelated_to_riding"]),
    )
    says_who_rides = is_about_riding(heading)
    if not is_yes_or_no:
        says_who_rides = separates_riders and (says_who_rides or _names_travel_modes(verdicts))
    is_varied = len(tally) > 1 or tally.total() < len(sheet.rows)
    may_matter = sheet.kind == "roster" or names_buses or mentions(heading, TRANSPORT_WORDS)
    period = period_of(heading)
    rides_field = f"{period}_rides" if period else "rides"

    if says_who_rides and not (is_unrelated or is_notes):
        ask_about_column(
            sheet, column, [rides_field], "says who rides", report, guess=rides_field, is_sure=True
        )
    elif any(mentions(text, "wheelchair") for text in texts):
        if adds_wheelchairs(sheet, column):
            ask_about_column(
                sheet, column, ["wheelchairs"], "mentions wheelchairs", report, guess="wheelchairs"
            )
    elif is_unrelated:
        return
    elif is_yes_or_no and is_varied and may_matter:
        fields = [rides_field, "wheelchairs", "aide", "must_be_met"]
        ask_about_column(sheet, column, fields, "has yes or no values", report, guess=UNREAD)
        return
    elif separates_riders and not is_yes_or_no and not is_notes:
        ask_about_column(sheet, column, [rides_field], "may say who rides", report, guess=UNREAD)
        return
    if sheet.fields.get(column) != rides_field:
        _warn_of_non_rider_notes(sheet, column, texts, report)


def _separates_riders(
    sheet: Sheet, column: int, verdicts: dict[str, Verdict], *, names_buses: bool
) -> bool:
    """Return whether a column's values seem to tell bus riders from those who do not ride.

    They must mostly be known words, such as "Bus" and "Walker". `verdicts` says what each means.
    With `names_buses`, the heading mentions a bus or route, so a number stands for a ride.
    """
    is_known = _is_riding_word_or_number if names_buses else worded_verdict
    outcomes = {verdict.rides for verdict in verdicts.values()}
    return (
        sheet.share_passing(column, is_known) >= 0.8
        and bool(outcomes - {"both"})
        and ("both" in outcomes or names_buses)
    )


def _names_travel_modes(verdicts: dict[str, Verdict]) -> bool:
    """Return whether some value is clearly about travel, as "Bus" is and "Active" is not.

    `verdicts` maps each text in a column to a judgment of whether it means riding the bus.
    """
    return any(
        verdict.is_sure and mentions(" ".join(relevant_words(text)), WORDS["travel"])
        for text, verdict in verdicts.items()
    )


def _warn_of_non_rider_notes(
    sheet: Sheet, column: int, texts: list[str], report: ReadingReport
) -> None:
    """Warn of the rows where one of these texts, such as "moved", suggests not riding.

    Messages go to the `report`.
    """
    notes = {text for text in texts if NOT_RIDING.search(" ".join(english_words(text)))}
    if numbers := rows_with(sheet, column, notes):
        report.warn(
            "doubt",
            f"{cells_text(sheet, column, numbers)} suggests that these students do not ride, or "
            "ride only one way. They were planned like the others. Check whether they ride.",
        )
