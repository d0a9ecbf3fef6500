from collections import Counter

from solver.search.changes import remove_string
from solver.search.focus import move_focus, remember_unserved
from solver.search.state import RECENT_STOPS
from solver.search.unserved import update_unserved
from tests.districts import PM, school
from tests.solver.search.harness import CERTAIN, harness


def ten_schools():
    schools = [school(str(x), x, end_time=PM + x) for x in range(10)]
    stops = [(str(x), x, 1, 1) for x in range(10)]
    params = CERTAIN._replace(refocus_chance=1.0, recent_chance=0.8)
    return harness(schools, stops, [[(stop,)] for stop in range(10)], params=params)


def focus_counts(search):
    """Count how often each school is in focus, over 1,000 changes of focus."""
    seen = Counter()
    for _ in range(1000):
        search.run(move_focus)
        seen[search.count("focus_school")] += 1
    return seen


def test_it_turns_mostly_to_the_school_of_an_unserved_stop():
    search = ten_schools()
    assert 60 < focus_counts(search)[3] < 140
    search.run(remove_string, search.trip_of(3), 0, 1)
    search.run(update_unserved)
    seen = focus_counts(search)
    assert 780 < seen[3] < 860  # 80%, and a tenth of the rest
    assert len(seen) == 10


def test_old_stops_give_way_to_recent_ones():
    search = ten_schools()
    for stop in [1] * RECENT_STOPS + [2] * 10 * RECENT_STOPS:
        search.run(remember_unserved, stop)
    assert (search.count("recent_count"), set(search.state.recent_stops)) == (RECENT_STOPS, {2})
