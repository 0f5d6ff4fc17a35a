"""No scaling, but max_bundle − 1 units of each item are kept out of the LP to round into.

Applies when every item has at least max_bundle units.
"""

from functools import partial

import numpy as np

from decomposition import Counts, Lottery, Vector, all_together, side_by_side
from mechanisms.arrays.packing import Packing
from mechanisms.ranges.base import Range
from mechanisms.rounding.iterative import iterative_rounding
from mechanisms.runtime.effort import Effort


class HeldBack(Range):
    name = "held-back"

    @property
    def held(self) -> int:
        return (self.setting.rules.max_bundle or 1) - 1

    @property
    def alpha(self) -> float:
        cap, least = self.setting.rules.max_bundle, min(self.setting.supplies, default=np.inf)
        if cap is None or cap > least:
            return np.inf
        return max((supply / (supply - self.held) for supply in self.setting.supplies), default=1.0)

    def divisors(self, sizes: Counts) -> Vector:
        return np.ones(len(sizes))

    def lottery(self, packing: Packing, x: Vector, effort: Effort) -> Lottery:
        """Whole bids fit beside any rounding of the others, so only those are decomposed."""
        whole, fractional = np.flatnonzero(x == 1), np.flatnonzero(x < 1)
        rest = packing.only(fractional).with_supply(packing.supply - packing.demand.T @ (x == 1))
        proven = partial(iterative_rounding, held=self.held)
        certain = all_together(len(whole), 1 / (1 + self.setting.epsilon))
        uncertain = self._decompose(rest, x[fractional], proven, effort)
        return side_by_side([(whole, certain), (fractional, uncertain)], len(x))
