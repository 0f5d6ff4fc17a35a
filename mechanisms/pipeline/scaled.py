"""The best lottery of a scaled range: an LP's optimum, decomposed into allocations."""

from functools import cached_property

import numpy as np

from decomposition import Indices, dot
from mechanisms.arrays.market import Market
from mechanisms.documents.result import BidderResult, Chance, Draw, Lottery, Tie
from mechanisms.pipeline import report
from mechanisms.pipeline.best import Award
from mechanisms.pipeline.draws import draw_ticket
from mechanisms.pipeline.explaining import Rivals
from mechanisms.pipeline.prices import Prices
from mechanisms.pipeline.union import Union
from mechanisms.ranges.base import Range
from mechanisms.runtime.effort import Effort
from mechanisms.runtime.memory import collector_paused
from mechanisms.solvers.optimum import TIED_WITHIN


class Scaled:
    """A `Best`."""

    def __init__(self, range_: Range, market: Market, effort: Effort) -> None:
        self._range, self._market = range_, market
        self._union, self._allocation = Union(range_, market, effort).allocated()
        self._probabilities = self._allocation.lottery.probabilities
        self.guarantee = self._allocation.guarantee

    def draw(self, seed: str) -> Draw:
        bundles = report.bundles_of(self._market, self._allocation.lottery)
        return draw_ticket(self._lottery, bundles, seed)

    def winners(self, outcome: int) -> Indices:
        wins = self._lottery.outcomes[outcome].wins
        return np.flatnonzero([name in wins for name in self._market.bidders])

    def priced(self, bidders: Indices) -> Award:
        prices = self._prices(bidders)
        return Award(
            guarantee=self.guarantee,
            bidders=self._results(np.arange(len(self._market.bidders)), prices),
            lottery=self._lottery,
            welfare=dot(self._market.net, self._probabilities),
            ties=self._ties(prices),
            warnings=self._union.best.optimum.warnings,
            verifier_calls=self._allocation.lottery.verifier_calls,
        )

    def part_of(self, bidder: int) -> BidderResult:
        alone = np.array([bidder])
        return self._results(alone, self._prices(alone))[0]

    def upper_bound(self) -> float:
        return self._union.upper_bound()

    @cached_property
    def _lottery(self) -> Lottery:
        return report.lottery_of(self._market, self._allocation.lottery)

    def _prices(self, bidders: Indices) -> Prices:
        return self._union.prices(self._union.best, self._allocation.x, bidders)

    @collector_paused()
    def _results(self, bidders: Indices, prices: Prices) -> list[BidderResult]:
        market, owner = self._market, self._market.packing.owner
        price = np.nan_to_num(prices.of_bids(market, self._allocation.x), nan=report.UNPRICED)
        chances: dict[int, list[Chance]] = {bidder: [] for bidder in bidders.tolist()}
        for bid in np.flatnonzero(np.isin(owner, bidders) & (self._probabilities > 0)).tolist():
            offer = report.Offer(
                market.bundles[bid], market.value[bid], market.reserve[bid], price[bid]
            )
            chances[int(owner[bid])].append(offer.chance(self._probabilities[bid]))
        regrets = prices.regrets(self._range.guarantee, self.guarantee)
        return [
            report.bidder_result(market.bidders[n], own, None if regrets is None else regrets[n])
            for n, own in chances.items()
        ]

    def _ties(self, prices: Prices) -> list[Tie]:
        market, owner = self._market, self._market.packing.owner
        chances = np.flatnonzero(self._probabilities)
        index = np.arange(len(chances)) - np.searchsorted(owner[chances], owner[chances])
        tied = (prices.harm >= prices.own * (1 - TIED_WITHIN))[owner[chances]]
        rivals = Rivals(market, self._probabilities == 0)
        return [
            Tie(
                bidder=market.bidders[owner[bid]],
                chance=number,
                items=dict(market.bundles[bid]),
                rivals=rivals.of([bid]),
            )
            for bid, number in zip(chances[tied].tolist(), index[tied].tolist(), strict=True)
        ]
