"""Confirm or correct the meaning of a heading by the values under it."""

import re

from solver.io.reading.clock import holds_time
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS
from solver.io.reading.points import holds_point
from solver.io.reading.sheets import Column, Meaning
from solver.io.reading.suggest.bell_cells import holds_school_hours
from solver.io.reading.suggest.headings import STUDENTS, UNKNOWN
from solver.io.reading.values import has_digit, is_error, is_number, is_small_count, yes_or_no
from solver.io.reading.vocabulary import PATTERNS, WORDS, mentions, words_of
from solver.io.reading.weekdays import WEEKLY_WORDS, days_in, other_words, without_am_pm


def meaning_given_values(column: Column, meaning: Meaning) -> Meaning:
    """Check what a heading suggests against its cells. "AM" may head bells, counts or checks."""
    (subject, attribute), words = meaning, column.words
    if _holds_loading_times(column):
        return Meaning("school" if "school" in words else "", "loading_minutes")
    if not any(column.cells):
        return meaning
    # "y (m)" is a coordinate in meters, though it could be read as "and Monday".
    is_for_weekdays = attribute not in PLACE_FIELDS and _is_for_some_weekdays(column.heading)
    if is_for_weekdays and column.texts(PATTERNS["bell_like"].search):
        return Meaning("", "day_times")
    if attribute == "position" and column.share(holds_point) < 0.5:
        return Meaning(subject, "address")
    if attribute in ("", "address") and column.mostly(PATTERNS["point"].search):
        return Meaning("school" if "school" in words else "other", "position")
    if attribute in PLACE_FIELDS and subject == "other":
        return meaning if column.mostly(re.compile(r"\d{3}").search) else UNKNOWN
    may_be_hours = attribute in ("", "itself", "day") and not column.mentions(WORDS["harmless"])
    if may_be_hours and column.mostly(holds_school_hours):
        return Meaning("", "hours")
    is_dated = attribute == "rides" and column.mostly(PATTERNS["date"].match)
    if attribute.endswith("rides") and not is_dated and column.mostly(holds_time):
        return UNKNOWN
    are_counts = column.mostly(is_small_count)
    if words in (("am",), ("pm",)) and column.share(PATTERNS["clock_like"].search) < 0.5:
        return Meaning("", f"{words[0]}_students" if are_counts else f"{words[0]}_rides")
    if attribute in (*COUNT_FIELDS, "total") and not are_counts:
        return _meaning_without_counts(column, meaning)
    if meaning == ("student", "itself") and not are_counts and column.mostly(_is_yes_or_no):
        return Meaning("", "rides")
    may_count = attribute == "rides" and set(words) <= set(WORDS["counted_riders"].split())
    return STUDENTS if may_count and are_counts and set(column.tally) - {"0", "1"} else meaning


def holds_peoples_names(column: Column) -> bool:
    """Return whether a column's texts look like the full names of people, and not of places."""
    is_name, place_words = PATTERNS["persons_name"].fullmatch, WORDS["place_name"]
    return column.share(lambda text: is_name(text) and not mentions(text, place_words)) > 0.8


def _holds_loading_times(column: Column) -> bool:
    """Return whether a column says how long buses wait. "Loading time" may be a time of day."""
    has_unit = column.mentions("min mins minutes s sec secs seconds")
    is_length = has_unit or column.mentions("time duration wait allowance")
    is_headed = is_length and set(column.words) <= set(WORDS["loading_time"].split())
    if not (is_headed and column.mentions("load loading boarding")):
        return False
    lengths = column.texts(PATTERNS["length_of_time"].fullmatch)
    return has_unit or 2 * len(lengths) >= len(column.texts(has_digit)) > 0


def _is_for_some_weekdays(heading: str) -> bool:
    """Return whether a heading could be for some weekdays' bells, as "Wednesday dismissal" is."""
    plain = without_am_pm(heading)
    is_spelled_out = any(len(word) > 2 and days_in(word) for word in words_of(plain))
    bell_words = WEEKLY_WORDS | {"starts", "begins", "end", "ends", "am", "pm"}
    return (is_spelled_out or len(days_in(plain)) > 1) and other_words(plain) <= bell_words


def _is_yes_or_no(text: str) -> bool:
    return yes_or_no(text) is not None


def _meaning_without_counts(column: Column, meaning: Meaning) -> Meaning:
    """Work out what a column holds if it is headed as counts, and its cells are not.

    A column of invalid numbers keeps its meaning, so that their rows are refused.
    """
    has_numbers = column.share(lambda text: is_number(text) or is_error(text))
    if meaning.attribute == "students":
        if column.mostly(_is_yes_or_no):
            return meaning if has_numbers else Meaning("", "rides")
        if column.mentions("student rider pupil"):
            return Meaning("student", "id")
        holds_names = not column.share(has_digit) and len(column.tally) > 3
        return Meaning("student", "itself") if holds_names else meaning
    if has_numbers:
        return meaning
    period, _, _ = meaning.attribute.partition("_")
    return Meaning("", f"{period}_rides") if period in ("am", "pm") else UNKNOWN
