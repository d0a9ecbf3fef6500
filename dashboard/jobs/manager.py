"""Dash's manager of background callbacks, adapted to start clean processes and to record them."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
import multiprocess
import psutil
from dash import DiskcacheManager

from dashboard.access import Person, Right
from dashboard.storage import Workspace
from dashboard.storage.runs import NOT_STARTED_MESSAGE
from solver.runtime.processes import end_children

WORKSPACE_VARIABLE = "BELLROUTE_WORKER_WORKSPACE"
"""The environment variable that tells a worker process where the workspace is."""


class RunManager(DiskcacheManager):
    """Starts a worker process for each background callback, whose one argument is a run's id.

    A worker has the owner's rights, so `current_person`, who asks for it, must be allowed to edit.
    """

    def __init__(
        self, workspace: Workspace, scratch_folder: Path, current_person: Callable[[], Person]
    ) -> None:
        # A plain fork would copy the locks that the server's other threads hold. A fork server has
        # no threads, and imports the solver once for all jobs. Windows has no fork server.
        can_fork = "forkserver" in multiprocess.get_all_start_methods()
        multiprocess.set_start_method("forkserver" if can_fork else "spawn", force=True)
        if can_fork:
            multiprocess.set_forkserver_preload(["dashboard.jobs.worker", "solver.solve"])
        os.environ[WORKSPACE_VARIABLE] = str(workspace.folder.resolve())
        self._runs = workspace.runs
        self._current_person = current_person
        self._started_run_ids: list[int] = []
        super().__init__(diskcache.Cache(scratch_folder))  # type: ignore[no-untyped-call]

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> int:
        """Start a process for a background job, as Dash asks, and return its process id.

        `args[0]` is the id of the job's record in the database, where the process id is noted.
        """
        self._current_person().require(Right.EDIT)
        run_id = args[0]
        # The first start waits for the fork server to import the solver, which can take longer
        # than `LAUNCH_SECONDS`. The server holds the run meanwhile, so that no poll fails it.
        self._runs.attach(run_id, os.getpid())
        try:
            process_id: int = super().call_job_fn(key, job_fn, args, context)  # type: ignore[no-untyped-call]
            self._runs.attach(run_id, process_id, replacing=os.getpid())
        except Exception:
            self._runs.finish(run_id, "failed", NOT_STARTED_MESSAGE)
            raise
        self._started_run_ids.append(run_id)
        return process_id

    def stop_last_started_run(self) -> None:
        """Ask the last background job that this server started to stop, but no other server's."""
        if self._started_run_ids:
            self._runs.ask_to_stop(self._started_run_ids[-1])

    def terminate_job(self, job: Any) -> None:
        """End the worker whose process id is `job`, after ending its child processes.

        Dash alone would kill the children and not wait for them. It would also fail if the worker
        ended by itself just then, as one that was asked to stop does.
        """
        if job is not None:
            end_children(int(job))
        with suppress(psutil.NoSuchProcess):
            super().terminate_job(job)  # type: ignore[no-untyped-call]

    def job_running(self, job: Any) -> bool:
        """Tell whether a worker is running. One that ends while Dash is looking at it is not."""
        try:
            return bool(super().job_running(job))  # type: ignore[no-untyped-call]
        except psutil.NoSuchProcess:
            return False
