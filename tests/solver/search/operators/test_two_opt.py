import numpy as np
import pytest

from solver.search.operators.two_opt import two_opt
from tests.districts import PM, school
from tests.solver.search.harness import harness

A = school("A", 0, end_time=PM)


def reordered(schools, stops, bus, **rules):
    search = harness(schools, stops, [bus], **rules)
    search.run(two_opt)
    return search.buses[0][0]


def test_a_stretch_that_doubles_back_is_reversed():
    assert reordered([A], [("A", x, 0, 1) for x in (1, 2, 3, 4)], [(0, 2, 1, 3)]) == (0, 1, 2, 3)


def test_at_equal_driving_students_are_set_down_on_the_way_out():
    schools = A, school("B", 0, end_time=PM + 3000)
    stops = [("A", 1, 0, 1), ("A", 5, 0, 1), ("B", 1, 0, 1)]
    assert reordered(schools, stops, [(1, 0), (2,)]) == (0, 1)


def test_less_driving_is_not_bought_with_a_ride_over_the_limit():
    # Ending at stop 0 adds four minutes to the trip and takes six off the deadhead.
    schools = A, school("B", -9, end_time=PM + 3000)
    stops = [("A", -1, 0, 1), ("A", 5, 0, 1), ("B", -8, 0, 1)]
    assert reordered(schools, stops, [(0, 1), (2,)], max_ride_minutes=682 / 60) == (1, 0)
    assert reordered(schools, stops, [(0, 1), (2,)], max_ride_minutes=681 / 60) == (0, 1)


@pytest.mark.parametrize("seed", range(10))
def test_no_reversal_or_move_of_one_stop_shortens_what_it_leaves(seed):
    points = np.random.default_rng(seed).uniform(-3, 3, (12, 2))
    stops = [("A", x, y, 1) for x, y in points]
    order = reordered([A], stops, [tuple(range(12))], max_ride_minutes=120)

    def miles(stops):
        return np.abs(np.diff(points[list(stops)], axis=0, prepend=0)).sum()

    for first, end in zip(*np.triu_indices(13, 2), strict=True):
        part = order[first:end]
        for other in part[::-1], part[1:] + part[:1], part[-1:] + part[:-1]:
            assert miles(order[:first] + other + order[end:]) > miles(order) - 0.001
