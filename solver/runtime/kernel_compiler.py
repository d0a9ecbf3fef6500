"""Numba's compiler, changed so that kernels are quicker both to compile and to run."""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.np import arrayobj

_numbas_index, _numbas_store = arrayobj.fix_integer_index, arrayobj.store_item


def _is_kernel(context: Any) -> bool:
    """Whether the code being written is a kernel's, and not that of a function that it calls.

    Numba compiles such a function in the middle of the kernel, and keeps it for every later caller.
    """
    return isinstance(context.active_code_library, _EntryLibrary | _UnfinishedLibrary)


def _index_as_given(context: Any, builder: Any, kind: Any, index: Any, size: Any) -> Any:
    if not _is_kernel(context):
        return _numbas_index(context, builder, kind, index, size)
    return context.cast(builder, index, kind, types.intp if kind.signed else types.uintp)


def _store(context: Any, builder: Any, array: Any, value: Any, address: Any) -> None:
    """Copy a record as one block. Numba would write two instructions for each of its bytes."""
    if _is_kernel(context) and isinstance(array.dtype, types.Record):
        size = context.get_constant(types.intp, array.dtype.size)
        cgutils.raw_memmove(builder, address, value, size, 1)
    else:
        _numbas_store(context, builder, array, value, address)


class _Compiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        """Numba holds its compiler's lock meanwhile, so no other thread sees the replacements."""
        theirs = arrayobj.fix_integer_index, arrayobj.store_item
        arrayobj.fix_integer_index, arrayobj.store_item = _index_as_given, _store
        try:
            return super().compile_extra(function)
        finally:
            arrayobj.fix_integer_index, arrayobj.store_item = theirs


class EntryCompiler(_Compiler):
    """Makes the machine code of a function that Python calls, and of every kernel under it."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), "entry")
        self.state.library.enable_object_caching()


class InnerCompiler(_Compiler):
    """Leaves optimizing and machine code to the entry, which does both anyway."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _UnfinishedLibrary(self.state.targetctx.codegen(), "inner")


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Without unrolling, since most loops take a few turns: a trip's stops, a bus's trips."""
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling, options.loop_vectorization = False, True
        passes = llvm.create_pass_builder(self._codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


class _UnfinishedLibrary(JITCodeLibrary):  # type: ignore[misc]
    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0
