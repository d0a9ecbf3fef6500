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
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder() -> Path:
    """A writable folder named by the kernels' sources.

    Numba notices an edit only in a kernel's own file, so its callers would go stale otherwise.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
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
