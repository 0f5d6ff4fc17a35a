"""Iterative rounding, after Nguyen, Peivandi and Vohra.

Applies when no bundle has more than k units. It reaches the whole LP optimum on supplies that are
k − 1 units smaller.
"""

import numpy as np

from decomposition import Point, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.errors import SolveError
from mechanisms.rounding.vertex import USUAL, Vertices, model_of
from mechanisms.solvers.highs import set_limits


def iterative_rounding(
    packing: Packing, weights: Vector, vertices: Vertices = USUAL, *, held: int
) -> Point:
    """Fix the whole variables of a vertex, free each item that can no longer run out, repeat."""
    model = model_of(packing.with_supply(np.maximum(packing.supply - held, 0)), weights)
    fixed = np.zeros(len(packing), np.bool_)
    freed = np.zeros(len(packing.supply), np.bool_)
    while True:
        x = vertices.best(model)
        whole = (x == 0) | (x == 1)
        if whole.all():
            return np.asarray(x == 1)
        # Taking 1 − 10^-12 for 1 can leave an LP that is infeasible when solved precisely.
        settled = x == 0 if vertices.precisely else whole
        safe = packing.demand.T @ (x > 0) <= packing.supply
        bids = np.flatnonzero(settled & ~fixed).astype(np.int32)
        items = np.flatnonzero(safe & ~freed)
        if not len(bids) and not len(items):
            raise SolveError("iterative rounding found no variable to fix and no item to free")
        model.changeColsBounds(len(bids), bids, x[bids], x[bids])
        set_limits(model, items, np.full(len(items), np.inf))
        fixed, freed = fixed | settled, freed | safe
