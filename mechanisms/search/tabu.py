"""Many tabu searches for a heavy allocation, run side by side as matrix products."""

import numpy as np
from numpy.typing import NDArray

from decomposition.verifier import Vector
from mechanisms.packing import Packing

Table = NDArray[np.bool_]

# Sums of whole numbers below 2^24 are exact in float32, whatever order BLAS adds them in. That
# keeps the search the same on any number of cores.
EXACT_BELOW = 2.0**23


def conflicts_of(packing: Packing) -> Table:
    """The pairs of bids that each take more than half of one limit.

    With one unit of each item these are all the conflicts there are.
    """
    large = packing.usage.copy()
    large.data = (2 * large.data > packing.limits[large.indices]).astype(np.int64)
    conflicts: Table = (large @ large.T).toarray() > 0
    np.fill_diagonal(conflicts, False)
    return conflicts


def improve(starts: Table, weights: Vector, conflicts: Table, steps: int, tenure: int) -> Table:
    """From each start, the heaviest conflict-free set met in so many steps.

    A step brings in the bid that gains most over those it evicts, who then stay out for a while.
    """
    weight = np.rint(weights * (EXACT_BELOW / (weights.sum() or 1.0))).astype(np.float32)
    evicts = conflicts * weight[:, None]
    rows = np.arange(len(starts))
    current, best = starts.copy(), starts.copy()
    score = np.zeros(len(starts), np.float32)
    record = np.full(len(starts), -np.inf, np.float32)
    barred_until = np.zeros(starts.shape, np.int32)
    for step in range(steps):
        gain = weight - current.astype(np.float32) @ evicts
        gain[current | (barred_until > step) | (weight == 0)] = -EXACT_BELOW
        entrant = gain.argmax(axis=1)
        evicted = current & conflicts[entrant]
        barred_until[evicted] = step + tenure
        current ^= evicted
        current[rows, entrant] = True
        score = current.astype(np.float32) @ weight
        better = score > record
        record[better], best[better] = score[better], current[better]
    return best
