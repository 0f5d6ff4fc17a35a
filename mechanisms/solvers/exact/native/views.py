"""Teaches Numba to read a named tuple's fields from the table that `table_of` wrote.

Numba would pass every array of the tuple to every function, as seven words each. A view is one
address, which makes the kernels several times quicker to compile.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model
from numba.np.arrayobj import populate_array

from mechanisms.solvers.exact.native.arguments import Array, fields_of

_WORD = ir.IntType(64)


class View(types.Type):
    def __init__(self, kind: Any) -> None:
        self.kind = kind
        super().__init__(name=kind.__name__)


@register_model(View)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, view: View) -> None:
        super().__init__(manager, view, _WORD.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = View

    def generic_resolve(self, view: View, name: str) -> Any:
        return _numba_type(fields_of(view.kind)[view.kind._fields.index(name)])


@lower_getattr_generic(View)
def _field(context: Any, builder: Any, view: View, table: Any, name: str) -> Any:
    *before, field = fields_of(view.kind)[: view.kind._fields.index(name) + 1]
    start, wanted = cgutils.gep(builder, table, sum(map(_length, before))), _numba_type(field)
    if isinstance(wanted, View):
        return start
    words = _words(builder, start)
    if not isinstance(field, Array):
        return builder.bitcast(next(words), context.get_value_type(wanted))
    array = context.make_array(wanted)(context, builder)
    data = builder.inttoptr(next(words), array.data.type)
    shape, size = [next(words) for _ in range(field.dimensions)], _WORD(wanted.dtype.bitwidth // 8)
    strides = [*(builder.mul(size, length) for length in shape[1:]), size]
    populate_array(array, data, shape, strides, size, meminfo=None)
    return array._getvalue()


def _words(builder: Any, start: Any) -> Iterator[Any]:
    """A table never changes. Saying so lets LLVM lift these loads out of loops."""
    for at in count():
        word = builder.load(cgutils.gep(builder, start, at))
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        yield word


def _length(kind: Any) -> int:
    if isinstance(kind, Array):
        return 1 + kind.dimensions
    return 1 if kind in (int, float) else sum(map(_length, fields_of(kind)))


def _numba_type(kind: Any) -> Any:
    if isinstance(kind, Array):
        return types.Array(numba.from_dtype(kind.dtype), kind.dimensions, "C")
    return numba.typeof(kind()) if kind in (int, float) else View(kind)
