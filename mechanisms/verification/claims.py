"""Matching a result's chances to the auction's bids."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from decomposition import Vector
from mechanisms.arrays.market import Market
from mechanisms.documents.bundles import Bundle, bundle_of
from mechanisms.documents.result import Result


@dataclass(frozen=True, eq=False)
class Claims:
    """What the result says of each of the market's bids."""

    bids: dict[str, list[int]]
    """For each bidder, the bids that its chances stand for."""
    probability: Vector
    price: Vector

    @classmethod
    def of(cls, market: Market, result: Result) -> Self:
        numbers = _bid_numbers(market)
        claims = cls({}, np.zeros(len(numbers)), np.full(len(numbers), np.nan))
        for bidder in result.bidders:
            own = [numbers[bidder.id, bundle_of(chance.items)] for chance in bidder.chances]
            claims.bids[bidder.id] = own
            for bid, chance in zip(own, bidder.chances, strict=True):
                claims.probability[bid] = chance.probability
                claims.price[bid] = np.nan if chance.price is None else chance.price
        return claims


def misquoted_bids(market: Market, result: Result) -> Iterator[str]:
    """Once this finds nothing, `Claims.of` can match every chance."""
    listed, real = Counter(bidder.id for bidder in result.bidders), Counter(market.bidders)
    for name in real - listed:
        yield f"bidder {name!r} is missing from the result"
    for name in listed - real:
        yield f"bidder {name!r} is " + ("listed twice" if name in real else "not in the auction")
    numbers = _bid_numbers(market)
    for bidder in result.bidders:
        if len({bundle_of(chance.items) for chance in bidder.chances}) < len(bidder.chances):
            yield f"bidder {bidder.id!r} has two chances of one bundle"
        for chance in bidder.chances:
            bid = numbers.get((bidder.id, bundle_of(chance.items)))
            if bid is None:
                yield f"bidder {bidder.id!r} made no bid above the reserve on {chance.items}"
            elif chance.probability <= 0:
                yield f"{market.describe(bid)} is listed as a chance, but has none"
            elif chance.value != market.value[bid]:
                true = market.value[bid]
                yield f"bidder {bidder.id!r} bid {true} on {chance.items}, not {chance.value}"
            elif not math.isclose(chance.reserve, market.reserve[bid], rel_tol=1e-12):
                true = market.reserve[bid]
                yield f"the reserve of {chance.items} is {true}, not {chance.reserve}"


def _bid_numbers(market: Market) -> dict[tuple[str, Bundle], int]:
    owners = (market.bidders[owner] for owner in market.packing.owner.tolist())
    return {key: bid for bid, key in enumerate(zip(owners, market.bundles, strict=True))}
