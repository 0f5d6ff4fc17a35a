"""Bidders who compete with nobody need no solver."""

import numpy as np

from decomposition import Indices, Vector
from mechanisms.solvers.program import COST_BITS, Program


class UncontestedSolution:
    """Each bidder gets its best bid, or all of its separate ones, and harms nobody."""

    duals = None

    def __init__(self, program: Program) -> None:
        packing, weights = program.packing.as_xor(), program.weights
        # The last bits must not break a tie, or it would break another way in another currency.
        enough = packing.best_or_zero(weights) * (1 - 2.0**-COST_BITS)
        self.x = np.zeros(len(packing))
        self.x[packing.best_of_each(np.minimum(weights, enough[packing.seat]))] = 1.0
        self.batch = len(self.x)

    def harms(self, seats: Indices) -> Vector:
        return np.zeros(len(seats))
