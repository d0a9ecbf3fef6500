import numpy as np
import pytest

from solver import Search
from solver.matching.build import match_stops
from solver.matching.insertion import PartialTrips, price_insertions
from solver.runtime.progress import Progress
from tests.districts import PM, district, minute_rules, problem_of, school

# B's bell is 15 minutes after A's, and C's is an hour after.
SCHOOLS = (
    school("A", 0, end_time=PM),
    school("B", 10, end_time=PM + 900),
    school("C", 0, end_time=PM + 3600),
)
STOPS = [
    ("A", 10, 0, 20),
    ("A", 4, 0, 10),
    ("A", 13, 0, 5),
    ("A", 1, 0, 47),
    ("B", 9, 0, 1),
    ("C", 1, 0, 1),
]


def price(stop, **rules):
    """Return the cost and the position of a stop on the trip from A to stop 0."""
    problem = problem_of(district(SCHOOLS, STOPS), minute_rules(**rules))
    trips = PartialTrips(np.zeros((1, 4), np.int64), np.ones(1, np.int64), np.ones(3, np.int32))
    costs, positions = np.zeros((1, 1)), np.zeros((1, 1), np.int32)
    price_insertions(
        problem, (200.0, 10.0, 1.0), trips, np.array([0]), np.array([stop]), costs, positions
    )
    return costs[0, 0], positions[0, 0]


def test_a_stop_on_the_way_costs_its_seats_one_missed_school_and_the_time():
    seconds = (20 + 2 * 30) + 600 + (10 + 10) + (10 + 20)  # 730 s: in time for B and C
    assert price(1) == (pytest.approx(200 * (66 - 30) + 10 * 1 + seconds), 0)


def test_a_stop_beyond_the_end_goes_last_and_misses_another_school():
    seconds = (20 + 2 * 25) + 780 + (10 + 20) + (10 + 5)  # 895 s, and 180 s more to reach B
    assert price(2) == (pytest.approx(200 * (66 - 25) + 10 * 2 + seconds), 1)


def test_too_many_students_or_too_long_a_ride_cost_infinity():
    assert price(3)[0] == np.inf
    assert price(2, max_ride_minutes=824 / 60)[0] == np.inf
    assert price(2, max_ride_minutes=825 / 60)[0] < np.inf


def match(stops, **search):
    problem = problem_of(district(SCHOOLS[:1], stops), minute_rules())
    return sorted(match_stops(problem, Search(**search), np.random.default_rng(0), Progress()))


def test_parallel_matching_grows_a_trip_in_each_cluster():
    stops = [("A", x, 0, 30) for x in (8, 9, -8, -9)]
    assert match(stops) == [(0, 1), (2, 3)]


def test_sequential_matching_fills_the_farthest_stops_trip_first():
    stops = [("A", 9, 0, 30), ("A", 8, 0, 6), ("A", 1, 0, 36)]
    assert match(stops, matching="sequential") == [(1,), (2, 0)]
    assert match(stops, matching="sequential", alpha=(0, 0, 1)) == [(1, 0), (2,)]


def test_stops_at_one_point_get_as_many_trips_as_their_students_need():
    assert match([("A", 5, 5, 40)] * 3) == [(0,), (1,), (2,)]
