"""A run is one job being done. Its worker writes here, and any page may watch it or stop it."""

import json
import time
from dataclasses import dataclass, replace
from typing import Any, Literal

import psutil

from dashboard.storage.database import Database, DiskFullError
from dashboard.storage.entries import kept_entry
from solver.model.errors import InputError

State = Literal["running", "done", "stopped", "failed"]

LAUNCH_SECONDS = 8
BUSY = "The solver is busy. Wait for it, or stop it first."
DIED = "The solver's process ended unexpectedly, perhaps for want of memory."


@dataclass(frozen=True)
class Run:
    id: int
    district: int
    source: int | None
    version: int | None
    """The scenario and the version that it began from. A run of an earlier release has neither."""
    scenario: int | None
    """The scenario that it writes its plan to. That takes no other change while it runs."""
    line: int | None
    """The line of that scenario's history that holds its plan so far."""
    kind: str
    request: dict[str, Any]
    """With `kind`, its job: see `dashboard/jobs/kinds.py`."""
    state: State
    stop: bool
    queued: float
    process: int | None
    process_began: float | None
    progress: dict[str, Any]
    error: str

    def has_died(self) -> bool:
        """Asking the system is certain, where a heartbeat would also miss when a laptop sleeps."""
        if self.process is None or self.process_began is None:
            return time.time() - self.queued > LAUNCH_SECONDS
        try:
            process = psutil.Process(self.process)
            reused = abs(process.create_time() - self.process_began) > 2
            return bool(reused or process.status() == psutil.STATUS_ZOMBIE)
        except psutil.Error:
            return True


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def queue(
        self,
        source: int,
        kind: str,
        request: dict[str, Any],
        *,
        version: int | None,
        in_place: bool,
    ) -> int:
        """Add a run from this version of a scenario, or else from its newest.

        One run goes at a time, since each uses every core.
        """
        self.latest()
        with self._database.transaction() as connection:
            if connection.execute("SELECT 1 FROM runs WHERE state = 'running'").fetchone():
                raise InputError(BUSY)
            entry = kept_entry(connection, source)
            added = connection.execute(
                "INSERT INTO runs (district, source, version, scenario, kind, request, queued) "
                "VALUES (?, ?, ?, ?, ?, ?, ?) RETURNING id",
                (
                    *(entry.district, source, version or entry.version),
                    *(source if in_place else None, kind, json.dumps(request), time.time()),
                ),
            )
            return int(added.fetchone()[0])

    def running(self) -> Run | None:
        run = self.latest()
        return run if run and run.state == "running" else None

    def attach(self, run: int, process: int) -> None:
        self._database.rows(
            "UPDATE runs SET process = ?, process_began = ? WHERE id = ? AND process IS NULL",
            process,
            psutil.Process(process).create_time(),
            run,
        )

    def get(self, run: int) -> Run:
        row = dict(self._database.row("SELECT * FROM runs WHERE id = ?", run))
        return Run(**row | {key: json.loads(row[key]) for key in ("request", "progress")})

    def latest(self) -> Run | None:
        """The newest run, marked as failed first if its worker has died."""
        newest = self._database.row("SELECT MAX(id) FROM runs")[0]
        if newest is None:
            return None
        run = self.get(newest)
        if run.state == "running" and run.has_died():
            try:
                self.finish(run.id, "failed", DIED)
            except DiskFullError as error:  # which is also why the worker could not say so
                return replace(run, state="failed", error=str(error))
            return self.get(newest)
        return run

    def latest_of_kind(self, district: int, kind: str, *, with_results: bool = False) -> Run | None:
        query = "SELECT MAX(id) FROM runs WHERE district = ? AND kind = ?"
        if with_results:
            query += " AND json_array_length(progress, '$.results')"
        newest = self._database.row(query, district, kind)[0]
        return None if newest is None else self.get(newest)

    def report(self, run: int, progress: dict[str, Any]) -> bool:
        """Record a worker's progress, and return whether it should go on."""
        rows = self._database.rows(
            "UPDATE runs SET progress = ? WHERE id = ? AND state = 'running' RETURNING stop",
            json.dumps(progress),
            run,
        )
        return bool(rows) and not rows[0]["stop"]

    def ask_to_stop(self, run: int) -> None:
        self._database.rows("UPDATE runs SET stop = 1 WHERE id = ? AND state = 'running'", run)

    def finish(self, run: int, state: State, error: str = "") -> None:
        self._database.rows(
            "UPDATE runs SET state = ?, error = ? WHERE id = ? AND state = 'running'",
            state,
            error,
            run,
        )
