import pytest

from solver.search.changes import undo_step
from solver.search.operators.bell_shift import restore_bells, shift_bells, try_shift
from tests.districts import AM, PM, school
from tests.solver.search.harness import CERTAIN, harness

STOPS = [("A", 4, 0, 1), ("B", 1, 0, 1)]


def schools(**limits):
    """The bus is back from A's trip after 513 s, with 87 s in hand."""
    return (
        school("A", 0, start_time=AM + 3000, end_time=PM),
        school("B", 0, start_time=AM, end_time=PM + 600, **limits),
    )


@pytest.mark.parametrize(("period", "opens"), [("pm", PM + 1200), ("am", -(AM - 300 + 600))])
def test_a_later_bell_moves_the_window_forward_in_an_afternoon_and_back_in_a_morning(period, opens):
    search = harness(schools(), STOPS, [[(0,), (1,)]], period=period)
    search.run(shift_bells, 1, 2)
    assert (search.problem.schools["opens"][1], search.count("moved_school_count")) == (opens, 1)
    assert search.pool == []


def test_a_bell_that_makes_a_bus_late_pools_a_stop_and_can_be_undone():
    search = harness(schools(), STOPS, [[(0,), (1,)]])
    search.run(shift_bells, 1, -1)
    assert len(search.pool) == len(search.buses[0]) == 1
    search.run(undo_step)
    assert (search.buses, search.problem.schools["opens"][1]) == ([[(0,), (1,)]], PM + 600)
    assert search.count("moved_school_count") == 0


@pytest.mark.parametrize(("most_moved", "reached"), [(1, {-1, 0, 1, 2}), (0, {0})])
def test_a_random_shift_keeps_to_the_schools_range_and_the_cap(most_moved, reached):
    shifts, limited_schools = set(), schools(earlier_minutes=5, later_minutes=10)
    for seed in range(80):
        params = CERTAIN._replace(most_moved=most_moved)
        search = harness(limited_schools, STOPS, [[(0,)], [(1,)]], seed=seed, params=params)
        moved, shift = search.run(try_shift, 1), search.problem.schools["shift"][1]
        assert moved == (1 if shift else -1)
        shifts.add(shift)
    assert shifts == reached


def test_at_the_cap_another_schools_bell_goes_back_to_make_room():
    shifts = set()
    for seed in range(20):
        params = CERTAIN._replace(most_moved=1)
        limited_schools = schools(earlier_minutes=5, later_minutes=10)
        search = harness(limited_schools, STOPS, [[(0,)], [(1,)]], seed=seed, params=params)
        search.run(shift_bells, 1, 2)
        search.run(try_shift, 0)
        shifts.add(tuple(search.problem.schools["shift"].tolist()))
    assert shifts == {(0, 2), (0, 0)}


def test_a_bell_that_is_put_back_leaves_unserved_what_no_longer_fits():
    search = harness(schools(), [("A", 6, 0, 1), STOPS[1]], [[(0,), (1,)]])
    search.problem.schools[["opens", "closes", "shift"]][1] = PM + 900, PM + 900, 1
    search.run(restore_bells, 1)
    assert (search.problem.schools["opens"][1], len(search.unserved)) == (PM + 600, 1)
