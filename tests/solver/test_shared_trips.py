"""Several schools on one trip.

A unit of distance is a minute's drive. A stop takes 10 seconds plus 1 per student, and a school
takes 20 seconds plus 2 per student.
"""

import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from solver import (
    InputError,
    Search,
    check,
    lower_bound,
    read_district,
    read_plan,
    solve,
    write_plan,
)
from solver.evaluation.check import find_faults
from solver.evaluation.compatibility import Compatibility
from solver.evaluation.delays import simulate_delays
from solver.evaluation.measures import by_school, measure, rides
from solver.evaluation.random_days import Traffic
from solver.evaluation.same_bus import same_bus_share
from solver.io.tables import Source
from solver.model.groups import school_groups
from solver.runtime.progress import Progress
from solver.scenarios.edits import lock_trip
from solver.scenarios.imports import import_plan
from solver.scenarios.new_data import with_new_data
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.brute_force import fewest_buses
from tests.districts import (
    AM,
    PM,
    district,
    minute_rules,
    move_stop,
    random_case,
    run_command,
    school,
    seeds,
    write_district,
)

QUICK = Search(iterations=2000, cooling=0.5, threads=1)
RULES = minute_rules()


def campus(late_minutes=10, **school_b_fields):
    """Build a group of two schools that both have students at mile 21.

    A is at mile 0. B is at mile 1, and its bells are `late_minutes` later.
    """
    late = 60 * late_minutes
    return district(
        [
            school("A", 0, start_time=AM, end_time=PM, group="G"),
            school("B", 1, start_time=AM + late, end_time=PM + late, group="G", **school_b_fields),
        ],
        [("A", 21, 0, 2), ("B", 21, 0, 3)],
    )


def only_trip(scenario, period):
    [(_, trip)] = scenario.plan.during(period).trips()
    return trip


def test_an_afternoon_waits_for_the_later_bell_and_each_ride_starts_at_its_own_school():
    scenario = solve(campus(), RULES.replace(period="pm"), QUICK)
    trip = only_trip(scenario, "pm")
    calls = [(call.school, call.arrive, call.depart, call.wait) for call in trip.school_calls]
    assert calls == [("A", PM, PM + 24, 0), ("B", PM + 600, PM + 626, 600 - 24 - 60)]
    assert (trip.visits[0].arrive, trip.end) == (PM + 1826, PM + 1826 + 10 + 5)
    assert trip.visit_groups() == [range(2)]
    longest = {
        name: figures.longest_ride_minutes
        for name, figures in by_school(RULES, scenario.plan).items()
    }
    assert longest == pytest.approx({"A": (602 + 1215) / 60, "B": 1215 / 60}, abs=0.06)
    assert measure(RULES, scenario.plan).driving_hours == round((60 + 1215) / 3600, 3)


def test_in_a_morning_only_the_last_school_keeps_its_own_window():
    """With one moment to arrive, B's is 10 minutes after A's, and B is on the way to A."""
    rules = RULES.replace(period="am", earliest_arrival_minutes=5, shared_wait_minutes=12)
    trip = only_trip(solve(campus(), rules, QUICK), "am")
    assert [(call.school, call.arrive) for call in trip.school_calls] == [
        ("B", AM - 300 - 60 - 26),
        ("A", AM - 300),
    ]
    assert (
        only_trip(solve(campus(), rules.replace(shared_wait_minutes=11), QUICK), "am").school == "B"
    )


@pytest.mark.parametrize(("limit", "buses"), [(31, 1), (30, 2)])
def test_the_wait_at_another_school_counts_toward_a_ride(limit, buses):
    rules = RULES.replace(period="pm", max_ride_minutes=limit)
    assert solve(campus(), rules, QUICK).plan.fleet == buses


def test_seats_count_everyone_aboard_by_their_own_schools_rule():
    place = campus(riders_per_seat=1.5)
    assert [solve(place, RULES.replace(capacity=seats), QUICK).plan.fleet for seats in (8, 7)] == [
        1,
        2,
    ]


def test_without_a_group_nothing_is_shared_and_with_one_no_bound_is_claimed():
    apart = solve(campus().with_groups({}), RULES, QUICK)
    assert (apart.plan.fleet, apart.plan.has_shared_trips, apart.lower_bound) == (2, False, 2)
    shared = solve(apart.district, RULES.replace(share_trips=True), QUICK)
    assert (shared.plan.fleet, shared.lower_bound) == (1, None)
    assert lower_bound(campus(), RULES) == 1


def test_groups_are_formed_of_at_most_four_that_are_all_near_in_place_and_time():
    sites = {"A": 0, "B": 0.1, "C": 0.2, "D": 0.3, "E": 0.5, "F": 2.4, "Far": 4.5}
    schools = [school(name, x, start_time=AM) for name, x in sites.items()]
    schools += [
        school("Late", 0, start_time=AM + 1260),
        school("Named", 0, start_time=AM, group="N"),
    ]
    place = district(schools, [(site.id, 9, 0, 1) for site in schools])
    assert school_groups(place, RULES) == []
    assert school_groups(place, RULES.replace(share_trips=True)) == [tuple("ABCD"), ("E", "F")]
    with pytest.raises(InputError, match='"X" has 5 schools'):
        solve(place.with_groups(dict.fromkeys("ABCDE", "X")), RULES)


@given(seeds)
def test_a_tiny_district_gets_the_fleet_that_brute_force_finds(seed):
    place, rules, travel = random_case(
        seed,
        3,
        5,
        shared=False,
        facing=False,
        uneven=False,
        groups=True,
        period=["am", "pm"][seed % 2],
        on_time_percent=0,
    )
    place = place.with_groups(
        {school_id: group[0] for group in school_groups(place, rules) for school_id in group}
    )
    scenario = solve(place, rules, Search(iterations=20_000, threads=1), travel=travel)
    assert scenario.plan.fleet == fewest_buses(place, rules, travel, rules.period)


def test_a_plan_comes_back_from_its_files_with_a_row_for_each_school(tmp_path):
    scenario = solve(campus(), RULES, QUICK)
    write_plan(scenario, tmp_path / "plan")
    with (tmp_path / "plan/visits.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["period"] == "pm"]
    assert [(row["school"], row["students"]) for row in rows[:2]] == [("A", "2"), ("B", "3")]
    assert read_plan(tmp_path / "plan") == scenario
    write_district(campus(), tmp_path / "district")
    place = read_district(tmp_path / "district")
    assert check(place, tmp_path / "plan/visits.csv", RULES) == []
    [fault, *_] = check(place, tmp_path / "plan/visits.csv", RULES.replace(max_ride_minutes=30))
    assert "a ride takes 30 minutes 17 seconds" in fault
    assert "not in one group" in " ".join(
        check(place.with_groups({}), tmp_path / "plan/visits.csv", RULES)
    )
    assert "may not share a trip" in check(place.with_groups({}), scenario.plan, RULES)[0]


def test_the_check_finds_a_drive_with_too_little_time_and_a_school_that_is_passed_by():
    scenario = solve(campus(), rules := RULES.replace(period="pm"), QUICK)
    [bus], trip = scenario.plan.buses, only_trip(scenario, "pm")

    def faults(changed):
        plan = replace(scenario.plan, buses=(replace(bus, trips=(changed,)),))
        return " ".join(check(scenario.district, plan, rules))

    early = tuple(
        replace(visit, arrive=visit.arrive - 30, depart=visit.depart - 30) for visit in trip.visits
    )
    assert "shows 19 minutes 30 seconds to reach stop" in faults(replace(trip, visits=early))
    assert "must go once to each school" in faults(
        replace(trip, shared_calls=trip.shared_calls[:1])
    )
    backward = trip.untimed().with_school_calls(trip.untimed().school_calls[::-1], "pm")
    assert "cannot reach A on time. It would be 1 minute late (3:11 PM)" in faults(backward)


def test_a_table_of_stops_alone_is_imported_with_its_schools_in_the_order_of_their_bells():
    table = Source("today.csv", b"period,bus,trip,school,stop\npm,7,1,B,1\npm,7,1,A,0\n")
    scenario = import_plan(table, campus(), RULES)
    assert (only_trip(scenario, "pm").schools, scenario.faults) == (("A", "B"), ())
    apart = import_plan(table, campus().with_groups({}), RULES)
    assert "the schools must be in the same group" in apart.warnings[0]


def test_a_stop_takes_its_school_with_it_from_trip_to_trip():
    place, rules = campus(), RULES.replace(period="pm")
    travel, apart = travel_for(place, rules), solve(place, rules, Search(until="matching"))
    ids = {trip.school: trip.id for _, trip in apart.plan.trips()}
    joined = move_stop(apart, travel, ids["A"], "0", ids["B"], None)
    assert (only_trip(joined, "pm").schools, joined.faults) == (("A", "B"), ())


@pytest.mark.parametrize(("whole_shared_stop", "left"), [(True, ("A",)), (False, ("A", "B"))])
def test_a_shared_stop_moves_whole_or_one_school_at_a_time(whole_shared_stop, left):
    stops = [("A", 21, 0, 2), ("B", 21, 0, 3), ("A", 22, 0, 1), ("A", -30, 0, 1)]
    place, rules = district(campus().schools, stops), RULES.replace(period="pm")
    scenario = solve(place, rules, QUICK)
    west, east = sorted((trip for _, trip in scenario.plan.trips()), key=lambda trip: trip.students)
    travel = travel_for(place, rules)
    moved = move_stop(
        scenario, travel, east.id, "0", west.id, None, "A", whole_shared_stop=whole_shared_stop
    )
    trips = {trip.id: trip for _, trip in moved.plan.trips()}
    assert (trips[east.id].schools, trips[west.id].students) == (
        left,
        6 if whole_shared_stop else 3,
    )


@pytest.mark.parametrize("period", ["am", "pm"])
def test_a_locked_shared_trip_is_kept_and_its_schools_bells_stay(period):
    place = campus()
    later = school("C", 21 if period == "pm" else 0, start_time=AM + 1500, end_time=PM + 1860)
    place = district([*place.schools, later], [("A", 21, 0, 2), ("B", 21, 0, 3), ("C", 5, 0, 1)])
    rules = RULES.replace(period=period)
    first = solve(place, rules, QUICK)
    trip = next(trip for _, trip in first.plan.trips() if trip.shared_calls)
    locked = lock_trip(first, travel_for(place, rules), trip.id, True).plan
    again = solve(place, rules, QUICK.replace(shift_bells=20), start=locked)
    [(_, kept)] = again.plan.locked().trips()
    assert (again.plan.fleet, kept.visits, kept.school_calls) == (1, trip.visits, trip.school_calls)
    with pytest.raises(
        InputError,
        match=r"may not share a trip, since they are not in one group\. That trip is locked",
    ):
        solve(place.with_groups({}), rules, QUICK, start=locked)


def test_an_update_adds_a_sibling_to_the_stop_and_parts_schools_that_no_longer_share():
    both_schools = campus()
    old = solve(replace(both_schools, stops=both_schools.stops[:1]), RULES, QUICK)
    new = update_plan(old, both_schools, RULES, Progress())
    assert (new.plan.fleet, only_trip(new, "pm").visit_groups()) == (1, [range(2)])
    assert update_plan(new, both_schools.with_groups({}), RULES, Progress()).plan.fleet == 2
    reloaded = with_new_data(
        both_schools, both_schools.with_groups({}), lambda question: question.answer
    )
    assert [school.group for school in reloaded.schools] == ["G", "G"]


def test_groups_that_were_formed_outlive_the_bells_that_formed_them(tmp_path):
    place = campus(20).with_groups({})
    stuck = replace(place.schools[0], earlier_minutes=0, later_minutes=0)
    place = district([stuck, place.schools[1]], [("A", 21, 0, 2), ("B", 21, 0, 3)])
    rules = RULES.replace(share_trips=True, period="pm", max_ride_minutes=31)
    scenario = solve(place, rules, QUICK.replace(shift_bells=10))
    assert (scenario.plan.fleet, scenario.bell_shifts["B"]) == (1, -10)
    assert find_faults(scenario.district, rules, travel_for(place, rules), scenario.plan) == []
    write_plan(scenario, tmp_path)
    assert (tmp_path / "schools.csv").read_text().count("Group 1") == 2


def test_a_wait_for_a_bell_absorbs_a_delay_and_a_shared_trip_counts_for_each_school():
    scenario = solve(campus(), rules := RULES.replace(period="pm"), QUICK)
    [risk] = simulate_delays(scenario, "pm", Traffic(drive_percent=50, grace_minutes=0))
    assert risk.late == 0
    travel = travel_for(scenario.district, rules)
    graph = Compatibility(scenario.district, rules, travel, scenario.plan, "pm")
    assert (list(graph.school_graph), graph.sharing["B", "A"]) == (["A", "B"], 1)
    assert sum(students for _, students in rides(rules, scenario.plan)) == 5


@pytest.mark.parametrize("heading", ["group", "Share Group", "School group"])
def test_groups_are_read_whatever_their_spelling_and_a_large_one_is_questioned(tmp_path, heading):
    group_names = ["North", "north ", "none", "N/A", *["Tier 1"] * 5]
    schools = [
        f"S{number},{100 * number},0,8:00,{group}" for number, group in enumerate(group_names)
    ]
    (tmp_path / "schools.csv").write_text("\n".join([f"id,x,y,start_time,{heading}", *schools]))
    stops = [f"{number},9000,{500 * number},S{number},1" for number in range(len(group_names))]
    (tmp_path / "stops.csv").write_text("\n".join(["id,x,y,school,students", *stops]))
    place = read_district(tmp_path)
    assert school_groups(place, RULES) == [("S0", "S1")]
    assert ['"Tier 1" has 5 schools' in warning for warning in place.warnings] == [True]


def test_the_command_line_shares_trips_when_asked(tmp_path):
    write_district(replace(campus().with_groups({}), plane_unit="miles"), tmp_path / "d")
    flags = "--speed", 60, "--share-trips"
    solved = run_command(
        "solve", tmp_path / "d", *flags, "--iterations", 500, "--out", tmp_path / "p"
    )
    assert (solved.exit_code, read_plan(tmp_path / "p").plan.fleet) == (0, 1)
    assert run_command("check", tmp_path / "d", "--plan", tmp_path / "p", *flags).exit_code == 0


@pytest.mark.parametrize("rows", ["A,0 B,1 A, B, A,", "A, B, A,0 B,1", "A,0 A, B,1 B,"])
def test_the_check_wants_each_school_once_and_after_all_the_stops(tmp_path, rows):
    def faults(text):
        lines = ["bus,trip,school,stop", *(f"1,1,{row}" for row in text.split())]
        (tmp_path / "visits.csv").write_text("\n".join(lines))
        return check(campus(), tmp_path / "visits.csv", RULES.replace(period="am"))

    assert faults("A,0 B,1 A, B,") == []
    assert faults(rows)


def test_a_warning_names_a_stop_whose_schools_have_different_buses():
    warnings = solve(campus(), RULES.replace(capacity=3), QUICK).warnings
    assert "students of different schools have different buses" in " ".join(warnings)
    assert solve(campus(), RULES, QUICK).warnings == ()


def test_locking_every_trip_keeps_most_students_on_their_bus():
    corners = np.random.default_rng(1).integers(-15, 16, (60, 2)).tolist()
    stops = [(name, x, y, 1) for x, y in corners for name in "AB"]
    scenario = solve(district(campus().schools, stops), rules := RULES.replace(capacity=20), QUICK)
    travel = travel_for(scenario.district, rules)
    for _, trip in scenario.plan.trips():
        scenario = lock_trip(scenario, travel, trip.id, True)
    again = solve(scenario.district, rules, QUICK, start=scenario.plan)
    assert same_bus_share(again.plan) > same_bus_share(scenario.plan) - 0.1
