import pytest

from solver.problem.school_order import pack_school_order, unpack_school_order
from solver.problem.solution import with_school_order
from solver.search.changes import undo_step
from solver.search.operators.insertion import cheapest_insertion
from solver.search.operators.school_order_change import change_school_order
from tests.districts import PM, school
from tests.solver.search.harness import harness


def campus(buses, bell_gap):
    """Put A at mile 1 and B at mile 0, with a stop each at mile 9."""
    schools = [
        school("A", 1, end_time=PM, group="G"),
        school("B", 0, end_time=PM + bell_gap, group="G"),
    ]
    return harness(schools, [("A", 9, 0, 1), ("B", 9, 0, 1)], buses)


@pytest.mark.parametrize(("bell_gap", "order", "path"), [(0, [1, 0], 480), (540, [0, 1], 540)])
def test_two_schools_change_order_only_if_the_bells_allow(bell_gap, order, path):
    search = campus([[with_school_order((0, 1), pack_school_order([0, 1]))]], bell_gap)
    trip = search.trip_of(0)
    search.run(change_school_order, trip)
    assert unpack_school_order(search.stops_of(trip).school_order) == order
    assert search.state.trips[["school", "path"]][trip].tolist() == (order[0], path + 12)
    assert search.state.trips["next_school"][search.head(0)] == order[0]
    search.run(undo_step)
    assert unpack_school_order(search.stops_of(trip).school_order) == [0, 1]
    assert search.state.trips["next_school"][search.head(0)] == 0


@pytest.mark.parametrize(("bell_gap", "order"), [(0, [1, 0]), (540, [0, 1])])
def test_a_stop_brings_its_school_in_the_order_that_drives_least_and_is_in_time(bell_gap, order):
    assert unpack_school_order(campus([[(0,)]], bell_gap).run(cheapest_insertion, 1)[3]) == order
