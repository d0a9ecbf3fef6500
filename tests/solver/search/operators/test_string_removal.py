from solver.search.operators.string_removal import remove_strings
from tests.districts import PM, school
from tests.solver.search.harness import CERTAIN, harness

SCHOOLS = [school("A", 0, end_time=PM)]
# Three rows of three stops, one, two and nine minutes north of the school.
STOPS = [("A", x, y, 1) for y in (1, 2, 9) for x in (0, 3, 6)]
BUSES = [[(0, 1, 2)], [(3, 4, 5)], [(6, 7, 8)]]


def removals(stop, strings, longest, whole=False):
    """Return every set of stops that is removed, over 40 random seeds."""
    pools = set()
    for seed in range(40):
        params = CERTAIN._replace(longest_string=longest, takes_whole_trips=whole)
        search = harness(SCHOOLS, STOPS, BUSES, seed=seed, params=params)
        search.run(remove_strings, stop, strings)
        left = [stop for bus in search.buses for trip in bus for stop in trip]
        assert sorted(left + search.pool) == list(range(9))
        pools.add(tuple(search.pool))
    return pools


def test_a_string_is_consecutive_stops_around_the_seed_up_to_the_longest():
    assert removals(1, strings=1, longest=2) == {(1,), (0, 1), (1, 2)}


def test_now_and_then_a_string_is_its_whole_trip():
    assert removals(1, strings=1, longest=1, whole=True) == {(1,), (0, 1, 2)}


def test_each_further_string_comes_from_the_next_nearest_trip():
    assert removals(1, strings=2, longest=1) == {(1, 4)}
    assert removals(1, strings=3, longest=1) == {(1, 4, 7)}


def test_a_long_trip_may_lose_a_share_of_its_stops_however_short_the_longest_string():
    stops, lengths = [("A", x / 10, 0, 1) for x in range(20)], set()
    params = CERTAIN._replace(string_share=0.5, takes_whole_trips=False)
    for seed in range(80):
        search = harness(SCHOOLS, stops, [[tuple(range(20))]], seed=seed, params=params)
        search.run(remove_strings, 10, 1)
        lengths.add(len(search.pool))
    assert lengths == set(range(1, 11))
