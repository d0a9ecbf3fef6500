"""Types of bus and wheelchairs, from a district to its checked plan."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from solver import (
    InputError,
    Search,
    lower_bound,
    read_district,
    read_plan,
    solve,
    summarise,
    write_plan,
)
from solver.evaluation.changes import moved_stops
from solver.evaluation.same_bus import same_bus_share, switches
from solver.io.district_tables import district_files
from solver.io.tables import Source
from solver.runtime.files import write_files
from solver.runtime.progress import Progress
from solver.scenarios.edits import change_bus_type
from solver.scenarios.imports import import_plan
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.brute_force import cheapest_fleet
from tests.districts import (
    AM,
    HOUR,
    PM,
    examples,
    minute_rules,
    move_trip,
    random_case,
    run_command,
    school,
    seeds,
    with_real_fleet,
)
from tests.solver.fleets import LARGE, LIFT, QUICK, RULES, STAGES, VAN, A, town


def fleet_of(place, rules=RULES, search=QUICK):
    summary = summarise(solve(place, rules, search))
    return summary["fleet"], summary["fleet_cost"]


@given(seeds)
@examples(40)
def test_a_tiny_districts_fleet_costs_what_brute_force_finds(seed):
    place, rules, _ = random_case(
        seed, 3, 6, shared=False, uneven=False, same_bus=seed % 3 == 0, on_time_percent=0
    )
    place = with_real_fleet(place, rules, np.random.default_rng(seed))
    assume(place.fleet == rules.fleet(place))
    least_cost = cheapest_fleet(place, rules, travel_for(place, rules))
    assume(least_cost < math.inf)
    scenario = solve(place, rules, Search(iterations=40_000, cooling=0.5, threads=1))
    summary, visits = (
        summarise(scenario),
        [visit for _, trip in scenario.plan.trips() for visit in trip.visits],
    )
    assume(len(visits) == 2 * len(place.stops))  # or a scarce bus has had a stop shared
    assert (summary["fleet_cost"], summary["lacking_buses"]) == (least_cost, {})


@given(seeds)
@examples(30)
def test_any_district_and_its_plan_come_back_from_their_files(tmp_path_factory, seed):
    (place, rules, _), folder = (
        random_case(seed, real_fleet=True, aides=True),
        tmp_path_factory.mktemp("town"),
    )
    write_files(folder, district_files(place))
    read = read_district(folder, answers={"bus-rows": "type"} if place.fleet else None)
    assert (read.schools, read.fleet, read.yards) == (place.schools, place.fleet, place.yards)
    assert [(stop.wheelchairs, stop.max_ride_minutes) for stop in read.stops] == [
        (stop.wheelchairs, stop.max_ride_minutes) for stop in place.stops
    ]
    scenario = solve(place, rules, QUICK.replace(iterations=300))
    write_plan(scenario, folder / "plan")
    assert read_plan(folder / "plan") == scenario
    imported = import_plan(Source.load(folder / "plan/visits.csv"), place, rules)
    assert (imported.faults, imported.plan) == ((), scenario.plan)
    assert scenario.plan.fleet == len(scenario.plan.vehicles())
    assert not (rules.same_bus and switches(scenario.plan))


@pytest.mark.parametrize(
    ("students", "expected"),
    [(10, ({"Van": 2}, 60_000)), (11, ({"Large": 1}, 82_000))],
)
def test_two_vans_replace_a_large_bus_where_they_can_and_cost_less(students, expected):
    assert fleet_of(town([("A", 2, 0, students), ("A", 3, 0, 10)], LARGE, VAN)) == expected


def test_a_bus_is_paid_for_once_and_is_large_enough_for_both_periods():
    place = town([("A", 2, 0, 40)], LARGE, VAN)
    place = replace(place, stops=(replace(place.stops[0], am_students=5, pm_students=40),))
    assert fleet_of(place) == ({"Large": 1}, 82_000)


@pytest.mark.parametrize(("riders", "students", "buses"), [(3, 72, 1), (2, 48, 1), (2, 49, 2)])
def test_at_two_to_a_seat_a_bus_for_72_takes_48(riders, students, buses):
    place = town([("A", 2, 0, students)], LARGE, schools=[replace(A, riders_per_seat=riders)])
    assert solve(place, RULES, QUICK).plan.fleet == buses


def test_a_wheelchair_takes_a_position_and_no_seat_and_three_minutes_at_each_end():
    [morning, _] = solve(town([("A", 2, 0, 20)], LARGE, LIFT, lifts=[2]), RULES, QUICK).plan.buses
    [trip] = morning.trips
    [visit] = trip.visits
    assert (morning.type, visit.students, visit.wheelchairs) == ("Lift", 20, 2)
    assert visit.depart - visit.arrive == pytest.approx(10 + 20 + 2 * 180)
    assert trip.depart - trip.arrive == pytest.approx(20 + 2 * 20 + 2 * 180)


@STAGES
def test_wheelchairs_ride_apart_where_no_bus_takes_their_whole_stop(until):
    place = town([("A", 2, 0, 60)], LARGE, LIFT, lifts=[4])
    plan = solve(place, minute_rules(period="pm"), QUICK.replace(until=until)).plan
    loads = sorted((bus.type, trip.students, trip.wheelchairs) for bus, trip in plan.trips())
    assert loads == [("Large", 56, 0), ("Lift", 1, 1), ("Lift", 3, 3)]


@pytest.mark.parametrize(("fleet", "lacking"), [((), {}), ((LARGE,), {"Assumed lift bus": 1})])
def test_a_lift_bus_is_assumed_and_named_where_none_is_listed(fleet, lacking):
    scenario = solve(town([("A", 2, 0, 5)], *fleet, lifts=[1]), RULES, QUICK)
    assert summarise(scenario)["lacking_buses"] == lacking
    assert (
        "assumes 1 bus with 18 seats and 3 wheelchair positions" in scenario.warnings[bool(fleet)]
    )


def test_a_stops_own_limit_holds_for_it_alone():
    place = town([("A", 8, 0, 1), ("A", 0, 8, 1), ("A", 0, 9, 1)])
    assert solve(place, RULES, QUICK).plan.fleet == 1
    limited = [replace(stop, max_ride_minutes=10) for stop in place.stops[:2]]
    assert solve(replace(place, stops=(*limited, place.stops[2])), RULES, QUICK).plan.fleet == 2


@STAGES
def test_every_stage_keeps_to_the_buses_that_there_are(until):
    place = town([("A", x, 0, 9) for x in range(1, 13)], replace(LARGE, count=1), VAN)
    assert fleet_of(place, search=QUICK.replace(until=until))[0] == {"Large": 1, "Van": 4}


def test_a_stop_is_shared_when_the_buses_that_could_take_it_whole_are_all_needed():
    place = town([("A", 2, 0, 70), ("A", 3, 0, 20)], replace(LARGE, count=1), VAN)
    assert fleet_of(place) == ({"Large": 1, "Van": 2}, 142_000)


def test_a_fleet_that_is_too_small_gives_a_plan_and_says_first_what_is_lacking(tmp_path):
    place = town([("A", x, 0, 70) for x in (1, 2, 3)], replace(LARGE, count=1))
    write_files(tmp_path, district_files(place))
    solved = run_command("solve", tmp_path, "--out", tmp_path / "plan", "--iterations", 100)
    assert solved.stderr.partition("Warning: ")[2].startswith(
        'This plan needs 2 extra buses that the fleet does not have: 2 of type "Large".'
    )
    summary = json.loads((tmp_path / "plan/summary.json").read_text())
    assert (summary["fleet"], summary["lacking_buses"]) == ({"Large": 3}, {"Large": 2})
    assert list(read_plan(tmp_path / "plan").plan.vehicles()) == ["1", "extra-1", "extra-2"]
    checked = run_command("check", tmp_path, "--plan", tmp_path / "plan")
    assert (checked.exit_code, "needs 2 extra buses" in checked.stderr) == (0, True)


def test_an_update_keeps_each_bus_though_a_cheaper_one_would_now_do():
    numbered = replace(LARGE, count=2, numbers=("L1", "L2"))
    place = town([("A", 2, 0, 70), ("A", -2, 0, 70)], numbered, VAN)
    old = solve(place, RULES, QUICK)
    fewer = replace(
        place,
        stops=(
            *(replace(stop, students=5) for stop in place.stops),
            replace(place.stops[0], id="new", students=9),
        ),
    )
    updated = update_plan(old, fewer, RULES, Progress()).plan
    assert (list(updated.vehicles()), moved_stops(old.plan, updated), same_bus_share(updated)) == (
        ["L1", "L2"],
        0,
        1,
    )


def test_edits_take_vehicles_that_the_district_has():
    schools = A, school("B", 0, start_time=AM + HOUR, end_time=PM + HOUR)
    place = town(
        [("A", 2, 0, 70), ("B", 2, 0, 5)],
        LARGE,
        replace(VAN, count=1, numbers=("V7",)),
        schools=schools,
    )
    scenario, travel = solve(place, RULES, QUICK), travel_for(place, RULES)
    for trip in [trip.id for _, trip in scenario.plan.trips() if trip.school == "B"]:
        scenario = move_trip(scenario, travel, trip, None)
    assert (list(scenario.plan.vehicles()), scenario.faults) == (["1", "V7"], ())
    assert summarise(change_bus_type(scenario, travel, trip, "Large"))["fleet"] == {"Large": 2}
    [big] = [trip.id for _, trip in scenario.plan.during("am").trips() if trip.school == "A"]
    too_small = change_bus_type(scenario, travel, big, "Van")
    assert "needs 1 extra bus" in too_small.warnings[0]
    assert "70 students need seats, but the bus has 10 seats." in too_small.faults[0]
    with pytest.raises(InputError, match='no bus type "Tram"'):
        change_bus_type(scenario, travel, big, "Tram")


def test_a_bound_is_shown_only_where_it_is_proven():
    stops = [("A", x, 0, 60) for x in (1, 2, 3)]
    assert solve(town(stops, LARGE), RULES, QUICK).lower_bound == 3
    for place in town(stops, LARGE, VAN), town(stops, LIFT, lifts=[1]):
        assert (solve(place, RULES, QUICK).lower_bound, lower_bound(place, RULES, 1)) == (None, 1)


def test_seated_students_leave_a_scarce_lift_bus_to_the_wheelchairs():
    place = town([("A", 2, 0, 15), ("A", 3, 0, 15)], LARGE, replace(LIFT, count=1), lifts=[1, 1])
    assert fleet_of(place)[0] == {"Large": 1, "Lift": 1}


def test_small_buses_that_are_not_needed_cut_no_stop():
    place = town(
        [("A", x, 0, 12) for x in range(1, 13)], replace(LARGE, count=2), replace(VAN, count=2)
    )
    assert sum(len(trip.visits) for _, trip in solve(place, RULES, QUICK).plan.trips()) == 2 * 12
