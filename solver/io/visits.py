"""visits.csv: a plan as one row a visit."""

import math
import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from solver.io.escaping import csv_bytes
from solver.io.tables import Source, read_tables
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.wording import exact_clock

COLUMNS = (
    "period",
    "bus",
    "trip",
    "school",
    "stop",
    "students",
    "arrive",
    "depart",
    "name",
    "travel_times",
    "heading",
)
REQUIRED = "bus", "trip", "school", "stop"


class _Row(NamedTuple):
    trip: str
    school: str
    visit: Visit


def visits_csv(scenario: Scenario) -> bytes:
    return csv_bytes([COLUMNS, *_written_rows(scenario)])


def _written_rows(scenario: Scenario) -> Iterator[tuple[object, ...]]:
    district = scenario.district
    for bus, trip in scenario.plan.trips():
        calls = [(visit, district.stop(trip.school, visit.stop).name) for visit in trip.visits]
        school = (
            Visit("", trip.students, trip.arrive, trip.depart),
            district.school(trip.school).name,
        )
        for visit, name in [*calls, school] if bus.period == "am" else [school, *calls]:
            yield (
                bus.period,
                bus.id,
                trip.id,
                trip.school,
                visit.stop,
                visit.students,
                exact_clock(visit.arrive),
                exact_clock(visit.depart),
                name,
                scenario.travel_source,
                "" if visit.heading is None else round(visit.heading),
            )


def read_visits(source: Source, district: District, rules: Rules) -> Plan:
    """Read any plan, valid or not. Periods, counts, times and schools' rows may be left out."""
    (heading_row, headings), *rows = read_tables(source)[0].rows
    headings = [heading.lower() for heading in headings]
    periods = rules.periods(district)
    required = [*REQUIRED, "period"] if len(periods) > 1 else REQUIRED
    problems = [
        f'{source.name}, row {heading_row}: there is no "{column}" column.'
        for column in required
        if column not in headings
    ]
    days: dict[tuple[Period, str], list[_Row]] = {}
    for number, cells in [] if problems else rows:
        row = dict.fromkeys(COLUMNS, "") | dict(zip(headings, cells, strict=False))
        try:
            if not row["bus"]:
                raise ValueError("the bus is missing")
            period = _period(row["period"], periods)
            day = days.setdefault((period, row["bus"]), [])
            visit = Visit(
                row["stop"],
                _students(row, district, period),
                _time(row["arrive"]),
                _time(row["depart"]),
                _heading(row["heading"]),
            )
            day.append(_Row(row["trip"], row["school"], visit))
        except ValueError as error:
            problems.append(f"{source.name}, row {number}: {error}.")
    if problems:
        raise InputError(*problems)
    return Plan(
        tuple(Bus(period, bus, rules.capacity, _trips(day)) for (period, bus), day in days.items())
    )


def _trips(day: list[_Row]) -> tuple[Trip, ...]:
    trips = []
    for (trip, school), rows in groupby(day, key=lambda row: (row.trip, row.school)):
        visits = [row.visit for row in rows]
        at_school = next((v for v in visits if not v.stop), Visit("", 0, math.nan, math.nan))
        stops = tuple(visit for visit in visits if visit.stop)
        trips.append(Trip(trip, school, at_school.arrive, at_school.depart, stops))
    return tuple(trips)


def _period(text: str, periods: tuple[Period, ...]) -> Period:
    if not text and len(periods) == 1:
        return periods[0]
    for period, name in PERIOD_NAMES.items():
        if text.lower() in (period, name):
            return period
    raise ValueError(f'the period "{text}" is neither am nor pm')


def _students(row: dict[str, str], district: District, period: Period) -> int:
    if not row["students"]:
        known = (row["school"], row["stop"]) in district.stop_places
        return district.stop(row["school"], row["stop"]).riders(period) if known else 0
    if not re.fullmatch(r"\d{1,9}(\.0*)?", row["students"]):
        raise ValueError(f'"{row["students"]}" is no number of students')
    return int(float(row["students"]))


def _time(text: str) -> float:
    if not text:
        return math.nan
    match = re.fullmatch(r"(-?)(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)", text)
    if not match:
        raise ValueError(f'"{text}" is no time; write it as 07:30:00, or leave it empty')
    return (-1 if match[1] else 1) * (3600 * int(match[2]) + 60 * int(match[3]) + float(match[4]))


def _heading(text: str) -> float | None:
    """Words such as "NB" are a district's own, and state no heading."""
    if not re.fullmatch(r"-?\d+(\.\d*)?°?", text):
        return None
    return float(text.rstrip("°")) % 360
