"""Read the stop that a roster gives each student, with any list of those stops beside it."""

from collections import defaultdict
from dataclasses import replace

from solver.io.call_stops import with_stops_described
from solver.io.call_students import StudentFinder
from solver.io.reading import Reading
from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.finding_routes import lists_of_stops
from solver.io.reading.suggest.routes import (
    gives_stops,
    lists_students,
    routes_sample,
    routes_sheet,
)
from solver.io.reading.vocabulary import folded
from solver.io.route_calls import read_calls
from solver.io.route_tables import routes_in
from solver.model.district import PERIOD_NAMES, District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.keys import Key
from solver.model.sessions import with_sessions_settled
from solver.model.student import ListedStop
from solver.students.listed_stops import with_place_for_each_listed_stop

UNNEEDED_ENDINGS = "time", "sequence", "students", "wheelchairs", "aide"
"""The endings of the fields of today's routes that say nothing about which stop a student has."""


def with_listed_stops(reading: Reading) -> Reading:
    """Return a reading whose students have the stops that their roster lists.

    Without today's routes, those become the district's own stops if the files say where they are.
    """
    rosters = (sheet.table for sheet in reading.sheets if sheet.kind == "roster")
    if not any(
        _gives_students_stops(routes_sample(each, reading.report.choices)) for each in rosters
    ):
        return reading
    has_routes = routes_in(reading) is not None
    lists = lists_of_stops(reading.sheets)
    if not (isinstance(reading.outcome, District) and reading.outcome.roster):
        return reading
    if not has_routes:
        reading.report.withdraw_questions("stops")
    is_only_source = not (has_routes or lists) and reading.report.choices.place_stops is None
    report = reading.report.copy()  # What it adds matters only if the stops are refused.
    sheets = list(
        filter(gives_stops, _rosters_as_routes(reading, report, is_only_source=is_only_source))
    )
    sheets += (routes_sheet(sheet.table, report) for sheet in lists)
    try:
        district = _with_stops_in(sheets, reading.outcome, report)
    except InputError as error:
        return replace(reading, report=report, outcome=error.with_traceback(None))
    assert district.roster is not None
    listed = (stop for student in district.roster.students for stop in student.listed_stops)
    if not has_routes and (lists or any(stop.point for stop in listed)):
        district = _with_them_as_its_own(district)
        reading.report.note(
            "assumed",
            "The roster gives today's stops, so each student keeps theirs unless it is unsafe or "
            "too far. Bellroute chooses a stop only for a student who needs one.",
        )
    return replace(reading, outcome=district)


def _rosters_as_routes(
    reading: Reading, report: ReadingReport, *, is_only_source: bool
) -> list[Sheet]:
    """Map each roster's columns about stops, leaving out those that give the homes.

    If a new district's roster `is_only_source` of stops, and all of a stop's students have the same
    coordinates, those are the stop's.
    """
    sheets = []
    for roster in (sheet for sheet in reading.sheets if sheet.kind == "roster"):
        sheet = routes_sheet(roster.table, report)
        are_at_stops = is_only_source and _shares_points(sheet)
        for column in sheet.columns:
            is_home = column.field in PLACE_FIELDS and "stop" not in folded(column.heading)
            if (is_home and not are_at_stops) or column.field.endswith(UNNEEDED_ENDINGS):
                column.unread()
        sheets.append(sheet)
    return sheets


def _shares_points(sheet: Sheet) -> bool:
    return len(set(sheet.rows_of(sheet.columns_of(*PLACE_FIELDS)))) < len(sheet.numbers)


def _gives_students_stops(sheet: Sheet) -> bool:
    return lists_students(sheet) and gives_stops(sheet)


def _with_stops_in(sheets: list[Sheet], district: District, report: ReadingReport) -> District:
    """Give each student the stops in their rows. A row of someone who does not ride is ignored."""
    assert district.roster is not None
    finder = StudentFinder(district.roster)
    listed = defaultdict[Key, list[ListedStop]](list)
    calls = read_calls(sheets, report, district, report.choices.plane_unit)
    for call in with_stops_described(calls):
        if call.is_for_student and call.has_stop and (student := finder.find(call)):
            listed[student.key] += (
                ListedStop(period, call.weekdays, call.stop, call.stop_name, call.point)
                for period in PERIOD_NAMES
                if call.period in ("", period)
            )
    students = tuple(
        replace(student, listed_stops=tuple(listed[student.key]))
        for student in district.roster.students
    )
    return replace(district, roster=replace(district.roster, students=students))


def _with_them_as_its_own(district: District) -> District:
    assert district.roster is not None
    students = tuple(map(with_place_for_each_listed_stop, district.roster.students))
    roster = replace(district.roster, students=students, has_own_stops=True)
    return with_sessions_settled(with_roster(district, roster))
