"""Parse the rows of a table in the form of visits.csv."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

from solver.io.reading.weekdays import parse_days
from solver.io.stated_rules import YES_OR_NO
from solver.io.tables import Table
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.plan import Visit
from solver.model.rules import Rules
from solver.model.sessions import session_name

REQUIRED_COLUMNS = "bus", "trip", "school", "stop"


class VisitRow(NamedTuple):
    """One parsed row. In a row for a call at a school, the visit's stop is empty."""

    period: Period
    bus: str
    trip: str
    school: str
    """The id of the school, or of its session or shuttle."""
    visit: Visit
    """Its counts are not filled in until the row is given a day."""
    students: int | None
    wheelchairs: int | None
    bus_type: str
    yard: str
    aide: bool | None
    """This and the two counts are None if the row does not say."""
    day: Day | None
    """The days that the row says it runs on, if it says."""

    @property
    def stop(self) -> tuple[Period, str, str]:
        return self.period, self.school, self.visit.stop


def read_rows(table: Table, district: District, rules: Rules) -> list[VisitRow]:
    """Parse a table for a district that shows everyone who ever rides, or raise `InputError`."""
    (heading_row, headings), *numbered_rows = table.rows
    headings = [heading.lower() for heading in headings]
    periods = rules.periods(district)
    required = [*REQUIRED_COLUMNS, "period"] if len(periods) > 1 else REQUIRED_COLUMNS
    problems = [
        f'{table.name}, row {heading_row}: there is no "{column}" column. A plan needs one.'
        for column in required
        if column not in headings
    ]
    if problems:
        raise InputError(*problems)

    unused = _unused_columns(district)
    lacks_sessions = "session" not in (*unused, *headings)
    rows = []
    bus_types: dict[tuple[Period, str], str] = {}
    for number, values in numbered_rows:
        cells = defaultdict(str, zip(headings, values, strict=False)) | dict.fromkeys(unused, "")
        try:
            if cells["days"] and not set(parse_days(cells["days"])) & {*district.known_weekdays}:
                continue
            row = _read_row(cells, district, periods)
            bus_type = row.bus_type and bus_types.setdefault((row.period, row.bus), row.bus_type)
            if bus_type != row.bus_type:
                raise ValueError(f"bus {row.bus} has a different bus type in an earlier row")
            rows.append(_in_its_session(row, district) if lacks_sessions else row)
        except ValueError as error:
            problems.append(f"{table.name}, row {number}: {error}.")
    if problems:
        raise InputError(*problems)
    return rows


def _unused_columns(district: District) -> list[str]:
    """List the columns that mean nothing to a plan, because the district has no such thing."""
    is_used = {
        "bus_type": bool(district.fleet),
        "yard": bool(district.yards),
        "wheelchairs": bool(district.wheelchairs),
        "session": any(school.main_school for school in district.schools),
    }
    return [column for column in is_used if not is_used[column]]


def _read_row(cells: dict[str, str], district: District, periods: tuple[Period, ...]) -> VisitRow:
    """Parse one row, a bus's call at a stop or school, or raise `ValueError`."""
    if not cells["bus"]:
        raise ValueError("the bus is missing")
    return VisitRow(
        period=_read_period(cells["period"], periods),
        bus=cells["bus"],
        trip=cells["trip"],
        school=_read_school(cells["school"], cells["session"], district),
        students=_read_count(cells["students"], "students"),
        visit=Visit(
            cells["stop"],
            0,
            arrive=_read_time(cells["arrive"]),
            depart=_read_time(cells["depart"]),
            heading=_read_heading(cells["heading"]),
        ),
        wheelchairs=_read_count(cells["wheelchairs"], "wheelchairs"),
        bus_type=cells["bus_type"],
        yard=cells["yard"],
        aide=_read_aide(cells["aide"]),
        day=read_day(cells["days"], cells["special_day"], district),
    )


def _read_school(school_id: str, session: str, district: District) -> str:
    """Return the id of a school, or of the session or shuttle of it that has this name."""
    if not session:
        return school_id
    for entry in district.schools:
        if entry.main_school == school_id and session_name(entry).casefold() == session.casefold():
            return entry.id
    raise ValueError(f'school "{school_id}" has no session or shuttle "{session}"')


def _in_its_session(row: VisitRow, district: District) -> VisitRow:
    """Give a row that names no session to the only one that has riders at its stop, if any."""
    with_riders = [
        entry.id
        for entry in district.schools
        if row.school in (entry.id, entry.main_school)
        and (entry.id, row.visit.stop) in district.stop_places
        and district.stop(entry.id, row.visit.stop).riders(row.period)
    ]
    return row._replace(school=with_riders[0]) if len(with_riders) == 1 else row


def read_day(weekdays: str, special: str, district: District) -> Day | None:
    """Parse the `days` and `special_day` cells. Two blanks give None."""
    if not weekdays and not special:
        return None
    if special:
        names = {day.special.casefold(): day.special for day in district.days}
        if special.casefold() not in names:
            raise ValueError(f'the district has no special day "{special}"')
        special = names[special.casefold()]
    day = Day(parse_days(weekdays) if weekdays else EVERY_WEEKDAY, special)
    if not district.is_one_day and not any(kind.overlaps(day) for kind in district.days):
        raise ValueError(f"it is for {day.title}, but no student rides then")
    return day


def _read_period(text: str, planned_periods: tuple[Period, ...]) -> Period:
    """Parse "am", "pm", "morning" or "afternoon". A blank will do if only one period is planned."""
    if not text and len(planned_periods) == 1:
        return planned_periods[0]
    for period, name in PERIOD_NAMES.items():
        if text.lower() in (period, name):
            return period
    raise ValueError(f'the period "{text}" is neither am nor pm')


def _read_aide(text: str) -> bool | None:
    """Parse whether a bus has an aide, or a blank as None."""
    if not text:
        return None
    if text.lower() not in YES_OR_NO:
        raise ValueError('the "aide" column must say yes or no, or be empty')
    return YES_OR_NO[text.lower()]


def _read_count(text: str, noun: str) -> int | None:
    """Parse a whole number such as "12" or "12.0", or a blank as None. `noun` is for the error."""
    if not text:
        return None
    if not re.fullmatch(r"\d{1,9}(\.0*)?", text):
        raise ValueError(f'"{text}" is not a valid number of {noun}. Use a whole number, 0 or more')
    return int(float(text))


def _read_time(text: str) -> float:
    """Parse HH:MM:SS as seconds after midnight, or a blank as NaN."""
    if not text:
        return math.nan
    match = re.fullmatch(r"(-?)(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)", text)
    if not match:
        raise ValueError(f'"{text}" is not a time. Write it as 07:30:00, or leave it empty')
    minus_sign, hours, minutes, seconds = match.groups()
    total_seconds = 3600 * int(hours) + 60 * int(minutes) + float(seconds)
    return -total_seconds if minus_sign else total_seconds


def _read_heading(text: str) -> float | None:
    """Parse a compass heading in degrees. Anything else, such as a district's own "NB", is None."""
    if not re.fullmatch(r"-?\d+(\.\d*)?°?", text):
        return None
    return float(text.rstrip("°")) % 360
