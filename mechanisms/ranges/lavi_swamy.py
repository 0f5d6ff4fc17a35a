"""The paper's range: the whole LP polytope, scaled by the best bound that the terms allow."""

from decomposition import Lottery
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range
from mechanisms.verifiers import Rounding
from mechanisms.verifiers.assignment import shmoys_tardos
from mechanisms.verifiers.local_ratio import local_ratio
from mechanisms.verifiers.vertex import whole_or_single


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
