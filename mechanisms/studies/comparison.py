"""Every mechanism that applies to an auction, side by side."""

import math
import time

from pydantic import Field

from mechanisms.documents.auction import Auction
from mechanisms.documents.result import Guarantee, Record, Result
from mechanisms.documents.terms import Mechanism, rules_under
from mechanisms.errors import SolveError
from mechanisms.pipeline.clearing import clear
from mechanisms.ranges import RANGES
from mechanisms.ranges.base import Setting
from mechanisms.runtime.effort import Progress
from mechanisms.studies.calibration import rounded_up, smallest_scale

WARNING = (
    "Choose the mechanism, and any alpha, before the real bids are seen. "
    "A choice that follows the bids voids the guarantee."
)
HINDSIGHT = "alpha is the smallest that certifies these very bids; declare one from other auctions"


class Row(Record):
    """One mechanism. Where it failed, `note` says why and the figures are null."""

    mechanism: Mechanism
    guarantee: Guarantee | None = None
    welfare: float | None = Field(None, description="In expectation.")
    revenue: float | None = Field(None, description="In expectation.")
    seconds: float
    note: str | None = None


class Comparison(Record):
    """The mechanisms on one auction."""

    rows: list[Row]
    upper_bound: float | None
    warning: str


def compare(
    auction: Auction,
    *,
    alpha: float | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Clear the auction under each mechanism, allowing each of them `time_limit` seconds.

    `declared` uses `alpha`, else the auction's own, else the smallest that certifies these bids.
    """
    alpha = auction.rules.alpha if alpha is None else alpha
    if alpha is not None:
        rules_under(auction.rules, "declared", alpha=alpha)  # refuse a bad one before the work
    setting = Setting.of(auction.terms)
    names = [name for name, kind in RANGES.items() if math.isfinite(kind(setting).alpha)]
    rows: list[Row] = []
    bound = None
    for name in names:
        if progress:
            progress("mechanisms", len(rows), len(names))
        started = time.perf_counter()
        try:
            result = _clear_under(auction, name, alpha, time_limit)
        except SolveError as error:
            rows.append(Row(mechanism=name, seconds=time.perf_counter() - started, note=str(error)))
        else:
            bound = result.welfare.upper_bound
            rows.append(_row(result, HINDSIGHT if name == "declared" and alpha is None else None))
    return Comparison(rows=rows, upper_bound=bound, warning=WARNING)


def _clear_under(
    auction: Auction, name: Mechanism, alpha: float | None, time_limit: float | None
) -> Result:
    if name != "declared":
        alpha = None
    elif alpha is None:
        alpha = rounded_up(smallest_scale(auction, time_limit))
    rules = rules_under(auction.rules, name, alpha=alpha, pricing="all")
    return clear(auction.model_copy(update={"rules": rules}), time_limit=time_limit)


def _row(result: Result, note: str | None) -> Row:
    return Row(
        mechanism=result.rules.mechanism,
        guarantee=result.guarantee,
        welfare=result.welfare.expected,
        revenue=sum(bidder.expected_payment or 0.0 for bidder in result.bidders),
        seconds=result.stats.seconds,
        note=note,
    )
