"""The annealing stage, for every period and run."""

import math

from solver.annealing.cooling import anneal
from solver.model.search import Search
from solver.problem.arrays import CITY_STOPS
from solver.problem.instance import Instance
from solver.problem.runs import Run, Runs, Seed, run_all
from solver.problem.solution import Solution
from solver.runtime.progress import Progress
from solver.scheduling import schedule

HURRIED_SWEEPS = 4
"""A city's annealing may stall for so many, if the fleet search is to come and can use the time."""


def run_annealing(instance: Instance, matched: Runs, search: Search, progress: Progress) -> Runs:
    """Improve the trips of each run of matching, and put them on buses again."""
    seed = Seed(search.seed, "annealing")

    def work(run: Run, own: Progress) -> Solution:
        problem, rng = instance.problems[run.period], seed.rng(*run)
        is_hurried = search.until == "fleet" and len(problem.primaries) >= CITY_STOPS
        patience, start = HURRIED_SWEEPS if is_hurried else math.inf, matched[run].trips
        trips = anneal(problem, start, search, rng, own.part(0, 0.5), patience)
        if is_hurried and trips == start:
            return matched[run]
        return schedule(problem, trips, search.scheduling_rounds, rng, own.part(0.5, 1))

    return run_all(work, instance, search, progress)
