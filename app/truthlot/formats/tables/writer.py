"""Writes an auction as one CSV file that holds its items too."""

import unicodedata
from collections.abc import Iterator

from mechanisms import Auction, Bid, Bidder
from truthlot.formats.adjustments import look_separate
from truthlot.formats.messages import fault, lost_words, quote, some
from truthlot.formats.sheets.grid import name_of, tidy
from truthlot.formats.sheets.writer import Rows, write_csv
from truthlot.formats.tables.bundle_cell import write_bundle
from truthlot.formats.tables.conditions import changes_meaning
from truthlot.formats.tables.headings import bid_role, everyday_role, is_id, is_skipped
from truthlot.formats.tables.numbers import unambiguous
from truthlot.formats.tables.qualifiers import labels_in
from truthlot.formats.tables.rows import DITTO_MARKS, Totals

_MOST_COLUMNS = 300


def write_table(auction: Auction) -> bytes:
    for name in (part.id for parts in (auction.items, auction.bidders) for part in parts):
        if name != name_of(unicodedata.normalize("NFC", name.strip().strip("\u200b\ufeff"))):
            cause = "its outer or no-break spaces, or its separate accents, would not be read back"
            raise fault(None, f"CSV cannot hold the name {name!a}: {cause}; rename it, or use JSON")
    for label in (each for b in auction.bidders for bid in b.bids for each in bid.exclusive or ()):
        if labels_in(tidy(label)) != [label]:
            cause = f"CSV cannot hold the label {quote(label)}, which would not be read back"
            raise fault(None, f"{cause}; rename it, or use JSON")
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
        item.supply == 1 and not item.reserve and not item.description and _is_plain(item.id)
        for item in auction.items
    )
    wide = simple and 0 < len(auction.items) <= _MOST_COLUMNS
    return write_csv(_column_per_item(auction) if wide else _items_then_bids(auction))


def table_losses(auction: Auction) -> Iterator[str]:
    if idle := [quote(bidder.id) for bidder in auction.bidders if not bidder.bids]:
        yield f"Bidders with no bids were left out: {some(idle)}."
    yield from lost_words(auction)


def _is_plain(name: str) -> bool:
    """Whether a column with this heading is read as an item, whatever it holds."""
    meant = bid_role(name) or everyday_role(name) or is_id(name) or changes_meaning(name)
    return not (meant or is_skipped(name) or name.startswith("Unnamed"))


def _column_per_item(auction: Auction) -> Rows:
    names, extras = [item.id for item in auction.items], _extras(auction)
    yield "bidder", "value", *extras, *names
    for bidder in auction.bidders:
        for bid in bidder.bids:
            counts = (bid.items.get(name, 0) for name in names)
            yield bidder.id, unambiguous(bid.value), *_cells(extras, bidder, bid), *counts


def _items_then_bids(auction: Auction) -> Rows:
    # In a buyer's words, a tender is refused by any reader that is not told the direction.
    buying = auction.rules.direction == "buy"
    described = any(item.description for item in auction.items)
    yield "item", "supply", "ceiling" if buying else "reserve", *["description"] * described
    for item in auction.items:
        yield item.id, item.supply, unambiguous(item.reserve), *[item.description] * described
    yield ()
    extras = _extras(auction)
    yield *(("supplier", "bundle", "quote") if buying else ("bidder", "bundle", "value")), *extras
    for bidder in auction.bidders:
        for bid in bidder.bids:
            bundle = write_bundle(bid.items)
            yield bidder.id, bundle, unambiguous(bid.value), *_cells(extras, bidder, bid)


def _extras(auction: Auction) -> list[str]:
    """The optional columns that the bids need."""
    bidders = auction.bidders
    needed = {
        "language": any(
            b.language == "or" or look_separate(bid.items for bid in b.bids) for b in bidders
        ),
        "max wins": any(bidder.max_wins for bidder in bidders),
        "exclusive": any(bid.exclusive for bidder in bidders for bid in bidder.bids),
    }
    return [heading for heading, used in needed.items() if used]


def _cells(extras: list[str], bidder: Bidder, bid: Bid) -> list[str | int | None]:
    cells: dict[str, str | int | None] = {
        "language": bidder.language,
        "max wins": bidder.max_wins,
        "exclusive": "; ".join(bid.exclusive or ()),
    }
    return [cells[heading] for heading in extras]
