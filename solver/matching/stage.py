"""The matching stage, for every period and run."""

from solver.matching.build import match_stops
from solver.model.search import Search
from solver.problem.instance import Instance
from solver.problem.runs import Run, Runs, Seed, run_all
from solver.problem.solution import Solution
from solver.runtime.progress import Progress
from solver.scheduling import schedule


def run_matching(instance: Instance, search: Search, progress: Progress) -> Runs:
    """Build trips from the stops, and put the trips on buses."""
    seed = Seed(search.seed, "matching")

    def work(run: Run, own: Progress) -> Solution:
        problem, rng = instance.problems[run.period], seed.rng(*run)
        trips = match_stops(problem, search, rng, own.part(0, 0.5))
        return schedule(problem, trips, search.scheduling_rounds, rng, own.part(0.5, 1))

    return run_all(work, instance, search, progress)
