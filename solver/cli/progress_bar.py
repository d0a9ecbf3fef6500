"""Show a command's progress, and stop it on Ctrl+C."""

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
    """Show progress while the block runs, and turn Ctrl+C into a request to stop early.

    A terminal gets a bar. A file or a pipe gets one line for each activity.
    """
    console, interrupted = Console(stderr=True), threading.Event()
    printed_labels: list[str] = []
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
        """Show the solver's current activity, how far it has got, and its number of buses."""
        label = ACTIVITIES[status.activity]
        if bar.disable and label not in printed_labels:
            tell([f"{label}..."])
            printed_labels.append(label)
        if status.buses:
            label += f", {counted(status.buses, 'bus', 'buses')}"
        bar.update(task, completed=status.fraction, description=label)

    def interrupt(*_: object) -> None:
        """Handle Ctrl+C: ask the work to stop early, and let a second press end the program."""
        interrupted.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        tell(["Stopping with the best result so far. Press Ctrl+C again to quit without it."])

    is_main_thread = threading.current_thread() is threading.main_thread()
    previous_handler = signal.signal(signal.SIGINT, interrupt) if is_main_thread else None
    try:
        with bar:
            yield Progress(show, interrupted.is_set)
    finally:
        if previous_handler is not None:
            signal.signal(signal.SIGINT, previous_handler)
