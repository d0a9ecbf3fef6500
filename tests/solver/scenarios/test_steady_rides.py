"""An update places its newcomers together, in the way that does the least harm."""

from dataclasses import replace

import pytest

from solver.io.tables import Source
from solver.model.fleet import BusType
from solver.runtime.progress import Progress
from solver.scenarios.imports import import_plan
from solver.scenarios.update import update_plan
from tests.districts import PM, district, minute_rules, school


def stops_after_update(stops, routes, new_stops, fleet=(), **rules):
    """Update afternoon routes, each a list of indexes of `stops`. Return each bus's stops."""
    schools, rules = [school("A", 0, end_time=PM)], minute_rules(afternoon_wait_minutes=0, **rules)
    rows = [f"{bus},{bus},A,{stop}" for bus, route in enumerate(routes, 1) for stop in route]
    table = Source("today.csv", "\n".join(["Bus,Trip,School,Stop", *rows]).encode())
    old = import_plan(table, replace(district(schools, stops), fleet=fleet), rules)
    grown = replace(district(schools, stops + new_stops), fleet=fleet)
    new = update_plan(old, grown, rules, Progress())
    assert new.faults == ()
    return [[int(visit.stop) for visit in trip.visits] for _, trip in new.plan.trips()]


def test_nobody_changes_buses_to_save_a_second_added_bus():
    # Three buses would do, with 3 + 3 + 3, 3 + 5 and 5 + 5 students.
    stops = [("A", x, 0, 3) for x in (10, 11, 12, 13)]
    new_stops = [("A", x, 0, 5) for x in (14, 15, 16)]
    routes = stops_after_update(stops, [[0, 1], [2, 3]], new_stops, capacity=10)
    assert (routes[:2], len(routes)) == ([[0, 1], [2, 3]], 4)


@pytest.mark.parametrize(
    ("riders", "buses", "routes"), [(15, 2, [[1, 0]]), (25, 2, [[0], [1]]), (25, 1, [[1, 0]])]
)
def test_an_idle_bus_spares_many_students_a_new_time_but_not_a_few(riders, buses, routes):
    # The newcomer would ride 21 minutes as the last stop, and delays the others by 6 as the first.
    stops, new_stops = [("A", 10, 0, riders)], [("A", 2, 3, 1)]
    fleet = (BusType("Full size", 66, count=buses),)
    assert stops_after_update(stops, [[0]], new_stops, fleet, max_ride_minutes=19) == routes


def test_the_last_seat_goes_to_the_newcomer_whom_no_other_bus_can_take():
    # Stop 2 is nearer to bus 1 but within the ride limit on either. Stop 3 is so only on bus 1.
    stops, new_stops = [("A", 5, 0, 9), ("A", -4, 0, 9)], [("A", 6, 0, 1), ("A", 14, 0, 1)]
    routes = stops_after_update(stops, [[0], [1]], new_stops, capacity=10, max_ride_minutes=16)
    assert routes == [[0, 3], [1, 2]]
