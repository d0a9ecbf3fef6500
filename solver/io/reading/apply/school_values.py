"""Parse what a row says of its school: its limits, in their units."""

import re
from collections.abc import Callable
from functools import cache, partial

from solver.io.reading.apply.school_times import SECONDS_PER_UNIT, time_unit_in
from solver.io.reading.fields import FIELDS, SCHOOL_FIELDS, TIME_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import DASHES, parse_number, quoted
from solver.model.fleet import RATED_RIDERS_PER_SEAT
from solver.model.rule_settings import MOST_LOADING_MINUTES

DURATION_RANGES_MINUTES = {
    "max_ride_minutes": (1, 1440),
    "stop_ride_minutes": (1, 1440),
    "loading_minutes": (0, MOST_LOADING_MINUTES),
    "earlier_minutes": (0, 180),
    "later_minutes": (0, 180),
}
LONGEST_USUAL_RIDE_MINUTES = 240
"""A ride limit with no unit is taken as seconds if it is larger than this."""
LONGEST_USUAL_RIDE_HOURS = 4
"""A ride limit with no unit is taken as hours if it is no larger than this."""

CellParser = Callable[[str], dict[str, float]]
"""Parses one cell into values by field."""


def school_value_parsers(sheet: Sheet, report: ReadingReport) -> dict[str, CellParser]:
    """Build a parser for each of a school's limits that the sheet has a column for.

    Any questions or messages go to the `report`.
    """
    columns = sheet.columns
    parsers: dict[str, CellParser] = {}
    for name in DURATION_RANGES_MINUTES:
        if name in columns and name in SCHOOL_FIELDS:
            parsers[name] = duration_parser(sheet, name, report)
    if "riders_per_seat" in columns:
        parsers["riders_per_seat"] = cache(parse_riders_per_seat)
    return parsers


def duration_parser(sheet: Sheet, name: str, report: ReadingReport) -> CellParser:
    """Build a function that parses a column's lengths of time into `{name: minutes}`.

    `name` is what the column holds, such as "max_ride_minutes". Its unit comes from its heading, or
    else the user is asked. Any questions or messages go to the `report`.
    """
    unit = _duration_unit(sheet, name, report)
    sheet.units[sheet.columns[name]] = unit
    return cache(partial(_parse_duration, name, unit))


def parse_riders_per_seat(text: str) -> dict[str, float]:
    """Parse a number from 1 to 3, and return it as `{"riders_per_seat": number}`."""
    riders = parse_number(text, "number of riders per seat")
    if not 1 <= riders <= RATED_RIDERS_PER_SEAT:
        raise ValueError(f"the number of riders per seat {quoted(text)} must be from 1 to 3")
    return {"riders_per_seat": riders}


def decide_whose_ride_limit(
    sheet: Sheet, report: ReadingReport, *, schools_have_bells: bool
) -> None:
    """Decide whether a column of longest allowed rides applies to each row or to its school.

    The sheet lists stops or students. The limit is the school's only if it never varies within a
    school, and no table of schools gives the bell times (`schools_have_bells`). Any questions or
    messages go to the `report`.
    """
    if "max_ride_minutes" not in sheet.columns:
        return
    column = sheet.columns["max_ride_minutes"]
    school_columns = sheet.columns_of("school", "school_name")
    bell_columns = sheet.columns_of(*TIME_FIELDS)
    schools_and_limits = {
        (tuple(cells[school_column] for school_column in school_columns), cells[column])
        for _, cells in sheet.rows
        if any(cells[bell_column] for bell_column in bell_columns)
    }
    varies_in_a_school = len(schools_and_limits) > len({school for school, _ in schools_and_limits})
    if schools_have_bells or varies_in_a_school:
        sheet.assign(column, "stop_ride_minutes")
        report.note(
            "assumed",
            f"{sheet.name}: each ride limit under {sheet.label(column)} applies to its own row, "
            "and not to the whole school.",
        )


def _duration_unit(sheet: Sheet, name: str, report: ReadingReport) -> str:
    """Return whether a column is in "seconds", "minutes" or "hours", by its heading or by asking.

    `name` is what the column holds, such as "max_ride_minutes". Any questions or messages go to the
    `report`.
    """
    column = sheet.columns[name]
    heading = sheet.headings[column]
    if stated := time_unit_in(heading):
        return stated
    numbers = [
        float(text.replace(",", "."))
        for text in sheet.tally(column)
        if re.fullmatch(r"\d{1,9}([.,]\d+)?", text)
    ]
    if not numbers:
        return "minutes"
    if name.endswith("ride_minutes") and max(numbers) <= LONGEST_USUAL_RIDE_HOURS:
        guess = "hours"
    elif min(numbers) > LONGEST_USUAL_RIDE_MINUTES:
        guess = "seconds"
    else:
        guess = "minutes"
    is_sure = guess == "minutes" and max(numbers) <= LONGEST_USUAL_RIDE_MINUTES
    text = f"{sheet.name}: what unit is the column {sheet.label(column)} in?"
    options = {unit: unit for unit in SECONDS_PER_UNIT}
    key = question_key("unit", heading)
    return report.ask(sheet.table, key, text, options, guess, is_sure=is_sure) or guess


def _parse_duration(name: str, column_unit: str, text: str) -> dict[str, float]:
    """Parse "30", "0:30" or "1800 s" into `{name: minutes}`. A bare number is in `column_unit`."""
    if text in DASHES:
        return {}
    label = FIELDS[name].lower()
    least, most = DURATION_RANGES_MINUTES[name]
    plain = text[:100].lower()
    if parts := re.fullmatch(r"(\d\d?) ?[:h] ?(\d\d)(?::(\d\d))?(?: ?min)?", plain):
        minutes = 60 * int(parts[1]) + int(parts[2]) + int(parts[3] or 0) / 60
    else:
        number, suffix = re.findall(r"(?s)^(.*?)\s*([a-z]*)\.?$", plain)[0]
        stated = "minutes" if suffix == "m" else time_unit_in(suffix)
        amount = parse_number(number if stated else text, label)
        minutes = amount * SECONDS_PER_UNIT[stated or column_unit] / 60
    if not least <= minutes <= most:
        raise ValueError(f"the {label} {quoted(text)} must be from {least} to {most:,} minutes")
    return {name: minutes}
