"""Listed buses and their yards, in a plan and in its check."""

import csv
from dataclasses import replace

import pytest

from solver import (
    check,
    solve,
    write_plan,
)
from solver.evaluation.changes import moved_stops
from solver.io.tables import Source
from solver.model.fleet import BusType, Yard
from solver.runtime.progress import Progress
from solver.scenarios.imports import import_plan
from solver.scenarios.update import update_plan
from tests.solver.fleets import LARGE, LIFT, QUICK, RULES, VAN, town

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
    """Write a plan, update each row of its visits.csv with `change(row)`, and return that path."""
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
            "Bus E9 is in the plan, but not in the district's list of buses.",
        ),
        (
            lambda _: {"bus_type": "Tiny"},
            'Bus E1 is of type "Tiny", but the fleet has no such type.',
        ),
        (
            lambda _: {"yard": "West"},
            'The plan parks bus E1 at the yard "West", but that is not its yard.',
        ),
    ],
)
def test_the_check_holds_a_plan_to_the_list_of_buses(tmp_path, change, fault):
    assert fault in check(LISTED, rewritten(solve(LISTED, RULES, QUICK), tmp_path, change), RULES)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (
            lambda _: {"bus_type": "Large"},
            'The plan uses 2 buses of type "Large", but the fleet has 1.',
        ),
        (
            lambda _: {"bus_type": "Large"},
            "1 student rides in a wheelchair, but the bus has 0 wheelchair positions.",
        ),
        (lambda _: {"bus_type": "Lift"}, "70 students need seats, but the bus has 18 seats."),
        (
            lambda row: {"bus_type": "Lift"} if row["period"] == "am" else {},
            "has more than one type in the plan",
        ),
        (
            lambda _: {"wheelchairs": "0"},
            "has 1 student in a wheelchair, but the morning trips carry 0.",
        ),
    ],
)
def test_the_check_holds_a_plan_to_its_types(tmp_path, change, fault):
    place = town([("A", 2, 0, 5), ("A", 3, 0, 70)], replace(LARGE, count=1), LIFT, lifts=[1])
    faults = check(place, rewritten(solve(place, RULES, QUICK), tmp_path, change), RULES)
    assert any(fault in found for found in faults)


def test_a_table_without_types_or_wheelchairs_is_given_those_that_fit(tmp_path):
    place = town([("A", 2, 0, 5), ("A", 3, 0, 70)], LARGE, VAN, LIFT, lifts=[1])
    scenario = solve(place, RULES, QUICK)
    bare = rewritten(scenario, tmp_path, lambda _: {"bus_type": "", "wheelchairs": ""})
    assert import_plan(Source.load(bare), place, RULES).plan == scenario.plan


def test_an_update_keeps_the_numbers_when_the_district_first_lists_its_buses():
    place = town([("A", x, 0, 60) for x in (2, 3, 4)])
    old = solve(place, RULES, QUICK)
    updated = update_plan(old, replace(place, fleet=(LARGE, VAN)), RULES, Progress()).plan
    assert (updated.type_counts, moved_stops(old.plan, updated)) == ({"Large": 3}, 0)


def test_a_table_that_gives_types_and_no_yards_fills_each_yard_in_turn(tmp_path):
    place = replace(
        LISTED, fleet=tuple(replace(bus_type, count=1, numbers=()) for bus_type in LISTED.fleet)
    )
    assert (
        check(place, rewritten(solve(place, RULES, QUICK), tmp_path, lambda _: {"yard": ""}), RULES)
        == []
    )
