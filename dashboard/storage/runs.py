"""Runs, which are the dashboard's background jobs.

A run's worker process writes its progress here, so that any page can watch the run or stop it.
"""

import json
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

import psutil

from dashboard.access import Right
from dashboard.storage.database import Database, DiskFullError
from dashboard.storage.entries import require_entry
from solver.model.errors import InputError

RunState = Literal["running", "done", "stopped", "failed"]

LAUNCH_SECONDS = 8
"""A run has failed if its page has not asked for a worker process after this long."""
BUSY_MESSAGE = "The solver is busy with another job. Wait for it to finish, or press Stop."
DIED_MESSAGE = "The solver stopped unexpectedly. The computer may have run out of memory."
INTERRUPTED_MESSAGE = "Bellroute was closed before this work was finished."
NOT_STARTED_MESSAGE = "The solver did not start. The computer may be very busy."


@dataclass(frozen=True)
class Run:
    """The stored record of one background job."""

    id: int
    district: int
    source: int | None
    """The id of the scenario that it started from. An earlier release's run may have none."""
    version: int | None
    """The id of the version that it started from. An earlier release's run has none."""
    scenario: int | None
    """The id of the scenario that it writes its plan to, which cannot be edited while it runs."""
    line: int | None
    """The id of the line in that scenario's history that holds its best plan so far."""
    kind: str
    request: dict[str, Any]
    """The job's fields. `dashboard/jobs/kinds.py` rebuilds the job from these and `kind`."""
    state: RunState
    stop: bool
    """Whether it has been asked to stop."""
    queued: float
    """When it was queued, as a Unix time."""
    process: int | None
    """The id of its worker process, or of the server while that is starting the worker."""
    process_began: float | None
    """When that process started, which tells it apart from a later process with the same id."""
    progress: dict[str, Any]
    """The worker's latest report: the fields of a `Status`, and any "results" so far."""
    error: str
    author: str | None
    """The name of who queued it, which is empty for the owner. An earlier release stored none."""

    def has_died(self) -> bool:
        """Return whether this background job's process has ended, or failed to start in time.

        This asks the operating system, because a heartbeat would also stop when a laptop sleeps.
        """
        if self.process is None or self.process_began is None:
            return time.time() - self.queued > LAUNCH_SECONDS
        try:
            process = psutil.Process(self.process)
            is_id_reused = abs(process.create_time() - self.process_began) > 2
            return bool(is_id_reused or process.status() == psutil.STATUS_ZOMBIE)
        except psutil.Error:
            return True


class Runs:
    """The workspace's table of background jobs."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def queue(
        self,
        source_id: int,
        kind: str,
        request: dict[str, Any],
        *,
        version_id: int | None,
        in_place: bool,
    ) -> int:
        """Record a new background job, and return its id.

        `kind` names the type of job, and `request` has its parameters. It starts from this version
        of the scenario `source_id`, or else from its newest. With `in_place` it writes its plan to
        that scenario, and otherwise to a new one. Each job uses every core, so this raises
        `InputError` while another is running.
        """
        self.latest()  # marks a run whose worker has died as failed, so that it blocks nothing
        with self._database.transaction() as connection:
            if connection.execute("SELECT 1 FROM runs WHERE state = 'running'").fetchone():
                raise InputError(BUSY_MESSAGE)
            entry = require_entry(connection, source_id)
            cursor = connection.execute(
                "INSERT INTO runs "
                "(district, source, version, scenario, kind, request, queued, author) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, person()) RETURNING id",
                (
                    entry.district,
                    source_id,
                    version_id or entry.version,
                    source_id if in_place else None,
                    kind,
                    json.dumps(request),
                    time.time(),
                ),
            )
            return int(cursor.fetchone()[0])

    def running(self) -> Run | None:
        """Return the background job that is in progress, if there is one."""
        run = self.latest()
        return run if run and run.state == "running" else None

    def attach(self, run_id: int, process_id: int, *, replacing: int | None = None) -> None:
        """Record which process is doing a background job.

        This takes effect only if the process id now on record is `replacing`, which by default
        means that there is none.
        """
        self._database.rows(
            "UPDATE runs SET process = ?, process_began = ? WHERE id = ? AND process IS ?",
            process_id,
            psutil.Process(process_id).create_time(),
            run_id,
            replacing,
        )

    def get(self, run_id: int) -> Run:
        """Return the record of a background job. Raise `GoneError` if it has been deleted."""
        fields = dict(self._database.row("SELECT * FROM runs WHERE id = ?", run_id))
        for name in ("request", "progress"):
            fields[name] = json.loads(fields[name])
        return Run(**fields)

    def latest(self) -> Run | None:
        """Return the newest background job, if any, first marking it failed if its process died."""
        run_id = self._database.row("SELECT MAX(id) FROM runs")[0]
        if run_id is None:
            return None
        run = self.get(run_id)
        if run.state == "running" and run.has_died():
            message = DIED_MESSAGE if run.process else NOT_STARTED_MESSAGE
            if not self._database.person.may(Right.EDIT):
                return replace(run, state="failed", error=message)
            try:
                self.finish(run.id, "failed", message)
            except DiskFullError as error:
                # The full disk is also why the worker could not record its own failure.
                return replace(run, state="failed", error=str(error))
            return self.get(run_id)
        return run

    def end_interrupted(self) -> None:
        """As a server starts, mark as failed any job that ended along with the last server."""
        for [run_id] in self._database.rows("SELECT id FROM runs WHERE state = 'running'"):
            if self.get(run_id).has_died():
                with suppress(DiskFullError):
                    self.finish(run_id, "failed", INTERRUPTED_MESSAGE)

    def latest_of_kind(
        self, district_id: int, kind: str, *, with_results: bool = False
    ) -> Run | None:
        """Return the district's newest background job of a kind, such as "solve", or None.

        With `with_results`, only a job that has reported at least one result counts.
        """
        query = "SELECT MAX(id) FROM runs WHERE district = ? AND kind = ?"
        if with_results:
            query += " AND json_array_length(progress, '$.results')"
        run_id = self._database.row(query, district_id, kind)[0]
        return None if run_id is None else self.get(run_id)

    def report(self, run_id: int, progress: dict[str, Any]) -> bool:
        """Record a background job's progress, and return whether the job should continue."""
        rows = self._database.rows(
            "UPDATE runs SET progress = ? WHERE id = ? AND state = 'running' RETURNING stop",
            json.dumps(progress),
            run_id,
        )
        return bool(rows) and not rows[0]["stop"]

    def ask_to_stop(self, run_id: int) -> None:
        """Set a running job's stop flag, which its worker reads with its next progress report."""
        self._database.rows("UPDATE runs SET stop = 1 WHERE id = ? AND state = 'running'", run_id)

    def finish(self, run_id: int, state: RunState, error: str = "") -> None:
        """Record how a background job ended, unless that has already been recorded."""
        self._database.rows(
            "UPDATE runs SET state = ?, error = ? WHERE id = ? AND state = 'running'",
            state,
            error,
            run_id,
        )
