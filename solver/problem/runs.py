"""A stage's independent runs, on all threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from numpy.random import Generator

from solver.journal import Journal
from solver.model.district import Period
from solver.problem.solution import Solution
from solver.runtime.progress import Pulse

Run = Callable[[Period, int, Generator, Pulse], Solution]
Task = tuple[Period, int]


def repeat(journal: Journal, run: Run, pulse: Pulse) -> dict[Task, Solution]:
    """Do every run of every period, and offer each solution. After a stop, only first runs begin."""
    search = journal.search
    tasks = [(period, number) for number in range(search.runs) for period in journal.problems]
    done, abandoned = dict.fromkeys(tasks, 0.0), Event()

    def stopped() -> bool:
        return abandoned.is_set() or pulse.stopped()

    def work(task: Task) -> Solution | None:
        def advance(fraction: float) -> None:
            done[task] = fraction
            pulse.advance(sum(done.values()) / len(done))

        if task[1] and stopped():
            return None
        return run(*task, journal.rng(*task), Pulse(advance, stopped))

    solutions = {}
    with ThreadPoolExecutor(search.thread_count) as pool:
        try:
            for task, solution in zip(tasks, pool.map(work, tasks), strict=True):
                if solution:
                    solutions[task] = solution
                    journal.offer(task[0], solution)
        except BaseException:
            abandoned.set()
            raise
    return solutions
