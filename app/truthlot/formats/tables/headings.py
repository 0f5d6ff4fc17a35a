"""What the headings of a table mean."""

import re
from functools import lru_cache
from typing import Literal

from truthlot.formats.sheets.grid import Cell, Row
from truthlot.formats.tables.numbers import is_currency

Role = Literal[
    "bidder", "value", "bundle", "quantity", "language", "bid number", "currency", "note"
]
ItemRole = Literal["id", "supply", "reserve"]


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace(" ", "") for word in text.split(","))


# Each role has words that surely mean it, and then words that do if no sure one is there.
_BIDS: dict[Role, list[frozenset[str]]] = {
    "bidder": [
        _words("bidder, bidders, bidder id, bieter, enchérisseur, postor, licitante"),
        _words("bidder name, bidder no, bidder number"),
        _words("buyer, buyer id, buyer name, participant, agent, customer, carrier"),
        _words("company, company name, firm, name"),
    ],
    "value": [
        _words(
            "value, values, bid, price, amount, offer, valuation, bid value, bid price, "
            "bid amount, offer price, total price, total value, total bid, max bid, "
            "your bid, your offer, offer amount, offered price, price offered, total amount, "
            "willingness to pay, wert, gebot, preis, betrag, valeur, prix, montant, valor, precio"
        )
    ],
    "bundle": [
        _words("bundle, bundles, items, lots, goods, bündel"),
        _words("package, item, item id, item ids, lot, good, product, products"),
        _words("lot no, lot nos, lot number, lot numbers, item no, item name, artikel"),
    ],
    "quantity": [
        _words(
            "quantity, qty, units, count, number of units, no of units, quantity requested, "
            "quantity wanted, units requested, units wanted, menge, anzahl, quantité, cantidad"
        )
    ],
    "language": [_words("language, bid language, bidding language, xor or, or xor")],
    "bid number": [_words("bid id, bid no, bid nr, bid number, bid num, bid ref, bundle id")],
    "currency": [_words("currency, währung, devise")],
    "note": [
        _words(
            "note, notes, comment, comments, remark, remarks, description, id, no, nr, number, "
            "row, index, line, ref, reference, rank, round, date, time, timestamp, submitted, "
            "received, email, contact, status, total, sum, size, bundle size, total units, "
            "total items, number of items, bemerkung, kommentar, datum"
        )
    ],
}
_ITEMS: dict[ItemRole, list[frozenset[str]]] = {
    "id": [
        _words("item, items, item id"),
        _words("id, lot, lots, lot id, good, goods, product, artikel"),
        _words("name, item name, lot name"),
        _words("item no, item number, lot no, lot number"),
    ],
    "supply": [
        _words(
            "supply, supplies, quantity, qty, units, capacity, stock, available, count, "
            "units available, quantity available, menge, anzahl"
        )
    ],
    "reserve": [
        _words(
            "reserve, reserves, reserve price, reserve prices, reserve per unit, "
            "reserve price per unit, minimum price, min price, minimum bid, min bid, floor, "
            "floor price, starting price, starting bid, opening bid, mindestpreis"
        )
    ],
}
_BID_WORDS = {w: (r, n) for r, tiers in _BIDS.items() for n, ws in enumerate(tiers) for w in ws}
_ITEM_WORDS = {w: (r, n) for r, tiers in _ITEMS.items() for n, ws in enumerate(tiers) for w in ws}


def word_of(cell: Cell) -> str:
    """A heading without its letter case, spaces, punctuation and currency: `Bid (EUR)` is `bid`."""
    return _word_of(cell) if isinstance(cell, str) and len(cell) < 60 else ""


@lru_cache(maxsize=4096)
def _word_of(text: str) -> str:
    if is_skipped(text):
        return ""
    words = re.findall(r"[^\W_]+", text.casefold().replace("#", " no").replace("us$", ""))
    if len(words) > 1 and is_currency(words[-1]):
        # Only money has a currency: `Lot FR` is an item.
        bare = "".join(words[:-2] if words[-2] == "in" else words[:-1])
        if bare in _BIDS["value"][0] or bare in _ITEMS["reserve"][0]:
            return bare
    return "".join(words)


def is_skipped(cell: Cell) -> bool:
    """A heading that begins with # marks a column to pass over, but `#3` may be an item."""
    return isinstance(cell, str) and cell.startswith("#") and not cell[1:].strip().isdigit()


def bid_role(cell: Cell) -> tuple[Role, int] | None:
    """A heading's role in a table of bids, and its rank among that role's words."""
    return _BID_WORDS.get(word_of(cell))


def item_role(cell: Cell) -> tuple[ItemRole, int] | None:
    return _ITEM_WORDS.get(word_of(cell))


def heads_bids(row: Row) -> bool:
    roles = {found[0] for found in map(bid_role, row.cells.values()) if found}
    if not {"bidder", "value"} <= roles:
        return False
    # `Name, Supply, Price` heads a list of items.
    words = set(map(word_of, row.cells.values()))
    return any(word.startswith("bid") for word in words) or "supply" not in words


def heads_items(row: Row) -> bool:
    roles = {found[0] for found in map(item_role, row.cells.values()) if found}
    bidder = any(word_of(cell).startswith("bidder") for cell in row.cells.values())
    return "id" in roles and not bidder and not heads_bids(row)


def is_plain_item(name: str) -> bool:
    """Whether a column with this heading would be read as an item."""
    return not (bid_role(name) or is_skipped(name) or name.startswith("Unnamed"))
