"""A bidding history, in which one bidder bids on one lot again and again."""

from collections.abc import Callable, Iterator
from typing import Any

from truthlot.formats.draft import BidBook
from truthlot.formats.messages import quote, some


def keep_best_bids(
    book: BidBook, rises: Callable[[dict[str, Any], str], bool], *, buying: bool
) -> Iterator[str]:
    """Drop all but a bidder's best bid on a lot, where `rises` says that they outbid each other.

    Among alternatives nothing need be dropped, as the best of them counts anyway.
    """
    repeating = []
    for position, bidder in enumerate(book.bidders):
        bids, best, kept = bidder["bids"], dict[object, int](), list[int]()
        for number, bid in enumerate(bids):
            lot = next(iter(bid["items"]))
            if bid["items"] != {lot: 1} or not rises(bidder, lot):
                kept.append(number)
                continue
            key = lot, *bid.get("exclusive", ())
            rival = bids[best.setdefault(key, number)]["value"]
            if bid["value"] < rival if buying else bid["value"] > rival:
                best[key] = number
        if len(kept) + len(best) < len(bids):
            repeating.append(quote(bidder["id"]))
            book.keep(position, sorted([*kept, *best.values()]))
    if repeating:
        yield f"Of a bidder's several bids on one lot, the best counts: {some(repeating)}."
