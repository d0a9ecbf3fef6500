"""The job that asks the Census geocoder for the addresses that are not located."""

from dataclasses import dataclass

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.addresses.census import ask_census
from solver.commands.roster import LocateHomes
from solver.model.scenario import Scenario
from solver.students.locating import addresses_to_find


@dataclass(frozen=True)
class CensusJob(Job):
    kind = "census"
    done_text = "The Census geocoder has answered."
    changes_rides = True

    def do(self, _workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        progress = reporter.progress.during("locating")
        reporter.change(LocateHomes(ask_census(addresses_to_find(start.district), progress)))
