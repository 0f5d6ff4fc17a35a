"""The paper's range: the whole LP polytope, scaled by the best bound that the terms allow."""

from decomposition import Lottery, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.ranges.base import Range
from mechanisms.rounding import Rounding
from mechanisms.rounding.assignment import shmoys_tardos
from mechanisms.rounding.local_ratio import local_ratio
from mechanisms.rounding.vertex import whole_or_single
from mechanisms.runtime.effort import Effort


class LaviSwamy(Range):
    name = "lavi-swamy"

    @property
    def alpha(self) -> float:
        return self._best_bound()[0]

    def lottery(self, packing: Packing, x: Vector, effort: Effort) -> Lottery:
        alpha, proven = self._best_bound()
        return self._decompose(packing, x / alpha, proven, effort)

    def _best_bound(self) -> tuple[float, Rounding]:
        bounds: list[tuple[float, Rounding]] = [
            (self.setting.size_bound, local_ratio),
            (len(self.setting.supplies) + 1.0, whole_or_single),
        ]
        if self.setting.rules.max_kinds == 1:
            bounds.append((2.0, shmoys_tardos))
        return min(bounds, key=lambda bound: bound[0])
