"""What the words of one cell say of who rides, and when."""

import re
from itertools import pairwise
from typing import NamedTuple

from solver.io.reading import values
from solver.io.reading.bells import holds_time
from solver.io.reading.vocabulary import english, index, mentions, words_of

WORDS = index(
    {
        "no": "walk car parent parents drive drives driver self bike bicycle cycle none not non "
        "no ineligible inactive withdrawn left leaving graduated transferred moved dropped "
        "declined denied opt opted optout waived private own cancelled canceled closed "
        "discontinued deleted daycare aftercare public metro subway train",
        "both": "bus rider riders rides riding ride transported transport eligible active "
        "approved both wheelchair van minibus yellow regular ambos beide yes open",
    }
)
NEUTRAL = index(
    {
        "": "am pm a the and or to by is does will only longer out student pupil district zone "
        "pickup dropoff pool needed required service provided route run way ways"
    }
)
"""Words that leave the sense of those beside them as it is."""
NOT = {"no", "not", "non"}
VEHICLES = {"bus", "minibus", "yellow", "wheelchair", "both", "yes"}
OF_NO_VEHICLE = {*NOT, "public", "private", "metro"}
"""Just before a vehicle, these say that it is not the district's."""
REFUSALS = {"declined", "denied", "waived", "opt", "opted", "cancelled", "canceled", "ineligible"}
UNCLEAR = {"moved", "daycare", "aftercare"}
"""A bus may take them there as well."""
ASIDE = re.compile(
    r"\bcar seats?\b|\b(no|not|non) (wheelchair|cross\w*)\b|\bno(?= \d)|\bschool (?=bus)"
)
STAYING = re.compile(r"\b(no changes?|not changed|(transferred|moved) in)\b")
DIRECTIONS = index({"am": "pickup in to", "pm": "dropoff out from"})


class Verdict(NamedTuple):
    label: str
    """What such cells hold. It quotes nothing that could be a name or an address."""
    verdict: str
    is_sure: bool


def telling_words(text: str) -> list[str]:
    """A cell's words without those, such as "car seat", that only seem to rule out the bus."""
    return STAYING.sub("active", ASIDE.sub("", " ".join(english(text)))).split()


def worded_verdict(text: str) -> Verdict | None:
    """Whatever the heading. A ride is ruled out only if every word is known and none disagrees."""
    words = telling_words(text)
    periods = [word for word in dict.fromkeys(words) if word in ("am", "pm")]
    said = [word for word in words if word in WORDS or word in periods]
    if not said:
        return None
    known = [word for word in words if word in WORDS or word in NEUTRAL]
    is_plain = all(word in known or re.search(r"\d", word) for word in words)
    label = values.quoted(text if known == words and len(words_of(text)) < 3 else " ".join(said))
    unclear = Verdict(label if known == words else f"{label} among other words", "both", False)
    if all(WORDS.get(word) != "no" for word in said):
        if len(periods) != 1:
            return Verdict(label, "both", True)
        return Verdict(label, periods[0], True) if is_plain or "only" in words else unclear
    if not is_plain or len(periods) > 1 or not _rules_out([w for w in said if w in WORDS]):
        return unclear
    if periods:  # "no PM bus", "walks AM"
        return Verdict(label, "pm" if periods == ["am"] else "am", False)
    return Verdict(label, "no", True)


def _rules_out(words: list[str]) -> bool:
    """ "No bus" and "Bus declined" do. "Bus or car" and "Not walking" do not."""
    pairs = list(pairwise(["", *words]))
    if UNCLEAR.intersection(words) or any(a in NOT and WORDS[b] == "no" for a, b in pairs):
        return False
    has_vehicle = any(b in VEHICLES and a not in OF_NO_VEHICLE for a, b in pairs)
    return not has_vehicle or not REFUSALS.isdisjoint(words)


def direction_verdict(text: str) -> Verdict | None:
    """The period of a row, from a word for it or from its time."""
    if holds_time(text) and len(words_of(text)) < 5:
        try:
            seconds = values.time_of_day(text, "time", afternoon=False)
        except ValueError:
            return None
        period = "am" if seconds < 11.5 * values.HOUR else "pm"
        return Verdict(f"a time {'before' if period == 'am' else 'after'} 11:30", period, True)
    spaced = re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text)
    periods = {word for word in english(spaced) if word in ("am", "pm")}
    periods = periods or {DIRECTIONS[word] for word in english(text) if word in DIRECTIONS}
    if len(periods) != 1:
        return Verdict("both periods", "both", True) if periods or mentions(text, "both") else None
    is_bare = len(english(text)) == 1 and not re.search(r"\d", text)
    return Verdict(values.quoted(text if is_bare else min(periods).upper()), min(periods), True)
