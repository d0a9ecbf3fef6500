import os
import sqlite3
import time
from contextlib import closing

import psutil
import pytest
from flask import Flask

from dashboard.jobs.bound import Prover, prove
from dashboard.jobs.kinds import job_of, queue_job
from dashboard.jobs.reporter import REPORT_SECONDS, Reporter
from dashboard.jobs.solve import ImproveJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob
from dashboard.state.pages import open_scenario_page
from dashboard.state.polling import poll
from dashboard.storage import Workspace
from solver import InputError, Rules, Search, solve
from solver.commands.schools import SetBell
from solver.generate.uniform import uniform_district
from solver.students.locating import with_streets_from
from tests.dashboard.tabs import Tab
from tests.districts import AM
from tests.solver.travel.streets.networks import Network, bare_district

DISTRICT = uniform_district(2, 20, 0)


def quick_solve(**rules):
    return SolveJob(Rules(**rules), Search(until="annealing"))


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, DISTRICT)


def test_a_first_run_plans_its_own_scenario_and_a_second_makes_another(tab):
    tab.run(quick_solve())
    tab.run(quick_solve(capacity=30))
    reopened = Workspace(tab.workspace.folder)
    second, first = reopened.scenarios.entries(1).values()
    assert (reopened.runs.latest().state, first.name, second.name) == ("done", "Plan 1", "Plan 2")
    for entry, seats in (first, 66), (second, 30):
        scenario = reopened.scenarios.load(entry.id)
        assert (scenario.plan.fleet, scenario.rules.capacity) == (entry.buses, seats)
        assert scenario.district == DISTRICT


def test_a_refused_run_fails_with_its_cause(tab):
    run = tab.run(quick_solve(period="am"))
    assert (run.state, "no start_time" in run.error) == ("failed", True)


def test_only_one_run_goes_at_a_time(workspace, tab):
    workspace.runs.attach(queue_job(workspace, tab.number, quick_solve()), os.getpid())
    with pytest.raises(InputError, match="busy"):
        queue_job(workspace, tab.number, quick_solve())


def test_deleting_a_district_takes_its_plans_and_stops_its_run(workspace, tab):
    tab.run(quick_solve())
    run = queue_job(workspace, tab.number, quick_solve())
    workspace.districts.delete(1)
    assert workspace.scenarios.entries(1) == {}
    assert not workspace.runs.report(run, {})


def test_a_proven_bound_serves_every_plan_with_those_data_and_rules(workspace):
    tab = Tab.of_new_district(workspace, uniform_district(6, 120, 1))
    first, second, other = (
        workspace.scenarios.entry(tab.run(quick_solve(max_ride_minutes=ride_minutes)).scenario)
        for ride_minutes in (90, 90, 120)
    )
    bound_before_proof = workspace.scenarios.load(second.id).lower_bound
    prove(workspace, 1, first.version, 60, os.getppid())
    proven = workspace.bounds.with_stored_bound(workspace.scenarios.load(second.id)).lower_bound
    assert proven > bound_before_proof
    assert workspace.bounds.get(workspace.scenarios.load(other.id).premises).buses == 0

    tab.run(quick_solve(max_ride_minutes=90))
    newest = tab.scenario
    assert newest.lower_bound == proven
    workspace.districts.delete(1)
    assert workspace.bounds.get(newest.premises).buses == 0


def test_a_proof_of_a_version_that_a_solve_has_replaced_is_started_again(workspace):
    tab, prover = Tab.of_new_district(workspace, uniform_district(6, 120, 1)), Prover(workspace)
    tab.run(quick_solve(max_ride_minutes=90))
    assert prover.keep_proving(1, tab.version + 1, tab.scenario, 60)
    prover._proof.process.wait()
    assert prover.keep_proving(1, tab.version, tab.scenario, 60)
    prover.stop()


def test_a_proof_gives_way_to_a_run(workspace):
    tab, prover = Tab.of_new_district(workspace, uniform_district(6, 120, 1)), Prover(workspace)
    tab.run(quick_solve(max_ride_minutes=90))
    assert not prover.keep_proving(1, tab.version, tab.scenario, 0)
    assert prover.keep_proving(1, tab.version, tab.scenario, 60)
    children = psutil.Process().children()
    [proof] = [child for child in children if Prover.__module__ in child.cmdline()]
    queue_job(workspace, tab.number, quick_solve())
    assert not prover.keep_proving(1, tab.version, tab.scenario, 60)
    assert not proof.is_running()


@pytest.mark.parametrize(
    "queued",
    [
        quick_solve(yard="1,2"),
        ImproveJob(Rules(), Search(seconds=2)),
        UpdateJob(Rules(), Search(), "Autumn"),
        SweepJob(Rules(), Search(), "capacity", 2, ["1:1:1"], [], [40, 60, 5]),
        StreetsJob("map.osm", "/maps/map.osm", temporary=True),
    ],
)
def test_a_job_comes_back_from_the_workspace_as_it_was_queued(workspace, tab, queued):
    assert job_of(workspace.runs.get(queue_job(workspace, tab.number, queued))) == queued


def test_what_is_edited_while_streets_are_cut_is_kept(workspace, tmp_path, monkeypatch):
    network = Network()
    network.square()
    network.data.write(tmp_path / "map.osm")
    tab = Tab.of_new_district(workspace, bare_district((0, 0), (1000, 0)))

    def cut_during_an_edit(*arguments):
        tab.do(SetBell(tab.school("A"), "am", AM + 1200))
        return with_streets_from(*arguments)

    monkeypatch.setattr("dashboard.jobs.streets.with_streets_from", cut_during_an_edit)
    tab.run(StreetsJob("map", str(tmp_path / "map.osm")))
    assert (tab.district.schools[0].start_time, tab.district.streets.name) == (AM + 1200, "map")


def test_a_locked_workspace_ends_neither_the_solve_nor_its_watch_for_stop(tab, monkeypatch):
    monkeypatch.setattr("dashboard.storage.database.BUSY_SECONDS", 0.01)
    workspace, start = tab.workspace, tab.scenario
    run = workspace.runs.get(queue_job(workspace, tab.number, quick_solve()))
    plan = solve(DISTRICT, search=Search(until="matching"))
    with Reporter(workspace, run) as reporter:
        with closing(sqlite3.connect(workspace.folder / "workspace.sqlite3")) as connection:
            connection.execute("BEGIN IMMEDIATE")
            time.sleep(3 * REPORT_SECONDS)
            reporter.save_if_due(lambda: plan, lambda best: reporter.save(best, start, "", "Solve"))
            connection.execute("UPDATE runs SET stop = 1")
            connection.commit()
        deadline = time.monotonic() + 10
        while not reporter.progress.should_stop() and time.monotonic() < deadline:
            time.sleep(0.01)
        assert reporter.progress.should_stop()


def test_a_page_gets_a_better_plan_once_the_last_is_drawn_and_the_final_one_at_once(workspace, tab):
    run = workspace.runs.get(queue_job(workspace, tab.number, quick_solve()))
    workspace.runs.attach(run.id, os.getpid())
    workspace.notes.put("preferences", {"bound_seconds": 0})
    start, plan = tab.scenario, solve(DISTRICT, search=Search(until="matching"))
    app = Flask(__name__)
    app.extensions |= {"workspace": workspace, "prover": Prover(workspace)}

    def gets_another_plan(is_drawn):
        Reporter(workspace, run).save(plan, start, "", "Solve")
        answer = poll(view, None, is_drawn=is_drawn)
        has_new_plan = "page" in answer and answer["page"]["view"] != view
        view.update(answer["page"]["view"] if has_new_plan else {})
        return has_new_plan

    with app.app_context():
        view = open_scenario_page()["view"]
        assert list(map(gets_another_plan, (False, False, True))) == [True, False, True]
        Reporter(workspace, run).save(plan, start, "", "Solve")
        workspace.runs.finish(run.id, "done")
        assert gets_another_plan(False)
    assert tab.history == ["Load the district", "Solve"]
