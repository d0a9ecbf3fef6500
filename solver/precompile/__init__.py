"""Compile the kernels into their cache, on all cores.

`python -m solver.precompile` compiles them all ahead of time.

Numba compiles one function at a time in a process, so other cores take helper processes. A lock
for each group of kernels lets any number of processes share the work. A process that needs a group
compiles it, unless another has begun to.
"""

import gc
import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

from solver.model.search import SEARCH_STAGES, core_count
from solver.runtime.kernel_cache import ROOT, cache_folder, kernel_sources
from solver.runtime.processes import end_process
from solver.runtime.progress import Progress

POLL_SECONDS = 0.05
PATIENCE_SECONDS = 45
"""How long to wait for a helper, which on a busy machine may hardly get to run.

It is well over what the largest group takes, since giving up means compiling that from the start.
"""
WHEN_IDLE = "idle"
"""Stands for all that a plain solve does not need."""
NICENESS = {"fleet": 10, WHEN_IDLE: 9}
"""From these on, a helper gives way to other work, such as drawing the first plan."""


SEARCH = "search_loop", "search_loading"
GROUPS = {
    "matching": ("matching",),
    "annealing": ("annealing",),
    "fleet": SEARCH,
    "repair": (*SEARCH, "repair"),
    "bells": (*SEARCH, "bells"),
    "proving": ("bound",),
    WHEN_IDLE: ("bound", "repair", "bells"),
}
"""The groups of kernels that each activity needs. `groups.py` has a function for each."""


def for_helpers(stages: Sequence[str]) -> list[str]:
    """What helpers compile for a solve: the search, which takes longest, if there is one.

    The solve itself compiles the earlier stages meanwhile.
    """
    searches = [stage for stage in stages if stage in SEARCH_STAGES]
    return [*searches, "repair"] if searches else list(stages)


def wait_for_kernels(activities: Sequence[str], progress: Progress) -> None:
    """Return once these activities' kernels are in the cache, or the work is stopped."""
    if not _missing(activities):
        return
    progress.during("compiling").advance(0)
    with progress.paused():
        idle_since = time.monotonic()
        while (missing := _missing(activities)) and not progress.should_stop():
            # What nobody has begun comes first; only then is it worth waiting for the others.
            if any(map(_compile_unless_begun, missing)):
                idle_since = time.monotonic()
            else:
                time.sleep(POLL_SECONDS)
                if time.monotonic() - idle_since > PATIENCE_SECONDS:
                    _compile(missing[0])


@contextmanager
def precompiling(activities: Sequence[str]) -> Iterator[None]:
    """Have the other cores compile what these activities need, in order, while this is open."""
    wanted = min(core_count() - 1, len(_missing(activities)))
    helpers = [
        subprocess.Popen(
            [sys.executable, "-m", __name__, str(helper_number), *activities],
            cwd=ROOT,
            env={**os.environ, "NUMBA_CACHE_DIR": str(cache_folder().parents[1])},
            stderr=subprocess.DEVNULL,
        )
        for helper_number in range(wanted)
        if not _is_taken(_helper_lock(helper_number))
    ]
    try:
        yield
    finally:
        for helper in helpers:
            end_process(helper)


def load_kernels(activities: Sequence[str]) -> None:
    """Bring those that are in the cache into this process, so that their first use is quick."""
    from solver.precompile import groups

    for group in {own for name in activities if is_compiled(name) for own in GROUPS[name]}:
        getattr(groups, f"compile_{group}")(groups.small_problem())


def is_compiled(*activities: str) -> bool:
    return not _missing(activities)


def _missing(activities: Sequence[str]) -> list[str]:
    groups = dict.fromkeys(group for activity in activities for group in GROUPS[activity])
    return [group for group in groups if not _marker(group).exists()]


def _compile_unless_begun(group: str) -> bool:
    """Returns False if another process is at it."""
    with suppress(Timeout), FileLock(_marker(group).with_suffix(".lock"), timeout=0):
        _compile(group)
        return True
    return False


def _compile(group: str) -> None:
    if _marker(group).exists():
        return
    from solver.precompile import groups  # the server needs none of what this imports

    was_collecting = gc.isenabled()
    gc.disable()  # scanning the compiler's objects adds a sixth to the time
    try:
        getattr(groups, f"compile_{group}")(groups.small_problem())
    finally:
        if was_collecting:
            gc.enable()
    _marker(group).touch()


@cache
def _marker(name: str) -> Path:
    """Numba keeps a cache apart for each interpreter, and for each copy of the sources."""
    copy = sys.version, [(str(path), path.stat().st_mtime) for path in kernel_sources(ROOT)]
    return cache_folder() / f"{hashlib.sha256(repr(copy).encode()).hexdigest()[:16]}-{name}"


def _helper_lock(helper_number: int) -> FileLock:
    """A helper holds one, so that a server and its solves start no more than there are cores."""
    return FileLock(_marker(f"helper-{helper_number}"), timeout=0)


def _is_taken(lock: FileLock) -> bool:
    with suppress(Timeout), lock:
        return False
    return True


def help_out(helper_number: int, activities: Sequence[str]) -> None:
    """What a helper process does: compile each group that no other process has begun."""
    with suppress(Timeout), _helper_lock(helper_number):
        for activity in activities:
            if activity in NICENESS and hasattr(os, "nice"):
                os.nice(NICENESS[activity])
            for group in _missing([activity]):
                _compile_unless_begun(group)
