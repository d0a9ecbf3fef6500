import pytest

from solver.search.operators.tail_swap import likely_cuts, try_tail_swap
from solver.search.state import NONE
from tests.districts import PM, school
from tests.solver.search.harness import CERTAIN, harness

STOPS = [("A", -5, 0, 1), ("A", 5, 0, 1), ("West", -7, 0, 1), ("East", 7, 0, 1)]
CROSSED = [[(0,), (3,)], [(1,), (2,)]]


def after_swaps(stops, west_bell, **rules):
    schools = (
        school("A", 0, end_time=PM),
        school("West", -6, end_time=PM + west_bell),
        school("East", 6, end_time=PM + 3000),
    )
    search = harness(schools, stops, CROSSED, params=CERTAIN._replace(temperature=0.0), **rules)
    for _ in range(50):
        if NONE not in (cuts := search.run(likely_cuts)):
            search.run(try_tail_swap, *cuts)
    assert not search.state.buses["broken"].any()
    return sorted(search.buses), search.state.trips["deadhead"][:4].sum()


def test_two_buses_that_cross_town_exchange_their_later_trips():
    assert after_swaps(STOPS, 2000) == ([[(0,), (2,)], [(1,), (3,)]], 60 + 60)


@pytest.mark.parametrize(("bell", "deadhead"), [(1070, 60 + 60), (1069, 660 + 660)])
def test_tails_are_swapped_only_if_both_buses_stay_in_time(bell, deadhead):
    # Stop 0's 60 students take 140 s to load and 570 s to set down, with 300 + 60 s of driving.
    stops = [("A", -5, 0, 60), *STOPS[1:]]
    assert after_swaps(stops, bell, stop_seconds=30, stop_seconds_per_student=9)[1] == deadhead
