import math

import pytest

from solver.evaluation.timetable import Timetable
from solver.model.plan import Bus, Trip, Visit
from solver.travel import travel_for
from tests.districts import AM, PM, district, minute_rules, school

DISTRICT = district(
    [
        school("A", 0, start_time=AM, end_time=PM),
        school("B", 10, start_time=AM + 600, end_time=PM + 900),
    ],
    [("A", 4, 0, 10), ("B", 12, 0, 5)],
    yard=(0, 1),
)
TRIPS = tuple(
    Trip(stop.id, stop.school, math.nan, math.nan, (Visit(stop.id, stop.students, 0, 0),))
    for stop in DISTRICT.stops
)


def timed_bus(period, **changes):
    rules = minute_rules(**changes)
    return Timetable(DISTRICT, rules, travel_for(DISTRICT, rules)).bus(Bus(period, "1", 66, TRIPS))


def test_a_morning_trip_arrives_as_its_window_opens_or_as_soon_as_its_bus_can():
    first, second = timed_bus("am").trips
    assert (first.start - AM, first.arrive - AM) == pytest.approx((-900 - 260, -900))
    # 40 s to unload, 720 s to the stop, 15 s there and 120 s to B.
    assert second.arrive - AM == pytest.approx(-900 + 895)


@pytest.mark.parametrize(("layover_minutes", "start"), [(0, 900), (5, 960)])
def test_an_afternoon_trip_waits_for_its_bell_and_runs_late_if_it_must(layover_minutes, start):
    # 40 s to load, 240 s out, 20 s there and 360 s to B.
    bus = timed_bus("pm", spare_minutes=layover_minutes)
    assert bus.trips[1].arrive - PM == pytest.approx(start)
    assert (bus.start, bus.end) == pytest.approx((PM - 60, PM + start + 30 + 120 + 15 + 780))
