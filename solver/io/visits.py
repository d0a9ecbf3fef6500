"""Write and read visits.csv, which has a plan as a row for each time that a bus stops."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from solver.evaluation.vehicles import with_likely_types
from solver.io.escaping import csv_bytes
from solver.io.stated_rules import RULE_COLUMNS, YES_OR_NO, rule_cells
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
    "drive_seconds",
    "aide",
)
REQUIRED_COLUMNS = "bus", "trip", "school", "stop"

WheelchairCounts = Counter[tuple[Period, str, str]]
"""How many wheelchairs the rows so far have carried, by period, school id and stop id."""


class _Row(NamedTuple):
    """One parsed row. In a row for a call at a school, the visit's stop is empty."""

    trip: str
    school: str
    visit: Visit
    bus_type: str
    yard: str
    aide: bool | None
    """Whether the bus has an aide, or None if the row does not say."""


def visits_csv(scenario: Scenario) -> bytes:
    """Build visits.csv: a row for each stop and school on each trip, in driving order."""
    rows = (row for bus, trip in scenario.plan.trips() for row in _trip_rows(scenario, bus, trip))
    rules = rule_cells(scenario.kept_rules or scenario.rules)
    return csv_bytes([(*COLUMNS, *RULE_COLUMNS), *((*row, *rules) for row in rows)])


def _trip_rows(scenario: Scenario, bus: Bus, trip: Trip) -> Iterator[tuple[object, ...]]:
    """Yield one trip's rows of visits.csv. A school's row has no stop, and counts its students."""
    district = scenario.district
    stops = []
    for visit in trip.visits:
        stop = district.stop(*trip.stop_of(visit))
        stops.append((stop.school, stop.name, visit))
    schools = []
    for part in trip.parts():
        visit = Visit("", part.students, part.arrive, part.depart, wheelchairs=part.wheelchairs)
        schools.append((part.school, district.school(part.school).name, visit))
    calls = in_driving_order(bus.period, stops, schools)
    drives = trip.drive_seconds(bus.period)
    for (school_id, name, visit), drive_seconds in zip(calls, drives, strict=True):
        yield (
            bus.period,
            bus.id,
            trip.id,
            school_id,
            visit.stop,
            visit.students,
            exact_clock(visit.arrive),
            exact_clock(visit.depart),
            name,
            scenario.travel_source,
            "" if visit.heading is None else round(visit.heading),
            bus.type,
            visit.wheelchairs,
            bus.yard,
            f"{drive_seconds:z.1f}",
            "yes" if bus.aide else "no",
        )


def read_visits(source: Source, district: District, rules: Rules) -> Plan:
    """Read a table in the form of visits.csv as a plan, whether or not that plan is valid.

    Only the bus, trip, school and stop columns are required, and the period if the rules plan both.
    Raises `InputError` with a sentence for each missing column or unreadable row.
    """
    rows_by_bus = _read_rows_by_bus(source, district, rules)
    groups = groups_by_school(district, rules)
    buses = (
        Bus(
            period,
            bus_id,
            rules.capacity,
            tuple(_split_into_trips(district, groups, period, rows)),
            # Rows may leave these blank, and any text sorts after a blank.
            type=max(row.bus_type for row in rows),
            yard=max(row.yard for row in rows),
            # A row that was moved from another bus must not bring that bus's aide along.
            aide={row.aide for row in rows} - {None} == {True},
        )
        for (period, bus_id), rows in rows_by_bus.items()
    )
    return with_likely_types(district, rules, Plan(tuple(buses)))


def _read_rows_by_bus(
    source: Source, district: District, rules: Rules
) -> dict[tuple[Period, str], list[_Row]]:
    """Parse the file's rows and group them by period and bus id, or raise `InputError`."""
    (heading_row, headings), *numbered_rows = read_tables(source)[0].rows
    headings = [heading.lower() for heading in headings]
    periods = rules.periods(district)
    required = [*REQUIRED_COLUMNS, "period"] if len(periods) > 1 else REQUIRED_COLUMNS
    problems = [
        f'{source.name}, row {heading_row}: there is no "{column}" column. A plan needs one.'
        for column in required
        if column not in headings
    ]
    if problems:
        raise InputError(*problems)

    rows_by_bus: dict[tuple[Period, str], list[_Row]] = {}
    carried = WheelchairCounts()
    for number, values in numbered_rows:
        cells = dict.fromkeys(COLUMNS, "") | dict(zip(headings, values, strict=False))
        try:
            if not cells["bus"]:
                raise ValueError("the bus is missing")
            period = _read_period(cells["period"], periods)
            bus_rows = rows_by_bus.setdefault((period, cells["bus"]), [])
            row = _read_row(cells, district, period, carried)
            if len({other.bus_type for other in (*bus_rows, row)} - {""}) > 1:
                raise ValueError(f"bus {cells['bus']} has a different bus type in an earlier row")
            bus_rows.append(row)
        except ValueError as error:
            problems.append(f"{source.name}, row {number}: {error}.")
    if problems:
        raise InputError(*problems)
    return rows_by_bus


def _read_row(
    cells: dict[str, str], district: District, period: Period, carried: WheelchairCounts
) -> _Row:
    """Parse one row of visits.csv, a bus's call at a stop or school, or raise `ValueError`.

    `carried` counts the wheelchairs picked up so far at each stop, and this row's are added to it.
    """
    students = _read_students(cells, district, period)
    visit = Visit(
        cells["stop"],
        students,
        arrive=_read_time(cells["arrive"]),
        depart=_read_time(cells["depart"]),
        heading=_read_heading(cells["heading"]),
        wheelchairs=_read_wheelchairs(cells, district, period, students, carried),
    )
    carried[period, cells["school"], cells["stop"]] += visit.wheelchairs
    # These two columns mean nothing to the plan unless the district lists its fleet and yards.
    bus_type = cells["bus_type"] if district.fleet else ""
    yard = cells["yard"] if district.yards else ""
    return _Row(cells["trip"], cells["school"], visit, bus_type, yard, _read_aide(cells["aide"]))


def _split_into_trips(
    district: District, groups: dict[str, Group], period: Period, bus_rows: list[_Row]
) -> Iterator[Trip]:
    """Split one bus's rows of visits.csv into trips, and yield them.

    Consecutive rows are one trip if they have one trip id and their schools may share a trip, as
    `groups` says. If they have no trip id, or cannot be driven as one trip, each school's rows are
    a trip.
    """
    for (trip_id, _), consecutive_rows in groupby(
        bus_rows, key=lambda row: (row.trip, groups.get(row.school) or row.school)
    ):
        rows = list(consecutive_rows)
        if trip_id and _can_be_one_trip(rows, period):
            yield _build_trip(district, period, trip_id, rows)
        else:
            for _, school_rows in groupby(rows, key=lambda row: row.school):
                yield _build_trip(district, period, trip_id, list(school_rows))


def _can_be_one_trip(rows: list[_Row], period: Period) -> bool:
    """Tell whether rows call at no school twice, and only after the stops (AM) or before (PM)."""
    kinds = ("stop" if row.visit.stop else "school" for row in rows)
    sequence = [kind for kind, _ in groupby(kinds)]
    is_in_order = sequence in (["stop"], in_driving_order(period, ["stop"], ["school"]))
    schools = [row.school for row in rows if not row.visit.stop]
    return is_in_order and len(set(schools)) == len(schools)


def _build_trip(district: District, period: Period, trip_id: str, rows: list[_Row]) -> Trip:
    """Build a trip from its rows of visits.csv, one for each stop or school."""
    visits = tuple(replace(row.visit, school=row.school) for row in rows if row.visit.stop)
    trip = Trip(trip_id, rows[0].school, math.nan, math.nan, visits)
    return trip.with_school_calls(_school_calls(district, period, rows), period)


def _school_calls(district: District, period: Period, rows: list[_Row]) -> list[SchoolCall]:
    """List a trip's calls at schools, from its rows of visits.csv.

    They are in row order, or in order of bell time if any school has no row.
    """
    calls: dict[str, SchoolCall] = {}
    for row in rows:
        if not row.visit.stop:
            calls.setdefault(row.school, SchoolCall(row.school, row.visit.arrive, row.visit.depart))
    schools = list(dict.fromkeys([*calls, *(row.school for row in rows)]))
    if len(schools) > max(1, len(calls)):
        schools.sort(key=lambda school: district.school(school).shown_bell(period) or 0)
    return [calls.get(school, SchoolCall(school)) for school in schools]


def _read_period(text: str, planned_periods: tuple[Period, ...]) -> Period:
    """Parse "am", "pm", "morning" or "afternoon". A blank will do if only one period is planned."""
    if not text and len(planned_periods) == 1:
        return planned_periods[0]
    for period, name in PERIOD_NAMES.items():
        if text.lower() in (period, name):
            return period
    raise ValueError(f'the period "{text}" is neither am nor pm')


def _read_students(cells: dict[str, str], district: District, period: Period) -> int:
    """Return the number of students in a row of visits.csv, given as `cells` by heading.

    A blank means all of the stop's riders in this period, or 0 if the district has no such stop.
    """
    if cells["students"]:
        return _read_count(cells["students"], "students")
    if (cells["school"], cells["stop"]) in district.stop_places:
        return district.stop(cells["school"], cells["stop"]).riders(period)
    return 0


def _read_wheelchairs(
    cells: dict[str, str],
    district: District,
    period: Period,
    students: int,
    carried: WheelchairCounts,
) -> int:
    """Return the number of wheelchairs in a row of visits.csv.

    A blank means all of the stop's wheelchairs that earlier rows have not taken (counted in
    `carried`), but no more than the row's `students`.
    """
    if cells["wheelchairs"] and district.wheelchairs:
        return _read_count(cells["wheelchairs"], "wheelchairs")
    school_id, stop_id = cells["school"], cells["stop"]
    if (school_id, stop_id) not in district.stop_places:
        return 0
    at_stop = district.stop(school_id, stop_id).wheelchairs_in(period)
    return max(0, min(students, at_stop - carried[period, school_id, stop_id]))


def _read_aide(text: str) -> bool | None:
    """Parse whether a bus has an aide, or a blank as None."""
    if not text:
        return None
    if text.lower() not in YES_OR_NO:
        raise ValueError('the "aide" column must say yes or no, or be empty')
    return YES_OR_NO[text.lower()]


def _read_count(text: str, noun: str) -> int:
    """Parse a whole number such as "12" or "12.0". `noun` says what it counts, for the error."""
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
