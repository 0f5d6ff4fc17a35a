"""The checks that solve the auction again: is the lottery the best, and are its prices VCG's?

Everything is compared as a difference from our own optimum, part by part, so that a large bid
leaves no room to hide a fault among the small ones.
"""

import math
from collections.abc import Iterator

import numpy as np

from decomposition import TICKETS
from decomposition.lottery import MAX_MISS
from decomposition.verifier import Vector
from mechanisms.allocation import best_in, upper_bound
from mechanisms.effort import Effort
from mechanisms.market import Market
from mechanisms.prices import Prices, vcg_prices
from mechanisms.ranges.base import Range
from mechanisms.result import Result
from mechanisms.solvers.optimum import ROUNDING, Optimum
from mechanisms.verification.claims import Claims


def money_faults(
    range_: Range, market: Market, result: Result, claims: Claims, effort: Effort
) -> Iterator[str]:
    optimum = best_in(range_, market, effort)
    bound = upper_bound(range_, market, optimum, effort)
    if not math.isclose(result.welfare.upper_bound, bound, rel_tol=ROUNDING):
        yield f"the upper bound is {bound}, not {result.welfare.upper_bound}"

    divisors = range_.divisors(market.packing.sizes) * (result.guarantee.alpha / range_.alpha)
    x, leeway = claims.probability * divisors, divisors * (MAX_MISS / TICKETS)
    packing, weights = optimum.program.packing, optimum.program.weights
    oversold = (packing.usage.T @ np.maximum(x - leeway, 0.0) > packing.limits).any()
    if oversold or (range_.whole and (x % 1).any()):
        yield f"the lottery gives higher or other chances than {range_.name} allows"
        return

    differs = np.abs(x - optimum.x) > leeway
    resolution = np.zeros(len(x))
    for bids, part in optimum.parts:
        resolution[bids] = part.resolution
    surplus, doubt = weights * (x - optimum.x) * differs, (weights * leeway + resolution) * differs
    if faults := list(_lost_welfare(market, optimum, surplus, doubt)):
        yield from faults
        return

    owner = packing.owner
    priced = ~np.isnan(claims.price)
    if result.rules.pricing == "all":
        for bid in np.flatnonzero((x > 0) & ~priced):
            yield f"{market.describe(bid)} has no price"
    needs_price = priced | (result.guarantee.truthful == "bounded")
    awarded = np.where(differs, x, optimum.x)
    ours = vcg_prices(market, optimum, awarded, np.unique(owner[needs_price]), effort)
    slack = market.per_bidder(doubt + resolution) + ROUNDING * _rivals_welfare(optimum, ours)
    for bid in np.flatnonzero(priced):
        due, asked, own = ours.of_bid[bid], claims.price[bid], ours.own[owner[bid]]
        allowed = market.net[bid] * (slack[owner[bid]] / own if own else 1.0) + 1e-12 * due
        fair = market.reserve[bid] * (1 - 1e-12) <= asked <= market.value[bid]
        if not fair or abs(asked - due) > allowed:
            yield f"the price for {market.describe(bid)} is {due:.10g}, not {asked:.10g}"
    yield from _understated_regrets(range_, market, result, ours, slack)


def _lost_welfare(
    market: Market, optimum: Optimum, surplus: Vector, doubt: Vector
) -> Iterator[str]:
    for bids, _ in optimum.parts:
        if surplus[bids].sum() < -doubt[bids].sum():
            slighted = market.describe(bids[surplus[bids].argmin()])
            yield f"the lottery is not the best in its range; {slighted} is due a higher chance"


def _rivals_welfare(optimum: Optimum, prices: Prices) -> Vector:
    """For each bidder, the size of the sums from which its harm is worked out."""
    rivals = np.zeros(len(prices.own))
    for _, part in optimum.parts:
        bidders = np.unique(part.packing.owner)
        rivals[bidders] = prices.own[bidders].sum() - prices.own[bidders]
    return rivals + np.nan_to_num(prices.harm)


def _understated_regrets(
    range_: Range, market: Market, result: Result, prices: Prices, slack: Vector
) -> Iterator[str]:
    regrets = prices.regrets(range_.guarantee, result.guarantee)
    if regrets is None:
        return
    stated = {bidder.id: bidder.max_regret for bidder in result.bidders}
    for name, due, leeway in zip(market.bidders, regrets, slack, strict=True):
        if (given := stated[name]) is None or given < due * (1 - ROUNDING) - leeway:
            yield f"the max_regret of {name!r} is at least {due:.10g}, not {given}"
