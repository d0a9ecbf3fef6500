"""The tables that go back to a district's student information system."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.evaluation.assignments import journeys
from solver.evaluation.printed_times import with_printed_times
from solver.evaluation.stop_names import StopNames
from solver.io.day_rows import PlanDays
from solver.io.escaping import csv_bytes
from solver.model.district import PERIOD_NAMES
from solver.model.keys import Key
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.student import Place, grade_label
from solver.model.wording import exact_clock
from solver.travel import travel_for


class _Row(NamedTuple):
    """One row without its days, and what tells it from the rows of the student's other places."""

    student: Key
    place: Place
    school: str
    """The school or session that the stop belongs to."""
    cells: tuple[object, ...]


def assignments_csv(scenario: Scenario, days: PlanDays | None = None) -> bytes:
    """Build assignments.csv: each student's stop, buses and times, with a row for each address.

    It covers the weekdays, unless other `days` are given. Its times are those on the notices.
    """
    days = days or PlanDays.weekdays_of(scenario)
    axes = ("latitude", "longitude") if scenario.district.geographic else ("x", "y")
    headings = ["student", "school", "status", "stop"]
    headings += [f"stop_{axis}" for axis in axes]
    headings.append("walk_miles")
    for period in PERIOD_NAMES:
        headings += [f"{period}_bus", f"{period}_time"]
    headings += ["stop_name", "grade"]
    printed = with_printed_times(scenario)
    headings += days.last_headings
    names = None
    if scenario.travel_source == "streets":
        names = StopNames(scenario, travel_for(scenario.district, scenario.rules))
    positions = {key: position for position, key in enumerate(scenario.district.students_by_key)}
    dated_rows = sorted(
        days.rows(lambda day: _assignment_rows(printed.only(day.district.day), names)),
        key=lambda pair: (pair[1].special, positions[pair[0].student], pair[1].order),
    )
    rows = (
        (*row.cells, *days.session_cells(row.school), *days.day_cells(day))
        for row, day in dated_rows
    )
    return csv_bytes([headings, *rows])


def _assignment_rows(scenario: Scenario, names: StopNames | None) -> Iterator[_Row]:
    """Yield one day's rows, with blanks where a student has no stop or no ride."""
    district = scenario.district
    for journey in journeys(scenario):
        if not journey.periods:
            continue
        student, assignment, stop = journey.student, journey.assignment, journey.stop
        school_id = district.school(journey.school).real_id
        label = district.roster.label_of(student) if district.roster else student.label
        row: list[object] = [label, school_id, assignment.status, assignment.stop]
        if stop:
            x, y = names.point_of(stop) if names else (stop.x, stop.y)
            row += (y, x) if district.geographic else (x, y)
        else:
            row += "", ""
        row.append("" if assignment.status == "not located" else round(assignment.walk_miles, 4))
        for period in PERIOD_NAMES:
            ride = journey.rides.get(period)
            row += (ride.bus.id, exact_clock(ride.stop_time)) if ride else ("", "")
        row.append((names.of(stop) if names else stop.name) if stop else "")
        row.append(grade_label(student.grade))
        yield _Row(student.key, journey.place, journey.school, tuple(row))


def changes_csv(roster: Roster) -> bytes:
    """Build roster_changes.csv: what has changed for each student since the previous roster."""
    rows = ((change.student, change.school, change.kind) for change in roster.changes)
    return csv_bytes([("student", "school", "change"), *rows])
