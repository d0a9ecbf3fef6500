"""The job that sends the addresses that are not located to the U.S. Census geocoder."""

from dataclasses import dataclass

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.addresses.census import ask_census
from solver.commands.roster import LocateHomes
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.students.locating import addresses_to_find


@dataclass(frozen=True)
class CensusJob(Job):
    """Looks up the roster's unlocated addresses with the Census geocoder."""

    kind = "census"
    done_text = "The Census address lookup is finished."
    changes_rides = True

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Ask the U.S. Census geocoder for the home addresses not yet found, and save them.

        `start` is the scenario as it was when the job was queued. What was answered is saved even
        if the service then fails, or the planner presses Stop.
        """
        progress = reporter.progress.during("locating")
        if addresses := addresses_to_find(start.district):
            # This comes first, because the addresses leave even if no answer comes back.
            sent = counted(len(addresses), "student address", "student addresses")
            workspace.exports.record(reporter.run.district, f"{sent}, sent to the Census Bureau")
        answers = ask_census(addresses, progress)
        if answers.found:
            reporter.save_command(LocateHomes(answers.found))
        if answers.problem:
            raise InputError(answers.problem)
