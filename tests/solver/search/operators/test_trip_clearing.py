from solver.search.operators.trip_clearing import cheapest_clearing
from tests.districts import PM, school
from tests.solver.search.harness import harness

SCHOOLS = school("A", 0, end_time=PM), school("B", 0, end_time=PM + 600)
STOPS = [("A", 9, 0, 1), ("B", 1, 0, 1), ("B", 2, 0, 1), ("B", 3, 0, 1)]


def test_it_clears_the_trip_whose_stops_have_the_least_penalty():
    # Stop 0 keeps a bus for 18 minutes, so either of B's trips would have to go.
    search = harness(SCHOOLS, STOPS, [[(1, 2)], [(3,)]])
    assert search.run(cheapest_clearing, 0) == (search.head(1), 1)
    search.state.placements["penalty"][3] = 1501
    assert search.run(cheapest_clearing, 0) == (search.head(0), 1)


def test_it_prefers_a_bus_on_which_the_stop_fits_as_it_is():
    schools = *SCHOOLS, school("C", 0, end_time=PM + 1800)
    search = harness(schools, [*STOPS[:2], ("C", 2, 0, 1)], [[(1,)], [(2,)]])
    assert search.run(cheapest_clearing, 0) == (search.head(1), 0)
