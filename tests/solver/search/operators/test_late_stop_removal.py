import pytest

from solver.search.operators.late_stop_removal import remove_late_stops
from tests.districts import PM, school
from tests.solver.search.harness import harness

STOPS = [("A", 2, 0, 1), ("A", 4, 0, 1), ("A", 6, 0, 1)]


@pytest.mark.parametrize(("limit", "kept"), [(393, (0, 1, 2)), (392, (0, 1)), (261, (0,))])
def test_a_trip_that_rides_too_long_loses_its_last_stops(limit, kept):
    search = harness(
        [school("A", 0, end_time=PM)], STOPS, [[(0, 1, 2)]], max_ride_minutes=limit / 60
    )
    search.run(remove_late_stops, 0)
    assert search.buses == [[kept]]


def test_a_late_trip_or_the_one_before_it_loses_stops_until_the_bus_is_in_time():
    # With two stops the bus is back after 24 + 480 + 22 s.
    schools = school("A", 0, end_time=PM), school("B", 0, end_time=PM + 526)
    outcomes = set()
    for seed in range(20):
        search = harness(schools, [*STOPS, ("B", 1, 0, 1)], [[(0, 1, 2), (3,)]], seed=seed)
        search.run(remove_late_stops, 0)
        outcomes.add(tuple(search.buses[0]))
    assert outcomes == {((0, 1), (3,)), ((0, 1, 2),)}
