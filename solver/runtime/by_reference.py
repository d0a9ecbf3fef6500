"""A named tuple that Python hands to a kernel is passed on as one pointer.

Numba would pass every number and every array's every size as an argument of its own, which for a
search's problem and state is some 350 at each call. Most of the compiling would go into those.

Numba remembers a tuple's type for the whole process. So give these tuples to no plain `njit`
function: whichever kind saw them second would be slow to call.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.datamodel import models
from numba.core.registry import cpu_target
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_getattr_generic, register_model, unbox

ALIGNMENT = 8


class Reference(types.Type):  # type: ignore[misc]
    """The type of such a pointer. A kernel can read the tuple's fields by name, and no more."""

    def __init__(self, target: types.BaseNamedTuple) -> None:
        self.target = target
        super().__init__(f"Reference({target})")

    @property
    def key(self) -> types.BaseNamedTuple:
        return self.target

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Reference", (self.target,)


@register_model(Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())

    def from_argument(self, _builder: Any, pointer: Any) -> Any:
        """Tell LLVM that any field may be read early, such as before a loop."""
        size = cpu_target.target_context.get_abi_sizeof(self.be_type.pointee)
        pointer.attributes.dereferenceable, pointer.attributes.align = size, ALIGNMENT
        return pointer


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, field: str) -> types.Type | None:
        return dict(zip(kind.target.fields, kind.target, strict=True)).get(field)


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(_context: Any, builder: Any, kind: Reference, pointer: Any, field: str) -> Any:
    # Nothing writes the copy once it is filled, and Numba never inlines an entry where it is.
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(field)))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@unbox(Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: Reference, tuple_: Any, unboxer: Any) -> NativeValue:
    """Fill a copy on the stack, field by field."""
    builder, python = unboxer.builder, unboxer.pyapi
    pointer = cgutils.alloca_once(builder, unboxer.context.get_value_type(kind.target))
    pointer.align = ALIGNMENT
    for index, field in enumerate(kind.target):
        item, slot = python.tuple_getitem(tuple_, index), cgutils.gep(builder, pointer, 0, index)
        if isinstance(field, types.Array):  # in place, and unchecked: Numba has just typed it
            python.numba_array_adaptor(item, builder.bitcast(slot, python.voidptr))
        else:
            builder.store(unboxer.unbox(field, item).value, slot)
    return NativeValue(pointer, python.c_api_error())
