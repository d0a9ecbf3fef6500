"""Recognize a column that says how long a school's buses wait for students after dismissal.

A heading alone cannot tell. "Loading time" may hold a time of day, and "Load" counts students.
"""

import re

from solver.io.reading.headings import Meaning
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english_words

LOADING_WORDS = {"load", "loading", "boarding"}
UNIT_WORDS = {"min", "mins", "minutes", "s", "sec", "secs", "seconds"}
LENGTH_WORDS = {*UNIT_WORDS, "time", "duration", "wait", "allowance"}
OTHER_WORDS = {"school", "bus", "pm", "dismissal", "bell", "after", "at", "in", "to", "for", "the"}
"""The only other words that such a heading may have."""
LENGTH_OF_TIME = re.compile(
    r"(?i)-?\d\d?([.,]\d)?|0?0:\d\d(:\d\d)?|[\d.,]+ ?(m|mins?|minutes?|s|secs?|seconds?)\.?"
)
"""Matches "7", "7.5", "0:07" and "420 s", but nothing that could be a time of day, such as 245."""


def loading_time_meaning(sheet: Sheet, column: int) -> Meaning | None:
    """Return the meaning of a column of loading times, or None if this column is not one.

    Unless its heading names a unit, it must hold lengths of time.
    """
    words = set(english_words(sheet.headings[column]))
    is_headed = words & LOADING_WORDS and words & LENGTH_WORDS
    if not is_headed or words - LOADING_WORDS - LENGTH_WORDS - OTHER_WORDS:
        return None
    if words.isdisjoint(UNIT_WORDS) and not _holds_lengths_of_time(sheet, column):
        return None
    return Meaning("school" if "school" in words else "", "loading_minutes")


def _holds_lengths_of_time(sheet: Sheet, column: int) -> bool:
    """Return whether a column has numbers, and at least half of them are lengths of time.

    Cells such as "n/a" are not counted, so that they cannot hide the few schools that have a time.
    """
    numbers = [text for text in sheet.tally(column) if re.search(r"\d", text)]
    lengths = [text for text in numbers if LENGTH_OF_TIME.fullmatch(text)]
    return bool(lengths) and 2 * len(lengths) >= len(numbers)
