"""Ways in which one bidder might misreport. The list is the same every time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import Literal, NamedTuple

from mechanisms.arrays.market import natural_order
from mechanisms.documents.auction import Auction, Bid
from mechanisms.documents.bundles import BundleLimits, bundle_of
from mechanisms.documents.terms import MAX_VALUE

Kind = Literal["scale", "shade", "inflate", "drop", "pad", "invent"]

FACTORS = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2, 2.5, 3)
EACH = 3
"""How many bids, or items, each kind of lie is tried on."""


class Misreport(NamedTuple):
    """The bids that the bidder sends in place of its true ones."""

    kind: Kind
    description: str
    bids: list[Bid]
    factor: float | None = None


def misreports(auction: Auction, truth: Sequence[Bid]) -> Iterator[Misreport]:
    """Only what the terms allow. Single bids are lied about in the order of `truth`."""
    limits = BundleLimits.of(auction.terms)
    items = sorted(limits.supply, key=natural_order)
    for factor in FACTORS:
        scaled = [_bid(bid.items, bid.value * factor) for bid in truth]
        yield Misreport("scale", f"bid {factor:.0%} of every value", scaled, factor)
    for position, bid in enumerate(truth[:EACH]):
        rest, name = [*truth[:position], *truth[position + 1 :]], _name(bid.items)
        for factor in (0.5, 0.9, 1.1, 2):
            changed = [*rest, _bid(bid.items, bid.value * factor)]
            kind: Kind = "shade" if factor < 1 else "inflate"
            yield Misreport(kind, f"bid {factor:.0%} of the value of {name}", changed)
        yield Misreport("drop", f"drop the bid on {name}", rest)
        if len(rest) > 1:
            yield Misreport("drop", f"drop every bid but that on {name}", [bid])
        padded = ((item, Counter(bid.items) + Counter([item])) for item in items)
        for item, bundle in islice((pair for pair in padded if not limits.excess(pair[1])), EACH):
            yield Misreport("pad", f"add {item} to {name}", [*rest, _bid(bundle, bid.value)])
    known = {bundle_of(bid.items) for bid in truth}
    for bid in _inventions(truth, items):
        if bundle_of(bid.items) not in known and not limits.excess(bid.items):
            known.add(bundle_of(bid.items))
            description = f"also bid {bid.value:g} for {_name(bid.items)}"
            yield Misreport("invent", description, [*truth, bid])


def _inventions(truth: Sequence[Bid], items: list[str]) -> Iterator[Bid]:
    top = max((bid.value for bid in truth), default=1.0)
    for bid in truth[:EACH]:
        yield _bid({min(bid.items): 1}, bid.value / 2)
    for one, other in combinations(truth[:EACH], 2):
        yield _bid(Counter(one.items) + Counter(other.items), one.value + other.value)
    for item in items[-EACH:]:
        yield _bid({item: 1}, top)
    if items:
        yield _bid(dict.fromkeys(items, 1), top / 1000)


def _bid(items: dict[str, int], value: float) -> Bid:
    return Bid.model_construct(items=dict(items), value=min(value, MAX_VALUE))


def _name(items: dict[str, int]) -> str:
    names = sorted(items, key=natural_order)
    parts = [item if items[item] == 1 else f"{items[item]} x {item}" for item in names]
    return (
        "{" + "; ".join(parts if len(parts) <= 5 else [*parts[:3], f"{len(parts) - 3} more"]) + "}"
    )
