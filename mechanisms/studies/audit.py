"""What one bidder would get by lying, worked out from the lottery and not by sampling."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from pydantic import Field

from decomposition import MAX_MISS, TICKETS
from mechanisms.arrays.market import Market
from mechanisms.documents.auction import Auction, Bid, Bidder
from mechanisms.documents.base import shorten, suggest
from mechanisms.documents.bundles import Bundle, bundle_of
from mechanisms.documents.result import Guarantee, Record
from mechanisms.errors import InputError, Problem, TimeLimitError
from mechanisms.pipeline.allocation import allocate, best_in
from mechanisms.pipeline.clearing import effort_for
from mechanisms.pipeline.prices import vcg_prices
from mechanisms.ranges import range_for
from mechanisms.runtime.effort import Effort, Progress
from mechanisms.studies.lies import Kind, misreports


class Lie(Record):
    """One misreport, and what it is worth at the bidder's true values."""

    kind: Kind
    description: str
    factor: float | None = Field(description="For `scale`, what every value was multiplied by.")
    utility: float
    gain: float = Field(description="Over the truth. Rounding noise is shown as 0.")


class Audit(Record):
    """The bidder's expected utility under the truth, and under each lie."""

    bidder: str
    guarantee: Guarantee
    truthful_utility: float
    max_regret: float | None
    best_gain: float
    lies: list[Lie]


class _Trial(NamedTuple):
    utility: float
    noise: float
    chances: set[Bundle]
    guarantee: Guarantee
    max_regret: float | None


def audit(
    auction: Auction,
    bidder: str,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Take the bidder's bids as its true values, and clear the auction again for each lie.

    A bundle is truly worth the best of those bids that it contains. `time_limit` is for all lies.
    """
    auction = auction.in_xor()
    names = [each.id for each in auction.bidders]
    if bidder not in names:
        cause = f"no bidder is called {shorten(bidder)!r}; {suggest(bidder, names)}"
        raise InputError([Problem(("bidder",), cause)])
    truth = [bid for bid in auction.bidders[names.index(bidder)].bids if bid.items]

    with effort_for(range_for(auction.terms), time_limit, progress) as effort, effort.stage("lies"):
        honest = _try(auction, bidder, truth, truth, effort)
        # Lies about the bids that can win are the most telling, so those come first.
        truth.sort(
            key=lambda b: (bundle_of(b.items) not in honest.chances, -b.value, bundle_of(b.items))
        )
        tried = list(misreports(auction, truth))
        lies: list[Lie] = []
        for kind, description, bids, factor in tried:
            effort.report(len(lies), len(tried))
            trial = _try(auction, bidder, truth, bids, effort)
            gain = trial.utility - honest.utility
            gain = 0.0 if abs(gain) <= trial.noise + honest.noise else gain
            lies.append(
                Lie(
                    kind=kind,
                    description=description,
                    factor=factor,
                    utility=trial.utility,
                    gain=gain,
                )
            )
    return Audit(
        bidder=bidder,
        guarantee=honest.guarantee,
        truthful_utility=honest.utility,
        max_regret=honest.max_regret,
        best_gain=max(lie.gain for lie in lies),
        lies=lies,
    )


def _try(auction: Auction, name: str, truth: list[Bid], bids: list[Bid], whole: Effort) -> _Trial:
    """Run the mechanism with the bidder sending `bids`, and price that bidder alone."""
    others = [bidder for bidder in auction.bidders if bidder.id != name]
    sent = Bidder.model_construct(id=name, bids=bids, language="xor")
    market = Market.of(auction.model_copy(update={"bidders": [*others, sent]}))
    range_, number = range_for(auction.terms), market.bidders.index(name)
    try:
        with Effort(whole.seconds_left()) as effort:
            optimum = best_in(range_, market, effort)
            allocation = allocate(range_, market, optimum, effort)
            prices = vcg_prices(market, optimum, allocation.x, np.array([number]), effort)
    except TimeLimitError:
        raise whole.out_of_time() from None

    own = np.flatnonzero((market.packing.owner == number) & (allocation.x > 0))
    probability = allocation.lottery.probabilities[own]
    worth = np.array([_worth(dict(market.bundles[bid]), truth) for bid in own])
    regrets = prices.regrets(range_.guarantee, allocation.guarantee)
    return _Trial(
        utility=float((probability * (worth - prices.of_bid[own])).sum()),
        noise=float((worth + market.value[own]).sum()) * MAX_MISS / TICKETS,
        chances={market.bundles[bid] for bid in own},
        guarantee=allocation.guarantee,
        max_regret=None if regrets is None else float(regrets[number]),
    )


def _worth(bundle: dict[str, int], truth: Sequence[Bid]) -> float:
    contained = (b for b in truth if all(bundle.get(item, 0) >= q for item, q in b.items.items()))
    return max((bid.value for bid in contained), default=0.0)
