"""How a kernel gets its argument: a named tuple, flattened into one table of 64-bit words.

An array takes its address and then its shape, and a number takes one word.
"""

import struct
from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, NamedTuple, get_type_hints

import numpy as np
from numpy.typing import NDArray


class Array(NamedTuple):
    dtype: type[np.generic]
    dimensions: int


Floats = Annotated[NDArray[np.float64], Array(np.float64, 1)]
FloatRows = Annotated[NDArray[np.float64], Array(np.float64, 2)]
Ints = Annotated[NDArray[np.int64], Array(np.int64, 1)]
IntRows = Annotated[NDArray[np.int64], Array(np.int64, 2)]
Places = Annotated[NDArray[np.uint32], Array(np.uint32, 1)]
"""Indices. Being unsigned spares the compiled code a test for negative ones."""
Bytes = Annotated[NDArray[np.int8], Array(np.int8, 1)]
ByteRows = Annotated[NDArray[np.int8], Array(np.int8, 2)]


@cache
def fields_of(kind: type) -> list[Any]:
    """For each field: an `Array`, `int`, `float`, or another named tuple."""
    hints = get_type_hints(kind, include_extras=True).values()
    return [getattr(hint, "__metadata__", [hint])[0] for hint in hints]


def table_of(argument: tuple[Any, ...]) -> Ints:
    """Good for as long as the argument's arrays live."""
    return np.array(list(_words(argument, type(argument))), np.int64)


def _words(value: Any, kind: Any) -> Iterator[int]:
    if isinstance(kind, Array):
        if (value.dtype, value.ndim) != kind or not value.flags.c_contiguous:
            raise TypeError(f"a kernel needs a contiguous {kind}, not {value.dtype}{value.shape}")
        yield value.ctypes.data
        yield from value.shape
    elif kind is float:
        yield struct.unpack("q", struct.pack("d", value))[0]
    elif kind is int:
        yield value
    else:
        for member, its_kind in zip(value, fields_of(kind), strict=True):
            yield from _words(member, its_kind)
