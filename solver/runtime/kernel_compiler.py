"""Numba's compiler, changed so that kernels are quicker both to compile and to run."""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba import types
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.np import arrayobj

_original_fix_index = arrayobj.fix_integer_index
_original_store_item = arrayobj.store_item


def _is_compiling_kernel(context: Any) -> bool:
    """Return whether Numba is compiling a kernel: a function with one of our `@kernel` decorators.

    Numba compiles a plain function in the middle of the first kernel that calls it, and keeps the
    result for every later caller. So that function must be compiled in the usual way.
    """
    return isinstance(context.active_code_library, _EntryLibrary | _UnfinishedLibrary)


def _index_as_given(context: Any, builder: Any, index_type: Any, index: Any, size: Any) -> Any:
    """Generate Numba's code for an array index, without wrapping negative ones around, for speed.

    That applies only in functions with one of our `@kernel` decorators. Others get the usual code.
    """
    if not _is_compiling_kernel(context):
        return _original_fix_index(context, builder, index_type, index, size)
    return context.cast(
        builder, index, index_type, types.intp if index_type.signed else types.uintp
    )


def _store_item(context: Any, builder: Any, array: Any, value: Any, address: Any) -> None:
    """Generate Numba's code for storing an array item, copying a record as one block.

    Numba would otherwise write two instructions for each byte of the record. This applies only in
    functions with one of our `@kernel` decorators.
    """
    if _is_compiling_kernel(context) and isinstance(array.dtype, types.Record):
        size = context.get_constant(types.intp, array.dtype.size)
        cgutils.raw_memmove(builder, address, value, size, 1)
    else:
        _original_store_item(context, builder, array, value, address)


class _KernelCompiler(Compiler):  # type: ignore[misc]
    """Numba's compiler, with quicker indexing and storing of array items."""

    def compile_extra(self, function: Any) -> Any:
        """Compile a function, with Numba's code for indexing and storing replaced meanwhile.

        Numba holds its compiler's lock throughout, so no other thread sees the replacements.
        """
        originals = arrayobj.fix_integer_index, arrayobj.store_item
        arrayobj.fix_integer_index, arrayobj.store_item = _index_as_given, _store_item
        try:
            return super().compile_extra(function)
        finally:
            arrayobj.fix_integer_index, arrayobj.store_item = originals


class EntryCompiler(_KernelCompiler):
    """Makes the machine code of a function that Python calls, and of every kernel under it."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), "entry")
        self.state.library.enable_object_caching()


class InnerCompiler(_KernelCompiler):
    """Compiles a kernel that only kernels call, and leaves optimizing it to the entry above it."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _UnfinishedLibrary(self.state.targetctx.codegen(), "inner")


class _EntryLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Holds the compiled code of a kernel entry and of all the kernels that it calls."""

    def _optimize_final_module(self) -> None:
        """Optimize the code without unrolling loops, since most are short, like a trip's stops."""
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_unrolling = False
        options.loop_vectorization = True
        passes = llvm.create_pass_builder(self._codegen._tm, options)
        passes.getModulePassManager().run(self._final_module, passes)


class _UnfinishedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Holds an inner kernel's LLVM code, which is neither optimized nor made into machine code.

    The entry that calls the kernel does both of those anyway.
    """

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        """Skip Numba's optimizing of this function, since it is optimized as part of its caller."""

    def _finalize_final_module(self) -> None:
        """Mark the library as finished, without generating machine code."""
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        """Return a null address, since there is no machine code to point to."""
        self._ensure_finalized()
        return 0
