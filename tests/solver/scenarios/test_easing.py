"""Easing a plan toward today's rides."""

from dataclasses import replace

import pytest

from solver import Search, check, solve
from solver.evaluation.rider_effects import rider_effects
from solver.problem.attempts import Seed
from solver.problem.to_plan import to_plan
from solver.runtime.progress import Progress
from solver.scenarios.easing import ease
from solver.search.budget import Budget
from solver.search.stage import repair_plan
from solver.stages import prepare_instance
from tests.districts import minute_rules, random_case

SEARCH = Search(iterations=3000, threads=1, keep_minutes=10)


def with_plan(scenario, plan):
    return replace(scenario, stages=(replace(scenario.stages[-1], plan=plan),))


def eased(today, found):
    """Return the scenario `found`, with its plan eased toward that of `today`."""
    instance = prepare_instance(found.district, found.rules, SEARCH, Progress())
    instance, seed = replace(instance, todays=today.plan), Seed(0, "fleet")
    solution = repair_plan(instance, found.plan, seed, Progress())
    plan = to_plan(
        *ease(instance, solution, SEARCH, seed, Budget.for_period(SEARCH, 0), Progress())
    )
    assert not check(found.district, plan, found.rules)
    return with_plan(found, plan)


@pytest.mark.parametrize("seed", range(3))
def test_a_smaller_fleet_is_kept_and_its_rides_grow_less(seed):
    district, _, _ = random_case(seed, 3, 40, facing=False)
    rules = minute_rules(max_ride_minutes=60)
    found = solve(district, rules, SEARCH)
    today = solve(district, rules, SEARCH.replace(buses=found.plan.fleet + 1, ride_weight=1))
    result = eased(today, found)
    assert result.plan.fleet <= found.plan.fleet < today.plan.fleet
    before, after = (rider_effects(plan, today).total.longer_rides for plan in (found, result))
    assert after.most <= before.most
    assert after.total < 0.9 * before.total


def test_no_ride_grows_if_todays_fleet_is_as_small():
    district, _, _ = random_case(0, 3, 40, facing=False)
    rules = minute_rules(max_ride_minutes=45)
    today, found = (solve(district, rules, SEARCH.replace(seed=seed)) for seed in (1, 2))
    assert today.plan.fleet == found.plan.fleet
    assert rider_effects(found, today).total.longer_rides.students
    assert not rider_effects(eased(today, found), today).total.longer_rides.students
