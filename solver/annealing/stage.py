"""The annealing stage, for every period and run."""

from solver.annealing.cooling import anneal
from solver.model.search import Search
from solver.problem.instance import Instance
from solver.problem.runs import Run, Runs, Seed, run_all
from solver.problem.solution import Solution
from solver.runtime.progress import Progress
from solver.scheduling import schedule


def run_annealing(instance: Instance, matched: Runs, search: Search, progress: Progress) -> Runs:
    """Improve the trips of each run of matching, and put them on buses again."""
    seed = Seed(search.seed, "annealing")

    def work(run: Run, own: Progress) -> Solution:
        problem, rng = instance.problems[run.period], seed.rng(*run)
        trips = anneal(problem, matched[run].trips, search, rng, own.part(0, 0.5))
        return schedule(problem, trips, search.scheduling_rounds, rng, own.part(0.5, 1))

    return run_all(work, instance, search, progress)
