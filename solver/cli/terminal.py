"""What a command shows while it works, and how it refuses."""

import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click
from rich import progress as bars
from rich.console import Console

from solver.model.errors import InputError
from solver.model.wording import counted
from solver.runtime.progress import Monitor, Progress, StoppedError

REFUSED, INTERRUPTED = 2, 130


class Command(click.Command):
    """A command that ends with status 2 and the causes when its input is refused."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            tell(error.problems, "Error: ")
            ctx.exit(REFUSED)
        except MemoryError:
            tell(["This district needs more memory than there is. Plan it in parts."], "Error: ")
            ctx.exit(REFUSED)
        except StoppedError:
            tell(["Stopped before there was anything to keep."])
            ctx.exit(INTERRUPTED)


def tell(sentences: Iterable[str], prefix: str = "", *, err: bool = True) -> None:
    """Print sentences, without the control characters that users' text might hold."""
    for sentence in sentences:
        click.echo(prefix + "".join(c if c.isprintable() else " " for c in sentence), err=err)


class ProgressBar(Monitor):
    """A bar on a terminal, and a line a stage elsewhere. Ctrl+C stops with the best plan."""

    def __init__(self) -> None:
        console = Console(stderr=True)
        self._bar = bars.Progress(
            bars.TextColumn("{task.description}"),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
            console=console,
            transient=True,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task("Preparing", total=1)
        self._stage = ""
        self._interrupted = False

    def progress(self, progress: Progress) -> None:
        label = progress.label
        if self._bar.disable and progress.stage != self._stage:
            tell([f"{label}..."])
        self._stage = progress.stage
        if progress.buses:
            label += f", {counted(progress.buses, 'bus', 'buses')}"
        self._bar.update(self._task, completed=progress.fraction, description=label)

    def should_stop(self) -> bool:
        return self._interrupted

    @contextmanager
    def showing(self) -> Iterator["ProgressBar"]:
        def interrupt(*_: object) -> None:
            self._interrupted = True
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            tell(["Stopping with the best result so far. Press Ctrl+C again to quit without it."])

        in_main = threading.current_thread() is threading.main_thread()
        previous = signal.signal(signal.SIGINT, interrupt) if in_main else None
        try:
            with self._bar:
                yield self
        finally:
            if previous is not None:
                signal.signal(signal.SIGINT, previous)
