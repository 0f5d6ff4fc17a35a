"""Writes an auction in each format, and says what the format cannot hold."""

import json
from collections.abc import Iterator
from typing import Literal

import mechanisms
from mechanisms import Auction
from truthlot.formats.cats_out import cats_losses, write_cats
from truthlot.formats.table_out import table_losses, write_table

AuctionForm = Literal["json", "cats", "csv", "lp", "mps"]


def write_auction(auction: Auction, form: AuctionForm) -> bytes:
    """Raises InputError where the file would stand for a different market."""
    if form == "json":
        return "".join(_json_parts(auction)).encode()
    if form == "cats":
        return write_cats(auction)
    if form == "csv":
        return write_table(auction)
    return mechanisms.write_lp(auction, form).encode()


def losses(auction: Auction, form: AuctionForm) -> list[str]:
    """What reading the file back would not restore, apart from the rules."""
    if form == "cats":
        return list(cats_losses(auction))
    return list(table_losses(auction)) if form == "csv" else []


def _json_parts(auction: Auction) -> Iterator[str]:
    """One item or bid to a line, so that the file can be read, edited and compared."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    items = [encode(item.model_dump(exclude_defaults=True)) for item in auction.items]
    bidders = []
    for bidder in auction.bidders:
        bids = [encode({"items": bid.items, "value": bid.value}) for bid in bidder.bids]
        language = ', "language": "or"' if bidder.language == "or" else ""
        bidders.append(f'{{"id": {encode(bidder.id)}{language}, "bids": {_listed(bids, 4)}}}')
    yield f'{{\n  "items": {_listed(items, 2)},\n  "bidders": {_listed(bidders, 2)}'
    if rules := auction.rules.model_dump(exclude_unset=True):
        yield f',\n  "rules": {encode(rules)}'
    yield "\n}\n"


def _listed(entries: list[str], indent: int) -> str:
    if not entries:
        return "[]"
    start = "\n" + " " * indent
    return f"[{start}  " + f",{start}  ".join(entries) + f"{start}]"
