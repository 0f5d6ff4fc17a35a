"""Rechecking a result against its auction."""

from collections.abc import Iterator
from itertools import islice

from mechanisms.arrays.market import Market
from mechanisms.documents.auction import Auction
from mechanisms.documents.result import Result
from mechanisms.errors import InputError
from mechanisms.pipeline.allocation import allocate, best_in
from mechanisms.pipeline.clearing import effort_for
from mechanisms.ranges import range_for
from mechanisms.runtime.effort import Progress
from mechanisms.verification.claims import Claims, misquoted_bids
from mechanisms.verification.lottery import (
    commitment_faults,
    draw_faults,
    lottery_faults,
    total_faults,
)
from mechanisms.verification.money import money_faults
from mechanisms.verification.rules import guarantee_faults, rules_faults

MAX_FAULTS = 20


def verify(
    auction: Auction,
    result: Result,
    *,
    commitment: str | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """What is wrong with the result, in words. An empty list means that it is right.

    Rules that the auction leaves unstated are taken from the result, and any best lottery passes.
    A `commitment` leaves no such freedom: the rules, the lottery and the seed must be the ones that
    the auction determines.
    """
    if faults := _first(rules_faults(auction, result, sealed=commitment is not None)):
        return faults
    try:
        auction = Auction.parse({**dict(auction), "rules": result.rules})
    except InputError as error:
        return [f"the result's rules do not fit the auction: {error.problems[0]}"]
    range_, market = range_for(auction.terms), Market.of(auction)

    # Each group of checks may take for granted what the groups before it have passed.
    if faults := _first(guarantee_faults(range_, result)) + _first(misquoted_bids(market, result)):
        return faults
    claims = Claims.of(market, result)
    if faults := _first(lottery_faults(market, result, claims)):
        return faults
    with effort_for(range_, time_limit, progress) as effort:
        optimum = best_in(range_, market, effort)
        faults = _first(money_faults(range_, market, optimum, result, claims, effort))
        faults += _first(total_faults(result)) + _first(draw_faults(result))
        if commitment is not None and not faults:
            rebuilt = allocate(range_, market, optimum, effort).lottery
            faults = _first(commitment_faults(market, result, commitment, rebuilt))
    return faults


def _first(faults: Iterator[str]) -> list[str]:
    return list(islice(faults, MAX_FAULTS))
