"""Keep Python's garbage collector from wasting time on objects that are not garbage."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """Make the garbage collector run rarely in this process, and skip its work at exit.

    Importing the solver and loading a large plan make many objects, which the collector would
    otherwise scan over and over.
    """
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn the garbage collector off for the length of a `with` block.

    Use it for work that makes millions of objects, but no cycles that only the collector can free.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
