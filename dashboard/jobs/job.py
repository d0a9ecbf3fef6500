"""The base class of every background job."""

from abc import ABC, abstractmethod
from typing import ClassVar

from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from dashboard.storage.entries import ScenarioEntry
from solver.model.scenario import Scenario


class Job(ABC):
    """Work for a background process. Each kind is a frozen dataclass, stored with its run."""

    kind: ClassVar[str]
    """The name under which the workspace stores this kind of job."""
    done_text: ClassVar[str] = "Finished."
    """The status to show when it finishes without a plan to report."""
    changes_rides: ClassVar[bool] = False
    """Whether it ends with a change to its scenario whose effect the planner should be shown."""

    def works_in_place(self, _source: ScenarioEntry) -> bool:
        """Return whether the job saves its plan to the scenario it starts from, not a new one."""
        return False

    @abstractmethod
    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Do the job in a background process, and save the result.

        `start` is the scenario as it was when the job was queued. `reporter` records progress and
        results in the workspace, which is the dashboard's database.
        """
