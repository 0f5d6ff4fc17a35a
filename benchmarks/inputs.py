"""The auctions to measure: CATS files where there are any, and markets of our own."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mechanisms import Auction, Rules, generate
from truthlot.formats import read_auction


@dataclass(frozen=True)
class Inputs:
    cats: Path | None
    cp_sat: Path | None
    """A Python that has OR-Tools."""

    def families(self, names: Sequence[str], goods: int, bids: int) -> dict[str, Auction]:
        if not self.cats:
            return {
                "generated triples": triples(goods, bids),
                "generated regions": generate("regions", bidders=bids // 3, items=goods),
            }
        files = {name: self.cats / f"{name}-{goods}-{bids}.txt" for name in names}
        return {name: read_auction(path.read_bytes()).auction for name, path in files.items()}


def triples(goods: int, bids: int) -> Auction:
    """Each bidder wants three goods picked at random. About `goods` bids end up fractional."""
    chance = random.Random(0)
    names = [str(good) for good in range(goods)]
    offers = [
        {"items": chance.sample(names, 3), "value": chance.uniform(1, 9)} for _ in range(bids)
    ]
    bidders = [{"id": str(number), "bids": [offer]} for number, offer in enumerate(offers)]
    return Auction.parse({"items": [{"id": name} for name in names], "bidders": bidders})


def under(auction: Auction, **rules: object) -> Auction:
    return auction.model_copy(update={"rules": Rules.parse(dict(auction.rules) | rules)})


def count_bids(auction: Auction) -> int:
    return sum(len(bidder.bids) for bidder in auction.bidders)
