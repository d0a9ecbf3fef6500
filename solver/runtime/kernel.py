"""The decorators with which Bellroute compiles a hot loop, called a *kernel*, with Numba.

A kernel has no reference counting, which would otherwise touch every array of a named tuple at
each call. So it cannot allocate, sort or assign slices: Python allocates, and the kernel loops.
Nor does a negative index count from the end, since testing every index for that is slow.

This module, `kernel_compiler.py` and `by_reference.py` reach into Numba, whose version is pinned
for that reason.
"""

from collections.abc import Callable
from threading import Lock
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher

from solver.runtime.by_reference import Reference
from solver.runtime.kernel_cache import cache_folder
from solver.runtime.kernel_compiler import EntryCompiler, InnerCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_decorating = Lock()  # two of the server's threads may import kernels at once


def kernel_entry(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all the kernels under it."""
    entry = _Entry(function, {}, dict(OPTIONS), EntryCompiler)
    # Numba reads the folder at this point; other code in this process keeps its own.
    with _decorating:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
        try:
            entry.enable_caching()
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(Function, entry)


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call. If it is small, each caller gets a copy."""
    return _inner(function, forceinline=False)


def kernel_inline(function: Function) -> Function:
    """Likewise, with a copy in each caller whatever its size: quicker to run, slower to compile."""
    return _inner(function, forceinline=True)


def _inner(function: Function, *, forceinline: bool) -> Function:
    options = {**OPTIONS, "forceinline": forceinline, "no_cpython_wrapper": True}
    return cast(Function, _Inner(function, {}, options, InnerCompiler))


class _Entry(CPUDispatcher):  # type: ignore[misc]
    def typeof_pyval(self, argument: Any) -> Any:
        kind = super().typeof_pyval(argument)
        if isinstance(kind, numba.types.BaseNamedTuple):
            kind = Reference(kind)
            self._types_active_call.add(kind)  # keeps it alive, as Numba does its own
        return kind


class _Inner(CPUDispatcher):  # type: ignore[misc]
    def __call__(self, *_arguments: Any) -> None:
        raise TypeError(f"{self.__name__} is a kernel, and Python can call only a kernel_entry")

    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Numba would compile it again for each width of integer, and for each literal value."""
        widened = (
            numba.int64 if isinstance(own, numba.types.Integer) else numba.types.unliteral(own)
            for own in arguments
        )
        return super().get_call_template(tuple(widened), keywords)
