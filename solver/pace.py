"""How far a solve has come: its stage, its clock, its best counts, and whether to stop."""

import time
from threading import Lock

from solver.model.district import Period
from solver.model.scenario import Milestone
from solver.runtime.progress import Monitor, Progress, Pulse

STAGE_SHARES = {"matching": 1, "annealing": 1, "fleet": 12, "bells": 68, "updated": 1}
"""Roughly how the time divides, for the progress bar."""


class Pace:
    def __init__(self, monitor: Monitor, period_count: int, *stages: str) -> None:
        self.milestones: tuple[Milestone, ...] = ()
        self._monitor, self._period_count = monitor, period_count
        self._began = self._stage_began = time.perf_counter()
        self._lock = Lock()
        self.plan_stages(*stages)

    def plan_stages(self, *names: str) -> None:
        self._planned, self.stage = names, names[0]

    def resume(self, milestones: tuple[Milestone, ...], spent: float, before_stage: float) -> None:
        """Count seconds already `spent`, of which `before_stage` went on earlier stages."""
        self.milestones = milestones
        self._began -= spent
        self._stage_began = self._began + before_stage

    def wants(self, stage: str) -> bool:
        return stage in self._planned and not self._monitor.should_stop()

    def begin_stage(self, name: str) -> Pulse:
        """Returns the stage's own part of the progress bar."""
        self.stage = name
        shares = [STAGE_SHARES[stage] for stage in self._planned]
        done = sum(shares[: self._planned.index(name)]) / sum(shares)
        pulse = Pulse(self._report, self._monitor.should_stop).part(
            done, done + STAGE_SHARES[name] / sum(shares)
        )
        pulse.advance(0)
        return pulse

    def end_stage(self, pulse: Pulse) -> None:
        self._stage_began = time.perf_counter()
        pulse.advance(1)

    def stage_seconds(self) -> float:
        return time.perf_counter() - self._stage_began

    def note(self, period: Period, buses: int) -> None:
        """Record a count if it is the period's lowest yet."""
        with self._lock:
            if all(buses < own.buses for own in self.milestones if own.period == period):
                self.milestones += (Milestone(time.perf_counter() - self._began, period, buses),)

    def _report(self, fraction: float) -> None:
        with self._lock:
            counts = {milestone.period: milestone.buses for milestone in self.milestones}
            buses = max(counts.values()) if len(counts) == self._period_count else None
            seconds = time.perf_counter() - self._began
            self._monitor.progress(Progress(self.stage, fraction, buses, self.milestones, seconds))
