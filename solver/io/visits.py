"""visits.csv: a plan as one row a visit."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from solver.evaluation.vehicles import with_likely_types
from solver.io.escaping import csv_bytes
from solver.io.tables import Source, read_tables
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.groups import Group, groups_by_school
from solver.model.plan import Bus, Plan, SchoolCall, Trip, Visit, in_driving_order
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
    "bus_type",
    "wheelchairs",
    "yard",
)
REQUIRED = "bus", "trip", "school", "stop"


class _Row(NamedTuple):
    trip: str
    school: str
    visit: Visit
    bus_type: str
    yard: str


def visits_csv(scenario: Scenario) -> bytes:
    return csv_bytes([COLUMNS, *_written_rows(scenario)])


def _written_rows(scenario: Scenario) -> Iterator[tuple[object, ...]]:
    district = scenario.district
    for bus, trip in scenario.plan.trips():
        stops = [
            (*trip.stop_of(own), own, district.stop(*trip.stop_of(own)).name) for own in trip.visits
        ]
        schools = [
            (
                *(own.school, ""),
                Visit("", own.students, own.arrive, own.depart, None, own.wheelchairs),
                district.school(own.school).name,
            )
            for own in trip.parts()
        ]
        for school, stop, visit, name in in_driving_order(bus.period, stops, schools):
            yield (
                bus.period,
                bus.id,
                trip.id,
                school,
                stop,
                visit.students,
                exact_clock(visit.arrive),
                exact_clock(visit.depart),
                name,
                scenario.travel_source,
                "" if visit.heading is None else round(visit.heading),
                bus.type,
                visit.wheelchairs,
                bus.yard,
            )


def read_visits(source: Source, district: District, rules: Rules) -> Plan:
    """Read any plan, valid or not. Only its buses, trips, schools and stops must be stated."""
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
    lifted = Counter[tuple[Period, str, str]]()
    for number, cells in [] if problems else rows:
        row = dict.fromkeys(COLUMNS, "") | dict(zip(headings, cells, strict=False))
        try:
            if not row["bus"]:
                raise ValueError("the bus is missing")
            period = _period(row["period"], periods)
            day = days.setdefault((period, row["bus"]), [])
            students = _students(row, district, period)
            visit = Visit(
                row["stop"],
                students,
                _time(row["arrive"]),
                _time(row["depart"]),
                _heading(row["heading"]),
                _wheelchairs(row, district, period, students, lifted),
            )
            # Without a fleet, these columns are a district's own, and say nothing to the plan.
            kind = row["bus_type"] if district.fleet else ""
            day.append(
                _Row(row["trip"], row["school"], visit, kind, row["yard"] * bool(district.yards))
            )
            if len({own.bus_type for own in day} - {""}) > 1:
                day.pop()
                raise ValueError(f"bus {row['bus']} has another type in an earlier row")
        except ValueError as error:
            problems.append(f"{source.name}, row {number}: {error}.")
    if problems:
        raise InputError(*problems)
    groups = groups_by_school(district, rules)
    buses = (
        Bus(
            period,
            bus,
            rules.capacity,
            tuple(_trips(district, groups, period, day)),
            type=max(row.bus_type for row in day),
            yard=max(row.yard for row in day),
        )
        for (period, bus), day in days.items()
    )
    return with_likely_types(district, rules, Plan(tuple(buses)))


def _trips(
    district: District, groups: dict[str, Group], period: Period, day: list[_Row]
) -> Iterator[Trip]:
    """Rows of one trip and one group that follow each other are a trip.

    Without a trip's id, or unless their schools come once each at the proper end, each school's
    are one.
    """
    for (name, _), run in groupby(
        day, lambda row: (row.trip, groups.get(row.school) or row.school)
    ):
        rows = list(run)
        stretches = [is_stop for is_stop, _ in groupby(bool(row.visit.stop) for row in rows)]
        runs = [rows]
        calls = [row.school for row in rows if not row.visit.stop]
        is_in_order = stretches in ([True], [period == "am", period == "pm"])
        is_whole = is_in_order and len(set(calls)) == len(calls)
        if not (name and is_whole):
            runs = [list(own) for _, own in groupby(rows, key=lambda row: row.school)]
        for own in runs:
            visits = tuple(replace(row.visit, school=row.school) for row in own if row.visit.stop)
            trip = Trip(name, own[0].school, math.nan, math.nan, visits)
            yield trip.calling_at(_school_calls(district, period, own), period)


def _school_calls(district: District, period: Period, rows: list[_Row]) -> list[SchoolCall]:
    """Where any of its schools has no row, a trip calls at them in the order of their bells."""
    calls: dict[str, SchoolCall] = {}
    for row in rows:
        if not row.visit.stop:
            calls.setdefault(row.school, SchoolCall(row.school, row.visit.arrive, row.visit.depart))
    schools = list(dict.fromkeys([*calls, *(row.school for row in rows)]))
    if len(schools) > max(1, len(calls)):
        schools.sort(key=lambda own: district.school(own).shown_bell(period) or 0)
    return [calls.get(own, SchoolCall(own)) for own in schools]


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
    return _count(row["students"], "students")


def _wheelchairs(
    row: dict[str, str],
    district: District,
    period: Period,
    students: int,
    lifted: Counter[tuple[Period, str, str]],
) -> int:
    """Where none are stated, a stop's ride with the first of its students. It adds to `lifted`."""
    key, count = (period, row["school"], row["stop"]), 0
    if row["wheelchairs"] and district.wheelchairs:
        count = _count(row["wheelchairs"], "wheelchairs")
    elif key[1:] in district.stop_places:
        count = max(0, min(students, district.stop(*key[1:]).wheelchairs_in(period) - lifted[key]))
    lifted[key] += count
    return count


def _count(text: str, noun: str) -> int:
    if not re.fullmatch(r"\d{1,9}(\.0*)?", text):
        raise ValueError(f'"{text}" is no number of {noun}')
    return int(float(text))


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
