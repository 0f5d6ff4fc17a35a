"""Each bid is scaled by its own size, so small bundles do not pay for the chance of large ones."""

import numpy as np

from decomposition import Lottery
from decomposition.lottery import Counts
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range
from mechanisms.verifiers.local_ratio import local_ratio


class BySize(Range):
    name = "by-size"

    @property
    def alpha(self) -> float:
        return self.setting.size_bound

    def divisors(self, sizes: Counts) -> Vector:
        return np.minimum(sizes + 1, self.alpha).astype(np.float64)

    def lottery(self, packing: Packing, x: Vector, effort: Effort) -> Lottery:
        target = x / self.divisors(packing.sizes)
        return self._decompose(packing, target, local_ratio, effort)
