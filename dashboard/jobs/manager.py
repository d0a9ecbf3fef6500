"""Dash's background manager, made to start clean processes and to record them."""

import os
from pathlib import Path
from typing import Any

import diskcache
import multiprocess
from dash import DiskcacheManager

from dashboard.storage import Workspace
from solver.runtime.processes import end_children

WORKSPACE_VARIABLE = "BELLROUTE_WORKER_WORKSPACE"


class RunManager(DiskcacheManager):
    """For background callbacks whose one argument is the id of a run."""

    def __init__(self, workspace: Workspace, scratch: Path) -> None:
        # A plain fork would copy the locks that the server's other threads hold. A fork server has
        # no threads, and imports the solver once for all jobs. Windows has none.
        can_fork = "forkserver" in multiprocess.get_all_start_methods()
        multiprocess.set_start_method("forkserver" if can_fork else "spawn", force=True)
        if can_fork:
            multiprocess.set_forkserver_preload(["dashboard.jobs.worker", "solver.solve"])
        os.environ[WORKSPACE_VARIABLE] = str(workspace.folder.resolve())
        self._runs, self._started = workspace.runs, list[int]()
        super().__init__(diskcache.Cache(scratch))  # type: ignore[no-untyped-call]

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> int:
        process: int = super().call_job_fn(key, job_fn, args, context)  # type: ignore[no-untyped-call]
        self._runs.attach(args[0], process)
        self._started.append(args[0])
        return process

    def stop_own_run(self) -> None:
        """Ask the last run that this server started to stop. Another server's goes on."""
        for run in self._started[-1:]:
            self._runs.ask_to_stop(run)

    def terminate_job(self, job: Any) -> None:
        """Dash would kill a worker's children and not wait for them."""
        if job is not None:
            end_children(int(job))
        super().terminate_job(job)  # type: ignore[no-untyped-call]
