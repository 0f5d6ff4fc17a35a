"""The optimum of a union of ranges, with and without each bidder. Most unions have one member."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from decomposition import Indices, Vector, dot
from mechanisms.arrays.market import Market
from mechanisms.errors import SolveError
from mechanisms.pipeline.allocation import allocate, best_in, upper_bound
from mechanisms.pipeline.prices import Prices, vcg_prices
from mechanisms.ranges.base import Allocation, Range
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.optimum import ROUNDING, Optimum
from mechanisms.solvers.program import COST_BITS


class Member:
    """One range of the union. It is solved only when its optimum is asked for."""

    def __init__(self, range_: Range, market: Market, effort: Effort, precisely: bool) -> None:
        self.range, self._market, self._effort = range_, market, effort
        self._precisely = precisely
        self.divisors = range_.divisors(market.packing.sizes)
        self.gains = market.net / self.divisors
        """The expected welfare that x = 1 brings for each bid, before the loss to epsilon."""
        self.scale = float(self.divisors.min(initial=np.inf))
        """The optimum's weights are the gains times this."""

    @cached_property
    def optimum(self) -> Optimum:
        return best_in(self.range, self._market, self._effort, precisely=self._precisely)

    @cached_property
    def welfare(self) -> Vector:
        """What each bid adds to the optimum."""
        return self.gains * self.optimum.x

    @cached_property
    def bound(self) -> float:
        """Above the optimum: any price for a unit gives a bound, by weak duality."""
        packing, served = self._market.packing, self.range.served(self._market.packing)
        gains = self.gains if served is None else self.gains * np.isin(range(len(packing)), served)
        units = int(np.maximum(packing.supply - self.range.held, 0).sum())
        rates = np.quantile(gains / packing.sizes, np.linspace(0, 1, 17)).tolist()
        bounds = (
            p * units + packing.best_or_zero(gains - p * packing.sizes).sum() for p in [0, *rates]
        )
        return float(min(bounds)) * (1 + ROUNDING)

    def lead_over(self, other: "Member") -> float:
        """As a share of the welfare in which they differ, so that a huge bid in both hides none."""
        if self.bound < other.welfare.sum():
            return -1.0
        difference = self.welfare - other.welfare
        return math.fsum(difference) / (float(np.abs(difference).sum()) or 1.0)


class Union:
    """`best` is the member that holds the best lottery. The earlier wins a tie."""

    def __init__(
        self, range_: Range, market: Market, effort: Effort, *, precisely: bool = False
    ) -> None:
        self._range, self._market, self._effort = range_, market, effort
        ranges = range_.members(market.packing.sizes)
        self.members = [Member(member, market, effort, precisely) for member in ranges]
        self.best = self.members[0]
        for member in self.members[1:]:
            if member.lead_over(self.best) > 2.0**-COST_BITS:
                self.best = member

    def allocated(self) -> "tuple[Union, Allocation]":
        """The best lottery, and the union whose optimum it is.

        An optimum may pass a limit by the solver's tolerance, and then have no lottery. The union
        is then another one, which is solved precisely.
        """
        with suppress(SolveError):  # if the time is up, the next attempt says so too
            return self, self._allocation()
        precise = Union(self._range, self._market, self._effort, precisely=True)
        return precise, precise._allocation()

    def upper_bound(self) -> float:
        range_, optimum, market = self.best.range, self.best.optimum, self._market
        whole_market = not range_.held and range_.served(market.packing) is None
        if whole_market and (optimum.program.weights == market.net).all():
            return optimum.value
        return upper_bound(market, range_.rules.solver, self._effort)

    def prices(self, chosen: Member, x: Vector, bidders: Indices) -> Prices:
        """Without a bidder, the others get the best that any member offers them."""
        prices = vcg_prices(self._market, chosen.optimum, x, bidders, self._effort)
        for member in self.members:
            if member is not chosen:
                prices = self._raised_by(member, chosen, x, prices)
        return prices

    def _allocation(self) -> Allocation:
        return allocate(self.best.range, self._market, self.best.optimum, self._effort)

    def _raised_by(self, rival: Member, chosen: Member, x: Vector, prices: Prices) -> Prices:
        """A rival matters only to the bidders who keep more than it falls short by."""
        keeps, total = (prices.own - prices.harm) / chosen.scale, dot(chosen.gains, x)
        if not (total - rival.bound < keeps).any():
            return prices
        moved = self._market.per_bidder(rival.welfare - chosen.gains * x)
        # Adding up from both ends leaves a huge bidder out without cancelling the others' digits.
        others = np.append(0, np.cumsum(moved[:-1])) + np.append(np.cumsum(moved[:0:-1])[::-1], 0)
        most = others + self._market.per_bidder(rival.welfare)
        asked = np.flatnonzero((prices.own > 0) & (most * chosen.scale > prices.harm))
        with self._effort.stage("prices"):
            harms = np.array(list(rival.optimum.harms(asked).values())) / rival.scale
        harm = prices.harm.copy()
        harm[asked] = np.clip(
            (others[asked] + harms) * chosen.scale, harm[asked], prices.own[asked]
        )
        return Prices(prices.own, harm)
