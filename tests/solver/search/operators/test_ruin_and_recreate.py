import pytest

from solver.search.changes import add_to_pool, begin_step, remove_string, retime_logged
from solver.search.operators.recreate import cost_change, recreate
from solver.search.operators.ruin import ruin
from solver.search.state import NONE
from solver.search.unserved import update_unserved
from tests.districts import PM, school
from tests.solver.search.harness import CERTAIN, harness

SCHOOLS = school("A", 0, end_time=PM), school("B", 0, end_time=PM + 600)
STOPS = [("A", 9, 0, 1), ("B", 1, 0, 1), ("B", 2, 0, 1)]


def with_stop_0_unserved(**changes):
    """There is one bus, which has no time for both schools."""
    search = harness(SCHOOLS, STOPS, [[(1, 2)]], params=CERTAIN._replace(**changes))
    search.run(add_to_pool, 0)
    search.run(update_unserved)
    search.run(begin_step)
    return search


def test_ruin_clears_a_bus_for_an_unserved_stop_and_pools_that_stop_too():
    search = with_stop_0_unserved(unserved_seed_chance=1.0, clearing_chance=1.0)
    assert search.run(ruin) == 0
    assert (search.buses, search.pool) == ([[]], [1, 2, 0])


@pytest.mark.parametrize(("allowance", "accepted"), [(-119.0, True), (-121.0, False)])
def test_recreate_accepts_a_step_that_costs_less_than_the_allowance(allowance, accepted):
    # Out to 3 and back to 1 is five minutes; by way of 1 it is three.
    search = harness(SCHOOLS[:1], [("A", 3, 0, 1), ("A", 1, 0, 1)], [[(0, 1)]])
    search.run(remove_string, search.trip_of(1), 1, 1)
    search.run(retime_logged)
    assert search.run(recreate, NONE, allowance) == accepted
    assert (search.buses, search.run(cost_change)) == ([[(1, 0)]], -120)


@pytest.mark.parametrize(("earned", "accepted"), [(1810, True), (1808, False)])
def test_a_stop_with_a_high_penalty_pushes_easier_ones_out(earned, accepted):
    # Stop 0 is worth 1,600 s and what it has earned. Serving it takes 551 s against 142, and
    # leaves out two stops of 1,500 s.
    search = with_stop_0_unserved()
    search.state.placements["penalty"][0] = earned
    search.run(remove_string, search.trip_of(1), 0, 2)
    search.run(add_to_pool, 0)
    search.run(retime_logged)
    assert search.run(recreate, 0, 0.0) == accepted
    assert search.buses == [[(0,)]]
