"""The tables that go back to a district's student system."""

from collections.abc import Iterator

from solver.evaluation.assignments import journeys
from solver.io.escaping import csv_bytes
from solver.model.district import PERIOD_NAMES
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.wording import exact_clock


def assignments_csv(scenario: Scenario) -> bytes:
    axes = ("latitude", "longitude") if scenario.district.geographic else ("x", "y")
    headings = [
        *("student", "school", "status", "stop", *(f"stop_{own}" for own in axes), "walk_miles"),
        *(f"{period}_{own}" for period in PERIOD_NAMES for own in ("bus", "time")),
        "stop_name",
    ]
    return csv_bytes([headings, *_rows(scenario)])


def _rows(scenario: Scenario) -> Iterator[list[object]]:
    way = -1 if scenario.district.geographic else 1
    for student, _, _, own, stop, rides in journeys(scenario):
        row: list[object] = [student.label, student.school, own.status, own.stop]
        row += (stop.x, stop.y)[::way] if stop else ("", "")
        row.append("" if own.status == "not located" else round(own.walk_miles, 4))
        for period in PERIOD_NAMES:
            ride = rides.get(period)
            row += (ride.bus.id, exact_clock(ride.visit.arrive)) if ride else ("", "")
        yield [*row, stop.name if stop else ""]


def changes_csv(roster: Roster) -> bytes:
    rows = ((own.student, own.school, own.kind) for own in roster.changes)
    return csv_bytes([("student", "school", "change"), *rows])
