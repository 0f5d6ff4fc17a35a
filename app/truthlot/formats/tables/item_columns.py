"""The columns of a wide table, each of which stands for an item or for a bidder.

Each finder takes the columns that the user named, which are `sure`, and those to be `guessed`.
"""

from truthlot.formats.messages import quote
from truthlot.formats.sheets.grid import Unreadable, letters, name_of
from truthlot.formats.tables.headings import (
    bid_role,
    everyday_role,
    is_about_the_bid,
    is_id,
    word_of,
    words_in,
)
from truthlot.formats.tables.numbers import readings
from truthlot.formats.tables.packages import packages_among
from truthlot.formats.tables.table import ZEROS, Table
from truthlot.formats.tables.vocabulary import ATTRIBUTES, MONEY, Role

Roles = dict[Role, int]
_LARGEST_LIKELY_QUANTITY = 999
_PRICING = MONEY | {"worth", "willingness", "pay", "payment", "valuation", "sum", "total"}


def quantity_columns(
    table: Table, roles: Roles, sure: list[int], guessed: list[int]
) -> dict[int, str]:
    guessed = [c for c in guessed if c >= min(table.header.cells) and c not in sure]
    among_ticks = sum(map(table.holds_ticks, guessed)) > 1
    found = [c for c in guessed if table.item(c) or _is_item(table, c, among_ticks)]
    if not sure and not found and table.rows:
        spare = [column for column in guessed if table.cells(column)]
        spare = [column for column in spare if not is_about_the_bid(table.heading(column))]
        spare.sort(key=lambda column: bool(bid_role(table.heading(column))))
        flag = f"such as {table.flag('bundle', spare[0])}" if spare else "--column bundle=HEADING"
        cause = "the header needs a column named bundle, or one column for each item"
        named = " ".join(table.flag(role, roles[role]) for role in ("bidder", "value"))
        one_lot = f"list it in --items, or use {named} --column 'ignore=*'"
        advice = f"name one with a flag, {flag}; if all bids are for one lot, {one_lot}"
        raise table.fault(None, f"{cause}; {advice}")
    return _named(table, sure + found, "item")


def value_columns(
    table: Table, roles: Roles, sure: list[int], guessed: list[int]
) -> dict[int, str]:
    """With no value column, each column may hold the bidders' values for one lot."""
    bidder = roles["bidder"]
    likely = [column for column in guessed if _may_hold_values(table, column)]
    # What stands before the bidder is about the row, unless the bidder comes last.
    likely = [c for c in likely if c > bidder] or [c for c in likely if table.heading(c) != ""]
    found = sorted({*likely, *filter(table.item, guessed)})
    packages = package_columns(table, sure + found)
    if not sure and not _is_matrix(table, bidder, [c for c in found if c not in packages]):
        raise table.lacks("value", roles.values())
    named = _named(table, [c for c in sure + found if c not in packages], "item")
    return dict(sorted((named | {c: name_of(table.heading(c)) for c in packages}).items()))


def package_columns(table: Table, columns: list[int]) -> dict[int, list[str]]:
    """Those of a matrix's columns that stand for several lots, each with its lots."""
    headed = (c for c in columns if not isinstance(table.heading(c), Unreadable))
    names = {c: name_of(table.heading(c)) for c in headed if not table.item(c)}
    found = packages_among(names.values(), table.listed.ids if table.listed else names.values())
    return {column: found[name] for column, name in names.items() if name in found}


def bidder_columns(
    table: Table, roles: Roles, sure: list[int], guessed: list[int]
) -> dict[int, str]:
    if not sure:
        raise table.fault(None, "--column 'bidder=*' needs a column of amounts for each bidder")
    return _named(table, sure, "bidder")


def _named(table: Table, columns: list[int], noun: str) -> dict[int, str]:
    found: dict[str, int] = {}
    for column in sorted(columns):
        heading = table.heading(column)
        if isinstance(heading, Unreadable):
            raise table.fault(column, f"the heading holds {heading.what}")
        name = name_of(heading)
        if noun == "item" and table.names and not table.item(column):
            cause = f"this column is for {table.names.unknown(name)}"
            raise table.fault(column, f"{cause} ({table.or_ignore(column)})")
        name = table.item(column) or name if noun == "item" else name
        if found.setdefault(name, column) != column:
            cause = f"the {noun} {quote(name)} also heads column {letters(found[name])}"
            raise table.fault(column, f"{cause}; {table.or_ignore(column)}")
    return {column: name for name, column in found.items()}


def _is_item(table: Table, column: int, among_ticks: bool) -> bool:
    """Whether a column that is not listed holds quantities, rather than notes."""
    heading, name = table.heading(column), table.name(column)
    if heading == "" or str(heading).startswith("Unnamed: "):
        if column > min(table.header.cells) and table.holds_numbers(column):
            cause = "this column holds quantities, but it has no heading"
            raise table.fault(column, f"{cause}; {table.or_ignore(column)}")
        return False
    ticked = table.holds_ticks(column)
    if bid_role(heading) and not table.listed and ticked:
        raise table.fault(column, f"{name} may be an item or a note; {_either(table, column)}")
    if bid_role(heading) or table.holds_prose(column) or (is_id(heading) and not ticked):
        return False
    if (everyday_role(heading) or ("",))[0] == "bidder" and table.cells(column):
        return table.holds_numbers(column) and _counts(table, column, among_ticks)
    if table.listed:
        return isinstance(heading, Unreadable) or not table.distinct(column) <= ZEROS
    return _counts(table, column, among_ticks)


def _counts(table: Table, column: int, among_ticks: bool) -> bool:
    if not table.listed and _holds_measures(table, column, among_ticks):
        cause = f"{table.name(column)} has a number in every row, so it may not be an item"
        advice = f"{_either(table, column)}, or {table.flag('bundle', column)} if it names the lots"
        raise table.fault(column, f"{cause}; {advice}")
    return True


def _either(table: Table, column: int) -> str:
    flags = f"{table.flag('quantity', column)} or {table.flag('ignore', column)}"
    return f"list the items with --items, or use {flags}"


def _holds_measures(table: Table, column: int, among_ticks: bool) -> bool:
    """A number in every row may be a postcode or a rank, or an item that all bids need."""
    cells = table.distinct(column)
    if len(table.cells(column)) < len(table.rows) or not cells:
        return False
    numbers = [
        max(readings(cell).values.values(), default=1) if isinstance(cell, str) else cell
        for cell in cells
    ]
    sizes = [number for number in numbers if not isinstance(number, Unreadable)]
    if not all(sizes) or cells & {"-", "no"}:
        return False
    numbering = len(sizes) > 2 and sorted(sizes) == list(range(1, len(table.rows) + 1))
    return numbering or max(sizes, default=0) > (1 if among_ticks else _LARGEST_LIKELY_QUANTITY)


def _may_hold_values(table: Table, column: int) -> bool:
    heading = table.heading(column)
    if bid_role(heading) or is_id(heading) or word_of(heading) in ATTRIBUTES:
        return False
    return table.holds_numbers(column) if table.cells(column) else not table.listed


def _is_matrix(table: Table, bidder: int, columns: list[int]) -> bool:
    """It may as well be a table of quantities whose value column has an unknown heading."""
    sizes = {column: max(table.sizes(column), default=0) for column in columns}
    if not any(size > 1 for size in sizes.values()) or "" in map(table.heading, columns):
        return False
    if table.listed:
        return all(map(table.item, columns))
    if len(columns) < 2 or len(table.distinct(bidder)) < len(table.cells(bidder)):
        return False
    if any(_PRICING.intersection(words_in(table.heading(column))) for column in columns):
        return False
    largest, second = sorted(sizes, key=sizes.__getitem__, reverse=True)[:2]
    # One full column that dwarfs all the others is the price of their quantities.
    dwarfs = sizes[second] <= 1 or sizes[largest] > 4 * sizes[second]
    return not (table.is_full(largest) and dwarfs)
