"""Scaled VCG prices. One rule serves every range."""

from dataclasses import dataclass

import numpy as np

from decomposition.combination import Indices
from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.market import Market
from mechanisms.result import Guarantee
from mechanisms.solvers.optimum import Optimum


@dataclass(frozen=True, eq=False)
class Prices:
    """`own` and `harm` are for each bidder, in the optimum's weights."""

    of_bid: Vector
    """What each bid pays if it wins. Like `harm`, it is NaN for a bidder who was not priced."""
    own: Vector
    harm: Vector

    def regrets(self, promised: Guarantee, given: Guarantee) -> Vector | None:
        """The most that each bidder could have gained by a lie that restored the promised scale.

        For a bidder who was not priced, a harm of 0 keeps the bound true.
        """
        if given.truthful != "bounded":
            return None
        return (self.own - np.nan_to_num(self.harm)) * (1 / promised.alpha - 1 / given.alpha)


def vcg_prices(market: Market, optimum: Optimum, bidders: Indices, effort: Effort) -> Prices:
    """A winner pays its reserve, and the share of its net value that its bidder costs the others.

    In expectation that is the VCG payment, and it never leaves the span from reserve to bid.
    """
    owner = market.packing.owner
    own = np.bincount(owner, optimum.program.weights * optimum.x, len(market.bidders))
    harm = np.where(own > 0, np.nan, 0.0)
    with effort.stage("prices"):
        for bidder, amount in optimum.harms(bidders[own[bidders] > 0]).items():
            harm[bidder] = amount
    # Dividing first keeps a second price exact beside a far larger first one.
    winning = (optimum.x > 0) & (own[owner] > 0)
    rate = np.divide(market.net, own[owner], out=np.zeros(len(owner)), where=winning)
    return Prices(np.minimum(market.reserve + rate * harm[owner], market.value), own, harm)
