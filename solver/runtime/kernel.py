"""The decorators with which Bellroute compiles a hot loop, called a *kernel*, with Numba.

A kernel has no reference counting, which would otherwise touch every array of a named tuple at
each call. So it cannot allocate, sort or assign slices: Python allocates, and the kernel loops.
Nor does a negative index count from the end, since testing every index for that is slow.

The private classes here reach into Numba, whose version is pinned for that reason. They make
compiling two to three times as quick, and the code that comes out a sixth quicker.
"""

from collections.abc import Callable
from threading import Lock
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.np import arrayobj

from solver.runtime.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_decorating = Lock()  # two of the server's threads may import kernels at once


def kernel_entry(function: Function) -> Function:
    """Compile a function that Python calls, and cache it with all the kernels under it."""
    # Numba reads the folder as it decorates; other code in this process keeps its own.
    with _decorating:
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
        try:
            compiled = numba.njit(cache=True, pipeline_class=_Compiler, **OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call. It becomes a part of each caller."""
    return _inner(function, forceinline=True)


def kernel_apart(function: Function) -> Function:
    """Likewise, for a large one with many callers. It is compiled once, and slower to call."""
    return _inner(function, forceinline=False)


def _inner(function: Function, *, forceinline: bool) -> Function:
    options = {**OPTIONS, "nopython": True, "forceinline": forceinline, "no_cpython_wrapper": True}
    return cast(Function, _InlinedKernel(function, {}, options, _InlinedCompiler))


class _InlinedKernel(CPUDispatcher):  # type: ignore[misc]
    def __call__(self, *_arguments: Any) -> None:
        raise TypeError(f"{self.__name__} is a kernel, and Python can call only a kernel_entry")

    def get_call_template(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Numba would compile it again for each width of integer, and for each literal value."""
        widened = (
            numba.int64 if isinstance(own, numba.types.Integer) else numba.types.unliteral(own)
            for own in arguments
        )
        return super().get_call_template(tuple(widened), keywords)


class _Compiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        """Numba holds its compiler's lock meanwhile, so no other code is compiled in this way."""
        theirs, arrayobj.fix_integer_index = arrayobj.fix_integer_index, _index_as_given
        try:
            return super().compile_extra(function)
        finally:
            arrayobj.fix_integer_index = theirs


def _index_as_given(context: Any, builder: Any, kind: Any, index: Any, _size: Any) -> Any:
    return context.cast(builder, index, kind, numba.intp if kind.signed else numba.uintp)


class _InlinedCompiler(_Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _UnfinishedLibrary(self.state.targetctx.codegen(), "inlined")


class _UnfinishedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Leaves optimising and machine code to the entry that takes it in, which does both anyway."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0
