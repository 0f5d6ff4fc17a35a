"""Writes the auction document, one item or bid to a line, to be read, edited and compared."""

import json
from collections.abc import Iterator

from mechanisms import Auction


def write_document(auction: Auction) -> bytes:
    return "".join(_parts(auction)).encode()


def _parts(auction: Auction) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    items = [encode(item.model_dump(exclude_defaults=True)) for item in auction.items]
    bidders = []
    for bidder in auction.bidders:
        bids = [encode(bid.model_dump()) for bid in bidder.bids]
        about = encode(bidder.model_dump(exclude={"bids"}, exclude_defaults=True))
        bidders.append(f'{about[:-1]}, "bids": {_listed(bids, 4)}}}')
    yield "{"
    for name, words in auction.model_dump(include={"title", "seller", "currency"}).items():
        yield f'\n  "{name}": {encode(words)},'
    yield f'\n  "items": {_listed(items, 2)},\n  "bidders": {_listed(bidders, 2)}'
    if rules := auction.rules.model_dump(exclude_unset=True):
        yield f',\n  "rules": {encode(rules)}'
    yield "\n}\n"


def _listed(entries: list[str], indent: int) -> str:
    if not entries:
        return "[]"
    start = "\n" + " " * indent
    return f"[{start}  " + f",{start}  ".join(entries) + f"{start}]"
