import os
import sqlite3
from contextlib import closing

import psutil
import pytest

from dashboard.jobs.bound import Prover, prove
from dashboard.jobs.kinds import queue
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from dashboard.storage import Workspace
from solver import InputError
from solver.generate.uniform import uniform_district
from solver.model.rules import Rules
from solver.model.search import Search

PLACE = uniform_district(2, 20, 0)


def job(**rules):
    return SolveJob(Rules(**rules), Search(until="annealing"))


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


def test_a_run_leaves_one_scenario_that_a_reopened_workspace_has(workspace):
    district = workspace.districts.add(PLACE)
    work(workspace, queue(workspace.runs, district, job()))
    again = Workspace(workspace.folder)
    [entry] = again.scenarios.entries(district).values()
    scenario = again.scenarios.load(entry.id)
    assert (again.runs.latest().state, entry.name, entry.buses) == (
        "done",
        "Plan 1",
        scenario.plan.fleet,
    )
    assert scenario.district == again.districts.load(district) == PLACE


def test_a_refused_run_fails_with_its_cause(workspace):
    work(
        workspace,
        queue(workspace.runs, workspace.districts.add(PLACE), job(period="am")),
    )
    run = workspace.runs.latest()
    assert (run.state, "no start_time" in run.error) == ("failed", True)


def test_only_one_run_goes_at_a_time(workspace):
    district = workspace.districts.add(PLACE)
    workspace.runs.attach(queue(workspace.runs, district, job()), os.getpid())
    with pytest.raises(InputError, match="busy"):
        queue(workspace.runs, district, job())


def test_deleting_a_district_takes_its_plans_and_stops_its_run(workspace):
    district = workspace.districts.add(PLACE)
    work(workspace, queue(workspace.runs, district, job()))
    run = queue(workspace.runs, district, job())
    workspace.districts.delete(district)
    assert workspace.scenarios.entries(district) == {}
    assert not workspace.runs.report(run, {})


def test_districts_of_one_name_are_told_apart(workspace):
    workspace.districts.add(PLACE)
    assert workspace.districts.load(workspace.districts.add(PLACE)).name == f"{PLACE.name} (2)"


def test_a_newer_workspace_is_refused(workspace):
    with closing(sqlite3.connect(workspace.folder / "workspace.sqlite3")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer Bellroute"):
        Workspace(workspace.folder)


def test_a_damaged_workspace_is_refused_and_left_alone(tmp_path):
    (tmp_path / "workspace.sqlite3").write_text("not a database" * 20)
    with pytest.raises(InputError, match="cannot be opened"):
        Workspace(tmp_path)
    assert (tmp_path / "workspace.sqlite3").read_text() == "not a database" * 20


def test_a_proven_bound_serves_every_plan_with_those_data_and_rules(workspace):
    district = workspace.districts.add(uniform_district(6, 120, 1))
    for ride in 90, 90, 120:
        work(
            workspace,
            queue(workspace.runs, district, job(max_ride_minutes=ride)),
        )
    first, second, other = sorted(workspace.scenarios.entries(district))
    counted = workspace.scenarios.load(second).lower_bound
    prove(workspace, district, first, 60)
    proven = workspace.bounds.added_to(workspace.scenarios.load(second)).lower_bound
    assert proven > counted
    assert workspace.bounds.get(workspace.scenarios.load(other).premises).buses == 0

    work(workspace, queue(workspace.runs, district, job(max_ride_minutes=90)))
    newest = workspace.scenarios.load(workspace.runs.latest().scenario)
    assert newest.lower_bound == proven
    workspace.districts.delete(district)
    assert workspace.bounds.get(newest.premises).buses == 0


def test_a_proof_gives_way_to_a_run(workspace):
    district, prover = workspace.districts.add(uniform_district(6, 120, 1)), Prover(workspace)
    work(workspace, queue(workspace.runs, district, job(max_ride_minutes=90)))
    number = workspace.runs.latest().scenario
    scenario = workspace.scenarios.load(number)
    assert not prover.keep_proving(district, number, scenario, 0)
    assert prover.keep_proving(district, number, scenario, 60)
    [proof] = [own for own in psutil.Process().children() if Prover.__module__ in own.cmdline()]
    queue(workspace.runs, district, job())
    assert not prover.keep_proving(district, number, scenario, 60)
    assert not proof.is_running()
