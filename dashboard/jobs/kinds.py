"""Every kind of job, and how one is stored with its run."""

from pydantic import TypeAdapter

from dashboard.jobs.census import CensusJob
from dashboard.jobs.job import Job
from dashboard.jobs.solve import ImproveJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob
from dashboard.jobs.trade_off import TradeOffJob
from dashboard.jobs.trials import TrialJob
from dashboard.storage import Workspace
from dashboard.storage.runs import Run

KINDS: dict[str, TypeAdapter[Job]] = {
    own.kind: TypeAdapter(own)
    for own in (
        SolveJob,
        ImproveJob,
        UpdateJob,
        SweepJob,
        StreetsJob,
        TradeOffJob,
        TrialJob,
        CensusJob,
    )
}


def queue(workspace: Workspace, scenario: int, job: Job, version: int | None = None) -> int:
    """Add a run for a job, from this version of a scenario or else its newest. Returns its id."""
    request = KINDS[job.kind].dump_python(job, mode="json")
    in_place = version is None and job.works_in_place(workspace.scenarios.entry(scenario))
    return workspace.runs.queue(scenario, job.kind, request, version=version, in_place=in_place)


def job_of(run: Run) -> Job:
    return KINDS[run.kind].validate_python(run.request)
