import pytest

from solver.search.operators.insertion import cheapest_insertion
from solver.search.operators.new_trip import cheapest_gap
from solver.search.state import NONE
from tests.districts import PM, school
from tests.solver.search.harness import CERTAIN, EAST, WEST, harness, one_road

A = school("A", 0, end_time=PM)
ROW = [("A", 2, 0, 30), ("A", 8, 0, 30), ("A", 0, 5, 10)]


def place_for(stop, **rules):
    """Return where a stop goes: the stops of its trip, and its position among them."""
    search = harness([A], [*ROW, stop], [[(0, 1)], [(2,)]], **rules)
    trip, position, *_ = search.run(cheapest_insertion, 3)
    return None if trip == NONE else (search.stops_of(trip), position)


@pytest.mark.parametrize(("x", "position"), [(1, 0), (5, 1), (9, 2)])
def test_a_stop_goes_where_it_adds_the_least_driving(x, position):
    assert place_for(("A", x, 0, 6)) == ((0, 1), position)


def test_a_stop_passes_over_a_trip_that_is_one_seat_short():
    assert place_for(("A", 1, 0, 7)) == ((2,), 0)
    assert place_for(("A", 1, 0, 57)) is None


def test_a_stop_fits_a_ride_limit_to_the_second():
    # 540 s of driving, and 40 + 40 + 16 s at the stops.
    assert place_for(("A", 9, 0, 6), max_ride_minutes=636 / 60) == ((0, 1), 2)
    assert place_for(("A", 9, 0, 6), max_ride_minutes=635 / 60) is None


@pytest.mark.parametrize(("bell", "fits"), [(535, True), (534, False)])
def test_a_stop_must_leave_the_bus_in_time_for_its_next_school(bell, fits):
    # Loading takes 30 s, the drive out and back 480 s, and the stops 12 + 13 s.
    schools = A, school("B", 0, end_time=PM + bell)
    search = harness(schools, [("A", 2, 0, 2), ("A", 4, 0, 3), ("B", 1, 0, 1)], [[(0,), (2,)]])
    assert (search.run(cheapest_insertion, 1)[0] != NONE) == fits


@pytest.mark.parametrize(("bell", "bus"), [(453, 1), (452, 0), (392, None)])
def test_a_new_trip_takes_the_gap_with_the_least_deadhead_that_is_in_time(bell, bus):
    # The buses reach B after 22 + 180 + 11 + 180 s, and after 22 + 300 + 11 + 120 s.
    schools = A, school("B", 5, 0, end_time=PM + bell)
    stops = [("A", 2.5, 0.5, 1), ("A", 4, 1, 1), ("B", 9, 0, 1)]
    search = harness(schools, stops, [[(0,)], [(1,)]])
    assert search.run(cheapest_gap, 2)[0] == (NONE if bus is None else search.trip_of(bus))


def test_only_so_many_stops_of_a_step_look_for_a_gap_on_buses_that_it_has_not_changed():
    schools, params = (A, school("B", 5, 0, end_time=PM + 3600)), CERTAIN._replace(gap_searches=1)
    search = harness(schools, [("A", 2, 0, 1), ("B", 9, 0, 1)], [[(0,)]], params=params)
    assert [search.run(cheapest_gap, 1)[0] for _ in range(2)] == [search.trip_of(0), NONE]


@pytest.mark.parametrize(("students", "position"), [(19, 0), (20, None)])
def test_a_stop_before_a_far_one_keeps_to_its_own_shorter_limit(students, position):
    # Stop 0 has 600 - 540 - 31 s to spare. The far stop behind it has ten minutes.
    stops = [("A", 9, 0, 21), ("A", 20, 0, 1), ("A", 1, 0, students)]
    search = harness([A], stops, [[(0, 1)]], max_ride_minutes=10)
    trip, found, *_ = search.run(cheapest_insertion, 2)
    assert (None if trip == NONE else found) == position


def test_a_stop_is_inserted_with_the_approach_that_the_bus_is_already_facing():
    search = one_road([[(EAST[0], EAST[2])]])
    assert search.run(cheapest_insertion, EAST[1])[1:3] == (1, EAST[1])
    assert search.run(cheapest_insertion, WEST[1])[1:3] == (1, EAST[1])
