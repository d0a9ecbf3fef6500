"""Read the name of a half-day session, such as "Pre-K AM"."""

import re

from solver.io.reading.headings import period_of
from solver.io.reading.vocabulary import english_words

FULL_DAY_WORDS = {"full", "fullday", "fd", "all", "allday", "whole", "day", "regular", "both"}
FULL_DAY_WORDS |= {"no", "none", "n", "a", "na", "time", "shift"}


def session_in(text: str) -> str:
    """Return a cell's name for a session, or "" if it means the whole day."""
    words = english_words(text)
    return text if words == ("a",) or not set(words) <= FULL_DAY_WORDS else ""


def half_of_day(text: str) -> str | None:
    """Return "am" or "pm" for a session such as "Morning", "PK-PM" or "KA", or else None."""
    if letters := re.fullmatch(r"(?i)(?:[pt]?k\d?\W?)?([ap])m?", text):
        return f"{letters[1].lower()}m"
    return period_of(text)
