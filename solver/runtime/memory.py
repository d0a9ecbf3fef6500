"""Python's garbage collector, for the processes that are Bellroute's own."""

import gc


def collect_seldom() -> None:
    """Importing, and loading a large plan, make many objects that it would scan over and over."""
    gc.set_threshold(100_000)
