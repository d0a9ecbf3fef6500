"""What a background process does with a run."""

import logging
import os
import signal
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from threading import Event, Thread
from typing import Any

from dashboard.jobs.manager import WORKSPACE_VARIABLE
from dashboard.jobs.streets import with_streets
from dashboard.jobs.sweep import cells_of
from dashboard.storage import Workspace
from dashboard.storage.runs import Run
from solver.model.bound import premises_of
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.runtime.progress import Monitor, Progress, StoppedError
from solver.scenarios.sweep import sweep
from solver.scenarios.update import update_plan
from solver.solve import keep_improving, solve

REPORT_SECONDS = 0.25
SAVE_SECONDS = 2.5


class RunMonitor(Monitor):
    """Passes progress to the workspace and Stop back, on a thread of its own."""

    def __init__(self, workspace: Workspace, run: int, name: str) -> None:
        self._workspace, self._run, self._name = workspace, run, name
        self.results: list[dict[str, Any]] = []
        self._progress = Progress("starting", 0, None)
        self._next_save = 0.0
        self._stop, self._ended = Event(), Event()
        self._thread = Thread(target=self._report, daemon=True)

    def __enter__(self) -> "RunMonitor":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()
        self._send()

    def progress(self, progress: Progress) -> None:
        self._progress = progress

    def improved(self, best: Callable[[], Scenario]) -> None:
        began = time.monotonic()
        if began >= self._next_save:
            self.save(best())
            # A large plan is slow to save and to draw, so it is saved less often.
            self._next_save = began + max(SAVE_SECONDS, 30 * (time.monotonic() - began))

    def save(self, scenario: Scenario) -> None:
        self._workspace.scenarios.save_for_run(self._run, scenario, self._name)

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def _send(self) -> bool:
        return self._workspace.runs.report(
            self._run, {**asdict(self._progress), "results": list(self.results)}
        )

    def _report(self) -> None:
        while not self._ended.is_set():
            if not self._send():
                self._stop.set()
            self._ended.wait(REPORT_SECONDS)


def work_in_background(run: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C the server asks for a stop instead
    work(Workspace(Path(os.environ[WORKSPACE_VARIABLE])), run)


def work(workspace: Workspace, run_id: int) -> None:
    """Do a run, and record how it ended, whatever happens."""
    try:
        run = workspace.runs.get(run_id)
        with RunMonitor(workspace, run.id, run.request.get("name", "")) as monitor:
            if "streets" in run.request:
                district = with_streets(
                    workspace.districts.load(run.district), run.request["streets"], monitor
                )
                workspace.districts.update(run.district, district)
            elif "sweep" in run.request:
                district, threads = (
                    workspace.districts.load(run.district),
                    Search(**run.request["search"]).thread_count,
                )
                sweep(
                    district,
                    cells_of(district, run.request),
                    threads,
                    monitor,
                    monitor.results.append,
                )
            else:
                monitor.save(_solve(workspace, run, monitor))
        workspace.runs.finish(run.id, "stopped" if monitor.should_stop() else "done")
    except StoppedError:
        workspace.runs.finish(run_id, "stopped")
    except InputError as error:
        workspace.runs.finish(run_id, "failed", str(error))
    except Exception as error:
        logging.exception("Run %s failed", run_id)
        workspace.runs.finish(run_id, "failed", f"The solver failed: {error!r}.")


def _solve(workspace: Workspace, run: Run, monitor: Monitor) -> Scenario:
    rules, search = Rules(**run.request["rules"]), Search(**run.request["search"])
    district, start = workspace.districts.load(run.district), run.request.get("start")
    old = workspace.scenarios.load(start) if start else None
    if old and run.request.get("do") == "improve":
        return keep_improving(workspace.bounds.added_to(old), search, monitor)
    if old and run.request.get("do") == "update":
        return update_plan(old, district, rules, monitor)
    known = workspace.bounds.get(premises_of(district, rules)).buses
    plan = old.plan if old else None
    return solve(district, rules, search, monitor=monitor, start=plan, known_bound=known)
