"""Every kind of job, and how a job is stored with its run."""

from pydantic import TypeAdapter

from dashboard.jobs.census import CensusJob
from dashboard.jobs.job import Job
from dashboard.jobs.on_time_cost import OnTimeCostJob
from dashboard.jobs.solve import ImproveJob, ImproveTodayJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob, SweepPointJob
from dashboard.jobs.trade_off import TradeOffJob
from dashboard.jobs.trials import TrialJob
from dashboard.jobs.ways_to_save import WaysToSaveJob
from dashboard.storage import Workspace
from dashboard.storage.runs import Run

JOB_ADAPTERS: dict[str, TypeAdapter[Job]] = {
    job_class.kind: TypeAdapter(job_class)
    for job_class in (
        SolveJob,
        ImproveJob,
        ImproveTodayJob,
        UpdateJob,
        SweepJob,
        SweepPointJob,
        StreetsJob,
        TradeOffJob,
        OnTimeCostJob,
        WaysToSaveJob,
        TrialJob,
        CensusJob,
    )
}
"""For each kind of job, the adapter that converts it to and from JSON."""


def queue_job(
    workspace: Workspace, scenario_id: int, job: Job, version_id: int | None = None
) -> int:
    """Record a background job in the database, and return the id of that record (its run).

    The job starts from this version of the scenario, or else from its newest. This does not start
    the process that will do it.
    """
    request = JOB_ADAPTERS[job.kind].dump_python(job, mode="json")
    in_place = version_id is None and job.works_in_place(workspace.scenarios.entry(scenario_id))
    return workspace.runs.queue(
        scenario_id, job.kind, request, version_id=version_id, in_place=in_place
    )


def job_of(run: Run) -> Job:
    """Rebuild a background job's object from `run`, its record in the database."""
    return JOB_ADAPTERS[run.kind].validate_python(run.request)
