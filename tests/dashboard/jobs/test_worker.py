import os
import sqlite3
import time
from contextlib import closing

import psutil
import pytest

from dashboard.jobs.bound import Prover, prove
from dashboard.jobs.kinds import job_of, queue
from dashboard.jobs.reporter import REPORT_SECONDS, Reporter
from dashboard.jobs.solve import ImproveJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob
from dashboard.jobs.worker import work
from dashboard.storage import Workspace
from solver import InputError, Rules, Search, solve
from solver.generate.uniform import uniform_district
from solver.students.locating import with_streets_from
from tests.solver.travel.streets.networks import Network, bare_district

PLACE = uniform_district(2, 20, 0)


def job(**rules):
    return SolveJob(Rules(**rules), Search(until="annealing"))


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


def test_a_proven_bound_serves_every_plan_with_those_data_and_rules(workspace):
    district = workspace.districts.add(uniform_district(6, 120, 1))
    for ride in 90, 90, 120:
        work(
            workspace,
            queue(workspace.runs, district, job(max_ride_minutes=ride)),
        )
    first, second, other = sorted(workspace.scenarios.entries(district))
    counted = workspace.scenarios.load(second).lower_bound
    prove(workspace, district, first, 60, os.getppid())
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


@pytest.mark.parametrize(
    "queued",
    [
        job(yard="1,2"),
        ImproveJob(Rules(), Search(seconds=2), 4),
        UpdateJob(Rules(), Search(), 4, "Autumn"),
        SweepJob(Rules(), Search(), "capacity", 2, ["1:1:1"], [], [40, 60, 5]),
        StreetsJob("map.osm", "/maps/map.osm", temporary=True),
    ],
)
def test_a_job_comes_back_from_the_workspace_as_it_was_queued(workspace, queued):
    run = queue(workspace.runs, workspace.districts.add(PLACE), queued)
    assert job_of(workspace.runs.get(run)) == queued


def test_what_is_edited_while_streets_are_cut_is_kept(workspace, tmp_path, monkeypatch):
    network, place = Network(), bare_district((0, 0), (1000, 0))
    network.square()
    network.data.write(tmp_path / "map.osm")
    district, edited = workspace.districts.add(place), place.with_bells_moved({"A": 20})

    def cut_during_an_edit(*arguments):
        workspace.districts.change(district, lambda _: edited)
        return with_streets_from(*arguments)

    monkeypatch.setattr("dashboard.jobs.streets.with_streets_from", cut_during_an_edit)
    work(workspace, queue(workspace.runs, district, StreetsJob("map", str(tmp_path / "map.osm"))))
    saved = workspace.districts.load(district)
    assert (saved.schools, saved.streets.name) == (edited.schools, "map")


def test_a_locked_workspace_ends_neither_the_solve_nor_its_watch_for_stop(workspace, monkeypatch):
    monkeypatch.setattr("dashboard.storage.database.BUSY_SECONDS", 0.01)
    run = queue(workspace.runs, workspace.districts.add(PLACE), job())
    plan = solve(PLACE, search=Search(until="matching"))
    with Reporter(workspace, run) as reporter:
        with closing(sqlite3.connect(workspace.folder / "workspace.sqlite3")) as other:
            other.execute("BEGIN IMMEDIATE")
            time.sleep(3 * REPORT_SECONDS)
            reporter.offer(lambda: plan, "")
            other.execute("UPDATE runs SET stop = 1")
            other.commit()
        patience = time.monotonic() + 10
        while not reporter.progress.should_stop() and time.monotonic() < patience:
            time.sleep(0.01)
        assert reporter.progress.should_stop()
