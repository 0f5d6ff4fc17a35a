"""A limit on kinds that is no packing, and so goes to HiGHS's MIP."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from decomposition import Vector
from mechanisms.errors import SolveError
from mechanisms.runtime.effort import Effort
from mechanisms.solvers import highs
from mechanisms.solvers.exact.mip import solve_mip
from mechanisms.solvers.program import Program


def solve_with_kind_limit(program: Program, effort: Effort) -> Vector:
    """Each pair of a bidder and a kind gets a column, which must be 1 if a bid that names it is."""
    packing = program.packing
    if not packing.kinds:
        return solve_mip(program, effort)
    bid, kind = packing.kinds.named.nonzero()
    (seat, _), pair = np.unique([packing.seat[bid], kind], axis=1, return_inverse=True)
    needs, grants = _one_each(bid, len(packing)).T, -_one_each(pair, len(seat)).T
    blocks: list[list[sparse.sparray[np.int64, tuple[int, int]] | None]] = [
        [packing.usage, needs, None],
        [None, grants, _one_each(seat, packing.seats)],
    ]
    usage = sparse.block_array(blocks, format="csr", dtype=np.int64)
    limits = [*packing.limits, *[0] * len(bid), *[packing.kinds.most] * packing.seats]
    model = highs.load(np.append(program.costs, np.zeros(len(seat))), usage, limits, whole=True)
    x = highs.rounded(highs.solve(model, effort).col_value[: len(packing)], packing)
    if not packing.admits(x > 0):
        raise SolveError("the solver's allocation failed its check against max_kinds")
    return x


def _one_each(columns: ArrayLike, width: int) -> "sparse.csr_array[np.int64]":
    """A row for each of these columns, with a 1 there."""
    return sparse.eye_array(width, dtype=np.int64, format="csr")[np.asarray(columns, np.intp)]
