"""Types of bus, wheelchairs, yards and the same bus home, from a district to its checked plan."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from solver import (
    InputError,
    Rules,
    Search,
    check,
    lower_bound,
    read_district,
    read_plan,
    solve,
    summarise,
    trade_off,
    write_plan,
)
from solver.evaluation.changes import moved_stops
from solver.evaluation.same_bus import Switch, same_bus_share, switches
from solver.generate.uniform import uniform_district
from solver.io.district_tables import district_files
from solver.io.tables import Source
from solver.model.fleet import BusType, Yard
from solver.runtime.files import write_files
from solver.runtime.progress import Progress
from solver.scenarios.edits import change_type, lock_trip
from solver.scenarios.imports import import_plan
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.brute_force import cheapest_fleet
from tests.districts import (
    AM,
    HOUR,
    PM,
    district,
    examples,
    minute_rules,
    move_stop,
    move_trip,
    random_case,
    run_command,
    school,
    seeds,
    with_real_fleet,
)

QUICK = Search(iterations=3000, cooling=0.5, threads=1)
LARGE, VAN = BusType("Large", 72, 0, None, 82_000), BusType("Van", 10, 0, None, 30_000)
LIFT = BusType("Lift", 18, 3, None, 68_000)
A = school("A", 0, start_time=AM, end_time=PM)
RULES = minute_rules()
STAGES = pytest.mark.parametrize("until", ["matching", "annealing", "fleet"])


def town(stops, *fleet, schools=(A,), yards=(), lifts=()):
    """`lifts` gives the wheelchairs of the first stops."""
    place = district(schools, stops)
    chairs = dict(enumerate(lifts))
    stops = (replace(own, wheelchairs=chairs.get(n, 0)) for n, own in enumerate(place.stops))
    return replace(place, stops=tuple(stops), fleet=fleet, yards=yards)


def fleet_of(place, rules=RULES, search=QUICK):
    summary = summarise(solve(place, rules, search))
    return summary["fleet"], summary["fleet_cost"]


@given(seeds)
@examples(40)
def test_a_tiny_districts_fleet_costs_what_brute_force_finds(seed):
    place, rules, _ = random_case(seed, 3, 6, shared=False, uneven=False, same_bus=seed % 3 == 0)
    place = with_real_fleet(place, rules, np.random.default_rng(seed))
    assume(place.fleet == rules.fleet(place))
    least = cheapest_fleet(place, rules, travel_for(place, rules))
    assume(least < math.inf)
    scenario = solve(place, rules, Search(iterations=40_000, cooling=0.5, threads=1))
    summary, calls = summarise(scenario), [v for _, t in scenario.plan.trips() for v in t.visits]
    assume(len(calls) == 2 * len(place.stops))  # or a scarce bus has had a stop shared
    assert (summary["fleet_cost"], summary["lacking_buses"]) == (least, {})


@given(seeds)
@examples(30)
def test_any_district_and_its_plan_come_back_from_their_files(tmp_path_factory, seed):
    (place, rules, _), folder = random_case(seed, real_fleet=True), tmp_path_factory.mktemp("town")
    write_files(folder, district_files(place))
    read = read_district(folder, answers={"bus-rows": "type"} if place.fleet else None)
    assert (read.schools, read.fleet, read.yards) == (place.schools, place.fleet, place.yards)
    assert [(s.wheelchairs, s.max_ride_minutes) for s in read.stops] == [
        (s.wheelchairs, s.max_ride_minutes) for s in place.stops
    ]
    scenario = solve(place, rules, QUICK.replace(iterations=300))
    write_plan(scenario, folder / "plan")
    assert read_plan(folder / "plan") == scenario
    imported = import_plan(Source.load(folder / "plan/visits.csv"), place, rules)
    assert (imported.faults, imported.plan) == ((), scenario.plan)
    assert scenario.plan.fleet == len(scenario.plan.days())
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


def test_a_wheelchair_takes_a_place_and_no_seat_and_three_minutes_at_each_end():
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
    assert "assumes 1 bus with 18 seats and 3 wheelchair places" in scenario.warnings[bool(fleet)]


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
        'The fleet is too small for this plan, which lacks 2 buses: 2 of type "Large".'
    )
    summary = json.loads((tmp_path / "plan/summary.json").read_text())
    assert (summary["fleet"], summary["lacking_buses"]) == ({"Large": 3}, {"Large": 2})
    assert list(read_plan(tmp_path / "plan").plan.days()) == ["1", "extra-1", "extra-2"]
    checked = run_command("check", tmp_path, "--plan", tmp_path / "plan")
    assert (checked.exit_code, "lacks 2 buses" in checked.stderr) == (0, True)


LISTED = town(
    [("A", -20, 0, 60), ("A", 20, 0, 60)],
    BusType("Full", 66, 0, 2, None, "West", ("W1", "W2")),
    BusType("Full", 66, 0, 1, None, "East", ("E1",)),
    yards=(Yard("West", -22, 0), Yard("East", 23, 0)),
)


def test_a_listed_bus_keeps_its_number_and_drives_from_and_to_its_own_yard():
    plan = solve(LISTED, RULES, QUICK).plan
    drives = {
        (bus.period, bus.id, bus.yard): (bus.trips[0].deadhead.seconds, bus.to_yard.seconds)
        for bus in plan.buses
    }
    assert drives == {
        ("am", "W1", "West"): pytest.approx((120, 22 * 60)),
        ("pm", "W1", "West"): pytest.approx((22 * 60, 120)),
        ("am", "E1", "East"): pytest.approx((180, 23 * 60)),
        ("pm", "E1", "East"): pytest.approx((23 * 60, 180)),
    }


def test_with_several_yards_and_no_list_each_bus_takes_the_nearest():
    plan = solve(replace(LISTED, fleet=()), RULES, QUICK).plan
    assert {(bus.yard, bus.trips[0].visits[0].stop) for bus in plan.buses} == {
        ("West", "0"),
        ("East", "1"),
    }


def rewritten(scenario, folder, change):
    """Its visits.csv, with each row changed."""
    write_plan(scenario, folder)
    rows = list(csv.DictReader((folder / "visits.csv").read_text("utf-8-sig").splitlines()))
    with (folder / "visits.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(row | change(row) for row in rows)
    return folder / "visits.csv"


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            lambda row: {"bus": row["bus"].replace("E1", "E9")},
            "Bus E9 is not in the list of buses.",
        ),
        (
            lambda _: {"bus_type": "Tiny"},
            'Bus E1 is of type "Tiny", which the fleet does not have.',
        ),
        (lambda _: {"yard": "West"}, 'Bus E1 does not park at the yard "West".'),
    ],
)
def test_the_check_holds_a_plan_to_the_list_of_buses(tmp_path, change, fault):
    assert fault in check(LISTED, rewritten(solve(LISTED, RULES, QUICK), tmp_path, change), RULES)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            lambda _: {"bus_type": "Large"},
            'The plan uses 2 buses of type "Large", and the fleet has 1.',
        ),
        (
            lambda _: {"bus_type": "Large"},
            "1 student rides in a wheelchair, and the bus has 0 places.",
        ),
        (lambda _: {"bus_type": "Lift"}, "70 students ride in 18 seats."),
        (lambda row: {"bus_type": "Lift"} if row["period"] == "am" else {}, "of several types"),
        (lambda _: {"wheelchairs": "0"}, "has 1 wheelchair, but the morning trips carry 0."),
    ],
)
def test_the_check_holds_a_plan_to_its_types(tmp_path, change, fault):
    place = town([("A", 2, 0, 5), ("A", 3, 0, 70)], replace(LARGE, count=1), LIFT, lifts=[1])
    faults = check(place, rewritten(solve(place, RULES, QUICK), tmp_path, change), RULES)
    assert any(fault in own for own in faults)


def test_a_table_without_types_or_wheelchairs_is_given_those_that_fit(tmp_path):
    place = town([("A", 2, 0, 5), ("A", 3, 0, 70)], LARGE, VAN, LIFT, lifts=[1])
    scenario = solve(place, RULES, QUICK)
    bare = rewritten(scenario, tmp_path, lambda _: {"bus_type": "", "wheelchairs": ""})
    assert import_plan(Source.load(bare), place, RULES).plan == scenario.plan


# In the morning A meets B and B meets C; in the afternoon A meets C. Any other two can share a bus.
TRIANGLE = town(
    [("A", 9, 0, 5), ("B", 9, 0, 3), ("C", 9, 0, 4)],
    schools=[
        school("A", 0, start_time=AM, end_time=PM),
        school("B", 0, start_time=AM + 900, end_time=PM + HOUR),
        school("C", 0, start_time=AM + 1800, end_time=PM),
    ],
)
TIGHT = minute_rules(fixed_arrival=True)


def test_by_default_the_fewest_students_switch_that_the_fewest_buses_allow(tmp_path):
    scenario = solve(TRIANGLE, TIGHT, QUICK)
    assert (scenario.plan.fleet, same_bus_share(scenario.plan)) == (2, pytest.approx(8 / 12))
    assert switches(scenario.plan) == [Switch("C", "2", 4, ("1",), ("2",))]
    assert "4 students go home on another bus, from 1 stop." in scenario.warnings
    write_plan(scenario, tmp_path)
    assert (tmp_path / "bus_changes.csv").read_text("utf-8-sig").splitlines()[1] == "C,2,2,4,1,2"
    [fault] = check(TRIANGLE, scenario.plan, TIGHT.replace(same_bus=True))
    assert "4 students on bus 1 in the morning, and on 2 in the afternoon" in fault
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


def test_an_update_keeps_each_bus_though_a_cheaper_one_would_now_do():
    numbered = replace(LARGE, count=2, numbers=("L1", "L2"))
    place = town([("A", 2, 0, 70), ("A", -2, 0, 70)], numbered, VAN)
    old = solve(place, RULES, QUICK)
    fewer = replace(
        place,
        stops=(
            *(replace(s, students=5) for s in place.stops),
            replace(place.stops[0], id="new", students=9),
        ),
    )
    updated = update_plan(old, fewer, RULES, Progress()).plan
    assert (list(updated.days()), moved_stops(old.plan, updated), same_bus_share(updated)) == (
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
    assert (list(scenario.plan.days()), scenario.faults) == (["1", "V7"], ())
    assert summarise(change_type(scenario, travel, trip, "Large"))["fleet"] == {"Large": 2}
    [big] = [trip.id for _, trip in scenario.plan.during("am").trips() if trip.school == "A"]
    too_small = change_type(scenario, travel, big, "Van")
    assert "lacks 1 bus" in too_small.warnings[0]
    assert "70 students ride in 10 seats." in too_small.faults[0]
    with pytest.raises(InputError, match='no type "Tram"'):
        change_type(scenario, travel, big, "Tram")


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


@pytest.mark.parametrize("sizes", [{"am": 66, "pm": 4}, {"am": 4, "pm": 4}, {"pm": 66}])
def test_any_trips_of_a_shared_stop_can_be_locked_under_same_bus(sizes):
    place, rules = town([("A", 20, 0, 70)]), RULES.replace(same_bus=True)
    old = solve(place, rules, QUICK)
    for bus, trip in old.plan.trips():
        if trip.students == sizes.get(bus.period):
            old = lock_trip(old, travel_for(place, rules), trip.id, True)
    assert update_plan(old, place, rules, Progress()).plan == old.plan
    assert trade_off(place, rules, QUICK, start=old.plan)[0].plan.fleet == 2


def test_an_update_keeps_the_numbers_when_the_district_first_lists_its_buses():
    place = town([("A", x, 0, 60) for x in (2, 3, 4)])
    old = solve(place, RULES, QUICK)
    updated = update_plan(old, replace(place, fleet=(LARGE, VAN)), RULES, Progress()).plan
    assert (updated.type_counts, moved_stops(old.plan, updated)) == ({"Large": 3}, 0)


def test_a_table_that_gives_types_and_no_yards_fills_each_yard_in_turn(tmp_path):
    place = replace(LISTED, fleet=tuple(replace(own, count=1, numbers=()) for own in LISTED.fleet))
    assert (
        check(place, rewritten(solve(place, RULES, QUICK), tmp_path, lambda _: {"yard": ""}), RULES)
        == []
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_same_bus_costs_no_bus_beyond_what_the_periods_need_apart(seed):
    place = uniform_district(4, 80, seed)
    schools = (replace(own, start_time=own.end_time - 7 * HOUR) for own in place.schools)
    place, rules = replace(place, schools=tuple(schools)), Rules(max_ride_minutes=90)
    apart = [solve(place, rules.replace(period=own), QUICK).plan.fleet for own in ("am", "pm")]
    assert solve(place, rules, QUICK).plan.fleet <= max(apart)
