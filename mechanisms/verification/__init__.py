"""Rechecking a result against its auction."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from mechanisms.arrays.market import Market
from mechanisms.documents.auction import Auction
from mechanisms.documents.result import Result
from mechanisms.errors import InputError
from mechanisms.pipeline.allocation import upper_bound
from mechanisms.pipeline.clearing import effort_for, market_for
from mechanisms.pipeline.draws import checked_seed, commit
from mechanisms.pipeline.union import Union
from mechanisms.ranges.base import Range
from mechanisms.ranges.exact import Exact
from mechanisms.runtime.effort import Effort, Progress
from mechanisms.solvers.optimum import ROUNDING
from mechanisms.verification.claims import Claims
from mechanisms.verification.lottery import (
    draw_faults,
    lottery_faults,
    rebuilding_faults,
    shape_faults,
    total_faults,
)
from mechanisms.verification.money import money_faults
from mechanisms.verification.rounds import RoundsCheck
from mechanisms.verification.rules import guarantee_faults, range_of, rules_faults
from mechanisms.verification.words import word_faults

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
    With a `commitment`, the rules, the seed and all else that decides the draw must be as the
    auction determines. `unchecked` names what this cannot show.
    """
    sealed = commitment is not None
    try:
        if faults := _first(rules_faults(auction, result, sealed=sealed)):
            return faults
        auction, range_ = _under_its_rules(auction, result)
    except InputError as error:
        return [f"the result's rules do not fit the auction: {error.problems[0]}"]
    try:
        market = market_for(range_, auction, checked_seed(result.draw.seed))
    except InputError as error:
        return [f"the draw's {error}"]

    # Each group of checks may take for granted what the groups before it have passed.
    with effort_for(range_, time_limit, progress) as effort:
        claims = Claims(market, result, effort)
        if faults := _first(guarantee_faults(range_, result)) + _first(claims.faults):
            return faults
        if faults := _first(lottery_faults(market, result, claims)):
            return faults
        if faults := _first(shape_faults(range_, market, result)):
            return faults
        faults = _first(_solving_faults(range_, market, result, claims, effort, sealed=sealed))
    faults += _first(total_faults(result)) + _first(draw_faults(result))
    if commitment is not None and commit(result.draw.seed) != commitment.strip().lower():
        faults.append("the seed is not the one that the auction committed to")
    return faults or _first(word_faults(auction, market, result))


def unchecked(result: Result) -> list[str]:
    """What `verify` has to take on trust in this result, in words."""
    notes = []
    if result.fell_back:
        notes.append(
            f"The fallback, {result.rules.mechanism}, ran. A time-out cannot be rechecked, so it "
            "is taken on trust that the first mechanism did not finish."
        )
    if result.ties and not result.rules.expands_or_bids:
        notes.append("There are ties. Any best allocation passes, so another could have won them.")
    return notes


def _under_its_rules(auction: Auction, result: Result) -> tuple[Auction, Range]:
    alone = result.rules.model_copy(update={"fallback": None}) if result.fell_back else result.rules
    auction = Auction.parse({**dict(auction), "rules": alone})
    if result.items is None:
        # Release 0.1 expanded OR bids under vcg too, which gave another bound, and other ties.
        with suppress(InputError):
            auction = auction.in_xor()
    return auction, range_of(auction, result.rules, fell_back=result.fell_back)


def _solving_faults(
    range_: Range, market: Market, result: Result, claims: Claims, effort: Effort, *, sealed: bool
) -> Iterator[str]:
    if isinstance(range_, Exact):
        yield from _bound_faults(result, upper_bound(market, range_.rules.solver, effort))
        order_binds = sealed and range_.rules.order == "drawn"
        yield from RoundsCheck(range_, market, claims, effort, order_binds=order_binds).faults(
            result
        )
        return

    def faults_beside(union: Union) -> list[str]:
        bound = _bound_faults(result, union.upper_bound())
        return [*bound, *money_faults(range_, market, union, result, claims)]

    faults = faults_beside(union := Union(range_, market, effort))
    # Building a lottery can take long. It excuses a fault only if our own optimum has none.
    if (sealed and not faults) or (faults and union.best.optimum.passes_a_limit):
        used, rebuilt = union.allocated()
        if used is not union:
            faults = faults_beside(used)
        if sealed and not faults:
            faults = list(rebuilding_faults(market, result, rebuilt.lottery))
    yield from faults


def _bound_faults(result: Result, bound: float) -> Iterator[str]:
    if not math.isclose(result.welfare.upper_bound, bound, rel_tol=ROUNDING):
        yield f"the upper bound is {bound}, not {result.welfare.upper_bound}"


def _first(faults: Iterable[str]) -> list[str]:
    return list(islice(faults, MAX_FAULTS))
