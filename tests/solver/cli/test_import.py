"""`bellroute import`, on a straight road where a mile is a minute's drive."""

import csv
import json
from dataclasses import replace

import pytest

from solver import Rules, import_plan, read_district, read_plan, to_frames, write_plan
from solver.evaluation.rider_effects import rider_effects
from solver.scenarios.new_data import district_as_filed
from tests.districts import AM, PM, district, run_command, school, write_district
from tests.solver.reports.recount.papers import workbook_text

FLAGS = "--plane-unit", "miles", "--speed", 60, "--stop-seconds-per-student", 0
TODAY = """period,bus,trip,school,stop
am,7,1,A,0
am,7,1,A,2
am,7,1,A,1
pm,7,2,A,2
pm,9,3,A,1
pm,9,3,A,0
"""
"""The morning trip doubles back, which no solver would have it do."""


@pytest.fixture
def files(tmp_path):
    """Write a school at mile 0, stops at miles 1, 2 and 4, and a yard at mile 6."""
    stops = [("A", mile, 0, 10) for mile in (1, 2, 4)]
    place = district([school("A", 0, start_time=AM, end_time=PM)], stops, yard=(6, 0))
    (tmp_path / "today.csv").write_text(TODAY)
    return write_district(place, tmp_path)


def run_import(files, *flags, out="today"):
    folder = files[0].parent
    arguments = "--plan", folder / "today.csv", "--out", folder / out, *FLAGS, *flags
    return run_command("import", *files, *arguments), folder / out


def visits_in(folder):
    return list(csv.DictReader((folder / "visits.csv").read_text().splitlines()))


def test_routes_keep_their_order_and_each_visit_has_the_drive_to_it(files):
    result, out = run_import(files)
    rows = visits_in(out)
    assert list(rows[0])[14:16] == ["drive_seconds", "aide"]
    assert [(row["bus"], row["stop"], float(row["drive_seconds"]) / 60) for row in rows] == [
        *[("7", "0", 5), ("7", "2", 3), ("7", "1", 2), ("7", "", 2)],
        *[("7", "", 6), ("7", "2", 4)],
        *[("9", "", 6), ("9", "1", 2), ("9", "0", 1)],
    ]
    assert list(to_frames(read_plan(out)).visits.drive_seconds / 60) == pytest.approx(
        [5, 3, 2, 4, 2, 1]
    )
    assert result.stdout.startswith("2 buses, 3 trips, 30 students\nExpect 9")
    assert "These routes keep every rule." in result.stdout


def test_routes_that_break_rules_are_saved_and_each_broken_rule_is_printed(files):
    result, out = run_import(files, "--capacity", 15)
    faults = json.loads((out / "summary.json").read_text())["faults"]
    assert result.exit_code == 0
    assert len(faults) == 2  # The trips carry 30, 10 and 20 students.
    assert all(f"Broken rule: {fault}" in result.stdout for fault in faults)
    assert "These routes have 2 broken rules" in result.stdout
    checked = run_command("check", *files, "--plan", out, "--rules-from", out)
    assert checked.stdout.splitlines() == faults


def test_the_period_flag_imports_half_of_a_day(files):
    _, out = run_import(files, "--period", "pm")
    assert {row["period"] for row in visits_in(out)} == {"pm"}
    (out.parent / "today.csv").write_text(TODAY[: TODAY.index("pm,")])
    refused, _ = run_import(files, "--period", "pm")
    assert (refused.exit_code, "has no afternoon trips" in refused.stderr) == (2, True)


def test_an_unknown_stop_is_refused_and_nothing_is_written(files):
    (files[0].parent / "today.csv").write_text(TODAY + "pm,9,3,A,99\n")
    refused, out = run_import(files)
    assert (refused.exit_code, 'has stop "99"' in refused.stderr) == (2, True)
    assert not out.exists()


def test_the_table_of_routes_is_never_overwritten(files, tmp_path):
    table = (tmp_path / "today.csv").rename(tmp_path / "visits.csv")
    refused = run_command("import", *files, "--plan", table, "--out", tmp_path)
    assert (refused.exit_code, table.read_text()) == (2, TODAY)


def test_an_update_repairs_imported_routes_that_break_a_rule(files, tmp_path):
    _, out = run_import(files, "--capacity", 20)
    run_command("solve", *files, "--update", out, "--out", tmp_path / "updated")
    updated = read_plan(tmp_path / "updated")
    assert not updated.faults
    assert max(trip.students for _, trip in updated.plan.trips()) == 20


def test_python_imports_the_same_plan_as_the_command(files, tmp_path):
    _, out = run_import(files)
    rules = Rules(plane_unit="miles", speed_mph=60, stop_seconds_per_student=0)
    scenario = import_plan(str(tmp_path / "today.csv"), read_district(*files), rules)
    assert scenario.plan == read_plan(out).plan


def renumbered_table(folder):
    """Copy a plan's table out of its folder, with other bus numbers and the buses in reverse."""
    rows = visits_in(folder)
    buses = list(dict.fromkeys(row["bus"] for row in rows))[::-1]
    rows.sort(key=lambda row: buses.index(row["bus"]))
    path = folder.parent / "routes.csv"
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(row | {"bus": 1 + buses.index(row["bus"])} for row in rows)
    return path


@pytest.mark.parametrize("is_adopted", [False, True])
@pytest.mark.parametrize("shift", [0, 30])
def test_routes_are_imported_under_the_bells_that_they_follow(tmp_path, shift, is_adopted):
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 900)]
    files = write_district(district(schools, [("A", 15, 0, 5), ("B", 5, 0, 5)]), tmp_path)
    for name, minutes in ("plan", 30), ("source", shift):
        flags = "--iterations", 500, "--shift-bells", minutes, "--out", tmp_path / name
        run_command("solve", *files, *FLAGS, *flags)
    plan = read_plan(tmp_path / "plan")
    assert plan.moved_schools == 1
    if is_adopted:
        adopted = replace(plan.district, as_loaded=district_as_filed(plan.district_as_given))
        write_plan(replace(plan, district=adopted, bell_shifts={}), tmp_path / "plan")
    flags = "--rules-from", tmp_path / "plan", "--out", tmp_path / "today"
    run_command("import", *files, "--plan", renumbered_table(tmp_path / "source"), *flags)
    today = read_plan(tmp_path / "today")
    assert today.district.schools == read_plan(tmp_path / "source").district.schools
    assert not today.faults


@pytest.mark.parametrize("names_the_plan", [True, False])
def test_a_plans_own_routes_with_other_bus_numbers_change_nobody(tmp_path, names_the_plan):
    schools, roster = tmp_path / "schools.csv", tmp_path / "roster.csv"
    schools.write_text("id,name,x,y,start_time,end_time\nA,Alder,0,0,8:00,15:00\n")
    homes = [(5, 0)] * 13 + [(4, 1)] * 3 + [(6, -2)] * 4
    rows = [f"{n},Kid {n},{x},{y},A" for n, (x, y) in enumerate(homes, 1)]
    roster.write_text("\n".join(["Student ID,Name,x,y,School", *rows]))
    given = schools, roster, "--place-stops", *FLAGS, "--capacity", 8
    plan, today, paper = tmp_path / "plan", tmp_path / "today", tmp_path / "board.xlsx"
    run_command("solve", *given, "--iterations", 500, "--out", plan)
    flags = ("--rules-from", plan) if names_the_plan else ()
    run_command("import", *given, "--plan", renumbered_table(plan), *flags, "--out", today)
    if names_the_plan:
        assert rider_effects(read_plan(plan), read_plan(today)).total.changed == 0
    run_command("report", plan, "--for", "board", "--baseline", today, "--out", paper)
    text = workbook_text(paper)
    assert "Compared with the baseline, 0 students have" in text
    assert "Just as many buses, at the same cost" in text
