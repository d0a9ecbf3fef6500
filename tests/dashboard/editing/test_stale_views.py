"""A change that is made from an older view, or during a solve, loses nobody's work."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from dashboard.editing import Editor, Request
from dashboard.figures.fleet_rows import fleet_command, fleet_rows, seat_rows
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from solver import Rules
from solver.commands.schools import SetBell, SetFleet
from solver.commands.stops import ChangeStop, PlaceStop
from solver.commands.students import RemoveStudent
from solver.model.fleet import BusType
from tests.dashboard.tabs import QUICK, Tab, rides_of
from tests.dashboard.village import newcomer, village
from tests.solver.travel.streets.networks import point


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village()).solve()


def test_edits_made_during_a_solve_are_kept_and_reach_the_new_plan(tab):
    run_id = queue_job(tab.workspace, tab.number, SolveJob(Rules(), QUICK))
    leaver = tab.student("1").key
    tab.do(newcomer(tab, "Nell New", (100, 15)))
    tab.do(RemoveStudent(leaver))
    work(tab.workspace, run_id)
    solved = Tab(tab.workspace, tab.workspace.runs.get(run_id).scenario)
    for each in tab, solved:
        rides = rides_of(each.scenario)
        assert leaver not in rides
        assert [bool(ride[3]) for ride in rides[tab.student("Nell New").key]] == [True, True]
    assert not solved.scenario.faults
    assert "was changed while this plan was being made" in solved.scenario.warnings[0]
    assert tab.version in tab.workspace.versions.lineage(1).ancestors(solved.version)


def test_bells_buses_and_stops_changed_during_a_solve_reach_the_new_plan(tab):
    run_id = queue_job(tab.workspace, tab.number, SolveJob(Rules(), QUICK))
    stop, fleet = tab.district.stops[0], (BusType("Van", 3),)
    tab.do(SetBell(tab.school("A"), "am", 7 * 3600))
    tab.do(SetFleet(fleet, ()))
    tab.do(PlaceStop(stop.key, point(70, 15)))
    tab.do(ChangeStop(stop.key, "The library"))
    work(tab.workspace, run_id)
    solved = Tab(tab.workspace, tab.workspace.runs.get(run_id).scenario).scenario
    assert solved.district.school("A").start_time == 7 * 3600
    assert solved.district.fleet == fleet
    assert max(sum(each.students for each in trip.visits) for _, trip in solved.plan.trips()) <= 3
    named = [(each.x, each.y) for each in solved.district.stops if each.name == "The library"]
    assert named == [point(70, 15)]
    assert not solved.faults


def test_ten_planners_who_save_at_once_during_a_solve_lose_nothing(tab):
    queue_job(tab.workspace, tab.number, SolveJob(Rules(), QUICK))
    names = [f"Child {number}" for number in range(10)]

    def save(name):
        request = Request(tab.number, is_confirmed=True)
        Editor(tab.workspace).save(request, newcomer(tab, name, (100, 15)))

    with ThreadPoolExecutor(10) as pool:
        list(pool.map(save, names))
    assert sorted(tab.history[-10:]) == [f"Add {name}" for name in names]
    assert {student.name for student in tab.district.roster.students} >= set(names)


def test_two_planners_changes_to_the_fleets_table_are_both_kept(tab):
    tab.do(SetFleet((BusType("Big", 40), BusType("Small", 20, yearly_cost=69_000)), ()))
    other = tab.another()
    rows, seats, seen = fleet_rows(tab.district), seat_rows(tab.district), tab.district
    cheaper = [rows[0], rows[1] | {"yearly_cost": 50_000}, {"name": "Van", "seats": 8}]
    outcome = other.do(fleet_command(seen, cheaper, [seats[0] | {"riders": 2}, seats[1]]))
    assert "$50,000 a year" in outcome.effect.details[-2].after

    tab.look().do(fleet_command(seen, [rows[0] | {"seats": 41}, rows[1]], seats))
    fleet = {
        bus_type.name: (bus_type.seats, bus_type.yearly_cost) for bus_type in tab.district.fleet
    }
    assert fleet == {"Big": (41, None), "Small": (20, 50_000), "Van": (8, None)}
    assert tab.district.school("A").riders_per_seat == 2


@pytest.mark.parametrize("is_cleared", [True, False])
def test_a_baseline_that_its_scenario_has_left_behind_can_be_chosen_again(tab, is_cleared):
    districts, issued, other = tab.workspace.districts, tab.scenario, tab.copy()
    districts.mark_baseline(tab.number)
    tab.do(RemoveStudent(tab.student("Hal Roe").key))
    if is_cleared:
        districts.clear_baseline(tab.entry.district)
    else:
        districts.mark_baseline(other.number)
    kept = Tab(tab.workspace, max(tab.workspace.scenarios.entries(tab.entry.district)))
    assert (kept.entry.name, kept.scenario.plan) == ("Plan 1 before its changes", issued.plan)
