"""Starting and ending a run's worker, while pages poll for whether it has died."""

import os

import psutil
import pytest
from dash import DiskcacheManager

from dashboard.access import OWNER
from dashboard.jobs import manager
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.storage import runs
from solver import Rules, Search
from solver.generate.uniform import uniform_district
from tests.dashboard.tabs import Tab


@pytest.fixture
def overdue_run_id(workspace, monkeypatch):
    """A queued run whose time for starting is already up."""
    tab = Tab.of_new_district(workspace, uniform_district(2, 20, 0))
    monkeypatch.setattr(runs, "LAUNCH_SECONDS", -1)
    return queue_job(workspace, tab.number, SolveJob(Rules(), Search()))


@pytest.fixture
def run_manager(workspace, tmp_path, monkeypatch):
    monkeypatch.setenv(manager.WORKSPACE_VARIABLE, "")
    monkeypatch.setattr(manager.multiprocess, "set_start_method", lambda *_, **__: None)
    monkeypatch.setattr(manager.multiprocess, "get_all_start_methods", list)
    made = manager.RunManager(workspace, tmp_path / "scratch", lambda: OWNER)
    with made.handle:
        yield made


@pytest.fixture
def launch(run_manager, overdue_run_id, monkeypatch):
    """Launches that run, with a function in place of Dash's starting of a process."""

    def launch_with(start_process):
        monkeypatch.setattr(DiskcacheManager, "call_job_fn", lambda *_: start_process())
        run_manager.call_job_fn("", None, [overdue_run_id], {})

    return launch_with


def test_a_poll_does_not_fail_a_run_whose_worker_is_slow_to_start(workspace, launch):
    def start_during_a_poll():
        workspace.runs.latest()
        return os.getppid()

    launch(start_during_a_poll)
    run = workspace.runs.latest()
    assert (run.state, run.process) == ("running", os.getppid())


def test_a_run_whose_worker_cannot_start_does_not_keep_the_solver_busy(workspace, launch):
    def fail_to_start():
        raise OSError("no more processes")

    with pytest.raises(OSError, match="no more processes"):
        launch(fail_to_start)
    assert workspace.runs.running() is None


def test_a_run_that_no_page_launches_is_not_blamed_on_memory(workspace, overdue_run_id):
    run = workspace.runs.latest()
    assert (run.id, run.state, run.error) == (overdue_run_id, "failed", runs.NOT_STARTED_MESSAGE)


def test_a_worker_that_ends_just_as_dash_looks_at_it_is_no_error(run_manager, monkeypatch):
    def already_gone(process_id):
        raise psutil.NoSuchProcess(process_id)

    monkeypatch.setattr(psutil, "pid_exists", lambda _: True)
    monkeypatch.setattr(psutil, "Process", already_gone)
    run_manager.terminate_job(os.getpid())
    assert not run_manager.job_running(os.getpid())
