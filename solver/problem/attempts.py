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
        """Return a repeatable random generator for one try of this solver stage.

        `period` is the morning or the afternoon. Each period and `attempt_number` gets different
        numbers.
        """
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
    """Solve the morning and the afternoon several times each, in parallel, and return the results.

    `solve_attempt` makes one independent try, and `search.runs` says how many to make of each. Once
    the user asks to stop, only the first try of each still begins.
    """
    solutions: AttemptSolutions = {}

    def solve_unless_stopped(attempt: Attempt, attempt_progress: Progress) -> Solution | None:
        """Make one try at solving. Return None if it is not the first and the user has stopped."""
        if attempt.number > 0 and attempt_progress.should_stop():
            return None
        return solve_attempt(attempt, attempt_progress)

    def record(attempt: Attempt, solution: Solution) -> None:
        """Keep the solution that one try found, and report its number of buses."""
        solutions[attempt] = solution
        progress.record_buses(attempt.period, len(solution.buses))

    attempts = [
        Attempt(period, number) for number in range(search.runs) for period in instance.periods
    ]
    run_in_parallel(solve_unless_stopped, attempts, search.thread_count, progress, record)
    return solutions


def best_day(instance: Instance, *stage_results: AttemptSolutions) -> Solution:
    """Join the best morning solution and the best afternoon solution into one for the whole day.

    Each of `stage_results` has the solutions from all the tries of one solver stage.
    """
    candidates: dict[Period, list[Solution]] = {period: [] for period in instance.periods}
    for solutions in stage_results:
        for attempt, solution in solutions.items():
            candidates[attempt.period].append(solution)
    best = {period: best_of(*candidates[period]) for period in instance.periods}
    return join_periods(instance.day, best)
