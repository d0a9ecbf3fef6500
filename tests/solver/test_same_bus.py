"""Going home on the bus that one came on."""

from dataclasses import replace

import numpy as np
import pytest

from solver import (
    Rules,
    check,
    solve,
    trade_off,
    write_plan,
)
from solver.evaluation.same_bus import Switch, same_bus_share, switches
from solver.generate.uniform import uniform_district
from solver.runtime.progress import Progress
from solver.scenarios.edits import lock_trip
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.districts import (
    HOUR,
    move_stop,
)
from tests.solver.fleets import QUICK, RULES, STAGES, TIGHT, TRIANGLE, town


def test_by_default_the_fewest_students_switch_that_the_fewest_buses_allow(tmp_path):
    scenario = solve(TRIANGLE, TIGHT, QUICK)
    assert (scenario.plan.fleet, same_bus_share(scenario.plan)) == (2, pytest.approx(8 / 12))
    assert switches(scenario.plan) == [Switch("C", "2", 4, ("1",), ("2",))]
    assert (
        "4 students at 1 stop go home on a different bus than in the morning." in scenario.warnings
    )
    write_plan(scenario, tmp_path)
    assert (tmp_path / "bus_changes.csv").read_text("utf-8-sig").splitlines()[
        1
    ] == "C,2,2,4,1,2,MTWRF"
    [fault] = check(TRIANGLE, scenario.plan, TIGHT.replace(same_bus=True))
    assert "has 4 students who go home on a different bus" in fault
    assert "served by bus 1 in the morning and bus 2 in the afternoon" in fault
    write_plan(solve(TRIANGLE, TIGHT.replace(same_bus=True), QUICK), tmp_path)
    assert not (tmp_path / "bus_changes.csv").exists()


@STAGES
def test_under_same_bus_nobody_switches_and_a_bus_is_added_for_it(until):
    plan = solve(TRIANGLE, TIGHT.replace(same_bus=True), QUICK.replace(until=until)).plan
    assert (plan.fleet, same_bus_share(plan)) == (3, 1)


def test_the_other_period_follows_a_locked_trip():
    place = town([("A", x, y, 30) for x, y in ((5, 0), (6, 0), (0, 5), (0, 6))])
    scenario, travel = solve(place, RULES, QUICK), travel_for(place, RULES)
    first, second = (trip for _, trip in scenario.plan.during("am").trips())
    for trip, other in (first, second), (second, first):
        scenario = move_stop(scenario, travel, trip.id, trip.visits[0].stop, other.id, None)
    locked = lock_trip(scenario, travel, first.id, True)
    assert same_bus_share(locked.plan) == 0.5
    for rules in RULES, RULES.replace(same_bus=True):
        plan = solve(place, rules, QUICK, start=locked.plan).plan
        assert (plan.fleet, same_bus_share(plan), len(plan.locked().buses)) == (2, 1, 1)


@pytest.mark.parametrize("sizes", [{"am": 66, "pm": 4}, {"am": 4, "pm": 4}, {"pm": 66}])
def test_any_trips_of_a_shared_stop_can_be_locked_under_same_bus(sizes):
    place, rules = town([("A", 20, 0, 70)]), RULES.replace(same_bus=True)
    old = solve(place, rules, QUICK)
    for bus, trip in old.plan.trips():
        if trip.students == sizes.get(bus.period):
            old = lock_trip(old, travel_for(place, rules), trip.id, True)
    assert update_plan(old, place, rules, Progress()).plan == old.plan
    assert trade_off(place, rules, QUICK, start=old.plan)[0].plan.fleet == 2


@pytest.mark.parametrize("seed", range(6))
def test_locking_any_trips_of_a_same_bus_plan_leaves_it_solvable(seed):
    """Each stop takes several buses, so which students a locked trip has is easy to mistake."""
    place = town([("A", 20, 0, 13), ("A", 0, 20, 11), ("A", -20, 0, 9)])
    rules, rng = RULES.replace(same_bus=True, capacity=2), np.random.default_rng(seed)
    old = solve(place, rules, QUICK)
    for _, trip in old.plan.trips():
        if rng.random() < 0.4:
            old = lock_trip(old, travel_for(place, rules), trip.id, True)
    plan = solve(place, rules, QUICK, start=old.plan).plan
    assert (plan.fleet, same_bus_share(plan)) == (old.plan.fleet, 1)
    assert update_plan(old, place, rules, Progress()).plan == old.plan


@pytest.mark.parametrize("seed", range(3))
def test_the_same_bus_costs_no_bus_beyond_what_the_periods_need_apart(seed):
    place = uniform_district(4, 80, seed)
    schools = (replace(school, start_time=school.end_time - 7 * HOUR) for school in place.schools)
    place, rules = replace(place, schools=tuple(schools)), Rules(max_ride_minutes=90)
    apart = [
        solve(place, rules.replace(period=period), QUICK).plan.fleet for period in ("am", "pm")
    ]
    assert solve(place, rules, QUICK).plan.fleet <= max(apart)
