"""The decorators of kernels, and sets of bids as bits in 64-bit words."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from mechanisms.solvers.exact.layout import Sparse
from mechanisms.solvers.exact.native.arguments import Floats, Ints, Places

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}

signed = cast(Callable[[Any], int], np.int64)
"""In Numba, `int` would leave an unsigned number unsigned."""


def kernel(function: F) -> F:
    return cast(F, numba.njit(**_OPTIONS)(function))


def loose_kernel(function: F) -> F:
    """May reorder its sums, so it is not for values that are kept in two parts."""
    return cast(F, numba.njit(fastmath={"reassoc", "contract", "nsz"}, **_OPTIONS)(function))


@kernel
def entries(lines: Sparse) -> tuple[Places, Places, Floats]:
    return lines.start, lines.place, lines.amount


@kernel
def lowest(bits: int) -> int:
    return int(trailing_zeros(bits))


@kernel
def has(members: Ints, bid: int) -> bool:
    return bool(members[bid >> 6] >> (bid & 63) & 1)


@kernel
def drop(members: Ints, bid: int) -> None:
    members[bid >> 6] &= ~(1 << (bid & 63))
