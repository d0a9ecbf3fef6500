"""A worker's link to the workspace: progress and plans go out, and Stop comes in."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from threading import Event, Thread
from typing import Any

from dashboard.editing import Editor, Request, planned_from
from dashboard.storage import Workspace
from dashboard.storage.database import DiskFullError
from dashboard.storage.runs import Run
from dashboard.storage.versions import packed
from solver.commands.command import Command
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress, Status

REPORT_SECONDS = 0.25
SAVE_SECONDS = 2.5


class Reporter:
    """While it is open, a thread of its own reports the latest status and listens for Stop."""

    def __init__(self, workspace: Workspace, run: Run) -> None:
        self._workspace, self.run = workspace, run
        self._status, self._next_save, self._last_error = Status(), 0.0, ""
        self._stop, self._ended = Event(), Event()
        self._thread = Thread(target=self._watch, daemon=True)
        self.progress = Progress(self._note, self._stop.is_set)
        self.results: list[dict[str, Any]] = []
        """What a page may show while the job goes on, such as a sweep's cells."""

    def __enter__(self) -> "Reporter":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()
        self._send()

    def offer(self, best: Callable[[], Scenario], save: Callable[[Scenario], None]) -> None:
        """Save a plan so far, unless one was saved a moment ago."""
        began = time.monotonic()
        if began >= self._next_save:
            with self._despite_errors():
                save(best())
            # A large plan is slow to save and to draw, so it is saved less often.
            self._next_save = began + max(SAVE_SECONDS, 30 * (time.monotonic() - began))

    def save(self, plan: Scenario, start: Scenario, name: str, title: str, draft: str = "") -> None:
        """Keep the plan that the run has made from the `start` version."""
        version = packed(planned_from(start, plan))
        self._workspace.scenarios.save_for_run(self.run.id, version, name, title, draft)

    def change(self, command: Command) -> None:
        """Apply a command to the run's scenario as it now stands, so that no edit is lost."""
        assert self.run.source is not None
        Editor(self._workspace).save(Request(self.run.source, is_confirmed=True), command)

    def _note(self, status: Status) -> None:
        self._status = status

    def _send(self) -> None:
        report = {**asdict(self._status), "results": list(self.results)}
        if not self._workspace.runs.report(self.run.id, report):
            self._stop.set()

    def _watch(self) -> None:
        while not self._ended.is_set():
            with self._despite_errors():
                self._send()
            self._ended.wait(REPORT_SECONDS)

    @contextmanager
    def _despite_errors(self) -> Iterator[None]:
        """For a write that a later one replaces, so that a locked or full disk ends nothing."""
        try:
            yield
        except (sqlite3.Error, DiskFullError) as error:
            if str(error) != self._last_error:
                logging.warning("Run %s could not write to the workspace: %s", self.run.id, error)
            self._last_error = str(error)
