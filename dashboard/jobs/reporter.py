"""A worker's link to the workspace, which sends out progress and plans and listens for Stop."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from threading import Event, Thread
from typing import Any

from dashboard.editing import Editor, Request, version_for_new_plan
from dashboard.jobs.meanwhile import with_changes_made_meanwhile
from dashboard.storage import Workspace
from dashboard.storage.database import DiskFullError
from dashboard.storage.runs import Run
from dashboard.storage.versions import pack_version
from solver.commands.command import Command
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress, Status

REPORT_SECONDS = 0.25
"""The time between progress reports."""
SAVE_SECONDS = 2.5
"""The shortest time between saves of a solve's best plan so far."""


class Reporter:
    """Writes a run's progress and plans to the workspace.

    Use it in a `with` block. While that is open, a thread reports the latest status and checks
    whether the planner has pressed Stop.
    """

    def __init__(self, workspace: Workspace, run: Run) -> None:
        self._workspace = workspace
        self.run = run
        self._status = Status()
        self._next_save_time = 0.0
        self._last_error = ""
        self._stop_requested = Event()
        self._closed = Event()
        self._thread = Thread(target=self._report_until_closed, daemon=True)
        self.progress = Progress(self._set_status, self._stop_requested.is_set)
        self.results: list[dict[str, Any]] = []
        """Partial results that a page may show while the job runs, such as a sweep's cells."""

    def __enter__(self) -> "Reporter":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._thread.join()
        self._report()

    def save_if_due(
        self, build_plan: Callable[[], Scenario], save: Callable[[Scenario], None]
    ) -> None:
        """Build the best plan so far and pass it to `save`, unless one was saved a moment ago."""
        began = time.monotonic()
        if began >= self._next_save_time:
            with self._ignoring_write_errors():
                save(build_plan())
            # A large plan is slow to save and to draw, so it is saved less often.
            elapsed_seconds = time.monotonic() - began
            self._next_save_time = began + max(SAVE_SECONDS, 30 * elapsed_seconds)

    def save(
        self, solved: Scenario, start: Scenario, name: str, title: str, draft: str = ""
    ) -> None:
        """Store the plan that this background job has made, replacing any that it stored before.

        `solved` holds the plan, and `start` is the scenario that the job began with. `title` labels
        the change in the scenario's history. If the plan starts a new scenario, that gets this
        `name`, and is temporary if `draft` names a kind of temporary scenario, such as "trial".
        """
        packed = pack_version(version_for_new_plan(start, solved))
        self._workspace.scenarios.save_for_run(self.run.id, packed, name, title, draft)

    def save_final(self, solved: Scenario, start: Scenario, name: str, title: str) -> None:
        """Do the same as `save`, bringing in what was changed in the source while the job ran."""
        plan, caught_up_with = with_changes_made_meanwhile(
            self._workspace, self.run, start, version_for_new_plan(start, solved)
        )
        self._workspace.scenarios.save_for_run(
            self.run.id, pack_version(plan), name, title, "", caught_up_with
        )

    def save_command(self, command: Command) -> None:
        """Save an edit to the scenario that this background job started from.

        It is applied to the newest version, so that no edit made while the job ran is lost.
        """
        assert self.run.source is not None
        Editor(self._workspace).save(Request(self.run.source, is_confirmed=True), command)

    def _set_status(self, status: Status) -> None:
        """Remember the job's latest progress, for the next periodic write to the database."""
        self._status = status

    def _report(self) -> None:
        """Write the job's progress and results to the database, and note any request to stop."""
        report = {**asdict(self._status), "results": list(self.results)}
        should_continue = self._workspace.runs.report(self.run.id, report)
        if not should_continue:
            self._stop_requested.set()

    def _report_until_closed(self) -> None:
        """Report progress every `REPORT_SECONDS`, until the `with` block ends."""
        while not self._closed.is_set():
            with self._ignoring_write_errors():
                self._report()
            self._closed.wait(REPORT_SECONDS)

    @contextmanager
    def _ignoring_write_errors(self) -> Iterator[None]:
        """Log a failed write and carry on, so that a locked database or full disk ends no job.

        Use it only for a write that a later one replaces.
        """
        try:
            yield
        except (sqlite3.Error, DiskFullError) as error:
            if str(error) != self._last_error:
                logging.warning("Run %s could not write to the workspace: %s", self.run.id, error)
            self._last_error = str(error)
