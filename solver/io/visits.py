"""Write visits.csv, which has a plan as a row for each time that a bus stops."""

from collections.abc import Iterator

from solver.io.day_rows import PlanDays
from solver.io.escaping import csv_bytes
from solver.io.stated_rules import RULE_COLUMNS, rule_cells
from solver.model.plan import Bus, Trip, Visit, in_driving_order
from solver.model.scenario import Scenario
from solver.model.wording import exact_clock

VISITS_FILE = "visits.csv"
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


def visits_csv(scenario: Scenario, days: PlanDays | None = None) -> bytes:
    """Build visits.csv: a row for each stop and school on each trip, in driving order.

    It covers the weekdays, unless other `days` are given.
    """
    days = days or PlanDays.weekdays_of(scenario)
    rules = rule_cells(scenario.kept_rules or scenario.rules)
    rows = (
        (*cells, *rules, *days.session_cells(school_id), *days.day_cells(day))
        for (school_id, cells), day in days.trip_rows(_trip_rows)
    )
    return csv_bytes([(*COLUMNS, *RULE_COLUMNS, *days.last_headings), *rows])


def _trip_rows(
    scenario: Scenario, bus: Bus, trip: Trip
) -> Iterator[tuple[str, tuple[object, ...]]]:
    """Yield one trip's rows, each after the id of its school or session.

    A school's row has no stop, and counts its students.
    """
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
        cells = (
            bus.period,
            bus.id,
            trip.id,
            district.school(school_id).real_id,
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
        yield school_id, cells
