"""Suggest whether each row rides, and in which periods, from the columns that say so."""

import re
from collections import defaultdict
from datetime import date
from itertools import combinations

from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.report import OPTIONS, question_key, rows_text
from solver.io.reading.sheets import BOTH_WAYS, Column, Sheet, labels
from solver.io.reading.suggest.care import is_headed
from solver.io.reading.suggest.verdicts import Verdict, date_in, period_verdict, worded_verdict
from solver.io.reading.values import (
    NO_VALUE,
    has_digit,
    is_error,
    is_small_count,
    parse_count,
    quoted,
    yes_or_no,
)
from solver.io.reading.vocabulary import PATTERNS, WORDS, mentions, word_index, words_of
from solver.model.district import PERIOD_NAMES, Period
from solver.model.today import today
from solver.model.wording import counted

PERIODS = {"both": BOTH_WAYS, "am": BOTH_WAYS - {"pm"}, "pm": BOTH_WAYS - {"am"}, "no": frozenset()}
RIDES_BY_LETTER = word_index("ride_letters")
OTHER_TEXT = "other text"
"""The label of all the values that are not quoted, because they could identify a student."""
STILL_TO_COME = "a date that is still to come"
MAX_CATEGORIES = 12
"""A column with more distinct values than this is free text."""
MAX_FAMILY_SIZE = 8
EARLIEST_EXIT_YEAR = 2000
"""Databases write an earlier date, such as 1/1/1900 or 12/31/99, for a student who has not left."""


class _ColumnJudge:
    """Judges what each text in one column says about whether its row rides."""

    def __init__(self, column: Column) -> None:
        self._column, self._tally = column, column.tally
        self._is_negative = column.words[:1] == ("no",) or column.mentions(WORDS["not_riding"])
        self._is_ending = column.mentions(WORDS["ending"]) or any(
            is_headed(column, PATTERNS[name]) for name in ("exit_date_heading", "end_date_heading")
        )
        self._most_common = max(self._tally, key=self._tally.__getitem__, default="")
        self._has_blanks = "" in column.cells
        self._has_days_first = bool(column.texts(PATTERNS["day_first"].match))
        numbers = map(parse_count, column.texts(is_small_count) if column.field != "rides" else ())
        is_large = max(numbers, default=0) > MAX_FAMILY_SIZE
        self._numbers_are_buses = is_large or column.mentions("bus route run stop")
        others = column.texts(lambda text: yes_or_no(text) is not False)
        # Among values such as "Car seat", "None" means no special need, and not no bus.
        self._lists_needs = others and all(mentions(text, WORDS["special_need"]) for text in others)

    def verdicts(self) -> dict[str, Verdict]:
        """Judge each text in the column, and "" too if some cell is empty."""
        judge = self._judge_period if self._column.field == "period" else self._judge_riding
        verdicts = {text: judge(text) for text in self._tally}
        if self._has_blanks:
            verdicts[""] = self._judge_blank({verdict.rides for verdict in verdicts.values()})
        return verdicts

    def _safe_label(self, text: str) -> str:
        """Quote a cell if it is a code or a common value, and so cannot identify a student."""
        is_category = len(self._tally) <= MAX_CATEGORIES and not self._column.mentions("notes")
        is_shared = is_category and self._tally[text] > MAX_FAMILY_SIZE and len(words_of(text)) < 3
        is_code = PATTERNS["short_code"].fullmatch(text) and (is_category or len(text) == 1)
        is_usual = PATTERNS["impersonal"].fullmatch(text) or yes_or_no(text) is not None
        return quoted(text) if is_shared or is_code or is_usual else OTHER_TEXT

    def _judge_period(self, text: str) -> Verdict:
        if verdict := period_verdict(text) or worded_verdict(text):
            return verdict
        label = self._safe_label(text)
        if mentions(text, "mid midday noon md midi mediodia"):
            return Verdict("midday" if label == OTHER_TEXT else label, "no")
        # P is PM beside A, and otherwise pickup beside D for drop-off.
        letters = {"a": "am", "p": "pm"} if "A" in self._tally else {"p": "am", "d": "pm"}
        return Verdict(label, letters.get(text.lower(), "both"))

    def _judge_date(self, text: str, day: date | None) -> Verdict:
        is_exit = self._is_negative or self._is_ending
        if is_exit and day and day >= today():
            return Verdict(STILL_TO_COME, is_sure=True)
        if not self._has_blanks and text == self._most_common:
            return Verdict("the usual date", is_sure=True)
        if is_exit:
            is_real = day and day.year >= EARLIEST_EXIT_YEAR
            return Verdict("a date", "no") if is_real else Verdict("an unclear date")
        return Verdict("a date", is_sure=True)

    def _judge_riding(self, text: str) -> Verdict:
        """Judge a cell that may hold a date, a code, yes or no, or words such as "Walker"."""
        column, label = self._column, self._safe_label(text)
        day = date_in(text, day_first=self._has_days_first)
        if PATTERNS["date"].match(text):
            return self._judge_date(text, day)
        if column.mentions("status") and re.fullmatch(r"-?\d", text):
            if self._most_common not in ("0", "1"):  # Most of the rows may be past students.
                return Verdict(label)
            is_usual = text == self._most_common  # Some systems write 0 for an enrolled student.
            return Verdict(label, "both" if is_usual else "no", is_sure=is_usual)
        if (is_yes := yes_or_no(text)) is not None:
            if not is_yes and not self._is_negative and self._lists_needs:
                return Verdict(label)
            return Verdict(label, "both" if is_yes != self._is_negative else "no", is_sure=True)
        if is_error(text):
            return Verdict("an error")
        verdict = worded_verdict(text)
        refusal = verdict if verdict and verdict.rides == "no" else None
        if refusal and day and day >= today():  # as in "Withdrawn 6/12/2099"
            return Verdict("a change that is still to come")
        if column.mentions("stop") and not column.mentions(WORDS["transport"]):
            is_place = mentions(text, WORDS["in_stop_name"])
            return refusal if refusal and not is_place else Verdict("a stop", is_sure=True)
        says_bus = (
            verdict.rides == "both" and verdict.is_sure if verdict else self._numbers_are_buses
        )
        if says_bus and has_digit(text):
            return Verdict("a number", is_sure=True)
        return verdict or Verdict(label, RIDES_BY_LETTER.get(text.lower(), "both"))

    def _judge_blank(self, other_outcomes: set[str]) -> Verdict:
        """Judge an empty cell by the filled ones. Among nothing but yeses, it probably means no."""
        field = self._column.field
        if (
            self._is_negative
            or self._is_ending
            or "both" not in other_outcomes
            or field == "period"
        ):
            return Verdict("nothing", is_sure=True)
        means_no = all(map(yes_or_no, self._tally)) or (
            len(other_outcomes) == 1 and field != "rides"
        )
        return Verdict("nothing", "no" if means_no else "both")


def suggest_who_rides(sheet: Sheet) -> None:
    """Record the periods in which each text lets its row ride."""
    periods = sheet.values["periods"]
    for column in sheet.columns_of(*CONDITION_FIELDS):
        periods[column] = _ask_about_values(sheet, column)
    # One of two like columns may really be for the morning, and the other for the afternoon.
    for first, second in combinations(sheet.columns_of("rides"), 2):
        are_alike = any(periods[first][text] for text in first.tally.keys() & second.tally.keys())
        pairs = set(sheet.rows_of([first, second])) if are_alike else ()
        if any(bool(periods[first][one]) != bool(periods[second][other]) for one, other in pairs):
            sheet.warn(
                "doubt",
                f"the columns {labels([first, second])} disagree on who rides. A row was left out "
                "if either says that it does not ride. Check whether one column is for the morning "
                "and the other for the afternoon.",
            )


def _ask_about_values(sheet: Sheet, column: Column) -> dict[str, frozenset[Period]]:
    """Ask about each kind of text in a column that says who rides, and return when each rides."""
    verdicts, options = _ColumnJudge(column).verdicts(), OPTIONS["rides"]
    sheet.values["is_leaving"][column] = {
        text: True for text in verdicts if verdicts[text].label == STILL_TO_COME
    }
    period = next((name for name in PERIOD_NAMES if column.field == f"{name}_rides"), None)
    if period:  # A column for one period says nothing about the other.
        when = f"in the {PERIOD_NAMES[period]}"
        options = {"both": f"they ride {when}", "no": f"they do not ride {when}"}
    texts_by_key = defaultdict[str, list[str]](list)
    for text, verdict in verdicts.items():
        texts_by_key[question_key("rides", column.heading, verdict.label)].append(text)
    periods_by_text: dict[str, frozenset[Period]] = {}
    for key, texts in texts_by_key.items():
        label, rides, is_sure = verdicts[texts[0]]
        if period:
            rides = "both" if period in PERIODS[rides] else "no"
        elif all(verdict.rides == "no" for verdict in verdicts.values()):
            rides, is_sure = "both", False
        if not column.is_added:
            rides = sheet.ask(
                key, _question(column, label, texts), rides, is_sure=is_sure, options=options
            )
        periods = BOTH_WAYS - {period} if period and rides == "no" else PERIODS[rides]
        periods_by_text |= dict.fromkeys(texts, periods)
    return periods_by_text


def _question(column: Column, label: str, texts: list[str]) -> str:
    numbers = column.rows_with(set(texts))
    found = f"{label} under {column.label}"
    if label == OTHER_TEXT:
        found = f"text that was not recognized under {column.label} ({rows_text(numbers)})"
    return f"{counted(len(numbers), 'row has', 'rows have')} {found}. Do those students ride?"


def leave_out_non_riders(sheet: Sheet) -> None:
    """Record which rows do not ride both ways, report them, and drop those with no ride at all."""
    numbers_by_periods = defaultdict[frozenset[Period], list[int]](list)
    for index, number in enumerate(sheet.numbers if sheet.has(*CONDITION_FIELDS) else ()):
        is_leaving = sheet.said("is_leaving", index)
        sheet.periods[number] = BOTH_WAYS.intersection(
            *(
                by_text[column.cells[index]]
                for column, by_text in sheet.values["periods"].items()
                # Some systems call a student withdrawn as soon as their last day is known.
                if not (is_leaving and mentions(column.cells[index], WORDS["has_left"]))
            )
        )
        numbers_by_periods[sheet.periods[number]].append(number)
    cases = {PERIODS["no"]: ""}
    if not sheet.has("period"):  # A row that is meant for one period misses nothing.
        cases |= {BOTH_WAYS - {period}: f" in the {name}" for period, name in PERIOD_NAMES.items()}
    for periods, when in cases.items():
        if numbers := numbers_by_periods[periods]:
            rows = counted(len(numbers), "row that does", "rows that do")
            headings = labels(sheet.columns_of(*CONDITION_FIELDS))
            text = f"Left out {rows} not ride{when}, according to {headings}"
            sheet.report.warn("left out", f"{text}: {sheet.name}, {rows_text(numbers, 20)}.")
    dropped = set(numbers_by_periods[PERIODS["no"]])
    for column in sheet.columns_of("shuttle_from", "shuttle_to"):
        dropped.intersection_update(column.rows_with(NO_VALUE))
    sheet.drop_rows(dropped)
