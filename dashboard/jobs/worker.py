"""The worker, which carries out a run in a background process."""

import logging
import os
import signal
from contextlib import suppress
from pathlib import Path

from dashboard.access import OWNER, Person, Role
from dashboard.jobs.kinds import job_of
from dashboard.jobs.manager import WORKSPACE_VARIABLE
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from dashboard.storage.database import DiskFullError
from solver.model.errors import InputError, StoppedError
from solver.model.today import using_calendar
from solver.runtime.memory import collect_seldom


def work_in_background(run_id: int) -> None:
    """Set up a new worker process, and carry out a queued job in it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl+C, the server asks for a stop instead
    collect_seldom()
    work(Workspace(Path(os.environ[WORKSPACE_VARIABLE])), run_id)


def work(workspace: Workspace, run_id: int) -> None:
    """Carry out a queued job, and record whether it finished, was stopped or failed.

    What it stores is put down to whoever queued it, which only a planner can.
    """
    try:
        run = workspace.runs.get(run_id)
        if run.author and workspace.person == OWNER:
            workspace = workspace.for_person(Person(run.author, Role.PLANNER))
        with (
            workspace.districts.working_on(run.district),
            using_calendar(workspace.today),
            Reporter(workspace, run) as reporter,
        ):
            job_of(run).do(workspace, workspace.versions.load(run.version or 0), reporter)
        workspace.runs.finish(run.id, "stopped" if reporter.progress.should_stop() else "done")
    except StoppedError:
        workspace.runs.finish(run_id, "stopped")
    except InputError as error:
        # If the disk is full, the next poll finds that this worker is gone, and reports the disk.
        with suppress(DiskFullError):
            workspace.runs.finish(run_id, "failed", str(error))
    except Exception as error:
        logging.exception("Run %s failed", run_id)
        message = f"The solver failed with an unexpected error: {error!r}."
        workspace.runs.finish(run_id, "failed", message)
