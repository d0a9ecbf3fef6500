"""Watching a solve and stopping it."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.model.scenario import Milestone, Scenario
from solver.model.search import STAGE_LABELS

ACTIVITIES = {
    "starting": "Starting",
    "compiling": "Compiling the solver, which is needed once and can take a minute",
    "downloading": "Getting the streets",
    "cutting": "Cutting the streets to the district",
    "routing": "Working out street times, which is needed once",
    "sweeping": "Sweeping",
    "proving": "Proving a lower bound",
    "printing": "Making the document",
    **STAGE_LABELS,
}


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float
    """Of the whole solve, from 0 to 1."""
    buses: int | None
    """The day's best fleet so far, once there is a plan."""
    milestones: tuple[Milestone, ...] = ()
    seconds: float = 0.0

    @property
    def label(self) -> str:
        return ACTIVITIES[self.stage]


class StoppedError(Exception):
    """Work was stopped before it had anything worth keeping."""


class Monitor:
    """Subclass this to follow or stop a solve. Its methods may be called from any thread."""

    def progress(self, progress: Progress) -> None:
        """Called many times a second."""

    def improved(self, best: Callable[[], Scenario]) -> None:
        """Called when there is a newer plan. Calling `best` times it, checks it and returns it."""

    def should_stop(self) -> bool:
        """Return True to end the solve early, with its best plan so far."""
        return False

    def pulse(self, activity: str) -> "Pulse":
        """For work that comes before the stages."""
        return Pulse(lambda done: self.progress(Progress(activity, done, None)), self.should_stop)


@dataclass(frozen=True)
class Pulse:
    """All that a stage sees of the outside: where to report how far it is, and whether to stop."""

    advance: Callable[[float], None] = lambda _: None
    stopped: Callable[[], bool] = lambda: False

    def step(self, done: float) -> None:
        """Report progress in work of which a part is no use, and abandon it if it is stopped."""
        self.advance(done)
        if self.stopped():
            raise StoppedError

    def part(self, start: float, end: float) -> "Pulse":
        return Pulse(lambda done: self.advance(start + done * (end - start)), self.stopped)
