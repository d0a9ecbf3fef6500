"""The one object through which long work says how far it is, and learns that it should stop."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from threading import Lock

from solver.model.district import Period
from solver.model.errors import StoppedError
from solver.model.scenario import Milestone, Scenario
from solver.model.search import STAGE_LABELS

ACTIVITIES = {
    "starting": "Starting",
    "compiling": "Compiling the solver, which is needed once",
    "downloading": "Getting the streets",
    "cutting": "Cutting the streets to the district",
    "placing": "Placing the stops",
    "locating": "Asking the Census geocoder",
    "routing": "Working out street times, which is needed once",
    "sweeping": "Sweeping",
    "spare": "Counting the buses that spare time costs",
    "trading": "Trying more buses",
    "proving": "Proving a lower bound",
    "printing": "Making the document",
    **STAGE_LABELS,
}


@dataclass(frozen=True)
class Status:
    """One report of progress."""

    activity: str = "starting"
    fraction: float = 0.0
    """Of the whole work, from 0 to 1."""
    buses: int | None = None
    """The day's best fleet so far, or in a proof the best bound."""
    milestones: tuple[Milestone, ...] = ()
    seconds: float = 0.0


@dataclass
class _History:
    """The clock and the falling bus counts, which all parts of one piece of work share."""

    periods: tuple[Period, ...] = ()
    milestones: tuple[Milestone, ...] = ()
    began: float = field(default_factory=time.perf_counter)
    lock: Lock = field(default_factory=Lock)


@dataclass(frozen=True)
class Progress:
    """Whoever starts the work gives the callbacks, which may be called from any thread.

    The work calls `advance` with the share of itself that is done, and hands a `part` to each of
    its steps, so no step needs to know where it stands in the whole.
    """

    on_status: Callable[[Status], None] = lambda _: None
    """Called many times a second."""
    should_stop: Callable[[], bool] = lambda: False
    """A solve then ends early, with its best plan so far."""
    on_plan: Callable[[Callable[[], Scenario]], None] = lambda _: None
    """Called when there is a better plan, with a function that times and checks it."""
    activity: str = "starting"
    _span: tuple[float, float] = (0.0, 1.0)
    _history: _History = field(default_factory=_History)

    def advance(self, done: float, buses: int | None = None) -> None:
        """Report the share of this part that is done, with the best fleet unless given `buses`."""
        history = self._history
        with history.lock:
            counts = {milestone.period: milestone.buses for milestone in history.milestones}
            if buses is None and len(counts) == len(history.periods):
                buses = max(counts.values(), default=None)
            self.on_status(
                Status(self.activity, self._of_whole(done), buses, self.milestones, self.seconds)
            )

    def checkpoint(self, done: float) -> None:
        """`advance` in work that is no use unfinished: a stop raises `StoppedError`."""
        self.advance(done)
        if self.should_stop():
            raise StoppedError

    def part(self, start: float, end: float) -> "Progress":
        """For a step that takes this one from the share `start` to the share `end`."""
        return replace(self, _span=(self._of_whole(start), self._of_whole(end)))

    def during(self, activity: str) -> "Progress":
        """The same, reporting under one of `ACTIVITIES`."""
        return replace(self, activity=activity)

    def quiet(self) -> "Progress":
        """For inner work that should stop with this, but report nothing."""
        return Progress(should_stop=self.should_stop)

    def stages(
        self,
        shares: Mapping[str, float],
        periods: tuple[Period, ...],
        earlier: Scenario | None = None,
    ) -> dict[str, "Progress"]:
        """Start a solve's clock, or go on with an `earlier` one's, and give each stage its part."""
        history, parts, done = _History(periods), {}, 0.0
        if earlier:
            history.milestones = earlier.milestones
            history.began -= earlier.seconds
        for name, share in shares.items():
            start, done = done, done + share / sum(shares.values())
            parts[name] = replace(self.part(start, done), activity=name, _history=history)
        return parts

    def record_buses(self, period: Period, buses: int) -> None:
        """Add a milestone, if this is the period's lowest count yet."""
        history = self._history
        with history.lock:
            if all(buses < own.buses for own in history.milestones if own.period == period):
                history.milestones += (Milestone(self.seconds, period, buses),)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep a wait off the clock."""
        since = time.perf_counter()
        yield
        self._history.began += time.perf_counter() - since

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._history.began

    @property
    def milestones(self) -> tuple[Milestone, ...]:
        return self._history.milestones

    def _of_whole(self, done: float) -> float:
        start, end = self._span
        return start + done * (end - start)
