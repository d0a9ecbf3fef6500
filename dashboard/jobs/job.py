"""What every kind of job has."""

from abc import ABC, abstractmethod
from typing import ClassVar

from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from dashboard.storage.entries import ScenarioEntry
from solver.model.scenario import Scenario


class Job(ABC):
    """Each kind is a frozen dataclass, whose fields are stored with its run."""

    kind: ClassVar[str]
    """Its name in the workspace."""
    done_text: ClassVar[str] = "Finished."
    changes_rides: ClassVar[bool] = False
    """Whether it ends with a change to its scenario whose effect the planner should be shown."""

    def works_in_place(self, _source: ScenarioEntry) -> bool:
        """Whether its plan becomes the next version of its scenario, and not a new scenario."""
        return False

    @abstractmethod
    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Work from the `start` version in a worker's process, and save the result."""
