"""What every kind of job has."""

from abc import ABC, abstractmethod
from typing import ClassVar

from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace


class Job(ABC):
    """Each kind is a frozen dataclass, whose fields are stored with its run."""

    kind: ClassVar[str]
    """Its name in the workspace."""
    done_text: ClassVar[str] = "Finished."

    @abstractmethod
    def do(self, workspace: Workspace, district: int, reporter: Reporter) -> None:
        """Do the work in a worker's process, and save its result."""
