"""The times in a cell that says more than a time: a range, weekdays or other words."""

import re
from itertools import pairwise
from typing import NamedTuple

from solver.io.reading.values import HOUR, time_of_day
from solver.io.reading.vocabulary import index, words_of

WEEK = {"mon": "Monday", "tue": "Tuesday", "wed": "Wednesday", "thu": "Thursday", "fri": "Friday"}
DAYS = index(
    {
        "mon": "m mo mon monday mondays lun lundi lunes seg segunda montag",
        "tue": "t tu tue tues tuesday tuesdays mar mardi martes ter terca di dienstag",
        "wed": "w we wed weds wednesday wednesdays mer mercredi mie miercoles qua quarta mi "
        "mittwoch",
        "thu": "r th thu thur thurs thursday thursdays jeu jeudi jue jueves qui quinta do "
        "donnerstag",
        "fri": "f fr fri friday fridays ven vendredi vie viernes sex sexta freitag",
    }
)
TIME = re.compile(
    r"(?<![\d:.])(?:\d{3,4}|\d\d?(?P<minutes>[:.h]\d\d(?::\d\d)?| h \d\d|h\b)?)(?!\d|[.,]\d)"
    r"(?P<half>\s?[ap]\.?\s?m\b\.?|[ap]\b)?|(?P<noon>\bnoon\b)",
    re.IGNORECASE,
)
THROUGH = r"\s*(?:uhr|h)?\s*(?:[-–—~/]|to|through|thru|until|till|a|à|às|as|au|al|até|bis)\s*"
SHORTEST_DAY = 2 * HOUR
"""A shorter range is a window for the buses, and not the school's day."""


class _Token(NamedTuple):
    start: int
    end: int
    text: str
    is_marked: bool


def _times(text: str) -> list[_Token]:
    """A bare number counts only as one end of a range, so "Grades 6-8: 7:30" has one time."""
    found = [
        _Token(*own.span(), "12:00" if own["noon"] else own[0], any(own.groups()))
        for own in TIME.finditer(text)
    ]
    kept = {own for own in found if own.is_marked}
    for first, second in pairwise(found):
        is_range = re.fullmatch(THROUGH, text[first.end : second.start], re.IGNORECASE)
        if is_range and (
            first.is_marked
            or second.is_marked
            or min(len(first.text), len(second.text)) > 2
            or text.strip() == text[first.start : second.end]
        ):
            kept |= {first, second}
    return sorted(kept)


def days_in(text: str) -> list[str]:
    """The weekdays that a text names, such as "Mon-Thu" or "MWF"."""
    spread = re.sub(
        r"\b(?:Th|Tu|[MTWRF]){2,5}\b", lambda own: " ".join(re.findall("Th|Tu|.", own[0])), text
    )
    week, days = list(WEEK), list[str]()
    for part in re.split(
        r"\s*[-–—]\s*|\s+(?:to|through|thru|a|à|au|bis)\s+", spread.replace("-feira", "")
    ):
        own = [DAYS[word] for word in words_of(part) if word in DAYS]
        if days and own:
            days += week[week.index(days[-1]) : week.index(own[0])]
        days += own
    return list(dict.fromkeys(days))


def times_by_day(text: str) -> dict[str, tuple[str, ...]]:
    """Each weekday's times, as they are written. Those with no day are for all the other days."""
    groups: list[tuple[list[str], list[str]]] = []
    for part in re.split(r"[;()\[\]|\n]", text[:300]):
        tokens = _times(part)
        edges = [0, *(edge for own in tokens for edge in own[:2]), len(part)]
        gaps = [
            days_in(part[start:end]) for start, end in zip(edges[::2], edges[1::2], strict=True)
        ]
        if not tokens and groups and not groups[-1][0]:
            groups[-1][0].extend(gaps[0])
        leads = bool(gaps[0]) or not gaps[-1]  # whether the days come before their times
        for number, token in enumerate(tokens):
            if number == 0 or gaps[number]:
                groups.append(([*gaps[number]] if leads else [], []))
            groups[-1][1].append(token.text)
            groups[-1][0].extend([] if leads else gaps[number + 1])
    usual = tuple(time for days, times in groups if not days for time in times)
    by_day = dict.fromkeys(WEEK, usual) if usual else {}
    return by_day | {day: tuple(times) for days, times in groups for day in days}


def holds_time(text: str) -> bool:
    """Whether it has what can only be a time of day."""
    return bool(re.search(r"(?i)(?<![\d:/-])\d\d?([:h][0-5]\d|\s?[ap]\.?m\b)", text[:100]))


def is_range(text: str) -> bool:
    tokens = _times(text[:300])
    return len(tokens) > 1 and bool(
        re.fullmatch(THROUGH, text[tokens[0].end : tokens[1].start], re.IGNORECASE)
    )


def holds_range(text: str) -> bool:
    """Whether it gives a school's day, from the first bell to the last."""
    times = next(iter(times_by_day(text).values()), ()) if is_range(text) else ()
    try:
        first, last = (time_of_day(times[at], "", afternoon=bool(at)) for at in (0, -1))
    except (ValueError, IndexError):
        return False
    return last - first >= SHORTEST_DAY and any(
        own.is_marked or len(own.text) > 2 for own in _times(text)
    )
