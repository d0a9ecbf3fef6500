"""The job that finds ways to save, and opening its plans."""

import pytest

from dashboard.jobs.ways_to_save import WaysToSaveJob, latest_ways
from dashboard.state.ways import scenario_of_way, why_out_of_date
from solver import InputError
from solver.commands.schools import SetBell
from solver.evaluation.ways import burden_of, plan_figures
from tests.dashboard.tabs import Tab
from tests.dashboard.village import newcomer, village
from tests.districts import AM
from tests.solver.scenarios.test_ways_to_save import QUICK, start


def warning(workspace, found, scenario):
    return why_out_of_date(workspace, found, scenario, scenario.rules)


def found_for(tab):
    run = tab.run(WaysToSaveJob(QUICK, 100_000))
    assert run.state == "done", run.error
    return run.district, latest_ways(tab.workspace, run.district)


def test_each_way_opens_once_with_its_figures_and_anew_after_an_edit(workspace):
    added = workspace.districts.add(start())
    tab = Tab(workspace, added.id)
    before = tab.scenario
    district_id, found = found_for(tab)
    assert [way.figures.buses for way in found.result.ways] == [4, 3, 3, 2]
    for way in found.result.ways:
        scenario_id = scenario_of_way(workspace, district_id, way.figures.fingerprint)
        assert scenario_of_way(workspace, district_id, way.figures.fingerprint) == scenario_id
        opened = workspace.scenarios.load(scenario_id)
        assert (plan_figures(opened), burden_of(opened, before)) == (way.figures, way.burden)
        assert not warning(workspace, found, opened)

    edited = Tab(workspace, scenario_id)
    edited.do(SetBell(edited.school("A"), "am", AM - 900))
    assert "the bell times were different" in warning(workspace, found, edited.scenario)
    roomier = before.rules.replace(capacity=70)
    assert f"was {before.rules.capacity}" in why_out_of_date(workspace, found, before, roomier)
    assert scenario_of_way(workspace, district_id, way.figures.fingerprint) != scenario_id
    with pytest.raises(InputError, match="newer search"):
        scenario_of_way(workspace, district_id, "of an earlier search")


def test_a_new_student_outdates_the_ways_and_undo_brings_them_back(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    before = tab.scenario
    district_id, found = found_for(tab)
    assert not warning(workspace, found, before)
    routes_id = scenario_of_way(workspace, district_id, found.result.ways[0].figures.fingerprint)
    assert not warning(workspace, found, workspace.scenarios.load(routes_id))
    tab.do(newcomer(tab, "Ivy Stone", (300, 15)))
    assert "the data was different" in warning(workspace, found, tab.scenario)
    tab.undo()
    assert not warning(workspace, found, tab.scenario)
