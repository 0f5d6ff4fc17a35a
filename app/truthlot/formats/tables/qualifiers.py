"""What a row of bids says besides its bid: about its bidder, and about its lot."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from mechanisms import InputError
from truthlot.formats.draft import BidBook
from truthlot.formats.messages import quote
from truthlot.formats.sheets.grid import Cell, Row, text_of
from truthlot.formats.tables.conditions import counts_lots
from truthlot.formats.tables.numbers import Notation
from truthlot.formats.tables.table import Table
from truthlot.formats.tables.vocabulary import Role

Content = TypeVar("Content")
_NO_CAP = {"-", "none", "no limit", "unlimited", "any", "all", "n/a"}


def labels_in(text: str) -> list[str] | None:
    """The labels in a cell of the exclusive column, or None if it only says yes or no."""
    if text.casefold() in ("yes", "no", "true", "false"):
        return None
    return [label for part in re.split("[;,]", text) if (label := part.strip()) not in ("", "-")]


class Fields:
    """Reads the cell that has some role in a row."""

    def __init__(self, table: Table, roles: dict[Role, int]) -> None:
        self.table, self.roles = table, roles

    def read(self, row: Row, role: Role, read: Callable[[Cell], Content]) -> Content | None:
        cell = row.cells.get(self.roles.get(role, -1))
        try:
            return None if cell is None else read(cell)
        except ValueError as error:
            raise self.fault(row, role, str(error)) from None

    def fault(self, row: Row, role: Role, message: str) -> InputError:
        return self.table.fault(self.roles.get(role), message, row)

    def refusal(self, row: Row, role: Role, cause: str) -> InputError:
        return self.fault(row, role, f"{cause}; {self.table.or_ignore(self.roles[role])}")


class Qualifiers:
    def __init__(self, fields: Fields, notation: Notation) -> None:
        self._fields, self._notation = fields, notation
        self._first_rows: dict[object, int] = {}
        self._currency: str | None = None
        self._caps: dict[str, tuple[int, Row]] = {}
        self._package_reserves: dict[int, tuple[float, Row]] = {}
        self._of_lots: dict[tuple[str, Role], tuple[float, Row]] = {}
        checks: dict[Role, Callable[[Row, dict[str, Any]], None]] = {
            "language": self._language,
            "bid number": self._bid_number,
            "currency": self._one_currency,
            "max_wins": self._cap,
        }
        self._checks = [check for role, check in checks.items() if role in fields.roles]

    def of_bidder(self, row: Row, bidder: dict[str, Any]) -> None:
        for check in self._checks:
            check(row, bidder)

    def of_bid(self, row: Row, bid: dict[str, Any]) -> None:
        fields = self._fields
        if text := fields.read(row, "exclusive", text_of):
            if (labels := labels_in(text)) is None:
                cause = f"{quote(text)} should be a label that the bidder's alternatives share"
                raise fields.refusal(row, "exclusive", cause)
            if labels:
                bid["exclusive"] = labels
        if "reserve" in fields.roles:
            self._of_lot(row, "reserve", self._notation.amount, bid["items"])
        if "supply" in fields.roles:
            self._of_lot(row, "supply", self._notation.quantity, bid["items"])

    def _language(self, row: Row, bidder: dict[str, Any]) -> None:
        if language := (self._fields.read(row, "language", text_of) or "").casefold():
            if language not in ("xor", "or"):
                cause = f"should be xor or or, not {quote(language)}"
                raise self._fields.refusal(row, "language", cause)
            if bidder.setdefault("language", language) != language:
                cause = f"{quote(bidder['id'])} has both xor and or bids"
                raise self._fields.fault(row, "language", cause)

    def _bid_number(self, row: Row, bidder: dict[str, Any]) -> None:
        if number := self._fields.read(row, "bid number", text_of):
            first = self._first_rows.setdefault((bidder["id"], number), row.number)
            if first != row.number:
                cause = f"bid {quote(number)} of {quote(bidder['id'])} is also in row {first}"
                raise self._fields.refusal(row, "bid number", f"{cause}; write each bid in one row")

    def _one_currency(self, row: Row, _: dict[str, Any]) -> None:
        if currency := (self._fields.read(row, "currency", text_of) or "").upper():
            self._currency = self._currency or currency
            if currency != self._currency:
                cause = f"{quote(currency)} is not the {quote(self._currency)} of the rows above"
                advice = "write all values in one currency"
                raise self._fields.refusal(row, "currency", f"{cause}; {advice}")

    def _cap(self, row: Row, bidder: dict[str, Any]) -> None:
        fields = self._fields
        if (fields.read(row, "max_wins", text_of) or "-").casefold() in _NO_CAP:
            return
        cap = fields.read(row, "max_wins", self._notation.quantity)
        if not cap:
            cause = "a cap should be at least 1, or blank for none"
            raise fields.refusal(row, "max_wins", cause)
        first, source = self._caps.setdefault(bidder["id"], (cap, row))
        if first != cap:
            cause = f"{quote(bidder['id'])} has a cap of {first} in row {source.number}, not {cap}"
            raise fields.refusal(row, "max_wins", cause)
        bidder["max_wins"] = cap

    def _of_lot(
        self, row: Row, role: Role, read: Callable[[Cell], float], items: dict[str, int]
    ) -> None:
        if (amount := self._fields.read(row, role, read)) is None:
            return
        if len(items) > 1:
            # A package may show the sum over its lots, which `complete` compares.
            if role == "reserve":
                self._package_reserves[row.number] = amount, row
            return
        [lot] = items
        first, source = self._of_lots.setdefault((lot, role), (amount, row))
        if first != amount:
            cause = f"the {role} of {quote(lot)} is {first:g} in row {source.number}"
            raise self._fields.refusal(row, role, f"{cause}, and it should be one amount")

    def complete(self, book: BidBook, entries: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
        """The items with the reserves and supplies of the rows, which a list must agree with."""
        listed, reserves = self._fields.table.listed, {}
        for entry in entries:
            for role in ("reserve", "supply"):
                if stated := self._of_lots.get((entry["id"], role)):
                    if listed and entry.get(role, stated[0]) != stated[0]:
                        cause = f"the list of items gives {quote(entry['id'])} another {role}"
                        raise self._fields.refusal(stated[1], role, cause)
                    entry = entry | {role: stated[0]}
            reserves[entry["id"]] = entry.get("reserve", 0)
            yield entry
        for line, bid in book.bids() if self._package_reserves else ():
            if stated := self._package_reserves.get(line):
                total = sum(reserves[item] * count for item, count in bid["items"].items())
                if not math.isclose(total, stated[0]):
                    cause = "a reserve is for one lot, and this is not the sum over the bundle"
                    raise self._fields.refusal(stated[1], "reserve", cause)

    def require_caps_hold(self, bidder: dict[str, Any], *, separate: bool) -> None:
        """`max_wins` counts bids, which is not enough for a cap on the lots of packages."""
        fields = self._fields
        if bidder["id"] not in self._caps:
            return
        cap, row = self._caps[bidder["id"]]
        sizes = sorted((sum(bid["items"].values()) for bid in bidder["bids"]), reverse=True)
        by_lots = counts_lots(fields.table.heading(fields.roles["max_wins"]))
        if by_lots and sum(sizes[: cap if separate else 1]) > cap:
            cause = f"{quote(bidder['id'])} bids on packages, so a cap on its lots is not supported"
            flag = fields.table.flag("max_wins", fields.roles["max_wins"])
            raise fields.refusal(row, "max_wins", f"{cause}; to cap its winning bids, use {flag}")
