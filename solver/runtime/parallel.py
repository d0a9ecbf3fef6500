"""Independent tasks on several threads, under one progress bar."""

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
    """Pass each result that is not None to `on_result`, in the order of the tasks.

    If one task fails, the others are told to stop.
    """
    done, abandoned = [0.0] * len(tasks), Event()

    def run(number: int) -> Result | None:
        def add_up(status: Status) -> None:
            done[number] = status.fraction
            progress.advance(sum(done) / len(done))

        own = Progress(add_up, lambda: abandoned.is_set() or progress.should_stop())
        return work(tasks[number], own)

    with ThreadPoolExecutor(threads) as pool:
        try:
            for task, result in zip(tasks, pool.map(run, range(len(tasks))), strict=True):
                if result is not None:
                    on_result(task, result)
        finally:
            abandoned.set()
