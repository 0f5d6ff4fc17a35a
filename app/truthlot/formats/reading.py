"""The one reader, which tells formats apart by their content."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mechanisms import (
    Auction,
    BundleLimits,
    InputError,
    Problem,
    Terms,
    bundle_of,
    collector_paused,
    expand_or,
)
from truthlot.formats.cats.reader import is_cats, read_cats
from truthlot.formats.draft import Draft, ItemList
from truthlot.formats.json.reader import is_json, read_document, read_json_items
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import fault, inside, placed_in, quote, some
from truthlot.formats.options import Decimal, Options
from truthlot.formats.sheets.delimited import read_delimited
from truthlot.formats.sheets.grid import Sheet
from truthlot.formats.tables.headings import heads_bids, heads_items
from truthlot.formats.tables.items import read_item_table
from truthlot.formats.tables.reader import item_sheet, read_tables
from truthlot.formats.text import decode

ITEMS_FILE = "items file"
_ZIP = b"PK\x03\x04"
# Each format of text: how to tell it, and how to read it. Any other text is taken for a table.
_TEXT_FORMATS = (
    (is_json, read_document),
    (is_cats, read_cats),
)


class Reading(NamedTuple):
    """The warnings say what the reader left out or had to assume."""

    auction: Auction
    warnings: list[str]


@collector_paused()
def read_auction(
    data: bytes,
    *,
    items: bytes | None = None,
    rules: Mapping[str, object] | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    limits: ReadLimits | None = None,
) -> Reading:
    """Read JSON, CATS, CSV, TSV or xlsx. `items` and `rules` override the file's own.

    Raises InputError, whose problems name the field, line or cell.
    """
    reader = _Reader(decimal, encoding, limits or ReadLimits(), [])
    draft, listed = reader.auction(data, None if items is None else reader.items(items))
    overridden = _override(draft.document, rules or {})

    def locate(problem: Problem) -> Problem:
        if problem.path[:1] == ("items",) and listed:
            return listed.locate(problem)
        if problem.path[:1] == ("rules",) and overridden:
            return problem
        return draft.locate(problem)

    try:
        _limit_or_bids(draft.document, reader.limits)
        return Reading(Auction.parse(draft.document), reader.warnings + draft.warnings)
    except InputError as error:
        raise type(error)(map(locate, error.problems)) from None


@dataclass(frozen=True)
class _Reader:
    decimal: Decimal | None
    encoding: str | None
    limits: ReadLimits
    warnings: list[str]

    def auction(self, data: bytes, listed: ItemList | None) -> tuple[Draft, ItemList | None]:
        content = self._open(data, self.warnings)
        if isinstance(content, str):
            options = Options(self.decimal, self.encoding, self.limits)
            for fits, read in _TEXT_FORMATS:
                if fits(content):
                    return read(content, listed, options), listed
            content = [read_delimited(content, self.limits, heads_bids, heads_items)]
        return read_tables(content, listed, self.decimal, self.limits)

    def items(self, data: bytes) -> ItemList:
        warnings: list[str] = []
        with inside(ITEMS_FILE):
            content = self._open(data, warnings)
            if isinstance(content, str) and is_json(content):
                listed = read_json_items(content, self.limits)
            else:
                if isinstance(content, str):
                    content = [read_delimited(content, self.limits, heads_items)]
                listed = read_item_table(item_sheet(content), self.decimal, self.limits)
            try:
                Terms.parse({"items": listed.entries})
            except InputError as error:
                raise InputError(map(listed.locate, error.problems)) from None
        self.warnings.extend(f"Items file: {warning}" for warning in warnings + listed.warnings)
        return replace(listed, locate=lambda problem: placed_in(ITEMS_FILE, listed.locate(problem)))

    def _open(self, data: bytes, warnings: list[str]) -> str | list[Sheet]:
        if data.startswith(_ZIP):
            from truthlot.formats.sheets.workbook import read_workbook

            sheets, hidden = read_workbook(data, self.limits)
            if hidden:
                warnings.append(f"Hidden sheets were not read: {some(list(map(quote, hidden)))}.")
            return sheets
        text, guesses = decode(data, self.encoding)
        if text.startswith("```"):
            text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
        if not text.strip():
            raise fault(None, "the file is empty")
        warnings += guesses
        return text


def _override(document: dict[str, Any], rules: Mapping[str, object]) -> bool:
    """Apply the rules that are set, and return whether there were any."""
    given = {name: value for name, value in rules.items() if value is not None}
    own = document.get("rules", {})
    if not given or not isinstance(own, dict):
        return False
    if "mechanism" in given or "fallback" in given:
        if "fallback" not in given and own.get("fallback") == given["mechanism"]:
            del own["fallback"]
        may_run = [(own | given).get(rule) for rule in ("mechanism", "fallback")]
        for rule, user in (("alpha", "declared"), ("group_size", "serial-vcg")):
            if user not in may_run:
                own.pop(rule, None)
    document["rules"] = own | given
    return True


def _limit_or_bids(document: dict[str, Any], limits: ReadLimits) -> None:
    """A dozen OR bids can stand for thousands, so their combinations count towards the limit."""
    bidders = document.get("bidders", [])
    with suppress(TypeError, KeyError, AttributeError):
        combining = [bidder for bidder in bidders if bidder.get("language") == "or"]
        if sum(2 ** min(len(bidder["bids"]), 12) for bidder in combining) <= limits.bids:
            return
        as_xor = [{**b, "language": "xor"} if b.get("language") == "or" else b for b in bidders]
        auction = Auction.parse({**document, "bidders": as_xor})
        allowed, count = BundleLimits.of(auction), 0
        for bidder, written in zip(auction.bidders, bidders, strict=True):
            if written.get("language") == "or":
                try:
                    count += len(expand_or([(bundle_of(b.items), 0) for b in bidder.bids], allowed))
                except OverflowError:
                    return  # Validation names this bidder.
                within(count, limits.bids, "combinations of OR bids")
