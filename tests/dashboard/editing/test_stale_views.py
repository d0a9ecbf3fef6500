"""A change that is made from an older view, or during a solve, loses nobody's work."""

import pytest

from dashboard.figures.fleet_rows import fleet_command, fleet_rows, seat_rows
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from solver import Rules
from solver.commands.data import SetSettings
from solver.commands.schools import SetFleet
from solver.commands.students import RemoveStudent
from solver.model.errors import InputError
from solver.model.fleet import BusType
from tests.dashboard.tabs import QUICK, Tab
from tests.dashboard.village import newcomer, village


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village()).solve()


def test_a_scenario_takes_no_edit_that_the_plan_being_made_from_it_would_lack(tab):
    queue_job(tab.workspace, tab.number, SolveJob(Rules(), QUICK))
    for change in lambda: tab.do(newcomer(tab, "Nell New", (100, 15))), tab.undo:
        with pytest.raises(InputError, match="The solver is working on this scenario"):
            change()
    assert tab.do(SetSettings({"capacity": 50})).after.next_settings[0].capacity == 50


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
