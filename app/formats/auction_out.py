"""Writes an auction."""

from typing import Literal

from mechanisms import Auction

AuctionForm = Literal["json", "cats", "csv", "lp", "mps"]


def write_auction(auction: Auction, form: AuctionForm) -> bytes:
    if form != "json":
        raise NotImplementedError(form)
    return auction.model_dump_json().encode()
