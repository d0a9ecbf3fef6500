from dataclasses import replace

import numpy as np

from solver.model.fleet import BusType
from solver.problem.instance import to_instance
from solver.search.changes import retime_logged, undo_step
from solver.search.operators.exchange import exchange_trips
from solver.search.operators.fleet_change import change_fleet
from solver.search.operators.twin_removal import pool_stop, pool_twins
from solver.search.state import NONE
from solver.travel import travel_for
from tests.districts import AM, HOUR, PM, district, minute_rules, school
from tests.solver.search.harness import CERTAIN, Harness

SCHOOLS = [
    school(name, 0, start_time=AM + delay, end_time=PM + delay)
    for name, delay in (("A", 0), ("B", HOUR))
]
STOPS = [("A", 1, 0, 5), ("A", -1, 0, 30), ("B", 1, 0, 7), ("B", -1, 0, 9)]
"""The morning's are numbered 0 to 3 with B's first, and the afternoon's 4 to 7 with A's first."""
TOGETHER = [[(0,), (2,), (4,), (6,)], [(1,), (3,), (5,), (7,)]]
MIXED = BusType("Van", 10), BusType("Large", 66)


def day(buses, fleet=(), kinds=0, params=CERTAIN):
    place, rules = replace(district(SCHOOLS, STOPS), fleet=fleet), minute_rules()
    return Harness(
        to_instance(place, rules, travel_for(place, rules)).day, buses, params, kinds=kinds
    )


def outcomes(search, first, second):
    """Return each outcome of an exchange at these stops' trips.

    An outcome has the first stop of each of bus 0's trips, the pool, and the switching students.
    """
    found, before = set(), search.buses
    for _ in range(200):
        if search.run(exchange_trips, search.trip_of(first), search.trip_of(second)):
            search.run(retime_logged)
            firsts = tuple(trip[0] for trip in search.buses[0])
            found.add(
                (firsts, tuple(sorted(search.pool)), search.state.counters["switching_students"][0])
            )
            search.run(undo_step)
            assert search.buses == before
    return found


def test_one_schools_trips_change_bus_in_both_periods_together_or_in_one_alone():
    assert outcomes(day(TOGETHER), 0, 1) == {
        ((0, 3, 5, 6), (), 0),
        ((0, 3, 4, 6), (), 5 + 30),
        ((0, 3, 5, 7), (), 7 + 9),
    }


def test_a_bus_takes_no_trip_that_is_too_large_unless_it_sheds_the_excess():
    strict = day(TOGETHER, MIXED, np.array([0, 1]), CERTAIN._replace(overload_chance=0.0))
    assert {firsts for firsts, *_ in outcomes(strict, 4, 5)} == {(0, 2, 4, 7)}
    loose = day(TOGETHER, MIXED, np.array([0, 1]), CERTAIN._replace(overload_chance=1.0))
    assert ((0, 6), (3, 5), 0) in outcomes(loose, 0, 1)


def test_a_stop_takes_its_twin_into_the_pool():
    search = day(TOGETHER)
    search.run(pool_stop, 2)
    search.run(pool_twins)
    assert (search.pool, search.buses[0]) == ([2, 4], [(0,), (6,)])


def test_a_change_of_fleet_removes_shrinks_and_adds_buses():
    search = day(TOGETHER, MIXED, 1)
    change_fleet(search.problem, search.state, CERTAIN, np.array([NONE, 0]))
    assert (search.buses, search.unserved) == ([[(1,), (7,)]], [0, 2, 3, 4, 5, 6])
    change_fleet(search.problem, search.state, CERTAIN, np.array([0, 1]))
    assert (search.buses[1], search.state.buses["kind"].tolist()) == ([], [0, 1])
