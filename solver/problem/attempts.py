"""A stage's independent attempts, and the random numbers that each attempt draws."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.model.district import Period
from solver.model.search import SOLVER_STAGES, Search
from solver.problem.instance import Instance
from solver.problem.solution import Solution, best_of
from solver.problem.whole_day import join_periods
from solver.runtime.parallel import run_in_parallel
from solver.runtime.progress import Progress


class Seed(NamedTuple):
    """Everything that a stage's random numbers depend on. Timing is never a part of it."""

    number: int
    """The user's seed."""
    stage: str
    continuation: int = 0
    """It differs for each further search from a plan, so that none retraces the earlier steps."""

    def rng(self, period: Period, attempt_number: int) -> np.random.Generator:
        """Return the random generator for one attempt of this stage in one period."""
        stage_number = SOLVER_STAGES.index(self.stage)
        period_number = 1 if period == "pm" else 0
        return np.random.default_rng(
            [self.number, stage_number, period_number, attempt_number, self.continuation]
        )


class Attempt(NamedTuple):
    """One of a stage's independent attempts at one period. They are numbered from 0."""

    period: Period
    number: int


AttemptSolutions = dict[Attempt, Solution]
"""The solution that each attempt found."""


def run_attempts(
    solve_attempt: Callable[[Attempt, Progress], Solution],
    instance: Instance,
    search: Search,
    progress: Progress,
) -> AttemptSolutions:
    """Make `search.runs` attempts at each period, on all threads, and return their solutions.

    Once the user asks to stop, only the first attempt at each period still begins.
    """
    solutions: AttemptSolutions = {}

    def solve_unless_stopped(attempt: Attempt, attempt_progress: Progress) -> Solution | None:
        if attempt.number > 0 and attempt_progress.should_stop():
            return None
        return solve_attempt(attempt, attempt_progress)

    def record(attempt: Attempt, solution: Solution) -> None:
        solutions[attempt] = solution
        progress.record_buses(attempt.period, len(solution.buses))

    attempts = [
        Attempt(period, number) for number in range(search.runs) for period in instance.periods
    ]
    run_in_parallel(solve_unless_stopped, attempts, search.thread_count, progress, record)
    return solutions


def best_day(instance: Instance, *stage_results: AttemptSolutions) -> Solution:
    """Pick each period's best solution among these stages' attempts, and join them into a day."""
    candidates: dict[Period, list[Solution]] = {period: [] for period in instance.periods}
    for solutions in stage_results:
        for attempt, solution in solutions.items():
            candidates[attempt.period].append(solution)
    best = {period: best_of(*candidates[period]) for period in instance.periods}
    return join_periods(instance.day, best)
