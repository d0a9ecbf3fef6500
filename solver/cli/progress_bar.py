"""Showing a command's progress, and stopping it on Ctrl+C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from solver.cli.terminal import tell
from solver.model.wording import counted
from solver.runtime.progress import ACTIVITIES, Progress, Status


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal, and a line an activity elsewhere. Ctrl+C stops with the best result."""
    console, interrupted, told = Console(stderr=True), threading.Event(), list[str]()
    bar = bars.Progress(
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    task = bar.add_task("Preparing", total=1)

    def show(status: Status) -> None:
        label = ACTIVITIES[status.activity]
        if bar.disable and label not in told:
            tell([f"{label}..."])
            told.append(label)
        if status.buses:
            label += f", {counted(status.buses, 'bus', 'buses')}"
        bar.update(task, completed=status.fraction, description=label)

    def interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        tell(["Stopping with the best result so far. Press Ctrl+C again to quit without it."])

    in_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, interrupt) if in_main else None
    try:
        with bar:
            yield Progress(show, interrupted.is_set)
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)
