"""The job that asks the Census geocoder for the addresses that are not located."""

from dataclasses import dataclass

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.students.locating import located_by_census, with_findings_of


@dataclass(frozen=True)
class CensusJob(Job):
    kind = "census"
    done_text = "The Census geocoder has answered."

    def do(self, workspace: Workspace, district: int, reporter: Reporter) -> None:
        progress = reporter.progress.during("locating")
        found = located_by_census(workspace.districts.load(district), progress)
        workspace.districts.change(district, lambda latest: with_findings_of(latest, found))
