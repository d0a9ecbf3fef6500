"""Judge what the words in one cell say about whether a student rides, and when."""

import re
from contextlib import suppress
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from solver.io.reading.bells import holds_time
from solver.io.reading.values import HOUR, parse_bell_time, quoted
from solver.io.reading.vocabulary import (
    VOCABULARY,
    WORDS,
    english_words,
    mentions,
    word_index,
    words_of,
)

RIDES_BY_WORD = word_index(VOCABULARY["rides"])
"""Whether each known word suggests riding ("both") or not riding ("no")."""
NEUTRAL = set(WORDS["neutral"].split())
NEGATIONS = {"no", "not", "non"}
VEHICLES = {"bus", "minibus", "yellow", "wheelchair", "both", "yes"}
VEHICLE_CANCELERS = {*NEGATIONS, "public", "private", "metro"}
"""Just before a vehicle, these words say that it is not the district's bus."""
REFUSALS = {"declined", "denied", "waived", "opt", "opted", "cancelled", "canceled", "ineligible"}
UNCLEAR = {"moved", "daycare", "aftercare"}
"""These words do not rule out a ride, since a bus may take the student there too."""
MISLEADING_PHRASES = re.compile(
    r"\bcar seats?\b|\b(no|not|non) (wheelchair|cross\w*)\b|\bno(?= \d)|\bschool (?=bus)"
)
STILL_ACTIVE_PHRASES = re.compile(r"\b(no changes?|not changed|(transferred|moved) in)\b")
DIRECTIONS = word_index({"am": "pickup in to", "pm": "dropoff out from"})
DATE = re.compile(
    r"(\d{1,4})[-/.](\w{1,3})[-/.](\d{1,4})(?!\d)|(\d\d?) ([A-Za-z]{3})[a-z]*,? (\d{4})"
    r"|([A-Za-z]{3})[a-z]*\.? (\d\d?),? (\d{4})|(20\d\d)([01]\d)([0-3]\d)$"
)
DAY_FIRST = re.compile(r"(1[3-9]|[23]\d)[-/]\d\d?[-/]|\d\d?\.\d\d?\.")
"""A date that shows that the others in its column also give the day before the month."""


class Verdict(NamedTuple):
    """What a kind of cell says about whether its row rides."""

    label: str
    """A description of such cells, which quotes nothing that could be a name or an address.

    The key of the question about them is made from it, so rewording it would lose saved answers.
    """
    rides: str
    """When the row rides: "both", "am", "pm" or "no"."""
    is_sure: bool


def relevant_words(text: str) -> list[str]:
    """Return a cell's words without phrases, such as "car seat", that only seem to mean no bus."""
    plain = MISLEADING_PHRASES.sub("", " ".join(english_words(text)))
    return STILL_ACTIVE_PHRASES.sub("active", plain).split()


def worded_verdict(text: str) -> Verdict | None:
    """Judge from a cell's words, such as "Walker", whether and when a student rides the bus.

    Returns None if no word tells. A ride is ruled out only if every word is known and none
    disagrees.
    """
    words = relevant_words(text)
    periods = [word for word in dict.fromkeys(words) if word in ("am", "pm")]
    key_words = [word for word in words if word in RIDES_BY_WORD or word in periods]
    if not key_words:
        return None
    known = [word for word in words if word in RIDES_BY_WORD or word in NEUTRAL]
    is_understood = all(word in known or re.search(r"\d", word) for word in words)
    is_safe_to_quote = known == words and len(words_of(text)) < 3
    label = quoted(text if is_safe_to_quote else " ".join(key_words))
    unclear_label = label if known == words else f"{label} among other words"
    unclear = Verdict(unclear_label, "both", is_sure=False)
    if all(RIDES_BY_WORD.get(word) != "no" for word in key_words):
        if len(periods) != 1:
            return Verdict(label, "both", is_sure=True)
        if is_understood or "only" in words:
            return Verdict(label, periods[0], is_sure=True)
        return unclear
    riding_words = [word for word in key_words if word in RIDES_BY_WORD]
    if not is_understood or len(periods) > 1 or not _rules_out_riding(riding_words):
        return unclear
    if periods:  # "no PM bus", "walks AM"
        return Verdict(label, "pm" if periods == ["am"] else "am", is_sure=False)
    return Verdict(label, "no", is_sure=True)


def _rules_out_riding(words: list[str]) -> bool:
    """Return whether words that include a negative one clearly mean not riding.

    "No bus" and "Bus declined" do. "Bus or car" and "Not walking" do not.
    """
    pairs = list(pairwise(["", *words]))
    has_double_negative = any(
        previous in NEGATIONS and RIDES_BY_WORD[word] == "no" for previous, word in pairs
    )
    if has_double_negative or UNCLEAR.intersection(words):
        return False
    has_vehicle = any(
        word in VEHICLES and previous not in VEHICLE_CANCELERS for previous, word in pairs
    )
    return not has_vehicle or not REFUSALS.isdisjoint(words)


def period_verdict(text: str) -> Verdict | None:
    """Judge whether a cell means morning or afternoon, or return None if it means neither.

    The cell may hold a word such as "AM", "Pickup" or "Both", or a time.
    """
    if holds_time(text) and len(words_of(text)) < 5:
        try:
            seconds = parse_bell_time(text, "time", afternoon=False)
        except ValueError:
            return None
        if seconds < 11.5 * HOUR:
            return Verdict("a time before 11:30", "am", is_sure=True)
        return Verdict("a time after 11:30", "pm", is_sure=True)
    spaced = re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)
    periods = {word for word in english_words(spaced) if word in ("am", "pm")}
    periods = periods or {DIRECTIONS[word] for word in english_words(text) if word in DIRECTIONS}
    if len(periods) == 1:
        [period] = periods
        is_one_word = len(english_words(text)) == 1 and not re.search(r"\d", text)
        return Verdict(quoted(text if is_one_word else period.upper()), period, is_sure=True)
    if periods or mentions(text, "both"):
        return Verdict("both periods", "both", is_sure=True)
    return None


def date_in(text: str, *, day_first: bool) -> date | None:
    """Return the date that a cell mentions, or None. `day_first` says that 2/1 is January 2."""
    found = DATE.search(text)
    if not found:
        return None
    parts = " ".join(filter(None, found.groups()))
    for start in "%d %m" if day_first else "%m %d", "%d %b", "%b %d":
        for form in "%Y %m %d", f"{start} %Y", f"{start} %y":
            with suppress(ValueError):
                return datetime.strptime(parts, form).date()
    return None
