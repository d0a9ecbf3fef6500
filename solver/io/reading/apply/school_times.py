"""Parse a sheet's bell times, which may differ from day to day."""

import re

from solver.io.reading.apply.school_week import CLOSED, BellKey, Bells, for_days
from solver.io.reading.bells import (
    NO_CLASSES,
    SHORTEST_DAY_SECONDS,
    holds_school_hours,
    is_range,
    starts_in_the_morning,
    times_by_day,
)
from solver.io.reading.fields import TIME_FIELDS
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import (
    HOUR,
    decimals_are_minutes,
    parse_bell_time,
    parse_number,
    quoted,
)
from solver.io.reading.vocabulary import english_words, mentions
from solver.io.reading.weekdays import days_in, without_am_pm
from solver.model.days import Day

USUAL_BELLS = {"start_time": (6 * HOUR, 13.75 * HOUR), "end_time": (10.5 * HOUR, 19 * HOUR)}
"""The range, in seconds after midnight, in which each bell is plausible."""
BELL_WORDS_AT_END = re.compile(r"(?i)(\W+(start|end|dismissal|time|bell|hours|[ap]m)s?\W*)+$")
TIME_FORMATS = {
    "clock": "clock times, so that 730 and 7.30 are 7:30",
    "minutes": "minutes after midnight",
    "seconds": "seconds after midnight",
    "hours": "hours, so that 7.5 is 7:30",
}
"""The ways to read a time that is a bare number. A label up to its comma is shown as the unit."""
SECONDS_PER_UNIT = {"seconds": 1, "minutes": 60, "hours": HOUR}


def time_unit_in(text: str) -> str | None:
    """Return "seconds", "minutes" or "hours" if a text names that unit, and otherwise None."""
    for unit, pattern in (
        ("seconds", r"s|secs?|seconds?|segundos|secondes|sekunden"),
        ("minutes", r"mins?|minutes?|minutos|minuten"),
        ("hours", r"h|hrs?|hours?|horas|heures|stunden|std"),
    ):
        if any(re.fullmatch(pattern, word) for word in english_words(text.replace("'s", ""))):
            return unit
    return None


def _bell_under(heading: str, text: str) -> str:
    """Return which bell a cell gives, under a heading such as "Wednesday dismissal" or "Fri"."""
    if holds_school_hours(text):
        return "day_hours"
    if mentions(heading, "end ends dismissal release out pm"):
        return "end_time"
    is_start = mentions(heading, "start starts begins am") or starts_in_the_morning(text)
    return "start_time" if is_start else "end_time"


class TimeParser:
    """Parses one sheet's times, all in the one format that makes sense of them together."""

    def __init__(self, sheet: Sheet, report: ReadingReport) -> None:
        self._sheet = sheet
        self._report = report
        self._columns = sheet.columns
        self._parsed: dict[tuple[int, str], Bells] = {}
        texts = [
            (name, text)
            for name, column in self._columns.items()
            if name in TIME_FIELDS
            for text in sheet.tally(column)
            if not NO_CLASSES.fullmatch(text)
        ]
        self._decimals_are_minutes = decimals_are_minutes(text for _, text in texts)
        self._format = "clock"
        if texts and all(re.fullmatch(r"[1-9]\d{0,4}([.,]\d+)?|0\d+", text) for _, text in texts):
            self._format = self._ask_format(texts)
        if self._format != "clock":
            for column in sheet.columns_of(*TIME_FIELDS):
                sheet.units[column] = TIME_FORMATS[self._format].partition(",")[0]

    def _ask_format(self, texts: list[tuple[str, str]]) -> str:
        """Ask how to read bell times that are bare numbers, and return the format.

        It is "clock", or "minutes", "seconds" or "hours" after midnight. `texts` has each cell as
        (field, text), such as ("start_time", "730").
        """
        sheet = self._sheet
        stated = {time_unit_in(sheet.headings[column]) for column in sheet.columns_of(*TIME_FIELDS)}
        fitting = [name for name in TIME_FORMATS if self._gives_usual_times(texts, name)]
        fitting = fitting or ["clock"]
        guess = next((name for name in fitting if name in stated - {"hours"}), fitting[0])
        decimals = {text.replace(",", ".").partition(".")[2].rstrip("0") for _, text in texts}
        may_be_quarter_hours = "25" in decimals and decimals <= {"", "25", "5"}
        is_sure = guess in stated or (guess == "clock" and not may_be_quarter_hours)
        text = (
            f"{sheet.name}: the bell times are plain numbers, such as {quoted(texts[0][1])}. How "
            "should they be read?"
        )
        answer = self._report.ask(sheet.table, "times", text, TIME_FORMATS, guess, is_sure=is_sure)
        return answer or guess

    def _gives_usual_times(self, texts: list[tuple[str, str]], time_format: str) -> bool:
        """Return whether these cells all give plausible school times when read in this format.

        `texts` has each as (field, text), such as ("start_time", "730"). `time_format` is "clock",
        or a unit after midnight such as "minutes".
        """
        for name, text in texts:
            earliest, latest = USUAL_BELLS.get(name, (4 * HOUR, 22 * HOUR))
            try:
                seconds = self._parse_seconds(name, text, time_format)
            except ValueError:
                return False
            if not earliest <= seconds <= latest:
                return False
        return True

    def _parse_seconds(self, name: str, text: str, time_format: str) -> float:
        """Parse one time of day into seconds after midnight, or raise `ValueError`.

        `name` says which time it is, such as "end_time". `time_format` is "clock", or a unit after
        midnight such as "minutes".
        """
        label, is_afternoon = TIME_FIELDS[name].lower(), name.startswith(("end", "pm"))
        if time_format == "clock":
            return parse_bell_time(
                text, label, afternoon=is_afternoon, decimals_are_minutes=self._decimals_are_minutes
            )
        seconds = round(parse_number(text, label) * SECONDS_PER_UNIT[time_format] / 60) * 60
        if not HOUR <= seconds < 24 * HOUR:
            raise ValueError(
                f"the {label} {quoted(text)} is not a time of day when it is read as "
                f"{time_format} after midnight"
            )
        if time_format == "hours" and is_afternoon and seconds < 7 * HOUR:
            seconds += 12 * HOUR
        return seconds

    def parse(self, column: int, text: str) -> Bells:
        """Parse a cell of school times into seconds after midnight.

        The cell may hold one time, a range, or different times for different weekdays.
        """
        if (column, text) not in self._parsed:
            name, heading = self._sheet.fields[column], self._sheet.headings[column]
            if name == "day_times":
                bells = self._parse_by_weekday(_bell_under(heading, text), text)
                weekdays = days_in(without_am_pm(heading))
                day = Day(weekdays) if weekdays else Day(special=_special_day_under(heading))
                bells = for_days(bells, day)
            else:
                bells = self._parse_by_weekday(name, text)
            self._parsed[column, text] = bells
        return self._parsed[column, text]

    def _parse_by_weekday(self, name: str, text: str) -> Bells:
        """Parse a cell whose column holds the field `name`, such as "start_time"."""
        if NO_CLASSES.fullmatch(text):
            return {BellKey(CLOSED): 1}
        refusal = ValueError(
            f"{quoted(text)} is not a start and an end time. Write it like 7:30 AM - 2:15 PM"
        )
        if name in TIME_FIELDS and name != "hours":
            try:
                return {BellKey(name): self._parse_seconds(name, text, self._format)}
            except ValueError as error:
                refusal = error
        if not (by_day := times_by_day(text)):
            raise refusal
        bells: Bells = {}
        for weekday, times in by_day.items():
            if len(times) == 1 and not name.endswith("hours") and times[0] != text:
                values = {name: self._parse_seconds(name, times[0], "clock")}
            elif len(times) > 1 and is_range(text) and name in ("hours", "day_hours", *USUAL_BELLS):
                values = self._parse_range(name, times[0], times[-1])
            else:
                raise refusal
            bells |= {BellKey(field, weekday): seconds for field, seconds in values.items()}
        return bells

    def _parse_range(self, name: str, opening: str, closing: str) -> dict[str, float]:
        """Parse the two ends of a range of times into seconds after midnight, by field name.

        A short range is the earliest and latest times for buses at the school. A long one is the
        two bells. `name` is what its column holds. A range under "start_time" gives the end too,
        unless the end has a column of its own.
        """
        first = self._parse_seconds(
            "end_time" if name == "end_time" else "start_time", opening, "clock"
        )
        last = self._parse_seconds("end_time", closing, "clock")
        if name in USUAL_BELLS and 0 <= last - first < SHORTEST_DAY_SECONDS:
            period = "am" if name == "start_time" else "pm"
            return {f"{period}_earliest": first, f"{period}_latest": last}
        bells = {"start_time": first, "end_time": last}
        return {
            bell: seconds
            for bell, seconds in bells.items()
            if name in (bell, "day_hours") or (bell not in self._columns and name != "end_time")
        }


def _special_day_under(heading: str) -> str:
    """Return the special day that a column of bells is for, as in "Two-hour delay start"."""
    return BELL_WORDS_AT_END.sub("", heading[:100])
