"""Writes an auction as one CSV file that holds its items too."""

import unicodedata
from collections.abc import Iterator

from mechanisms import Auction
from truthlot.formats.messages import fault, quote, some
from truthlot.formats.sheets.grid import name_of
from truthlot.formats.sheets.writer import Rows, write_csv
from truthlot.formats.tables.bundle_cell import write_bundle
from truthlot.formats.tables.headings import is_plain_item
from truthlot.formats.tables.numbers import unambiguous
from truthlot.formats.tables.rows import DITTO_MARKS, Totals

_MOST_COLUMNS = 300


def write_table(auction: Auction) -> bytes:
    for name in (part.id for parts in (auction.items, auction.bidders) for part in parts):
        if name != name_of(unicodedata.normalize("NFC", name.strip().strip("\u200b\ufeff"))):
            cause = "its outer or no-break spaces, or its separate accents, would not be read back"
            raise fault(None, f"CSV cannot hold the name {name!a}: {cause}; rename it, or use JSON")
    totals = Totals()
    for bidder in auction.bidders:
        if bidder.id in DITTO_MARKS:
            cause = f"in CSV, the name {quote(bidder.id)} would look like a ditto mark"
            raise fault(None, f"{cause}; rename the bidder, or use JSON")
        if any(
            totals.judge(bidder.id, b.items, b.value) in ("total", "stale") for b in bidder.bids
        ):
            cause = f"in CSV, a bid of {quote(bidder.id)} would look like a row of totals"
            raise fault(None, f"{cause}; rename the bidder, or use JSON")
    simple = all(
        item.supply == 1 and not item.reserve and is_plain_item(item.id) for item in auction.items
    )
    wide = simple and 0 < len(auction.items) <= _MOST_COLUMNS
    return write_csv(_column_per_item(auction) if wide else _items_then_bids(auction))


def table_losses(auction: Auction) -> Iterator[str]:
    if idle := [quote(bidder.id) for bidder in auction.bidders if not bidder.bids]:
        yield f"Bidders with no bids were left out: {some(idle)}."


def _column_per_item(auction: Auction) -> Rows:
    names, language = [item.id for item in auction.items], _needs_language(auction)
    yield "bidder", "value", *["language"] * language, *names
    for bidder in auction.bidders:
        for bid in bidder.bids:
            counts = (bid.items.get(name, 0) for name in names)
            yield bidder.id, unambiguous(bid.value), *[bidder.language] * language, *counts


def _items_then_bids(auction: Auction) -> Rows:
    yield "item", "supply", "reserve"
    for item in auction.items:
        yield item.id, item.supply, unambiguous(item.reserve)
    yield ()
    language = _needs_language(auction)
    yield "bidder", "bundle", "value", *["language"] * language
    for bidder in auction.bidders:
        for bid in bidder.bids:
            bundle = write_bundle(bid.items)
            yield bidder.id, bundle, unambiguous(bid.value), *[bidder.language] * language


def _needs_language(auction: Auction) -> bool:
    return any(bidder.language == "or" for bidder in auction.bidders)
