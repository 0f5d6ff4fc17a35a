"""Finds the bids and the items among the sheets of a file."""

from dataclasses import replace

from truthlot.formats.draft import Draft, ItemList
from truthlot.formats.messages import fault, numbered, quote, some
from truthlot.formats.options import Options
from truthlot.formats.sheets.delimited import RowTest, read_delimited
from truthlot.formats.sheets.grid import Row, Sheet
from truthlot.formats.tables.bids import BidTable
from truthlot.formats.tables.conditions import changes_meaning
from truthlot.formats.tables.header import ROWS_OF_TITLE, Header
from truthlot.formats.tables.headings import (
    bid_role,
    everyday_role,
    heads_bids,
    heads_items,
    word_of,
)
from truthlot.formats.tables.items import find_item_header, item_roles, read_item_table
from truthlot.formats.tables.numbers import is_quantity
from truthlot.formats.tables.table import Table

_NAMES_OF_ITEMS = ("items", "lots", "goods", "supply", "supplies")


def sheet_of_bids(text: str, options: Options, *, every_cell: bool = False) -> Sheet:
    """Delimited text, as a sheet that `read_tables` takes."""
    header = Header(options.columns)

    def sparse(row: Row) -> set[int] | None:
        if not (header.is_sure(row) or header.is_likely(row)):
            return None
        plain = {
            column
            for column, cell in row.cells.items()
            if not (bid_role(cell) or everyday_role(cell) or changes_meaning(cell) or cell == "0")
        }
        return set() if options.columns else plain

    tests = (header.is_sure, header.is_likely, header.is_partial, heads_items)
    return read_delimited(text, options.limits, tests, None if every_cell else sparse)


def read_tables(
    sheets: list[Sheet], listed: ItemList | None, options: Options
) -> tuple[Draft, ItemList | None]:
    """The auction, and the list of items that it uses."""
    sheet, start = find_bids(sheets, Header(options.columns))
    listed, warnings = own_items(sheets, sheet, start, listed, options)
    draft = BidTable(Table(sheet, start, listed), options).read()
    draft.warnings[:0] = warnings
    return draft, listed


def own_items(
    sheets: list[Sheet], sheet: Sheet, start: int, listed: ItemList | None, options: Options
) -> tuple[ItemList | None, list[str]]:
    """The list of items to use, and warnings about whatever else stands outside the bids."""
    above = replace(sheet, rows=sheet.rows[:start])
    used, warnings = [sheet], []
    if _holds_items(above):
        own: Sheet | None = above
    elif lists := [s for s in sheets if s is not sheet and _lists_items(s)]:
        own = _choose(lists, "items")
        used.append(own)
    else:
        own = None
    if own is not above and (stray := _stray_bids(above, sheet.rows[start])):
        warnings.append(f"These look like bids above the header, and were not read: {stray}.")
    if own and listed:
        warnings.append("The items file was used in place of the table's own list of items.")
    elif own:
        listed = read_item_table(own, options.decimal, options.limits)
        warnings += listed.warnings
    if unread := [quote(s.name) for s in sheets if all(s is not other for other in used)]:
        warnings.append(f"These sheets were not read: {some(unread)}.")
    return listed, warnings


def find_bids(sheets: list[Sheet], header: Header) -> tuple[Sheet, int]:
    """The sheet of bids and the position of its header, or else of the likeliest row."""
    others = [s for s in sheets if word_of(s.name or "") not in _NAMES_OF_ITEMS] or sheets
    for test, among in ((header.is_sure, sheets), (header.is_likely, others)):
        starts = {id(sheet): _first(sheet, test) for sheet in among}
        if found := [sheet for sheet in among if starts[id(sheet)] is not None]:
            sheet = _choose(found, "bids")
            return sheet, header.supply_if_missing(sheet, starts[id(sheet)] or 0)
    top = [(s, at, row) for s in others[:20] for at, row in enumerate(s.rows[:ROWS_OF_TITLE])]
    if not top:
        raise fault(None, "the file is empty")
    partial = [entry for entry in top if header.is_partial(entry[2])]
    # A title is narrower than a header, and a header than a row that has a cell under no heading.
    sheet, start, row = max(partial or top, key=lambda entry: max(entry[2].cells))
    if len(row.cells) < 2:
        sheet, _, row = top[0]
        raise fault(
            sheet.place(row.number),
            "this is not JSON or CATS, and a table of bids needs a header with the columns bidder "
            f"and value; the file begins {quote(next(iter(row.cells.values())))}",
        )
    if len({id(entry[0]) for entry in partial}) > 1:
        holders = {id(s): s for s, _, each in partial if not heads_items(each)} or {0: sheet}
        sheet = _choose(list(holders.values()), "bids")
        start = max((e for e in partial if e[0] is sheet), key=lambda e: max(e[2].cells))[1]
    return sheet, start


def item_sheet(sheets: list[Sheet]) -> Sheet:
    """The sheet to read from a file that was given as the list of items."""
    if not sheets:
        raise fault(None, "the workbook is empty")
    sheet = _choose([sheet for sheet in sheets if _is_item_sheet(sheet)] or sheets[:1], "items")
    start = _first(sheet, heads_bids)
    likely = _first(sheet, Header().is_likely) if start is None else start
    above = replace(sheet, rows=sheet.rows[: likely or 0])
    if _holds_items(above):
        return above
    if start is None:
        return sheet
    raise fault(sheet.place(sheet.rows[start].number), "these are bids, not a list of items")


def _first(sheet: Sheet, heads: RowTest) -> int | None:
    """The header is near the top, or else it follows a list of items."""
    found = (at for at, row in enumerate(sheet.rows[:ROWS_OF_TITLE]) if heads(row))
    if (start := next(found, None)) is not None or (items := find_item_header(sheet)) is None:
        return start
    if Header().is_likely(sheet.rows[items]) and "reserve" not in item_roles(sheet.rows[items]):
        return None
    return next((at for at, row in enumerate(sheet.rows) if heads(row)), None)


def _stray_bids(above: Sheet, header: Row) -> str:
    """Sorting a sheet can move its header down among the bids."""
    values = [c for c, cell in header.cells.items() if (bid_role(cell) or ("",))[0] == "value"]
    values += [
        c for c, cell in header.cells.items() if (everyday_role(cell) or ("",))[0] == "value"
    ]
    rows = [
        row.number
        for row in above.rows
        if values and len(row.cells) > 2 and is_quantity(row.cells.get(values[0], ""))
    ]
    return numbered("row", rows) if rows else ""


def _holds_items(block: Sheet) -> bool:
    """Among titles, it takes two known headings to make a list of items."""
    start = find_item_header(block)
    return start is not None and len(item_roles(block.rows[start]) - {"description"}) > 1


def _lists_items(sheet: Sheet) -> bool:
    return _is_item_sheet(sheet) and _first(sheet, heads_bids) is None


def _is_item_sheet(sheet: Sheet) -> bool:
    if word_of(sheet.name or "") in _NAMES_OF_ITEMS:
        return True
    start = find_item_header(sheet)
    if start is None or _first(sheet, heads_bids) is not None:
        return False
    words = set(map(word_of, sheet.rows[start].cells.values()))
    return _holds_items(sheet) or bool(words & {"item", "items", "itemid"})


def _choose(sheets: list[Sheet], content: str) -> Sheet:
    named = [sheet for sheet in sheets if word_of(sheet.name or "") == content]
    if len(named) == 1 or len(sheets) == 1:
        return (named or sheets)[0]
    names = some([quote(sheet.name) for sheet in sheets])
    advice = f"put them all on one sheet, or name the sheet to read {content.title()!r}"
    raise fault(None, f"several sheets hold {content} ({names}); {advice}")
