"""The checks that solve a scaled range again: is the lottery the best, and are its prices VCG's?"""

from collections.abc import Iterator

import numpy as np

from decomposition import MAX_MISS, TICKETS, Vector
from mechanisms.arrays.market import Market
from mechanisms.documents.result import Result
from mechanisms.pipeline.prices import Prices
from mechanisms.pipeline.union import Member, Union
from mechanisms.ranges.base import Range
from mechanisms.solvers.optimum import ROUNDING
from mechanisms.verification.claims import Claims
from mechanisms.verification.tolerance import doubt_in, is_fair, lost_welfare, slack_in_harms


def money_faults(
    range_: Range, market: Market, union: Union, result: Result, claims: Claims
) -> list[str]:
    """Where members of the union tie, the lottery may be from any of them."""
    faults = list(_faults_in(union.best, range_, market, union, result, claims))
    others = (member for member in union.members if member is not union.best)
    tied = (member for member in others if member.lead_over(union.best) > -ROUNDING)
    if faults and any(not any(_faults_in(m, range_, market, union, result, claims)) for m in tied):
        return []
    return faults


def _faults_in(
    member: Member, range_: Range, market: Market, union: Union, result: Result, claims: Claims
) -> Iterator[str]:
    (probability, price), optimum = claims.per_bid(), member.optimum
    divisors = member.divisors * (result.guarantee.alpha / range_.alpha)
    x, leeway = probability * divisors, divisors * (MAX_MISS / TICKETS)
    packing = optimum.program.packing
    oversold = (packing.usage.T @ np.maximum(x - leeway, 0.0) > packing.limits).any()
    if oversold or np.delete(x, optimum.among).any():
        yield f"the lottery gives higher or other chances than {range_.name} allows"
        return

    # Tickets only approximate x, so read it as our own value, or as a whole one, where it is near.
    awarded = np.where(np.abs(x - 1) <= leeway, 1.0, x)
    awarded = np.where(np.abs(x - optimum.x) <= leeway, optimum.x, awarded)
    doubt = doubt_in(optimum, awarded, leeway)
    if faults := list(lost_welfare(market, optimum, awarded, doubt)):
        yield from faults
        return

    owner, priced = packing.owner, ~np.isnan(price)
    needs_price = priced | (result.guarantee.truthful == "bounded")
    ours = union.prices(member, awarded, np.unique(owner[needs_price]))
    dues, slack = ours.of_bids(market, awarded), slack_in_harms(market, optimum, ours, doubt)
    for bid in np.flatnonzero(priced):
        due, asked, own = dues[bid], price[bid], ours.own[owner[bid]]
        value, reserve = market.value[bid], market.reserve[bid]
        allowed = market.net[bid] * (slack[owner[bid]] / own if own else 1.0)
        allowed += 1e-12 * max(due, reserve)
        if not is_fair(asked, value, reserve, market.sign) or abs(asked - due) > allowed:
            yield f"the price for {market.describe(bid)} is {due:.10g}, not {asked:.10g}"
    yield from _understated_regrets(range_, market, result, ours, slack)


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
