"""A stage's independent runs, on all threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from numpy.random import Generator

from solver.journal import Journal
from solver.model.district import Period
from solver.monitor import Pulse
from solver.outbound.draft import Draft

Run = Callable[[Period, int, Generator, Pulse], Draft]
Task = tuple[Period, int]


def repeat(journal: Journal, run: Run, pulse: Pulse) -> dict[Task, Draft]:
    """Do every run of every period, and offer each draft. After a stop, only first runs begin."""
    search = journal.search
    tasks = [(period, number) for number in range(search.runs) for period in journal.problems]
    done, abandoned = dict.fromkeys(tasks, 0.0), Event()

    def stopped() -> bool:
        return abandoned.is_set() or pulse.stopped()

    def work(task: Task) -> Draft | None:
        def advance(fraction: float) -> None:
            done[task] = fraction
            pulse.advance(sum(done.values()) / len(done))

        if task[1] and stopped():
            return None
        return run(*task, journal.rng(*task), Pulse(advance, stopped))

    drafts = {}
    with ThreadPoolExecutor(search.thread_count) as pool:
        try:
            for task, draft in zip(tasks, pool.map(work, tasks), strict=True):
                if draft:
                    drafts[task] = draft
                    journal.offer(task[0], draft)
        except BaseException:
            abandoned.set()
            raise
    return drafts
