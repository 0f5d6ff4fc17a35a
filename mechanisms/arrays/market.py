"""An auction in canonical order, as arrays. From here on the order of the input is forgotten."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Self, SupportsIndex

import numpy as np
from scipy import sparse

from decomposition import Vector
from mechanisms.arrays.packing import Packing
from mechanisms.documents.auction import Auction
from mechanisms.documents.bundles import Bundle, bundle_of
from mechanisms.runtime.memory import collector_paused

# In floating point 3 × 0.7 is just below 2.1, and a bid of 2.1 must not count as above it.
ABOVE = 1 + 1e-14
_DIGITS = re.compile(r"[0-9]+")


def natural_order(name: str) -> tuple[str, str]:
    """A sort key that puts `bidder-2` before `bidder-10`."""
    return _DIGITS.sub(lambda digits: f"{len(digits[0]):03}{digits[0]}", name), name


@dataclass(frozen=True, eq=False)
class Market:
    """The bids that take part: one for each bidder and bundle, and each above its reserve."""

    items: list[str]
    bidders: list[str]
    bundles: list[Bundle]
    packing: Packing
    value: Vector
    reserve: Vector
    warnings: list[str]

    @cached_property
    def net(self) -> Vector:
        return self.value - self.reserve

    def per_bidder(self, amounts: Vector) -> Vector:
        """The sum over each bidder's bids."""
        totals = np.zeros(len(self.bidders))
        np.add.at(totals, self.packing.owner, amounts)
        return totals

    def describe(self, bid: SupportsIndex) -> str:
        name = self.bidders[self.packing.owner[int(bid)]]
        return f"the bid of {name!r} on {dict(self.bundles[bid])}"

    @classmethod
    @collector_paused()
    def of(cls, auction: Auction) -> Self:
        items = sorted(auction.items, key=lambda item: natural_order(item.id))
        bidders = sorted(auction.in_xor().bidders, key=lambda bidder: natural_order(bidder.id))
        unit_reserve = {item.id: item.reserve for item in items if item.reserve}
        bundles: list[Bundle] = []
        owner: list[int] = []
        money: list[tuple[float, float]] = []
        for number, bidder in enumerate(bidders):
            best: dict[Bundle, float] = {}
            for bid in bidder.bids:
                bundle = bundle_of(bid.items)
                best[bundle] = max(best.get(bundle, 0.0), bid.value)
            for bundle, value in sorted(best.items()):
                reserve = _reserve_of(bundle, unit_reserve)
                if bundle and value > reserve * ABOVE:
                    bundles.append(bundle)
                    owner.append(number)
                    money.append((value, reserve))
        names = [item.id for item in items]
        supply = np.array([item.supply for item in items], np.int64)
        packing = Packing(_demand(bundles, names), np.array(owner, np.intp), supply)
        values, reserves = np.array(money, np.float64).reshape(-1, 2).T
        ids = [bidder.id for bidder in bidders]
        return cls(names, ids, bundles, packing, values, reserves, _empty_bundles(auction))


def _reserve_of(bundle: Bundle, unit_reserve: dict[str, float]) -> float:
    if not unit_reserve:
        return 0.0
    return sum(unit_reserve.get(item, 0.0) * quantity for item, quantity in bundle)


def _demand(bundles: list[Bundle], items: list[str]) -> "sparse.csr_array[np.int64]":
    column = {item: number for number, item in enumerate(items)}
    demand = sparse.csr_array(
        (
            np.array([quantity for bundle in bundles for _, quantity in bundle], np.int64),
            np.array([column[item] for bundle in bundles for item, _ in bundle], np.int32),
            np.cumsum([0, *map(len, bundles)], dtype=np.int32),
        ),
        shape=(len(bundles), len(items)),
    )
    demand.sort_indices()
    return demand


def _empty_bundles(auction: Auction) -> list[str]:
    count = sum(not bid.items for bidder in auction.bidders for bid in bidder.bids)
    if not count:
        return []
    bids = (
        "1 bid on the empty bundle was" if count == 1 else f"{count} bids on the empty bundle were"
    )
    return [f"{bids} left out."]
