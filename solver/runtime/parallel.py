"""Run independent tasks on several threads, under one progress bar."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import TypeVar

from solver.runtime.progress import Progress, Status

Task = TypeVar("Task")
Result = TypeVar("Result")


def run_in_parallel(
    work: Callable[[Task, Progress], Result | None],
    tasks: Sequence[Task],
    threads: int,
    progress: Progress,
    on_result: Callable[[Task, Result], None],
) -> None:
    """Call `work` for each task on a pool of threads, and report their average progress.

    Each result that is not None is passed to `on_result`, in the order of the tasks. If one task
    fails, the others are told to stop.
    """
    fractions_done = [0.0] * len(tasks)
    abandoned = Event()

    def should_stop() -> bool:
        """Return whether the tasks should end early, because one failed or the user said so."""
        return abandoned.is_set() or progress.should_stop()

    def run_task(number: int) -> Result | None:
        """Do the task with this index, with its own progress reporter, and return its result."""

        def report_average(status: Status) -> None:
            """Record how far this task is, and report the average progress of all the tasks."""
            fractions_done[number] = status.fraction
            progress.advance(sum(fractions_done) / len(fractions_done))

        return work(tasks[number], Progress(report_average, should_stop))

    with ThreadPoolExecutor(threads) as pool:
        try:
            for task, result in zip(tasks, pool.map(run_task, range(len(tasks))), strict=True):
                if result is not None:
                    on_result(task, result)
        finally:
            abandoned.set()
