from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from solver import Search, lower_bound, solve
from solver.bound.arborescence import adjust_tolls, new_tree
from solver.bound.bus_time import bus_time_bounds
from solver.bound.counting import counted_buses, rounded_up
from solver.bound.relaxed_school import relaxed_schools
from solver.bound.workload import workload_of, workloads_of
from solver.model.bound import why_no_bound
from tests.brute_force import fewest_buses
from tests.districts import (
    AM,
    district,
    examples,
    minute_rules,
    problem_of,
    random_case,
    school,
    seeds,
)
from tests.solver.bound.test_bound import small_case


def bus_time_bound(place, rules, travel, period, seconds=60.0):
    """Return the first bound by bus time, or the one by counting if that is higher."""
    workloads = workloads_of(problem_of(place, rules, period, travel), lambda: None)
    coarsest = next(bus_time_bounds(workloads, lambda: seconds))
    return max(
        rounded_up(coarsest), counted_buses([workload.school_count for workload in workloads])
    )


@given(seeds)
def test_the_stops_shares_add_up_to_the_arborescence_that_networkx_finds(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 12))
    steps, direct = rng.integers(1, 30, (count, count)) * 1.0, rng.integers(1, 90, count) * 1.0
    graph = nx.DiGraph()
    for origin, stop in permutations(range(count), 2):
        graph.add_edge(origin, stop, weight=steps[stop, origin])
    graph.add_weighted_edges_from(("school", stop, direct[stop]) for stop in range(count))
    tree = new_tree(steps, direct, np.arange(count))
    adjust_tolls(tree, np.zeros(count), 1.0, 1.0, 0.0, 0)
    minimum_seconds = nx.minimum_spanning_arborescence(graph).size("weight")
    assert tree.sets["share"][:count].sum() == pytest.approx(minimum_seconds)


@examples(60)
@given(seeds)
def test_no_trip_takes_less_than_its_stops_shares_and_the_overhead(seed):
    place, rules, travel = random_case(seed, 1, 12)
    [relaxed] = relaxed_schools(problem_of(place, rules, "am", travel))
    graph, jobs = relaxed.graph, workload_of(relaxed, 50).jobs
    rng = np.random.default_rng(seed)
    for _ in range(200):
        trip = rng.permutation(len(graph.visits))[: rng.integers(1, 6)]
        steps = (graph.step_seconds[later, earlier] for earlier, later in pairwise(trip))
        path = graph.visits["direct_path"][trip[0]] + sum(steps)
        shares = jobs["seconds"][np.unique(graph.visits["stop"][trip])].sum()
        assert shares + jobs["overhead"][0] <= path + relaxed.to_school[trip[-1]].min() + 1e-3
        breaks_ride_limit = path > graph.visits["max_path"][trip[-1]]
        assert shares <= jobs["max_trip_seconds"][0] + 1e-3 or breaks_ride_limit


@examples(40)
@given(seeds)
def test_the_bus_time_bound_never_exceeds_the_true_minimum(seed):
    place, rules, travel = small_case(seed)
    for period in "am", "pm":
        true_minimum = fewest_buses(place, rules, travel, period)
        assert bus_time_bound(place, rules, travel, period) <= true_minimum
        assert bus_time_bound(place, rules, travel, period, seconds=0.002) <= true_minimum


@examples(15)
@given(seeds)
def test_the_bus_time_bound_never_exceeds_a_plan_with_any_features(seed):
    place, rules, travel = random_case(seed, 4, 40, real_fleet=seed % 3 == 0)
    if why_no_bound(place, rules):
        assert lower_bound(place, rules) == 1
        return
    plan = solve(place, rules, Search(iterations=3000, threads=1), travel=travel).plan
    for period in plan.periods:
        assert bus_time_bound(place, rules, travel, period) <= plan.bus_counts[period]


def test_many_short_trips_in_a_wide_window_need_their_seconds():
    """Sixty full loads, each a round trip of 468 s. In half an hour a bus starts four, so 15 do."""
    place = district([school("A", 0, start_time=AM)], [("A", 2, 0, 66)] * 60)
    rules = minute_rules(earliest_arrival_minutes=35)
    assert lower_bound(place, rules, seconds=0) == 1
    assert 12 <= bus_time_bound(place, rules, None, "am") <= 15


def test_a_district_too_large_for_the_program_still_gets_the_bus_time_bound(monkeypatch):
    monkeypatch.setattr("solver.bound.stage.MAX_STOPS", 10)
    place = district([school("A", 0, start_time=AM)], [("A", 2, 0, 66)] * 60)
    assert 12 <= lower_bound(place, minute_rules(earliest_arrival_minutes=35)) <= 15
