"""Compile the kernels into their cache, on all cores.

`python -m solver.precompile` compiles them all ahead of time.

Numba compiles one function at a time in a process, so using other cores takes helper processes.
Kernels are compiled in *groups*, and a lock for each group lets any number of processes share the
work. A process that needs a group compiles it, unless another has already begun to.

Callers name *activities*, such as "matching" or "repair". `GROUPS` says which groups each needs.
"""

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
from solver.runtime.memory import collector_paused
from solver.runtime.processes import end_process
from solver.runtime.progress import Progress

POLL_SECONDS = 0.05
PATIENCE_SECONDS = 45
"""How long to wait for a helper, which on a busy machine may hardly get to run.

It is well over what the largest group takes, since giving up means compiling that from scratch.
"""
WHEN_IDLE = "idle"
"""The activity that stands for all the kernels that a plain solve does not need."""
NICENESS = {"fleet": 10, WHEN_IDLE: 9}
"""How much a helper lowers its priority when it reaches each of these activities.

It then gives way to other work, such as drawing the first plan.
"""

SEARCH_GROUPS = "search_loop", "search_loading"
GROUPS = {
    "matching": ("matching",),
    "annealing": ("annealing",),
    "fleet": SEARCH_GROUPS,
    "repair": (*SEARCH_GROUPS, "repair"),
    "bells": (*SEARCH_GROUPS, "bells"),
    "proving": ("bound",),
    WHEN_IDLE: ("bound", "repair", "bells"),
}
"""The groups of kernels that each activity needs. `groups.py` has a function for each group."""


def activities_for_helpers(stages: Sequence[str]) -> list[str]:
    """Name the parts of the solver that background processes should compile for these `stages`.

    Search stages take longest to compile. If there are any, the result is those and "repair", and
    the main process compiles the earlier stages meanwhile. Otherwise it is all of the `stages`.
    """
    searches = [stage for stage in stages if stage in SEARCH_STAGES]
    return [*searches, "repair"] if searches else list(stages)


def wait_for_kernels(activities: Sequence[str], progress: Progress) -> None:
    """Wait until Numba has compiled and cached the code for `activities`, or the user asks to stop.

    Activities are parts of the solver, such as "matching" or "repair". This process compiles
    whatever no other has begun. The wait is kept off the progress's clock.
    """
    if not _missing_groups(activities):
        return
    progress.during("compiling").advance(0)
    with progress.paused():
        idle_since = time.monotonic()
        while (missing := _missing_groups(activities)) and not progress.should_stop():
            # What nobody has begun comes first. Only then is it worth waiting for the others.
            if any(_compile_unless_begun(group) for group in missing):
                idle_since = time.monotonic()
            else:
                time.sleep(POLL_SECONDS)
                if time.monotonic() - idle_since > PATIENCE_SECONDS:
                    _compile_group(missing[0])


@contextmanager
def precompiling(activities: Sequence[str]) -> Iterator[None]:
    """Have background processes compile the solver's Numba code during a `with` block.

    `activities` names the parts of the solver to compile, in order, such as "matching" or "repair".
    Any process that is still running when the block ends is killed.
    """
    helper_count = min(core_count() - 1, len(_missing_groups(activities)))
    helpers = [
        _start_helper(helper_number, activities)
        for helper_number in range(helper_count)
        if not _is_held(_helper_lock(helper_number))
    ]
    try:
        yield
    finally:
        for helper in helpers:
            end_process(helper)


def load_kernels(activities: Sequence[str]) -> None:
    """Load cached machine code into this process, so that its first use is quick.

    `activities` names the parts of the solver to load, such as "matching" or "repair". A part that
    is not yet fully compiled is skipped.
    """
    from solver.precompile import groups

    compiled = [activity for activity in activities if is_compiled(activity)]
    for group in {group for activity in compiled for group in GROUPS[activity]}:
        getattr(groups, f"compile_{group}")(groups.small_problem())


def is_compiled(*activities: str) -> bool:
    """Return whether the named parts of the solver, such as "repair", are compiled and cached."""
    return not _missing_groups(activities)


def run_helper(helper_number: int, activities: Sequence[str]) -> None:
    """Do a background process's work: compile the Numba code that no other process has begun.

    `activities` names the parts of the solver to compile. It does nothing if another process with
    this `helper_number` is running.
    """
    with suppress(Timeout), _helper_lock(helper_number):
        for activity in activities:
            if activity in NICENESS and hasattr(os, "nice"):
                os.nice(NICENESS[activity])
            for group in _missing_groups([activity]):
                _compile_unless_begun(group)


def _start_helper(helper_number: int, activities: Sequence[str]) -> "subprocess.Popen[bytes]":
    """Start a background process that compiles the parts of the solver named in `activities`.

    It writes to the same cache as this process. Only one with each `helper_number` works at a time.
    """
    return subprocess.Popen(
        [sys.executable, "-m", __name__, str(helper_number), *activities],
        cwd=ROOT,
        env={**os.environ, "NUMBA_CACHE_DIR": str(cache_folder().parents[1])},
        stderr=subprocess.DEVNULL,
    )


def _missing_groups(activities: Sequence[str]) -> list[str]:
    """Return, in order, the names of the batches of Numba functions that still need compiling.

    Only those needed by `activities` count. These are parts of the solver, such as "repair".
    """
    groups = dict.fromkeys(group for activity in activities for group in GROUPS[activity])
    return [group for group in groups if not _marker_file(group).exists()]


def _compile_unless_begun(group: str) -> bool:
    """Compile the named batch of Numba functions, unless another process is at it.

    Return True if it is now compiled, and False if another process is compiling it.
    """
    with suppress(Timeout), FileLock(_marker_file(group).with_suffix(".lock"), timeout=0):
        _compile_group(group)
        return True
    return False


def _compile_group(group: str) -> None:
    """Compile the named batch of Numba functions into the cache and mark it done, unless it is."""
    if _marker_file(group).exists():
        return
    from solver.precompile import groups  # the server needs none of what this imports

    with collector_paused():  # scanning the compiler's objects would add a sixth to the time
        getattr(groups, f"compile_{group}")(groups.small_problem())
    _marker_file(group).touch()


@cache
def _marker_file(name: str) -> Path:
    """Return the path of a file by which processes coordinate compiling the solver.

    It marks the batch of functions called `name` as compiled, or is the lock of the background
    process called that. The path depends on the Python version and on the source files' paths and
    times, because Numba keeps a separate cache for each interpreter and each copy of the sources.
    """
    sources = [(str(path), path.stat().st_mtime) for path in kernel_sources(ROOT)]
    fingerprint = hashlib.sha256(repr((sys.version, sources)).encode()).hexdigest()[:16]
    return cache_folder() / f"{fingerprint}-{name}"


def _helper_lock(helper_number: int) -> FileLock:
    """Return the file lock that the background compiling process with this number holds.

    These locks keep a server and its solves from starting more such processes than there are cores.
    """
    return FileLock(_marker_file(f"helper-{helper_number}"), timeout=0)


def _is_held(lock: FileLock) -> bool:
    """Return whether another process holds this lock."""
    with suppress(Timeout), lock:
        return False
    return True
