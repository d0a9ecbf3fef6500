"""Every kind of job, and how one is stored with its run."""

from pydantic import TypeAdapter

from dashboard.jobs.census import CensusJob
from dashboard.jobs.job import Job
from dashboard.jobs.solve import ImproveJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob
from dashboard.jobs.trade_off import TradeOffJob
from dashboard.jobs.trials import TrialJob
from dashboard.storage.runs import Run, Runs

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


def queue(runs: Runs, district: int, job: Job) -> int:
    """Add a run for a job, and return its id."""
    return runs.queue(district, job.kind, KINDS[job.kind].dump_python(job, mode="json"))


def job_of(run: Run) -> Job:
    return KINDS[run.kind].validate_python(run.request)
