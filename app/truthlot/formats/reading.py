"""The one reader, which tells formats apart by their content."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple, Self

from mechanisms import (
    Auction,
    InputError,
    Item,
    Problem,
    Terms,
    collector_paused,
    or_combinations,
)
from truthlot.formats.adjustments import adjust, override_rules
from truthlot.formats.cats.counted import is_counted, read_counted
from truthlot.formats.cats.reader import is_cats, read_cats
from truthlot.formats.census import CHUNK, require_few_bids
from truthlot.formats.draft import Draft, ItemList
from truthlot.formats.json.reader import is_json, read_document, read_json_items
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import fault, inside, option, placed_in
from truthlot.formats.opening import Source, open_source
from truthlot.formats.options import Columns, Decimal, Language, Options, assignments
from truthlot.formats.sheets.delimited import read_delimited
from truthlot.formats.tables.headings import heads_items
from truthlot.formats.tables.items import read_item_table
from truthlot.formats.tables.reader import item_sheet, read_tables, sheet_of_bids

ITEMS_FILE = "items file"
_UNEXPANDED = "; vcg and serial-vcg take OR bids as they are, with no combinations"
# Each format of text: how to tell it, and how to read it. Any other text is taken for a table.
TEXT_FORMATS = (
    (is_json, read_document),
    (is_counted, read_counted),
    (is_cats, read_cats),
)


class _Pair(NamedTuple):
    auction: Auction
    warnings: list[str]


class Reading(_Pair):
    """Unpacks as the auction and the warnings, which say what was left out or had to be assumed.

    `account` says in one line how the file was read.
    """

    account = ""

    def __new__(cls, auction: Auction, warnings: list[str], account: str = "") -> Self:
        reading = super().__new__(cls, auction, warnings)
        reading.account = account
        return reading


class ItemsReading(NamedTuple):
    items: list[Item]
    warnings: list[str]


@collector_paused()
def read_auction(
    data: Source,
    *,
    items: Source | None = None,
    rules: Mapping[str, object] | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    limits: ReadLimits | None = None,
    language: Language | None = None,
    reserve: float | None = None,
    per_unit: bool = False,
    columns: Columns | None = None,
    undecided: bool = False,
    buying: bool = False,
) -> Reading:
    """Read a file of any known format, or a grid. `items` and `rules` override the file's own.

    `reserve` is for the items that have none, `per_unit` says that each value is for one unit,
    and `columns` gives roles to headings. While the mechanism is `undecided`, OR bids are not held
    to the limits of the scaled ones. `buying` makes it a tender if neither the file nor `rules`
    gives a direction. Raises InputError, which names the field, line or cell.
    """
    limits, rules = limits or ReadLimits(), rules or {}
    assigned, direction = assignments(columns), rules.get("direction")
    direction = direction or ("buy" if buying else None)
    options = Options(decimal, encoding, limits, language, reserve, per_unit, assigned, direction)
    if isinstance(data, bytes):
        require_few_bids((data[at : at + CHUNK] for at in range(0, len(data), CHUNK)), options)
    warnings: list[str] = []
    listed = None if items is None else list_items(items, options, warnings)
    draft, listed = _draft(data, listed, options, warnings)
    adjust(draft, options)
    own = draft.document.get("rules")
    stated = "direction" in draft.document or (isinstance(own, dict) and "direction" in own)
    if buying and not stated:
        rules = {**rules, "direction": direction}
    overridden = override_rules(draft.document, rules)

    def locate(problem: Problem) -> Problem:
        if problem.path[-1:] == ("reserve",) and "needs a ceiling" in problem.message:
            advice = f"in a list of items, or for all lots with {option('reserve', 'AMOUNT')}"
            problem = problem._replace(message=f"{problem.message}, {advice}")
        if problem.path[:1] == ("items",) and listed:
            return listed.locate(problem)
        if problem.path[:1] == ("rules",) and overridden:
            return problem
        return draft.locate(problem)

    try:
        # A dozen OR bids can stand for thousands, so their combinations count towards the limit.
        for count in accumulate(() if undecided else or_combinations(draft.document)):
            within(count, limits.bids, "combinations of OR bids", advice=_UNEXPANDED)
        auction = Auction.parse(draft.document, undecided=undecided)
    except InputError as error:
        raise type(error)(map(locate, error.problems)) from None
    return Reading(auction, warnings + draft.warnings, _account(auction, draft))


def read_items(
    data: Source,
    *,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    limits: ReadLimits | None = None,
) -> ItemsReading:
    """Read a list of items by itself. Raises InputError."""
    listed, items = _item_list(data, Options(decimal, encoding, limits or ReadLimits()))
    return ItemsReading(items, listed.warnings)


def list_items(data: Source, options: Options, warnings: list[str]) -> ItemList:
    """The items that go with a file of bids, whose messages say which file they are about."""
    with inside(ITEMS_FILE):
        listed, _ = _item_list(data, options)
    warnings.extend(f"Items file: {warning}" for warning in listed.warnings)
    return replace(listed, locate=lambda problem: placed_in(ITEMS_FILE, listed.locate(problem)))


def _item_list(data: Source, options: Options) -> tuple[ItemList, list[Item]]:
    content, warnings = open_source(data, options)
    if isinstance(content, str) and is_json(content):
        listed = read_json_items(content, options.limits)
    else:
        if isinstance(content, str):
            content = [read_delimited(content, options.limits, [heads_items])]
        listed = read_item_table(item_sheet(content), options.decimal, options.limits)
    listed.warnings[:0] = warnings
    try:
        return listed, Terms.parse({"items": listed.entries}).items
    except InputError as error:
        raise InputError(map(listed.locate, error.problems)) from None


def _draft(
    data: Source, listed: ItemList | None, options: Options, warnings: list[str]
) -> tuple[Draft, ItemList | None]:
    content, remarks = open_source(data, options)
    warnings += remarks
    if isinstance(content, str):
        for fits, read in TEXT_FORMATS:
            if fits(content):
                if options.columns:
                    raise fault("column", "only a table has columns, and this file is none")
                return read(content, listed, options), listed
        content = [sheet_of_bids(content, options)]
    return read_tables(content, listed, options)


def _account(auction: Auction, draft: Draft) -> str:
    buying = auction.rules.direction == "buy"
    kind, noun, party = (
        ("a purchase", "quotes", "suppliers") if buying else ("a sale", "bids", "bidders")
    )
    separate = sum(bidder.language == "or" for bidder in auction.bidders)
    if not separate:
        bids = f"alternative {noun} (xor)"
    elif separate == len(auction.bidders):
        bids = f"separate {noun} (or)"
    else:
        bids = f"separate {noun} (or) from {separate:,} of {len(auction.bidders):,} {party}"
    per_unit = ", each value for one unit" if draft.per_unit else ""
    return f"Read as {kind} with {bids}{per_unit}: {draft.account}."
