"""Finding the other optima of an LP from its item prices."""

from functools import partial

import numpy as np

from decomposition import MAX_MISS, TICKETS, Indices, Vector, dot
from mechanisms.ranges.declared.face import Face
from mechanisms.solvers.highs import TOLERANCE
from mechanisms.solvers.program import COST_BITS, Program, Solution

FEW = 50


def face_of(bids: Indices, part: Program, solution: Solution) -> Face:
    """Complementary slackness: a point is optimal when it uses only bids that are their bidders'
    best at the item prices, and fills every limit that has a price.
    """
    packing, x, duals = part.packing, solution.x, solution.duals
    kept = np.flatnonzero(x)
    if duals is not None:
        profit = part.costs - packing.demand @ duals
        best = packing.best_or_zero(profit)
        # Any of the tied bids make a face. Too many would only slow the search that uses it.
        tied = np.flatnonzero((x == 0) & (profit >= best[packing.seat] - TOLERANCE))
        if len(tied):
            kept = np.union1d(kept, tied[: len(kept) + FEW])
            worth = np.append(duals * packing.supply, best[np.unique(packing.seat[kept])])
            check = partial(_is_as_good, part.costs[kept], x[kept])
            return Face(bids[kept], packing.only(kept), x[kept], worth > TOLERANCE, check)
    return Face(bids[kept], packing.only(kept), x[kept])


def _is_as_good(costs: Vector, x: Vector, other: Vector) -> bool:
    """As far as the solver and the tickets can tell."""
    miss = MAX_MISS / TICKETS
    fractional = (other > 0) & (other < 1 - miss)
    doubt = costs * (miss * fractional + 2.0**-COST_BITS) + TOLERANCE
    moved = np.abs(other - x) > miss
    return dot(costs, (x - other) * moved) <= float(doubt[moved].sum())
