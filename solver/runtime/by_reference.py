"""Pass a named tuple from Python to a kernel, and on to other kernels, as one pointer.

Numba would otherwise pass each number, and each size of each array, as a separate argument. For a
search's problem and state, that is some 350 arguments at every call, and most of the compile time
would go into them.

Numba remembers a tuple's type for the whole process. So never give these tuples to a plain `njit`
function as well: whichever kind of function saw them second would be slow to call.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.datamodel import models
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, register_model, unbox

ALIGNMENT_BYTES = 8


class Reference(types.Type):  # type: ignore[misc]
    """The Numba type of a pointer to a named tuple. A kernel can only read its fields by name."""

    def __init__(self, target: types.BaseNamedTuple) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def key(self) -> types.BaseNamedTuple:
        """Return the named tuple type pointed to, by which Numba tells pointer types apart."""
        return self.target

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        """Return the name and arguments by which Numba spells this pointer type in symbol names."""
        return "Reference", (self.target,)


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    """Tells Numba to represent a `Reference` as an LLVM pointer to the tuple's structure."""

    def __init__(self, manager: Any, reference: Reference) -> None:
        structure = manager.lookup(reference.target).get_value_type()
        super().__init__(manager, reference, structure.as_pointer())

    def from_argument(self, _builder: Any, pointer: Any) -> Any:
        """Mark a pointer argument so that LLVM may read any field early, such as before a loop."""
        size = cpu_target.target_context.get_abi_sizeof(self.be_type.pointee)
        pointer.attributes.dereferenceable = size
        pointer.attributes.align = ALIGNMENT_BYTES
        return pointer


@infer_getattr
class _ReferenceFields(AttributeTemplate):  # type: ignore[misc]
    """Tells Numba the type of each field that a kernel reads through a `Reference`."""

    key = Reference

    def generic_resolve(self, reference: Reference, field: str) -> types.Type | None:
        """Return the type of the tuple's field with this name, or None if it has no such field."""
        return dict(zip(reference.target.fields, reference.target, strict=True)).get(field)


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(_context: Any, builder: Any, reference: Reference, pointer: Any, field: str) -> Any:
    """Generate the LLVM code with which Numba reads a named tuple's field through a pointer."""
    index = reference.target.fields.index(field)
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
    # The load is invariant because nothing writes the copy once it is filled, and Numba never
    # inlines a kernel entry into the code that fills it.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@unbox(Reference)  # type: ignore[untyped-decorator]
def _unbox_reference(reference: Reference, python_tuple: Any, unboxer: Any) -> NativeValue:
    """Generate the code that copies a Python named tuple to the stack, and points to the copy.

    Numba runs that code when Python passes the tuple to a compiled function.
    """
    builder, python = unboxer.builder, unboxer.pyapi
    pointer = cgutils.alloca_once(builder, unboxer.context.get_value_type(reference.target))
    pointer.align = ALIGNMENT_BYTES
    for index, field_type in enumerate(reference.target):
        item = python.tuple_getitem(python_tuple, index)
        slot = cgutils.gep(builder, pointer, 0, index)
        if isinstance(field_type, types.Array):
            # The array is converted in place, and needs no check since Numba has just typed it.
            python.numba_array_adaptor(item, builder.bitcast(slot, python.voidptr))
        else:
            builder.store(unboxer.unbox(field_type, item).value, slot)
    return NativeValue(pointer, python.c_api_error())
