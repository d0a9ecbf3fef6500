from collections import Counter

from solver.search.changes import remove_string
from solver.search.focus import move_focus, remember
from solver.search.state import RECENT_STOPS
from solver.search.unserved import update_unserved
from tests.districts import PM, school
from tests.solver.search.harness import CERTAIN, harness


def ten_schools():
    schools = [school(str(n), n, end_time=PM + n) for n in range(10)]
    stops = [(own.id, own.x, 1, 1) for own in schools]
    params = CERTAIN._replace(refocus_chance=1.0, recent_chance=0.8)
    return harness(schools, stops, [[(n,)] for n in range(10)], params=params)


def turns_to(search):
    seen = Counter()
    for _ in range(1000):
        search.run(move_focus)
        seen[search.count("focus")] += 1
    return seen


def test_it_turns_mostly_to_the_school_of_an_unserved_stop():
    search = ten_schools()
    assert 60 < turns_to(search)[3] < 140
    search.run(remove_string, search.trip_of(3), 0, 1)
    search.run(update_unserved)
    seen = turns_to(search)
    assert 780 < seen[3] < 860  # 80%, and a tenth of the rest
    assert len(seen) == 10


def test_old_stops_give_way_to_recent_ones():
    search = ten_schools()
    for stop in [1] * RECENT_STOPS + [2] * 10 * RECENT_STOPS:
        search.run(remember, stop)
    assert (search.count("recent"), set(search.state.recent)) == (RECENT_STOPS, {2})
