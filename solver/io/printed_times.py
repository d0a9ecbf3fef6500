"""Write printed_times.csv, which sets today's printed times beside the expected ones."""

from collections.abc import Iterator

from solver.io.escaping import csv_bytes
from solver.model.scenario import Scenario
from solver.model.wording import clock

COLUMNS = "period", "bus", "trip", "school", "stop", "days", "printed", "expected", "minutes_later"


def printed_times_csv(scenario: Scenario) -> bytes:
    """Build the table, with a row for each printed time of a stop or school still on its trip."""
    return csv_bytes([COLUMNS, *(row for day in scenario.each_day() for row in _rows(day))])


def _rows(scenario: Scenario) -> Iterator[tuple[object, ...]]:
    day = scenario.plan.day
    expected = {}
    for bus, trip in scenario.plan.trips():
        for visit in trip.visits:
            expected[bus.id, trip.id, *trip.stop_of(visit)] = trip.arrival_at(visit)
        for call in trip.school_calls:
            seconds = call.arrive if bus.period == "am" else call.depart
            expected[bus.id, trip.id, call.school, ""] = seconds
    for time in () if day.special else scenario.printed_times:
        key = time.bus, time.trip, time.school, time.stop
        if key in expected and (time.day is None or time.day.overlaps(day)):
            school = scenario.district.school(time.school).real_id
            times = clock(time.seconds), clock(expected[key])
            later = int(expected[key] // 60 - time.seconds // 60)
            yield time.period, time.bus, time.trip, school, time.stop, day.weekdays, *times, later
