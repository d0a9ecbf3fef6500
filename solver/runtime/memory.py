"""Python's garbage collector."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """Importing, and loading a large plan, make many objects that it would scan over and over.

    Nor need it scan them when the process ends.
    """
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes millions of objects, and no garbage that only the collector can find."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
