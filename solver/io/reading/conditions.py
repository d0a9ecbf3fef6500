"""Who rides, and in which period, by the columns that say so."""

import re
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

from solver.io.reading import values
from solver.io.reading.account import Account, key_of
from solver.io.reading.bells import holds_time
from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, index, mentions, words_of

AM, PM = 1, 2
PERIODS = {"both": AM | PM, "am": AM, "pm": PM, "no": 0}
"""For each verdict, the periods that it lets a row ride in, as bits."""
VERDICTS = {
    "both": "they ride both ways",
    "am": "they ride in the morning only",
    "pm": "they ride in the afternoon only",
    "no": "they do not ride",
}
WORDS = index(
    {
        "no": "walk car parent parents drive drives driver self bike bicycle cycle none not non "
        "no ineligible inactive withdrawn left leaving graduated transferred moved dropped "
        "declined denied opt opted optout waived private own cancelled canceled closed "
        "discontinued deleted daycare aftercare public metro subway train",
        "both": "bus rider riders rides riding ride transported transport eligible active "
        "approved both "
        "wheelchair van minibus yellow regular ambos beide yes open",
    }
)
DIRECTIONS = index({"am": "pickup in to", "pm": "dropoff out from"})
NEGATIVE = "walk opt optout withdrawn inactive ineligible exit leaving not non car declined waived"
LETTERS = {"b": "both", "a": "both", "e": "both", "w": "no", "c": "no", "p": "no", "i": "no"}
DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}\b.*")
MOST_KINDS = 12


class Verdict(NamedTuple):
    label: str
    """What such cells hold. It quotes only short texts that many rows could share."""
    verdict: str
    is_sure: bool


def worded_verdict(text: str) -> Verdict | None:
    """What the words of a cell say, whatever its heading."""
    words = english(text)
    periods = [word for word in dict.fromkeys(words) if word in ("am", "pm")]
    against = [word for word in words if WORDS.get(word) == "no"]
    towards = [word for word in words if WORDS.get(word) == "both"]
    said = " ".join(word for word in words if word in WORDS or word in periods)
    label = values.quoted(
        text if len(words_of(text)) < 3 and len(words) <= len(said.split()) + 1 else said
    )
    if against and len(periods) == 1:  # "no PM bus", "walks AM"
        return Verdict(label, "pm" if periods == ["am"] else "am", False)
    if against and periods:
        return Verdict(label, "both", False)
    if against:
        is_plain = not towards or against[0] in ("not", "non", "no", "car", "public", "private")
        return Verdict(
            label, "no", is_plain and against[0] not in ("daycare", "aftercare", "moved")
        )
    if periods or towards:
        return Verdict(label, periods[0] if len(periods) == 1 else "both", True)
    return None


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
    return Verdict(
        f'"{min(periods).upper()}"' if re.search(r"\d", text) else values.quoted(text),
        min(periods),
        True,
    )


class _Column:
    """What each text in one column says of its row."""

    def __init__(self, sheet: Sheet, column: int) -> None:
        self._heading, self._field = sheet.headings[column], sheet.fields[column]
        self._tally = sheet.tally(column)
        self._is_negative = mentions(self._heading, NEGATIVE) or english(self._heading)[:1] == (
            "no",
        )
        self._has_blanks = self._tally.total() < len(sheet.rows)
        self._is_few = len(self._tally) <= MOST_KINDS and not mentions(self._heading, "notes")
        self._commonest = max(self._tally, key=self._tally.__getitem__, default="")
        self.verdicts = {text: self._of(text) for text in self._tally}
        if self._has_blanks:
            self.verdicts[""] = self._of_blank()

    def _of(self, text: str) -> Verdict:
        label = values.quoted(text) if self._is_few and len(words_of(text)) < 3 else "other text"
        if self._field == "period":
            letters = {"a": "am", "p": "pm"} if "A" in self._tally else {"p": "am", "d": "pm"}
            verdict = direction_verdict(text) or worded_verdict(text)
            is_midday = mentions(text, "mid midday noon md midi mediodia")
            return verdict or Verdict(
                label, letters.get(text.lower(), "no" if is_midday else "both"), False
            )
        if DATE.fullmatch(text):
            is_usual = not self._has_blanks and text == self._commonest
            has_left = self._is_negative and not is_usual
            return Verdict(
                "the usual date" if is_usual else "a date",
                "no" if has_left else "both",
                not has_left,
            )
        if mentions(self._heading, "status") and re.fullmatch(r"-?\d", text):
            is_usual = text == self._commonest  # some systems write 0 for a student who is there
            return Verdict(label, "both" if is_usual else "no", is_usual)
        if (said := values.yes_or_no(text)) is not None:
            return Verdict(label, "both" if said != self._is_negative else "no", True)
        if not values.ERROR.fullmatch(text) and (verdict := worded_verdict(text)):
            is_numbered = verdict.verdict == "both" and re.search(r"\d", text)
            return verdict._replace(label="a number") if is_numbered else verdict
        if re.search(r"\d", text) and mentions(self._heading, "bus route run stop"):
            return Verdict("a number", "both", True)
        if mentions(self._heading, "stop") and not values.ERROR.fullmatch(text):
            return Verdict("a stop", "both", True)
        return Verdict(label, LETTERS.get(text.lower(), "both"), False)

    def _of_blank(self) -> Verdict:
        said = {own.verdict for own in self.verdicts.values()}
        if self._is_negative or "both" not in said or self._field == "period":
            return Verdict("nothing", "both", True)
        is_ticked = all(values.yes_or_no(text) for text in self._tally)
        if is_ticked or (said == {"both"} and self._field != "rides"):
            return Verdict("nothing", "no", False)
        return Verdict("nothing", "both", False)


def riding_periods(sheet: Sheet, account: Account) -> Callable[[list[str]], int]:
    """A function from a row's cells to the periods that it rides in, as bits."""
    masks = [
        (column, _masks(sheet, column, account)) for column in sheet.columns_of(*CONDITION_FIELDS)
    ]

    _doubt_disagreement(sheet, dict(masks), account)

    def periods(cells: list[str]) -> int:
        allowed = AM | PM
        for column, by_text in masks:
            allowed &= by_text[cells[column]]
        return allowed

    return periods


def _doubt_disagreement(sheet: Sheet, masks: dict[int, dict[str, int]], account: Account) -> None:
    """Two columns with the same kind of values may be one for each period."""
    for first, second in combinations(sheet.columns_of("rides"), 2):
        is_alike = any(
            masks[first][own] for own in sheet.tally(first).keys() & sheet.tally(second).keys()
        )
        pairs = (
            (masks[first][cells[first]], masks[second][cells[second]]) for _, cells in sheet.rows
        )
        if is_alike and any(bool(one) != bool(other) for one, other in pairs):
            account.warn(
                "doubt",
                f"{sheet.name}: {sheet.label(first)} and {sheet.label(second)} disagree on who "
                "rides, and a row that either rules out is left out. Is each for one period?",
            )


def _masks(sheet: Sheet, column: int, account: Account) -> dict[str, int]:
    verdicts, tally = _Column(sheet, column).verdicts, sheet.tally(column)
    spared = {"am_rides": PM, "pm_rides": AM}.get(sheet.fields[column], 0)
    options = VERDICTS if not spared else {"both": "they ride then", "no": "they do not ride then"}
    is_void = all(own.verdict == "no" for own in verdicts.values())
    groups: dict[str, list[str]] = {}
    for text, own in verdicts.items():
        groups.setdefault(key_of(own.label), []).append(text)
    masks: dict[str, int] = {}
    for key, texts in groups.items():
        label, guess, is_sure = verdicts[texts[0]]
        if spared and guess not in options:
            guess = "both" if PERIODS[guess] & ~spared else "no"
        if is_void and not spared:
            guess, is_sure = "both", False
        rows = sum(tally[text] if text else len(sheet.rows) - tally.total() for text in texts)
        has = "row has" if rows == 1 else "rows have"
        text = f"{sheet.name}: {rows:,} {has} {label} under {sheet.label(column)}."
        if column not in sheet.added:
            key = f"{key_of('rides', sheet.headings[column])}.{key}"
            guess = account.ask(sheet.table, key, text, options, guess, is_sure=is_sure) or guess
        masks |= dict.fromkeys(texts, PERIODS[guess] | spared)
    return masks
