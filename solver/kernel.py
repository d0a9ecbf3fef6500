"""The one way in which Bellroute compiles with Numba, and the kernels' random numbers.

A kernel has no reference counting, which would otherwise touch every array of a named tuple at
each call. So it cannot allocate, sort or assign slices: Python allocates, and the kernel loops.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path:
    """A writable folder named by the kernels' sources.

    Numba notices an edit only in a kernel's own file, so its callers would go stale otherwise.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"@kernel" in source or b"np.dtype(" in source:
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("bellroute", False)
    folder = Path(root, "kernels", digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="bellroute-kernels-"))
    return folder


def _compile(function: Function, **options: bool) -> Function:
    shared = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**shared, **options)(function))


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call. Calling it from Python would crash.

    Leaving out the Python wrapper, which unpacks every array, about halves the time to compile.
    """
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


def kernel_entry(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all the kernels under it."""
    # Numba reads the folder as it decorates; other code in this process keeps its own.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return _compile(function, cache=True)
    finally:
        numba.config.CACHE_DIR = theirs


def random_state(rng: np.random.Generator) -> Array:
    return rng.integers(0, 2**63, size=1, dtype=np.uint64)


@kernel
def uniform(state: Array) -> float:
    """A random number in [0, 1), by SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@kernel
def below(state: Array, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(state) * count)
