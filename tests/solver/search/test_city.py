from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from solver import Rules, Search, check, solve
from solver.evaluation.changes import moved_stops
from solver.evaluation.check import find_faults
from solver.generate.uniform import uniform_district
from solver.problem.instance import to_instance
from solver.runtime.progress import Progress
from solver.scenarios.edits import lock_trip
from solver.search import city
from solver.search.cutting import cut_into_parts
from solver.search.neighbors import neighbors_of
from solver.search.params import COMPLETING, FEWER_BUSES
from solver.search.partial_plan import PartialPlan, Worker, stops_on, with_bus_count
from solver.search.snapshot import packed_bus
from solver.search.unserved import penalty_weights
from solver.travel import travel_for
from tests.districts import (
    PM,
    district,
    examples,
    minute_rules,
    problem_of,
    random_case,
    school,
    seeds,
)

PLACE, RULES = uniform_district(40, 800, 4), Rules(max_ride_minutes=90)


def treat_as_cities(patch, buses_per_part):
    patch.setattr(city, "CITY_STOPS", 1)
    patch.setattr(city, "LEAST_BUSES_PER_PART", buses_per_part)
    patch.setattr(city, "MOST_TAKEN_SHARE", 0.25)


def partial_plan_of(*buses, unserved=()):
    packed = [np.array(packed_bus(bus), np.int32) for bus in buses]
    return PartialPlan(packed, np.array(unserved, np.int32))


@pytest.fixture
def two_towns():
    """Stops 0 to 2 are near one school, and 3 to 5 near another that is an hour away."""
    schools = [school("A", 0, end_time=PM), school("B", 60, end_time=PM)]
    stops = [(site.id, site.x + miles, 0, 10 * miles) for site in schools for miles in (1, 2, 3)]
    return problem_of(district(schools, stops), minute_rules())


def test_a_cut_keeps_a_schools_buses_and_its_unserved_stops_together(two_towns):
    plan = partial_plan_of([(0,)], [(3,)], [(1,)], [(4,)], unserved=[5, 2])
    parts = cut_into_parts(two_towns, neighbors_of(two_towns), plan, 2, np.random.default_rng(0))
    found = [
        (stops_on(two_towns, part.buses)[0].tolist(), part.unserved.tolist()) for part in parts
    ]
    assert sorted(found) == [([0, 1], [2]), ([3, 4], [5])]


def test_empty_buses_may_go_to_any_part(two_towns):
    plan, neighbors = (
        partial_plan_of([(0,)], [(1,)], [(3,)], [(4,)], [], []),
        neighbors_of(two_towns),
    )
    cuts = (
        cut_into_parts(two_towns, neighbors, plan, 2, np.random.default_rng(seed))
        for seed in range(20)
    )
    assert any(len(parts[0].used_buses) == 2 for parts in cuts)


def test_a_smaller_partial_plan_loses_the_buses_whose_stops_are_easiest(two_towns):
    plan = partial_plan_of([(0, 1)], [(2,)], [(3, 4)], unserved=[5])
    smaller = with_bus_count(two_towns, plan, 2, np.array([1, 1, 3, 2, 2, 9.0]))
    assert stops_on(two_towns, smaller.buses)[0].tolist() == [2, 3, 4]
    assert sorted(smaller.unserved) == [0, 1, 5]


def test_a_worker_touches_only_its_own_stops_and_their_penalties(two_towns):
    worker = Worker(two_towns, neighbors_of(two_towns), 2, np.random.default_rng(0))
    penalties = np.zeros(6)
    served, _ = worker.search(partial_plan_of([(3,)], unserved=[5]), penalties, FEWER_BUSES, 200)
    assert (stops_on(two_towns, served.buses)[0].tolist(), len(served.unserved)) == ([3, 5], 0)
    stuck, gains = worker.search(
        partial_plan_of([(0,)], unserved=[4]), penalties + 7, FEWER_BUSES, 200
    )
    assert sorted([*stops_on(two_towns, stuck.buses)[0], *stuck.unserved]) == [0, 4]
    waited = gains[[0, 4]].sum() / FEWER_BUSES.penalty_growth
    assert 200 <= waited <= 400  # a step in which they change places counts for both
    assert not gains[[1, 2, 3, 5]].any()


def test_a_worker_remembers_only_its_own_stops_as_recently_unserved(two_towns):
    worker = Worker(two_towns, neighbors_of(two_towns), 2, np.random.default_rng(0))
    part = partial_plan_of([(0,)], unserved=[4])._replace(recent_stops=np.array([3, 0, 5, 4, 1]))
    found, _ = worker.search(part, np.zeros(6), FEWER_BUSES, 0)
    assert found.recent_stops.tolist() == [0, 4]


@pytest.mark.parametrize(("most", "needed"), [(5, 2), (2, 2), (1, None)])
def test_the_stops_that_a_partial_plan_lacks_take_no_more_new_buses_than_they_need(
    two_towns, most, needed
):
    worker = Worker(two_towns, neighbors_of(two_towns), 5, np.random.default_rng(0))
    buses = worker.buses_for(np.arange(6), most, COMPLETING)
    assert (buses and len(buses)) == needed
    if needed:
        assert sorted(stops_on(two_towns, buses)[0]) == list(range(6))


def test_of_two_stops_that_cannot_share_a_bus_the_far_one_gets_it():
    place = district([school("A", 0, end_time=PM)], [("A", 1, 0, 40), ("A", 30, 0, 40)])
    problem, params = problem_of(place, minute_rules()), FEWER_BUSES._replace(penalty_growth=0.0)
    worker = Worker(problem, neighbors_of(problem), 1, np.random.default_rng(0))
    found, _ = worker.search(partial_plan_of([(0,)], unserved=[1]), np.full(2, 1e4), params, 200)
    assert found.unserved.tolist() == [0]


@examples(25)
@given(seeds)
def test_a_plan_searched_in_parts_is_valid_with_any_features(seed):
    place, rules, travel = random_case(seed, 5, 60, real_fleet=seed % 4 == 0, groups=seed % 3 == 1)
    search = Search(iterations=1500, threads=1 + seed % 4, ride_weight=seed % 3 == 0, cooling=0.5)
    with pytest.MonkeyPatch.context() as patch:
        treat_as_cities(patch, 1)
        scenario = solve(place, rules, search, travel=travel)
    assert find_faults(scenario.district, rules, travel, scenario.plan) == []


@pytest.mark.parametrize("threads", [1, 2, 3, 8])
def test_it_saves_buses_and_repeats_from_its_seed_on_any_threads(monkeypatch, threads):
    treat_as_cities(monkeypatch, 6)
    first = solve(PLACE, RULES, Search(iterations=10_000, threads=threads))
    monkeypatch.setattr("solver.search.fleet.OFFER_SECONDS_PER_STOP", 1e9)
    assert solve(PLACE, RULES, first.search).plan == first.plan
    assert first.plan.fleet < 0.95 * first.up_to("annealing").plan.fleet


def test_threads_share_out_a_partial_plan_at_first_and_later_race_with_all_their_penalties(
    monkeypatch,
):
    treat_as_cities(monkeypatch, 6)
    calls, search = [], Worker.search

    def record(worker, plan, penalties, params, steps):
        found, gains = search(worker, plan, penalties, params, steps)
        if params.may_leave_unserved:
            stops = len(stops_on(worker.problem, plan.buses)[0]) + len(plan.unserved)
            calls.append((stops, penalties.sum(), gains.sum()))
        return found, gains

    monkeypatch.setattr(Worker, "search", record)
    solve(PLACE, RULES, Search(iterations=10_000, threads=2))
    stops, penalties, gains = np.array(calls).T
    assert (stops[0] + stops[1], max(stops)) == (800, 800)
    assert penalties[-1] == pytest.approx(gains[:-2].sum())
    assert penalties[-1] > 0


def test_it_uses_the_buses_that_it_is_given_for_shorter_rides(monkeypatch):
    treat_as_cities(monkeypatch, 6)
    search = Search(iterations=10_000, threads=2, ride_weight=1)
    fewest = solve(PLACE, RULES, search).plan.fleet
    assert fewest < solve(PLACE, RULES, search.replace(buses=fewest + 30)).plan.fleet <= fewest + 30


def test_a_locked_trip_weighs_more_than_the_usual_stop():
    today, travel = solve(PLACE, RULES, Search(until="matching")), travel_for(PLACE, RULES)
    fullest = max((trip for _, trip in today.plan.trips()), key=lambda trip: trip.students)
    problem = to_instance(PLACE, RULES, travel, lock_trip(today, travel, fullest.id, True).plan).day
    [weight] = penalty_weights(problem)[problem.stops["lock"] >= 0]
    assert weight > 2


def test_it_keeps_locked_trips_and_with_a_weight_most_of_todays_routes(monkeypatch):
    treat_as_cities(monkeypatch, 6)
    search = Search(iterations=5000, threads=2)
    today = solve(PLACE, RULES, search)
    for _, trip in list(today.plan.trips())[::20]:
        today = lock_trip(today, travel_for(PLACE, RULES), trip.id, True)

    def locks(plan):
        return {tuple(visit.stop for visit in trip.visits) for _, trip in plan.locked().trips()}

    from_scratch = solve(PLACE, RULES, search.replace(seed=1), start=today.plan).plan
    assert locks(from_scratch) == locks(today.plan) != set()
    search = search.replace(seed=1, keep_minutes=10, buses=today.plan.fleet)
    kept = solve(PLACE, RULES, search, keep=today.plan).plan
    assert moved_stops(today.plan, kept) < 40 < 400 < moved_stops(today.plan, from_scratch)


def test_every_plan_that_it_offers_is_valid_and_a_stop_keeps_the_best(monkeypatch):
    treat_as_cities(monkeypatch, 6)
    seen = []

    def judge(best):
        seen.append(best().plan)
        assert check(PLACE, seen[-1], RULES) == []

    progress = replace(Progress(), should_stop=lambda: len(seen) > 4, on_plan=judge)
    scenario = solve(PLACE, RULES, Search(seconds=3600, threads=2), progress=progress)
    assert scenario.plan.fleet == min(plan.fleet for plan in seen) < seen[1].fleet
