"""Numbers and guarantees as a seller would say them. Nothing here claims more than is proved."""

import math
from collections.abc import Sequence
from statistics import median_high

from mechanisms import Result

_MOST_DECIMALS = 10
_LARGEST_IN_FULL = 1e15


def amounts(values: Sequence[float | None]) -> list[str]:
    """A column of money, with the same decimals throughout. Only zero is ever shown as zero."""
    sizes = [abs(value) for value in values if value]
    typical = median_high(sizes) if sizes else 1
    decimals = max(2, 3 - math.floor(math.log10(typical)))
    if typical >= 1e9 or all(_fits(size, 0) for size in sizes):
        decimals = 0
    elif all(_fits(size, 2) for size in sizes):
        decimals = 2
    return ["-" if value is None else _amount(value, decimals) for value in values]


def money(value: float) -> str:
    return amounts([value])[0]


def _fits(size: float, decimals: int) -> bool:
    return math.isclose(size, round(size, decimals), rel_tol=1e-9)


def _amount(value: float, decimals: int) -> str:
    if value == 0:
        return "0"
    too_coarse = abs(value) < 10 ** (1 - decimals) and not _fits(abs(value), decimals)
    if too_coarse or decimals > _MOST_DECIMALS or abs(value) >= _LARGEST_IN_FULL:
        return f"{value:.4g}"
    return f"{value:,.{decimals}f}"


def percent(share: float) -> str:
    """Rounding never makes a chance look certain or impossible."""
    if 0.9995 <= share < 1 - 1e-9:
        return ">99.9%"
    if 0 < share < 0.0001:
        return "<0.01%"
    return f"{share * 100:.3g}%" if share >= 0.01 else f"{share * 100:.2g}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def guarantee(result: Result) -> str:
    """What the result's label promises, about honesty and about welfare."""
    alpha = result.guarantee.alpha
    if result.rules.mechanism == "vcg":
        return (
            "Honest bidding is each bidder's best strategy, whatever the others bid. "
            "There is no lottery, and no allocation has more welfare."
        )
    # Rounded down, since this is a promise.
    share = math.floor(1e4 / alpha + 1e-9) / 100
    floor = f"{share:g}%" if share else f"1/{math.ceil(alpha):,}"
    welfare = f"Expected welfare is at least {floor} of the best possible (alpha {alpha:.4g})."
    return f"{_honesty(result)} {welfare}"


def _honesty(result: Result) -> str:
    if result.guarantee.truthful == "always":
        return "Honest bidding is each bidder's best strategy in expectation, whatever others bid."
    if result.guarantee.truthful == "at-these-bids":
        return (
            "Certified at these bids only: with the others' bids as they are, no bidder who bid "
            "its true values could have gained in expectation by bidding otherwise."
        )
    regret = max((bidder.max_regret or 0 for bidder in result.bidders), default=0)
    return (
        "Honesty is not certified: no lottery was found at the declared alpha of "
        f"{result.rules.alpha:g}, so a larger one was used. With the others' bids as they are, no "
        f"bidder who bid its true values could have gained more than about {money(regret)} in "
        "expectation."
    )


def why_nobody_wins(result: Result) -> str:
    if not result.bidders:
        return "Nobody wins, as there are no bidders."
    if not any(bidder.chances for bidder in result.bidders):
        return "Nobody wins: no bid is worth more than the reserve prices of its items."
    blank = sum(outcome.tickets for outcome in result.lottery.outcomes if not outcome.wins)
    return (
        "Nobody wins this draw, and nobody pays. That is normal: to keep honest bidding best, "
        f"the lottery scales every chance down, and {percent(blank / result.lottery.tickets)} of "
        "its tickets sell nothing. Drawing again would void the guarantee. To see which "
        "mechanism sells more in a later auction, run truthlot compare."
    )
