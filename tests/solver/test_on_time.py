"""The on-time target and the loading time, from the solver through to the check."""

import csv
import io
import math
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from benchmarks.districts import tiered_district
from solver import Rules, Search, check, solve, summarise
from solver.evaluation.check import find_faults
from solver.evaluation.timetable import Timetable
from solver.io.read_visits import read_visits
from solver.io.tables import Source
from solver.io.visits import visits_csv
from solver.problem import margins
from solver.runtime.progress import Progress
from solver.scenarios.edits import lock_trip
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.districts import AM, PM, district, examples, minute_rules, random_case, school, seeds

QUICK = Search(scheduling_rounds=4, cooling=0.5, iterations=3000, threads=1)
ON_TIME = minute_rules(on_time_percent=95)
SIGMA = math.sqrt(math.log(1 + 0.08**2) + math.log(1 + 0.2**2))
SLOW_DRIVE = stats.lognorm(SIGMA, scale=math.exp(-(SIGMA**2) / 2))
"""The distribution of one drive's time, as a multiple of its expected time."""
OPPOSITE_STOPS = district([school("A", 0, start_time=AM)], [("A", 11, 0, 1), ("A", -11, 0, 1)])
"""Each stop alone is a drive of 11 minutes, and both together take 33."""


def three_tiers(seed):
    place = tiered_district("Tiers", [[25] * 2] * 3, (1, 8), 8, 0.4, seed=seed)
    schools = (replace(tier, end_time=tier.start_time + 7 * 3600) for tier in place.schools)
    return replace(place, schools=tuple(schools))


def seconds_of(clock):
    hours, minutes, seconds = map(int, clock.split(":"))
    return 3600 * hours + 60 * minutes + seconds


def on_time_shares(scenario, days=20_000):
    """Drive the rows of visits.csv under the default rules, with none of the product's code."""
    rng = np.random.default_rng(1)

    def factor(spread):
        sigma = math.sqrt(math.log(1 + spread**2))
        return np.exp(rng.normal(-(sigma**2) / 2, sigma, days))

    rows = csv.DictReader(io.StringIO(visits_csv(scenario).decode("utf-8-sig")))
    traffic, shares = factor(0.08), []
    for (period, _), bus_rows in groupby(rows, lambda row: (row["period"], row["bus"])):
        clock = np.full(days, -np.inf)
        for row in bus_rows:
            clock = clock + float(row["drive_seconds"]) * traffic * factor(0.2)
            students, bell = int(row["students"]), scenario.district.school(row["school"])
            if row["stop"]:
                printed = seconds_of(row["arrive"]) if period == "am" else -np.inf
                clock = np.maximum(clock, printed) + (19 + 2.6 * students) * factor(0.3)
                continue
            dwell = (29 + 1.9 * students) * factor(0.3)
            if period == "am":
                shares.append(np.mean(clock <= bell.start_time - 180))
                clock = np.maximum(clock, bell.start_time - 900) + dwell
            else:
                shares.append(np.mean(clock <= bell.end_time + 120))
                clock = np.maximum(np.maximum(clock, bell.end_time) + dwell, bell.end_time + 420)
    return shares


@pytest.mark.parametrize("seed", range(2))
def test_every_stages_default_plan_is_on_time_by_another_simulation(seed):
    scenario = solve(three_tiers(seed), search=QUICK.replace(iterations=20_000))
    for stage in scenario.stages:
        assert min(on_time_shares(scenario.up_to(stage.name))) >= 0.94
    shares, summary = on_time_shares(scenario), summarise(scenario)
    assert summary["on_time_share"] == pytest.approx(np.mean(shares), abs=0.002)
    assert summary["worst_trip_on_time_share"] == pytest.approx(min(shares), abs=0.01)


def test_a_plan_with_no_margin_runs_late_and_fails_the_default_check():
    place = three_tiers(0)
    scenario = solve(place, Rules(on_time_percent=0), QUICK.replace(iterations=20_000))
    shares = np.array(on_time_shares(scenario))
    faults = check(place, scenario.plan)
    assert 0 < sum(shares < 0.94) <= len(faults) <= sum(shares < 0.96)
    assert all("but the target is 95%" in fault for fault in faults)


@pytest.mark.parametrize(
    ("loading_minutes", "schools_minutes", "students", "leaves"),
    [(7, None, 10, 420), (7, 3, 10, 180), (7, 0, 10, 40), (1, None, 50, 120)],
)
def test_a_bus_leaves_when_the_loading_time_ends_or_when_it_is_loaded(
    loading_minutes, schools_minutes, students, leaves
):
    schools = [school("A", 0, end_time=PM, loading_minutes=schools_minutes)]
    rules = minute_rules(loading_minutes=loading_minutes, afternoon_wait_minutes=10)
    scenario = solve(district(schools, [("A", 4, 0, students)]), rules, QUICK)
    [(_, trip)] = scenario.plan.trips()
    assert (trip.arrive, trip.depart, trip.visits[0].arrive) == pytest.approx(
        (PM, PM + leaves, PM + leaves + 240)
    )
    assert summarise(scenario)["longest_ride_minutes"] == round((250 + students) / 60, 2)


def test_the_check_refuses_a_bus_that_leaves_before_students_can_reach_it():
    place = district([school("A", 0, end_time=PM)], [("A", 4, 0, 10)])
    hurried = solve(place, minute_rules(), QUICK).plan
    [fault] = check(place, hurried, minute_rules(loading_minutes=7))
    assert "leave A at 3:00:40 PM, but students have until 3:07 PM to board" in fault


def test_a_shared_trip_waits_out_each_schools_loading_time():
    schools = [
        school("A", 0, end_time=PM, group="G"),
        school("B", 1, end_time=PM + 300, group="G"),
    ]
    place = district(schools, [("A", 20, 0, 5), ("B", 21, 0, 5)])
    [(_, trip)] = solve(place, ON_TIME.replace(loading_minutes=7), QUICK).plan.trips()
    assert [(call.arrive - PM, call.depart - PM) for call in trip.school_calls] == [
        pytest.approx((0, 420)),
        pytest.approx((480, 720)),
    ]


@pytest.mark.parametrize("until", ["matching", "annealing", "fleet"])
@pytest.mark.parametrize(
    ("target", "slack_seconds", "buses"), [(0, 1, 1), (95, 150, 2), (95, 330, 1), (99, 330, 2)]
)
def test_one_bus_does_two_trips_only_if_the_second_would_be_on_time(
    until, target, slack_seconds, buses
):
    # The bus drives 10 minutes out and 10 back, and stands for 33 s. On 1 day in 20 that takes
    # about 350 s longer, and on 1 in 100 about 530 s. Lateness begins after 120 s.
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 1233 + slack_seconds)]
    place = district(schools, [("A", 10, 0, 1), ("B", 1, 0, 1)])
    scenario = solve(place, minute_rules(on_time_percent=target), QUICK.replace(until=until))
    assert scenario.plan.fleet == buses


@pytest.mark.parametrize("until", ["matching", "fleet"])
def test_a_morning_trip_is_kept_short_enough_to_hit_a_narrow_window(until):
    place = OPPOSITE_STOPS
    search = QUICK.replace(until=until)
    assert solve(place, ON_TIME, search).plan.fleet == 1
    narrow = solve(place, ON_TIME.replace(earliest_arrival_minutes=10), search)
    assert [len(trip.visits) for _, trip in narrow.plan.trips()] == [1, 1]
    assert not narrow.warnings


def test_a_fixed_arrival_does_not_break_trips_up_but_names_them():
    scenario = solve(OPPOSITE_STOPS, ON_TIME.replace(fixed_arrival=True), QUICK)
    assert [len(trip.visits) for _, trip in scenario.plan.trips()] == [2]
    [warning] = scenario.warnings
    assert warning.startswith("1 trip misses the on-time target")
    assert "window of under 5 minutes" in warning


def test_a_stop_too_far_to_be_sure_of_is_still_served_and_its_trip_is_named():
    place = district([school("A", 0, start_time=AM)], [("A", 44, 0, 1), ("A", -5, 0, 1)])
    scenario = solve(place, ON_TIME, QUICK)
    share = summarise(scenario)["worst_trip_on_time_share"]
    assert share == pytest.approx(SLOW_DRIVE.cdf((44 + 10 + 2) / 44), abs=0.008)
    [far_trip] = [trip for _, trip in scenario.plan.trips() if trip.visits[0].stop == "0"]
    [warning] = scenario.warnings
    assert warning.startswith(f"1 trip misses the on-time target of 95%: trip {far_trip.id} ")
    assert check(place, scenario.plan, ON_TIME) == []


def test_a_far_stop_does_not_excuse_a_trip_that_is_later_than_its_direct_trip():
    # With no margin, the trip from 40 minutes away follows another, and has no time in hand.
    schools = [school("A", 0, start_time=AM), school("B", 0, start_time=AM + 4300)]
    place = district(schools, [("A", 1, 0, 1), ("B", 40, 0, 1)])
    chained = solve(place, minute_rules(), QUICK).plan
    assert chained.fleet == 1
    [fault] = check(place, chained, ON_TIME)
    assert "reach B on time on only" in fault
    assert solve(place, ON_TIME, QUICK).plan.fleet == 2


def test_a_locked_trip_that_misses_the_target_is_kept_and_named():
    place = OPPOSITE_STOPS
    rules = ON_TIME.replace(earliest_arrival_minutes=10)
    old = solve(place, rules.replace(on_time_percent=0), QUICK)
    [(_, trip)] = old.plan.trips()
    assert "but the target is 95%" in check(place, old.plan, rules)[0]
    locked = lock_trip(old, travel_for(place, rules), trip.id, True)
    scenario = solve(place, rules, QUICK, start=locked.plan)
    assert [len(trip.visits) for _, trip in scenario.plan.trips()] == [2]
    assert scenario.warnings[0].startswith("1 locked trip misses the on-time target")


def test_a_bus_leaves_its_yard_early_enough_for_a_slow_drive():
    place = district([school("A", 0, end_time=PM)], [("A", 4, 0, 1)], yard=(0, 10))
    [bus] = solve(place, ON_TIME, QUICK).plan.buses
    assert PM - bus.start == pytest.approx(600 * SLOW_DRIVE.ppf(0.995))


def test_an_update_brings_a_tight_plan_up_to_the_target_and_then_leaves_it_alone():
    place = three_tiers(1)
    tight = solve(place, Rules(on_time_percent=0, loading_minutes=0), QUICK)
    updated = update_plan(tight, place, Rules(), Progress())
    assert min(on_time_shares(updated)) >= 0.94
    assert update_plan(updated, place, Rules(), Progress()).plan == updated.plan


@pytest.fixture
def margins_too_small(monkeypatch):
    for name in "MORNING", "AFTERNOON", "DRIVE_VARIANCE", "DWELL_VARIANCE":
        monkeypatch.setattr(margins, f"{name}_WEIGHT", 0.01)


@pytest.mark.usefixtures("margins_too_small")
def test_margins_that_fall_short_are_raised_until_the_plan_is_on_time():
    scenario = solve(three_tiers(0), search=QUICK)
    assert min(on_time_shares(scenario)) >= 0.94


@pytest.mark.usefixtures("margins_too_small")
@examples(16)
@given(seeds)
def test_raising_the_margins_works_with_every_other_rule(seed):
    place, rules, travel = random_case(seed, real_fleet=True, aides=True, on_time_percent=95)
    scenario = solve(place, rules, QUICK.replace(iterations=500), travel=travel)
    for stage in scenario.stages:
        assert find_faults(place, rules, travel, stage.plan) == []


@given(seeds)
def test_the_check_finds_the_same_in_a_plan_and_in_its_written_table(seed):
    place, rules, travel = random_case(seed, real_fleet=True, aides=True, on_time_percent=0)
    scenario = solve(place, rules, QUICK.replace(iterations=300), travel=travel)
    rules = rules.replace(on_time_percent=95)
    written = read_visits(Source("visits.csv", visits_csv(scenario)), place, rules)
    faults = find_faults(place, rules, travel, scenario.plan)
    assert find_faults(place, rules, travel, written) == faults
    retimed = Timetable(place, rules, travel).plan(scenario.plan.untimed())
    assert find_faults(place, rules, travel, retimed) == faults
