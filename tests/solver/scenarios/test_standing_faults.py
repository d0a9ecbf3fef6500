"""An update for new riders leaves alone the rules that the plan broke before."""

from dataclasses import replace

import pytest

from benchmarks.changing_rosters import ChangingRoster, disturbance, plane_tables, write_rows
from dashboard.storage import Workspace
from solver import check
from solver.commands.data import LoadData
from solver.io.plan_folder import read_plan, write_plan
from solver.io.tables import Source
from solver.model.plan import Plan
from solver.runtime.progress import Progress
from solver.scenarios.imports import import_plan
from solver.scenarios.update import update_plan
from solver.service.objections import accepted_faults, plan_objections
from tests.dashboard.tabs import Tab
from tests.districts import PM, district, minute_rules, run_command, school

RULES = minute_rules(capacity=10, max_ride_minutes=15, afternoon_wait_minutes=0)
STOPS = [("A", 8, 0, 3), ("A", -4, 0, 3), ("A", -3, 0, 3)]
NEWCOMER = "A", -6, 0, 1
TABLE = Source("today.csv", b"Bus,Trip,School,Stop\n1,a,A,0\n1,a,A,1\n2,b,A,2\n")


def town(stops):
    return district([school("A", 0, end_time=PM)], stops)


def todays_routes(rules=RULES):
    """Bus 1 drives 20 minutes to stop 1, which bus 2 could reach in 4."""
    return import_plan(TABLE, town(STOPS), rules)


def stops_by_bus(scenario):
    return {bus.id: [visit.stop for visit in trip.visits] for bus, trip in scenario.plan.trips()}


def kinds(scenario):
    return [fault.kind for fault in scenario.broken_rules]


@pytest.mark.parametrize(
    ("stops", "second_bus"),
    [([*STOPS, NEWCOMER], ["2", "3"]), ([*STOPS[:2], ("A", -3, 0, 2)], ["2"])],
)
def test_changed_riders_move_nobody_else_and_a_second_update_repairs(stops, second_bus):
    new = update_plan(todays_routes(), town(stops), RULES, Progress())
    assert (stops_by_bus(new), kinds(new)) == ({"1": ["0", "1"], "2": second_bus}, ["ride limit"])
    assert any("still breaks 1 rule" in warning for warning in new.warnings)
    assert update_plan(new, new.district, RULES, Progress()).faults == ()


def test_the_dashboard_holds_the_others_after_new_files_and_repairs_when_asked_again(tmp_path):
    tab = Tab.of_new_district(Workspace(tmp_path), todays_routes())
    tab.do(LoadData(town([*STOPS, NEWCOMER])))
    assert stops_by_bus(tab.update().scenario) == {"1": ["0", "1"], "2": ["2", "3"]}
    assert tab.update().scenario.faults == ()


def test_an_overfull_bus_is_repaired_unless_the_planner_has_accepted_it():
    rules = RULES.replace(capacity=5, max_ride_minutes=60)
    old, grown = todays_routes(rules), town([*STOPS, NEWCOMER])
    assert update_plan(old, grown, rules, Progress()).faults == ()
    new = update_plan(
        old, grown, rules, Progress(), accepted=accepted_faults(old, plan_objections(old))
    )
    assert (stops_by_bus(new), kinds(new)) == ({"1": ["0", "1"], "2": ["2", "3"]}, ["seats"])


@pytest.mark.parametrize(("seconds", "is_sound"), [(-60, False), (120, True), (600, False)])
def test_a_stated_time_may_be_a_wait_but_not_too_soon_or_too_long_a_ride(seconds, is_sound):
    rules = RULES.replace(max_ride_minutes=25)
    old = todays_routes(rules)
    bus, other = old.plan.buses
    [trip] = bus.trips
    first, last = trip.visits
    last = replace(last, arrive=last.arrive + seconds, depart=last.depart + seconds)
    plan = Plan((replace(bus, trips=(replace(trip, visits=(first, last)),)), other))
    assert (check(old.district, plan, rules) == []) == is_sound


def test_the_command_holds_the_others_until_it_is_asked_to_repair(tmp_path):
    schools, students = plane_tables(80, 1)
    roster = ChangingRoster(students, 60, 1)
    tables = [tmp_path / name for name in ("schools.csv", "students.csv", "buses.csv")]
    write_rows(tables[0], schools)
    write_rows(tables[1], roster.rows)
    tables[2].write_text("type,seats,wheelchairs\nFull size,66,0\nLift,30,3\n")
    first, today, held, repaired = (tmp_path / name for name in "1234")
    flags = "--place-stops", "--plane-unit", "miles", "--iterations", 200, "--threads", 1
    run_command("solve", *tables, *flags, "--out", first)
    solved = read_plan(first)
    tighter = solved.rules.replace(max_ride_minutes=25)
    imported = import_plan(Source.load(first / "visits.csv"), solved.district, tighter)
    assert set(kinds(imported)) == {"ride limit"}
    write_plan(imported, today)
    changed = roster.change(2, 0, 2)
    write_rows(tables[1], roster.rows)
    run_command("solve", *tables, "--update", today, "--out", held)
    before, after = ((plan / "assignments.csv").read_bytes() for plan in (today, held))
    assert not disturbance(before, after, changed).stop_or_bus
    run_command("solve", *tables, "--update", held, "--out", held_again := tmp_path / "5")
    assert (held_again / "assignments.csv").read_bytes() == after
    assert run_command("solve", *tables, "--repair", "--out", repaired).exit_code == 2
    run_command("solve", *tables, "--update", held, "--repair", "--out", repaired)
    assert (set(kinds(read_plan(held))), kinds(read_plan(repaired))) == ({"ride limit"}, [])
