"""Suggest whether each row rides, and in which periods, from the columns that say so."""

import re
from datetime import date
from itertools import combinations

from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.headings import TRANSPORT_WORDS
from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.rider_mapping import BOTH_WAYS
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import rows_with
from solver.io.reading.suggest.verdicts import (
    DATE,
    DAY_FIRST,
    Verdict,
    date_in,
    period_verdict,
    worded_verdict,
)
from solver.io.reading.values import FORMULA_ERROR, is_small_count, parse_count, quoted, yes_or_no
from solver.io.reading.vocabulary import WORDS, english_words, mentions, words_of
from solver.model.district import PERIOD_NAMES, Period
from solver.model.wording import counted

PERIODS = {"both": BOTH_WAYS, "am": BOTH_WAYS - {"pm"}, "pm": BOTH_WAYS - {"am"}, "no": frozenset()}
"""The periods in which each verdict lets a row ride."""
RIDING_OPTIONS = {
    "both": "they ride both ways",
    "am": "they ride in the morning only",
    "pm": "they ride in the afternoon only",
    "no": "they do not ride",
}
LETTER_GUESSES = {"b": "both", "a": "both", "e": "both", "w": "no", "c": "no", "p": "no", "i": "no"}
"""What a one-letter code probably means, such as B for bus and W for walk."""
CODE = re.compile(r"[^\W\d]{0,2}\d{0,2}|-\d|\W")
IMPERSONAL = re.compile(
    r"(?i)taxi|cab|shuttle|special|sped|pending|new|other|unknown|varies|tb[acd]|same|mid-?(day)?|noon"
)
OTHER_TEXT = "other text"
"""The label of all the values that are not quoted, because they could identify a student."""
MAX_CATEGORIES = 12
"""A column with more distinct values than this is free text, and not a set of categories."""
MAX_FAMILY_SIZE = 8
"""The most rows, or students, that one family is taken to have."""


class _ColumnJudge:
    """Judges what each text in one column says about whether its row rides."""

    def __init__(self, sheet: Sheet, column: int) -> None:
        heading = self._heading = sheet.headings[column]
        self._field = sheet.fields[column]
        self._tally = sheet.tally(column)
        starts_with_no = english_words(heading)[:1] == ("no",)
        self._is_negative = starts_with_no or mentions(heading, WORDS["not_riding"])
        self._has_blanks = self._tally.total() < len(sheet.rows)
        self._is_categorical = len(self._tally) <= MAX_CATEGORIES and not mentions(heading, "notes")
        self._most_common = max(self._tally, key=self._tally.__getitem__, default="")
        self._has_days_first = any(map(DAY_FIRST.match, self._tally))
        self._names_stops = mentions(heading, "stop") and not mentions(heading, TRANSPORT_WORDS)
        self._numbers_are_buses = mentions(heading, "bus route run stop") or (
            self._field != "rides"
            and any(
                is_small_count(text) and parse_count(text) > MAX_FAMILY_SIZE for text in self._tally
            )
        )

    def verdicts(self) -> dict[str, Verdict]:
        """Map each text in the column to a judgment of whether and when such a row rides.

        The text "" is included if some cell is empty.
        """
        judge = self._judge_period if self._field == "period" else self._judge_riding
        verdicts = {text: judge(text) for text in self._tally}
        if self._has_blanks:
            verdicts[""] = self._judge_blank({verdict.rides for verdict in verdicts.values()})
        return verdicts

    def _safe_label(self, text: str) -> str:
        """Return a cell's text in quotes for a message, unless it might identify a student.

        Codes and common values are safe. For anything else, it returns "other text".
        """
        is_shared = (
            self._is_categorical and self._tally[text] > MAX_FAMILY_SIZE and len(words_of(text)) < 3
        )
        is_code = CODE.fullmatch(text) and (self._is_categorical or len(text) == 1)
        is_usual = IMPERSONAL.fullmatch(text) or yes_or_no(text) is not None
        return quoted(text) if is_shared or is_code or is_usual else OTHER_TEXT

    def _judge_period(self, text: str) -> Verdict:
        """Judge whether a cell, such as "AM" or "P", marks its row as morning or afternoon."""
        if verdict := period_verdict(text) or worded_verdict(text):
            return verdict
        label = self._safe_label(text)
        if mentions(text, "mid midday noon md midi mediodia"):
            return Verdict("midday" if label == OTHER_TEXT else label, "no", is_sure=False)
        # P is PM beside A, and otherwise pickup beside D for drop-off.
        letters = {"a": "am", "p": "pm"} if "A" in self._tally else {"p": "am", "d": "pm"}
        return Verdict(label, letters.get(text.lower(), "both"), is_sure=False)

    def _judge_riding(self, text: str) -> Verdict:
        """Judge from a cell whether its row's students ride the bus, and how sure that is.

        The cell may hold a date, a code, yes or no, or words such as "Walker".
        """
        day = date_in(text, day_first=self._has_days_first)
        is_to_come = day is not None and day >= date.today()
        if DATE.match(text):
            if is_to_come and self._is_negative:
                return Verdict("a date that is still to come", "both", is_sure=True)
            if not self._has_blanks and text == self._most_common:
                return Verdict("the usual date", "both", is_sure=True)
            if self._is_negative and day is None:
                return Verdict("an unclear date", "both", is_sure=False)
            if self._is_negative:  # as under "Exit date"
                return Verdict("a date", "no", is_sure=False)
            return Verdict("a date", "both", is_sure=True)
        label = self._safe_label(text)
        if mentions(self._heading, "status") and re.fullmatch(r"-?\d", text):
            is_usual = text == self._most_common  # some systems write 0 for an enrolled student
            return Verdict(label, "both" if is_usual else "no", is_sure=is_usual)
        if (is_yes := yes_or_no(text)) is not None:
            if not is_yes and not self._is_negative and self._lists_special_needs():
                return Verdict(label, "both", is_sure=False)
            return Verdict(label, "both" if is_yes != self._is_negative else "no", is_sure=True)
        if FORMULA_ERROR.fullmatch(text):
            return Verdict("an error", "both", is_sure=False)
        verdict = worded_verdict(text)
        if verdict and verdict.rides == "no" and is_to_come:  # "Withdrawn 6/12/2099"
            return Verdict("a change that is still to come", "both", is_sure=False)
        if self._names_stops:
            if verdict and verdict.rides == "no" and not mentions(text, WORDS["in_stop_name"]):
                return verdict
            return Verdict("a stop", "both", is_sure=True)
        has_digit = re.search(r"\d", text)
        if verdict:
            surely_rides = verdict.rides == "both" and verdict.is_sure
            return verdict._replace(label="a number") if surely_rides and has_digit else verdict
        if has_digit and self._numbers_are_buses:
            return Verdict("a number", "both", is_sure=True)
        return Verdict(label, LETTER_GUESSES.get(text.lower(), "both"), is_sure=False)

    def _lists_special_needs(self) -> bool:
        """Return whether every value but "None" is a need, such as "Car seat".

        "None" then means no special need, rather than no bus.
        """
        others = [text for text in self._tally if yes_or_no(text) is not False]
        return bool(others) and all(mentions(text, WORDS["special_need"]) for text in others)

    def _judge_blank(self, other_outcomes: set[str]) -> Verdict:
        """Judge whether a row rides the bus when its cell in this column is empty.

        `other_outcomes` is what the column's filled cells mean: "both", "am", "pm" or "no". For
        example, an empty cell among nothing but yeses probably means no.
        """
        if self._is_negative or "both" not in other_outcomes or self._field == "period":
            return Verdict("nothing", "both", is_sure=True)
        has_only_yes = all(yes_or_no(text) for text in self._tally)
        if has_only_yes or (other_outcomes == {"both"} and self._field != "rides"):
            return Verdict("nothing", "no", is_sure=False)
        return Verdict("nothing", "both", is_sure=False)


def suggest_who_rides(sheet: Sheet, report: ReadingReport) -> None:
    """Record in a sheet's mapping the periods in which each text lets its row ride."""
    periods = sheet.riders.values["periods"]
    for column in sheet.columns_of(*CONDITION_FIELDS):
        periods[column] = _periods_by_text(sheet, column, report)
    # One of two like columns may really be for the morning, and the other for the afternoon.
    for first, second in combinations(sheet.columns_of("rides"), 2):
        shared_texts = sheet.tally(first).keys() & sheet.tally(second).keys()
        if any(periods[first][text] for text in shared_texts) and any(
            bool(periods[first][cells[first]]) != bool(periods[second][cells[second]])
            for _, cells in sheet.rows
        ):
            report.warn(
                "doubt",
                f"{sheet.name}: the columns {sheet.label(first)} and {sheet.label(second)} "
                "disagree on who rides. A row was left out if either says that it does not ride. "
                "Check whether one column is for the morning and the other for the afternoon.",
            )


def _periods_by_text(
    sheet: Sheet, column: int, report: ReadingReport
) -> dict[str, frozenset[Period]]:
    """Ask about each kind of text in a column that says who rides, and return when each rides."""
    verdicts = _ColumnJudge(sheet, column).verdicts()
    # A column for one period says nothing about the other.
    period = next((name for name in PERIOD_NAMES if sheet.fields[column] == f"{name}_rides"), None)
    options = RIDING_OPTIONS
    if period:
        when = f"in the {PERIOD_NAMES[period]}"
        options = {"both": f"they ride {when}", "no": f"they do not ride {when}"}
    rules_out_everyone = all(verdict.rides == "no" for verdict in verdicts.values())
    texts_by_key: dict[str, list[str]] = {}
    for text, verdict in verdicts.items():
        texts_by_key.setdefault(question_key(verdict.label), []).append(text)
    periods_by_text: dict[str, frozenset[Period]] = {}
    for value_key, texts in texts_by_key.items():
        label, rides, is_sure = verdicts[texts[0]]
        if period:
            rides = "both" if period in PERIODS[rides] else "no"
        elif rules_out_everyone:
            rides, is_sure = "both", False
        if column not in sheet.added:
            key = f"{question_key('rides', sheet.headings[column])}.{value_key}"
            text = _value_question(sheet, column, label, texts)
            rides = report.ask(sheet.table, key, text, options, rides, is_sure=is_sure) or rides
        periods = BOTH_WAYS - {period} if period and rides == "no" else PERIODS[rides]
        periods_by_text |= dict.fromkeys(texts, periods)
    return periods_by_text


def _value_question(sheet: Sheet, column: int, label: str, texts: list[str]) -> str:
    """Ask whether the rows with one of `texts` ride. `label` is how the question names them."""
    numbers, which_rows = rows_with(sheet, column, set(texts)), ""
    if label == OTHER_TEXT:
        label, which_rows = "text that was not recognized", f" ({rows_text(numbers)})"
    return (
        f"{sheet.name}: {counted(len(numbers), 'row has', 'rows have')} {label} under "
        f"{sheet.label(column)}{which_rows}. Do those students ride?"
    )
