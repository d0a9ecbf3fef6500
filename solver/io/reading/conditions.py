"""Who rides, and in which period, by the columns that say so."""

import re
from collections.abc import Callable
from itertools import combinations

from solver.io.reading import values
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.headings import TRANSPORT
from solver.io.reading.sheets import Sheet
from solver.io.reading.verdicts import Verdict, direction_verdict, worded_verdict
from solver.io.reading.vocabulary import english, mentions, words_of

AM, PM = 1, 2
PERIODS = {"both": AM | PM, "am": AM, "pm": PM, "no": 0}
"""For each verdict, the periods that it lets a row ride in, as bits."""
VERDICTS = {
    "both": "they ride both ways",
    "am": "they ride in the morning only",
    "pm": "they ride in the afternoon only",
    "no": "they do not ride",
}
NEGATIVE = "walk opt optout withdrawn inactive ineligible exit leaving not non car declined waived"
LETTERS = {"b": "both", "a": "both", "e": "both", "w": "no", "c": "no", "p": "no", "i": "no"}
DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}\b.*")
CODE = re.compile(r"[^\W\d]{0,2}\d{0,2}|-\d|\W")
IMPERSONAL = re.compile(
    r"(?i)taxi|cab|shuttle|special|sped|pending|new|other|unknown|varies|tb[acd]|same|mid-?(day)?|noon"
)
PLACE_WORDS = "drive public private metro subway train"
"""In a stop's name, these say where it is."""
NEEDS = "wheelchair seat booster harness vest aide monitor escort"
OTHER_TEXT = "other text"
MOST_KINDS = 12
MOST_OF_A_FAMILY = 8
"""The most rows, or students, that one family is taken to have."""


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
        self._names_stops = mentions(self._heading, "stop") and not mentions(
            self._heading, TRANSPORT
        )
        self._numbers_buses = mentions(self._heading, "bus route run stop") or (
            self._field != "rides"
            and any(
                values.is_small_count(own) and values.count(own) > MOST_OF_A_FAMILY
                for own in self._tally
            )
        )
        self.verdicts = {text: self._of(text) for text in self._tally}
        if self._has_blanks:
            self.verdicts[""] = self._of_blank()

    def _label(self, text: str) -> str:
        """A text is quoted only if it cannot be personal: a code, or one that many rows share."""
        is_shared = (
            self._is_few and self._tally[text] > MOST_OF_A_FAMILY and len(words_of(text)) < 3
        )
        is_code = CODE.fullmatch(text) and (self._is_few or len(text) == 1)
        is_usual = IMPERSONAL.fullmatch(text) or values.yes_or_no(text) is not None
        return values.quoted(text) if is_shared or is_code or is_usual else OTHER_TEXT

    def _of(self, text: str) -> Verdict:
        label = self._label(text)
        if self._field == "period":
            letters = {"a": "am", "p": "pm"} if "A" in self._tally else {"p": "am", "d": "pm"}
            verdict = direction_verdict(text) or worded_verdict(text)
            is_midday = mentions(text, "mid midday noon md midi mediodia")
            if is_midday and not verdict:
                return Verdict("midday" if label == OTHER_TEXT else label, "no", False)
            return verdict or Verdict(label, letters.get(text.lower(), "both"), False)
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
            if not said and not self._is_negative and self._lists_needs():
                return Verdict(label, "both", False)
            return Verdict(label, "both" if said != self._is_negative else "no", True)
        if values.ERROR.fullmatch(text):
            return Verdict("an error", "both", False)
        verdict = worded_verdict(text)
        if self._names_stops:
            is_none = verdict and verdict.verdict == "no" and not mentions(text, PLACE_WORDS)
            return verdict if verdict and is_none else Verdict("a stop", "both", True)
        is_numbered = re.search(r"\d", text)
        if verdict:
            is_riding = verdict.verdict == "both" and verdict.is_sure
            return verdict._replace(label="a number") if is_riding and is_numbered else verdict
        if is_numbered and self._numbers_buses:
            return Verdict("a number", "both", True)
        return Verdict(label, LETTERS.get(text.lower(), "both"), False)

    def _lists_needs(self) -> bool:
        """Beside only "Wheelchair" or "Car seat", "None" is no need rather than no bus."""
        others = [text for text in self._tally if values.yes_or_no(text) is not False]
        return bool(others) and all(mentions(text, NEEDS) for text in others)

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
        text = f"{sheet.name}: {rows:,} {has} {label} under {sheet.label(column)}"
        if label == OTHER_TEXT:
            unquoted = set(texts)
            text += f" ({rows_text(n for n, cells in sheet.rows if cells[column] in unquoted)})"
        text += "."
        if column not in sheet.added:
            key = f"{key_of('rides', sheet.headings[column])}.{key}"
            guess = account.ask(sheet.table, key, text, options, guess, is_sure=is_sure) or guess
        masks |= dict.fromkeys(texts, PERIODS[guess] | spared)
    return masks
