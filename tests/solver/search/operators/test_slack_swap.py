import pytest

from solver.search.operators.slack_swap import give_slack, make_gap
from solver.search.params import REPAIR
from tests.districts import PM, school
from tests.solver.search.harness import harness

BELLS = {"A": 0, "B": 0, "Soon": 600, "Later": 1200, "Last": 1800}
SCHOOLS = [school(name, 0, end_time=PM + bell) for name, bell in BELLS.items()]
STOPS = [(name, 1, 0, 1) for name in ("A", "B", "B", "Soon", "Later", "Last")]
BUSES = [[(0,), (3,)], [(1,), (4,)], [(2,), (5,)]]


def test_a_trip_takes_the_tail_that_leaves_it_the_most_time():
    search = harness(SCHOOLS, STOPS, BUSES)
    search.run(give_slack, 0)
    assert search.buses == [[(0,), (5,)], [(1,), (4,)], [(2,), (3,)]]


def test_it_gives_no_bus_a_tail_that_it_would_be_late_for():
    # Stop 2 keeps its bus for 12 minutes, and Soon's bell is after 10.
    search = harness(SCHOOLS, [*STOPS[:2], ("B", 6, 0, 1), *STOPS[3:]], BUSES)
    search.run(give_slack, 0)
    assert search.buses == [[(0,), (4,)], [(1,), (3,)], [(2,), (5,)]]


def test_a_trip_that_starts_late_in_its_window_may_get_a_bus_that_comes_sooner():
    schools = school("A", 0, end_time=PM), school("B", 0, end_time=PM + 300)
    stops = [("A", 6, 0, 1), ("A", 1, 0, 1), ("B", 1, 0, 1)]
    search = harness(schools, stops, [[(0,), (2,)], [(1,)]], afternoon_wait_minutes=10)
    for _ in range(20):
        search.run(give_slack, 1)
    assert sorted(search.buses) == [[(0,)], [(1,), (2,)]]


def test_a_repair_leaves_trips_on_their_buses():
    search = harness(SCHOOLS, STOPS, BUSES, params=REPAIR)
    search.run(give_slack, 0)
    assert search.buses == BUSES


@pytest.mark.parametrize(("miles", "tail"), [(14.7, 5), (14.75, 3)])
def test_a_gap_is_made_only_if_the_stop_then_fits(miles, tail):
    # Last's bell is after 1,800 s. Loading and stopping take 33, and a mile and back 120.
    search = harness(SCHOOLS, [("A", miles, 0, 1), *STOPS[1:]], [[(3,)], [(5,)]])
    assert search.run(make_gap, search.head(0), 0) == (tail == 5)
    assert search.buses[0] == [(tail,)]
