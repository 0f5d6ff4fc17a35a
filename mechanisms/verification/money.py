"""The checks that solve the auction again: is the lottery the best, and are its prices VCG's?

Everything is compared as a difference from our own optimum, part by part, so that a large bid
leaves no room to hide a fault among the small ones.
"""

import math
from collections.abc import Iterator

import numpy as np

from decomposition import MAX_MISS, TICKETS, Vector
from mechanisms.arrays.market import Market
from mechanisms.documents.result import Result
from mechanisms.pipeline.allocation import upper_bound
from mechanisms.pipeline.prices import Prices, vcg_prices
from mechanisms.ranges.base import Range
from mechanisms.runtime.effort import Effort
from mechanisms.solvers.optimum import ROUNDING, Optimum
from mechanisms.solvers.program import COST_BITS
from mechanisms.verification.claims import Claims


def money_faults(
    range_: Range, market: Market, optimum: Optimum, result: Result, claims: Claims, effort: Effort
) -> Iterator[str]:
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

    # Tickets only approximate x, so read it as our own value, or as a whole one, where it is near.
    awarded = np.where(np.abs(x - 1) <= leeway, 1.0, x)
    awarded = np.where(np.abs(x - optimum.x) <= leeway, optimum.x, awarded)
    resolution = weights * 2.0**-COST_BITS
    for bids, part in optimum.parts:
        resolution[bids] += part.resolution if part.contested else 0.0
    surplus = weights * (awarded - optimum.x)
    doubt = (weights * leeway * (awarded % 1 > 0) + resolution) * (awarded != optimum.x)
    if faults := list(_lost_welfare(market, optimum, surplus, doubt)):
        yield from faults
        return

    owner = packing.owner
    priced = ~np.isnan(claims.price)
    if result.rules.pricing == "all":
        for bid in np.flatnonzero((x > 0) & ~priced):
            yield f"{market.describe(bid)} has no price"
    needs_price = priced | (result.guarantee.truthful == "bounded")
    ours = vcg_prices(market, optimum, awarded, np.unique(owner[needs_price]), effort)
    slack = market.per_bidder(doubt) + _noise_in_harms(optimum, ours)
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


def _noise_in_harms(optimum: Optimum, prices: Prices) -> Vector:
    """How far two right solves may differ. Whole bids add only the last bits of their weights."""
    noise = ROUNDING * np.nan_to_num(prices.harm)
    for bids, part in optimum.parts:
        if part.contested:
            x = optimum.x[bids]
            each = np.bincount(
                part.packing.seat, part.weights * np.where(x % 1, ROUNDING, 1e-15 * x)
            )
            noise[np.unique(part.packing.owner)] += each.sum() - each + part.resolution
    return noise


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
