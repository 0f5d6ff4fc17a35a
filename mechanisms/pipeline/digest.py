"""When two auctions are the same auction."""

import hashlib
from functools import cache
from importlib.metadata import PackageNotFoundError, version

from pydantic_core import to_json

from mechanisms.documents.auction import Auction
from mechanisms.documents.bundles import bundle_of
from mechanisms.ranges import range_for


def digest(auction: Auction) -> str:
    """A key under which to keep the auction's priced lottery.

    It covers the items, the bids, the resolved rules and the engine's version, but not the order
    in which anything was written.
    """
    items = sorted((item.id, item.supply, item.reserve) for item in auction.items)
    bidders = sorted(
        (bidder.id, bidder.language, sorted((bundle_of(b.items), b.value) for b in bidder.bids))
        for bidder in auction.bidders
    )
    rules = range_for(auction.terms).rules
    return hashlib.sha256(to_json([engine_version(), rules, items, bidders])).hexdigest()


@cache
def engine_version() -> str:
    """Another release of a numerical library may break a tie another way, so those count too."""
    names = ("truthlot", "highspy", "numpy", "scipy")
    return ", ".join(f"{name} {_installed(name)}" for name in names)


def _installed(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "source"
