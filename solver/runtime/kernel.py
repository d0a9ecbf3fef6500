"""The decorators with which Bellroute compiles a hot loop, called a *kernel*, with Numba.

A kernel has no reference counting, which would otherwise touch every array of a named tuple at
each call. So it cannot allocate, sort or assign slices: Python allocates, and the kernel loops.
Nor does a negative index count from the end, since testing every index for that is slow.

This module, `kernel_compiler.py`, `kernel_files.py` and `by_reference.py` use Numba's internals,
which is why its version is pinned.
"""

from collections.abc import Callable
from threading import Lock
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher

from solver.runtime.by_reference import Reference
from solver.runtime.kernel_cache import cache_folder
from solver.runtime.kernel_compiler import EntryCompiler, InnerCompiler
from solver.runtime.kernel_files import CheckedCache

Function = TypeVar("Function", bound=Callable[..., Any])
NUMBA_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_cache_dir_lock = Lock()  # two of the server's threads may import kernels at once


def kernel_entry(function: Function) -> Function:
    """Decorate a function that Python calls, so that Numba compiles it to machine code.

    The code is cached on disk, together with that of all the compiled functions that it calls.
    """
    entry = _EntryDispatcher(function, {}, dict(NUMBA_OPTIONS), EntryCompiler)
    # Numba reads its cache folder here. The setting is put back for other code in this process.
    with _cache_dir_lock:
        original_cache_dir = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_folder())
        try:
            entry._cache = CheckedCache(function)
        finally:
            numba.config.CACHE_DIR = original_cache_dir
    return cast(Function, entry)


def kernel(function: Function) -> Function:
    """Decorate a function for Numba to compile, which only other compiled functions may call.

    If it is small, it is inlined into each caller.
    """
    return _inner_kernel(function, forceinline=False)


def kernel_inline(function: Function) -> Function:
    """Decorate a function for Numba to compile and always inline into its compiled callers.

    Python cannot call it. This runs quicker than the `kernel` decorator, and compiles slower.
    """
    return _inner_kernel(function, forceinline=True)


def _inner_kernel(function: Function, *, forceinline: bool) -> Function:
    """Wrap a function so that Numba compiles it for other compiled functions, but not for Python.

    With `forceinline`, it is inlined into every caller.
    """
    options = {**NUMBA_OPTIONS, "forceinline": forceinline, "no_cpython_wrapper": True}
    return cast(Function, _InnerDispatcher(function, {}, options, InnerCompiler))


class _EntryDispatcher(CPUDispatcher):  # type: ignore[misc]
    """A kernel that Python calls. It takes each named tuple as one pointer."""

    def typeof_pyval(self, argument: Any) -> Any:
        """Return the Numba type of an argument. A named tuple gets a pointer type, `Reference`."""
        numba_type = super().typeof_pyval(argument)
        if isinstance(numba_type, numba.types.BaseNamedTuple):
            numba_type = Reference(numba_type)
            self._types_active_call.add(numba_type)  # keeps it alive, as Numba does for others
        return numba_type


class _InnerDispatcher(CPUDispatcher):  # type: ignore[misc]
    """A kernel that only other kernels can call."""

    def __call__(self, *_arguments: Any) -> None:
        raise TypeError(f"{self.__name__} is a kernel, and Python can call only a kernel_entry")

    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Have Numba type a call to this function with every integer as int64 and no literals.

        Numba would otherwise compile it again for each width of integer and each literal value.
        """
        widened = (
            numba.int64
            if isinstance(argument, numba.types.Integer)
            else numba.types.unliteral(argument)
            for argument in arguments
        )
        return super().get_call_template(tuple(widened), keywords)
