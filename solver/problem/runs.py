"""A stage's independent runs, and the random numbers that each run of each stage draws."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.model.district import Period
from solver.model.search import SOLVER_STAGES, Search
from solver.problem.instance import Instance
from solver.problem.solution import Solution, best_of
from solver.problem.whole_day import join
from solver.runtime.parallel import run_in_parallel
from solver.runtime.progress import Progress


class Seed(NamedTuple):
    """What a stage's random numbers depend on. Timing is never a part of it."""

    number: int
    stage: str
    continuation: int = 0
    """So that searching on from a plan does not retrace the steps that made it."""

    def rng(self, period: Period, run: int) -> np.random.Generator:
        stage = SOLVER_STAGES.index(self.stage)
        return np.random.default_rng([self.number, stage, period == "pm", run, self.continuation])


class Run(NamedTuple):
    """One of a period's independent attempts."""

    period: Period
    number: int


Runs = dict[Run, Solution]


def run_all(
    work: Callable[[Run, Progress], Solution],
    instance: Instance,
    search: Search,
    progress: Progress,
) -> Runs:
    """Do every run of every period, on all threads. After a stop, only first runs begin."""
    runs: Runs = {}

    def attempt(run: Run, own: Progress) -> Solution | None:
        return None if run.number and own.should_stop() else work(run, own)

    def keep(run: Run, solution: Solution) -> None:
        runs[run] = solution
        progress.record_buses(run.period, len(solution.buses))

    tasks = [Run(period, number) for number in range(search.runs) for period in instance.periods]
    run_in_parallel(attempt, tasks, search.thread_count, progress, keep)
    return runs


def best_day(instance: Instance, *stages: Runs) -> Solution:
    """Each period's best solution among the runs of these stages, joined."""
    found = [pair for runs in stages for pair in runs.items()]
    best = {p: best_of(*(own for run, own in found if run.period == p)) for p in instance.periods}
    return join(instance.day, best)
