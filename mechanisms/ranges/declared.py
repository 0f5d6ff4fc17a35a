"""The LP polytope scaled by an alpha that the seller announces, and no theorem backs.

When the engine finds no lottery at that scale it uses the smallest one, beta, at which it does.
Beta depends on the bids, so the guarantee is then only a bound on what lying could have gained.
"""

from decomposition.corrective import FITS
from decomposition.trim import trim
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.packing import Packing
from mechanisms.ranges.base import Range, Realised
from mechanisms.ranges.lavi_swamy import LaviSwamy
from mechanisms.result import Guarantee
from mechanisms.search.lightest import lightest_cover


class Declared(Range):
    name = "declared"

    @property
    def alpha(self) -> float:
        return self.setting.rules.alpha or 1.0

    @property
    def guarantee(self) -> Guarantee:
        return Guarantee(truthful="at-these-bids", alpha=super().guarantee.alpha)

    @property
    def fallback(self) -> LaviSwamy:
        """The proven range, whose alpha beta never exceeds."""
        return LaviSwamy(self.setting)

    @property
    def warnings(self) -> list[str]:
        if self.alpha < self.fallback.alpha:
            return []
        return [
            f"The declared alpha, {self.alpha:g}, is not below the proven {self.fallback.alpha:g}. "
            "lavi-swamy would keep at least as much welfare, and is always truthful."
        ]

    def realise(self, packing: Packing, x: Vector, effort: Effort) -> Realised:
        cover = lightest_cover(packing, x, self.alpha, effort)
        ceiling = max(self.alpha, self.fallback.alpha)
        if cover.total > ceiling:
            lottery, _ = self.fallback.realise(packing, x * self.fallback.alpha / ceiling, effort)
            return Realised(lottery, self._guarantee_at(ceiling))
        certified = cover.total <= self.alpha * FITS
        guarantee = self._guarantee_at(self.alpha if certified else cover.total)
        return Realised(trim(cover.divided_by(guarantee.alpha), x / guarantee.alpha), guarantee)

    def _guarantee_at(self, beta: float) -> Guarantee:
        if beta == self.alpha:
            return self.guarantee
        return Guarantee(truthful="bounded", alpha=beta * (1 + self.setting.epsilon))
