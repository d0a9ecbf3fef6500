import numpy as np

from solver.search.neighbors import _cheapest_columns


def test_the_nearest_stops_are_those_of_a_stable_sort_however_many_are_tied():
    costs = np.random.default_rng(0).integers(0, 9, (40, 300)).astype(np.float32)
    expected = [sorted(range(300), key=row.__getitem__)[:64] for row in costs]
    assert _cheapest_columns(costs, 64).tolist() == expected
