"""The pipeline: range, optimum, lottery, draw, prices."""

import time

import numpy as np

from decomposition import Indices, dot
from mechanisms.arrays.market import Market, natural_order
from mechanisms.documents.auction import Auction
from mechanisms.documents.result import (
    ExpectedWelfare,
    Guarantee,
    Outcome,
    PricedLottery,
    Result,
    Stats,
)
from mechanisms.documents.terms import Rules, Terms
from mechanisms.pipeline import report
from mechanisms.pipeline.allocation import allocate, best_in, upper_bound
from mechanisms.pipeline.digest import engine_version
from mechanisms.pipeline.draws import bundles_in, checked_seed, draw_ticket
from mechanisms.pipeline.prices import vcg_prices
from mechanisms.ranges import range_for
from mechanisms.ranges.base import Range
from mechanisms.runtime.effort import Effort, Progress

EXACT_TIME_LIMIT = 60.0
TRY_A_LOTTERY = (
    "; exact VCG can take exponential time, so allow more, "
    "or use a lottery mechanism such as auto or declared"
)


def clear(
    auction: Auction,
    seed: str | None = None,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Build the auction's lottery, draw from it, and price it.

    The same `seed` gives the same draw; bidders must not know it beforehand. `time_limit` is in
    seconds, and by default 60 for `vcg` and none otherwise. `progress(stage, done, total)` is
    called as the work goes on. Raises `SolveError` unless every solve is proven optimal.
    """
    seed = checked_seed(seed)
    range_ = range_for(auction.terms)
    with effort_for(range_, time_limit, progress) as effort:
        market = Market.of(auction)
        optimum = best_in(range_, market, effort)
        allocation = allocate(range_, market, optimum, effort)
        lottery = report.lottery_of(market, allocation.lottery)
        drawn = draw_ticket(lottery, report.bundles_of(market, allocation.lottery), seed)
        to_price = _to_price(range_.rules, market, lottery.outcomes[drawn.outcome])
        prices = vcg_prices(market, optimum, allocation.x, to_price, effort)
        bound = upper_bound(range_, market, optimum, effort)

    regrets = prices.regrets(range_.guarantee, allocation.guarantee)
    welfare = dot(market.net, allocation.lottery.probabilities)
    priced = PricedLottery(
        title=auction.title,
        seller=auction.seller,
        currency=auction.currency,
        items=sorted(auction.items, key=lambda item: natural_order(item.id)),
        rules=range_.rules,
        guarantee=allocation.guarantee,
        welfare=ExpectedWelfare(expected=welfare, upper_bound=bound),
        bidders=report.bidders_of(market, allocation.lottery, prices.of_bid, regrets),
        lottery=lottery,
        warnings=market.warnings + range_.warnings + optimum.warnings,
        stats=Stats(
            seconds=effort.seconds,
            verifier_calls=allocation.lottery.verifier_calls,
            engine=engine_version(),
            stages=effort.stages,
        ),
    )
    return report.with_draw(priced, drawn)


def draw(priced: PricedLottery, seed: str | None = None) -> Result:
    """What `clear` would return with this seed, from a lottery that was kept."""
    started = time.perf_counter()
    drawn = draw_ticket(priced.lottery, bundles_in(priced.bidders), checked_seed(seed))
    seconds = time.perf_counter() - started
    stats = Stats(seconds=seconds, verifier_calls=0, cached=True, engine=priced.stats.engine)
    return report.with_draw(priced.model_copy(update={"stats": stats}), drawn)


def announce(terms: Terms, max_bidders: int = 1000) -> tuple[Rules, Guarantee]:
    """The resolved rules and the guarantee, which are known before any bid.

    Under `declared` the guarantee is the one aimed for: the clearing may end as `bounded`.
    """
    range_ = range_for(terms)
    return range_.rules, range_.guarantee


def effort_for(range_: Range, time_limit: float | None, progress: Progress | None) -> Effort:
    if not range_.whole:
        return Effort(time_limit, progress)
    return Effort(EXACT_TIME_LIMIT if time_limit is None else time_limit, progress, TRY_A_LOTTERY)


def _to_price(rules: Rules, market: Market, drawn: Outcome) -> Indices:
    return np.flatnonzero([rules.pricing == "all" or name in drawn.wins for name in market.bidders])
