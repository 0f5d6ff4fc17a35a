"""Scaled VCG prices. One rule serves every range."""

from dataclasses import dataclass

import numpy as np

from decomposition import Indices, Vector
from mechanisms.arrays.market import Market
from mechanisms.documents.result import Guarantee
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.optimum import Optimum


@dataclass(frozen=True, eq=False)
class Prices:
    """For each bidder, in the optimum's weights: what it gets, and what that costs the others."""

    own: Vector
    harm: Vector
    """NaN for a bidder who was not priced."""

    def of_bids(self, market: Market, x: Vector) -> Vector:
        """A winner pays its reserve, and the share of its net value that it costs the others.

        In expectation that is the VCG payment, and it never leaves the span from reserve to bid.
        """
        own, harm = self.own[market.packing.owner], self.harm[market.packing.owner]
        # Dividing first keeps a second price exact beside a far larger first one.
        rate = np.divide(market.net, own, out=np.zeros(len(x)), where=(x > 0) & (own > 0))
        return market.price(rate * harm)

    def regrets(self, promised: Guarantee, given: Guarantee) -> Vector | None:
        """The most that each bidder could have gained by a lie that restored the promised scale.

        For a bidder who was not priced, a harm of 0 keeps the bound true.
        """
        if given.truthful != "bounded":
            return None
        return (self.own - np.nan_to_num(self.harm)) * (1 / promised.alpha - 1 / given.alpha)


def vcg_prices(
    market: Market, optimum: Optimum, x: Vector, bidders: Indices, effort: Effort
) -> Prices:
    """`x` is the optimum that was awarded, which at a tie may not be the solver's."""
    weights = optimum.program.weights
    own = market.per_bidder(weights * x)
    harm = np.where(own > 0, np.nan, 0.0)
    with effort.stage("prices"):
        for bidder, amount in optimum.harms(bidders[own[bidders] > 0]).items():
            harm[bidder] = amount
    # Whatever a tie gives a bidder, it takes from the others.
    return Prices(own, np.clip(harm + market.per_bidder(weights * (x - optimum.x)), 0.0, own))
