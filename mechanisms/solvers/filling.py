"""Which of one bidder's bids make up a given bundle. `verify` and `audit` need to know."""

import numpy as np

from decomposition import Counts, Point, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.optimum import Optimum
from mechanisms.solvers.program import Program


def best_within(packing: Packing, weights: Vector, bundle: Counts, effort: Effort) -> Point:
    """The heaviest bids that may win together, out of these units of the first items."""
    packing = packing.with_supply(np.append(bundle, packing.supply[len(bundle) :]))
    fitting = np.flatnonzero(packing.within(packing.supply) & (weights > 0))
    return Optimum(Program(packing, weights, whole=True), "highs", effort, among=fitting).x > 0


def best_filling(packing: Packing, weights: Vector, bundle: Counts, effort: Effort) -> Point | None:
    """The same among the bids that use up all those units, if any do. Weights may be negative."""
    sizes: Counts = packing.demand[:, : len(bundle)].sum(axis=1)
    won = best_within(packing, weights, bundle, effort)
    if sizes[won].sum() < bundle.sum():
        # One more unit outweighs any choice of bids.
        for_a_unit = 2 * np.abs(weights).sum() or 1.0
        won = best_within(packing, weights + for_a_unit * sizes, bundle, effort)
    return won if sizes[won].sum() == bundle.sum() else None
