"""Shorter rides, today's routes and more buses, on districts small enough to work out."""

import pytest

from solver import Search, solve, summarise
from solver.evaluation.changes import moved_stops
from solver.generate.uniform import uniform_district
from solver.model.rules import Rules
from tests.districts import PM, district, minute_rules, school

STEPS = Search(iterations=3000, threads=1)


def two_ways():
    """Thirty students live three miles east, and one a mile west. A mile takes a minute."""
    return district([school("A", 0, end_time=PM)], [("A", 3, 0, 30), ("A", -1, 0, 1)])


def orders(scenario):
    """Return, for each trip, the students at each of its stops in order."""
    return sorted([visit.students for visit in trip.visits] for _, trip in scenario.plan.trips())


@pytest.mark.parametrize(("weight", "order"), [(0, [1, 30]), (0.03, [1, 30]), (0.04, [30, 1])])
def test_the_ride_weight_trades_bus_minutes_for_student_minutes(weight, order):
    """West first drives 5 minutes and rides 151; east first, 7 and 97. They tie at 2 / 54."""
    assert orders(solve(two_ways(), minute_rules(), STEPS.replace(ride_weight=weight))) == [order]


def test_no_weight_buys_a_bus_unless_one_is_allowed():
    search = STEPS.replace(ride_weight=100)
    assert solve(two_ways(), minute_rules(), search).plan.fleet == 1
    assert orders(solve(two_ways(), minute_rules(), search.replace(buses=5))) == [[1], [30]]


def test_too_few_buses_give_the_best_plan_and_say_so():
    scenario = solve(two_ways(), minute_rules(capacity=30), STEPS.replace(buses=1))
    assert scenario.warnings == (
        "You asked for a plan with 1 bus, but none was found. This plan needs 2 buses.",
    )


@pytest.mark.parametrize(("minutes", "order"), [(0.9, [1, 30]), (1.1, [30, 1])])
def test_todays_order_is_kept_when_its_two_links_are_worth_two_minutes(minutes, order):
    todays = solve(two_ways(), minute_rules(), STEPS.replace(ride_weight=1)).plan
    search = STEPS.replace(keep_minutes=minutes)
    assert orders(solve(two_ways(), minute_rules(), search, keep=todays)) == [order]


@pytest.mark.parametrize("seed", range(3))
def test_priorities_cost_no_bus_and_do_what_they_say(seed):
    place, rules = uniform_district(6, 120, seed), Rules(max_ride_minutes=120)
    search = Search(iterations=30_000, threads=1, seed=seed)
    todays, plain = (solve(place, rules, search.replace(seed=number)) for number in (99, seed))
    short = solve(place, rules, search.replace(ride_weight=1))
    kept = solve(place, rules, search.replace(keep_minutes=60), keep=todays.plan)
    assert short.plan.fleet <= plain.plan.fleet
    assert kept.plan.fleet <= todays.plan.fleet
    assert summarise(short)["average_ride_minutes"] < summarise(plain)["average_ride_minutes"]
    if kept.plan.fleet == todays.plan.fleet:
        assert moved_stops(todays.plan, kept.plan) <= 6


@pytest.mark.parametrize(("spare", "cost"), [(0, None), (3, 0), (5, 1)])
def test_a_layover_says_how_many_buses_it_costs(spare, cost):
    """A bus is back from A's stop after 6.75 minutes, and B's bell is 10 after A's."""
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 600)]
    place = district(schools, [("A", 3, 0, 5), ("B", 1, 0, 5)])
    scenario = solve(place, minute_rules(spare_minutes=spare), STEPS)
    assert summarise(scenario)["spare_buses"] == cost
    assert scenario.plan.fleet == 1 + (cost or 0)
    allowed = solve(place, scenario.rules, STEPS.replace(buses=2))
    assert summarise(allowed)["spare_buses"] is None
    assert allowed.warnings == (
        "The plan was allowed 2 buses, so the solver did not try to use fewer.",
    )
