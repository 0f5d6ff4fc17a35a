"""Finds the bids and the items among the sheets of a file."""

from dataclasses import replace

from mechanisms import InputError
from truthlot.formats.draft import Draft, ItemList
from truthlot.formats.limits import ReadLimits
from truthlot.formats.messages import fault, numbered, quote, some
from truthlot.formats.options import Decimal
from truthlot.formats.sheets.grid import Row, Sheet
from truthlot.formats.tables.bids import BidTable
from truthlot.formats.tables.headings import bid_role, heads_bids, item_role, word_of
from truthlot.formats.tables.items import find_item_header, read_item_table
from truthlot.formats.tables.numbers import is_quantity

_ROWS_OF_TITLE = 100


def read_tables(
    sheets: list[Sheet], listed: ItemList | None, decimal: Decimal | None, limits: ReadLimits
) -> tuple[Draft, ItemList | None]:
    """The auction, and the list of items that it uses."""
    starts = {id(sheet): _bid_header(sheet) for sheet in sheets}
    found = [sheet for sheet in sheets if starts[id(sheet)] is not None]
    if not found:
        raise _no_header(sheets)
    sheet = _choose(found, "bids")
    start = starts[id(sheet)] or 0
    above = replace(sheet, rows=sheet.rows[:start])
    used, warnings = [sheet], []
    if _holds_items(above):
        own: Sheet | None = above
    elif lists := [s for s in sheets if starts[id(s)] is None and _is_item_sheet(s)]:
        own = _choose(lists, "items")
        used.append(own)
    else:
        own = None
    if own is not above and (stray := _stray_bids(above, sheet.rows[start])):
        warnings.append(f"These look like bids above the header, and were not read: {stray}.")
    if own and listed:
        warnings.append("The items file was used in place of the table's own list of items.")
    elif own:
        listed = read_item_table(own, decimal, limits)
        warnings += listed.warnings
    if unread := [quote(s.name) for s in sheets if all(s is not other for other in used)]:
        warnings.append(f"These sheets were not read: {some(unread)}.")
    draft = BidTable(sheet, start, listed, decimal).read(limits)
    draft.warnings[:0] = warnings
    return draft, listed


def item_sheet(sheets: list[Sheet]) -> Sheet:
    """The sheet to read from a file that was given as the list of items."""
    if not sheets:
        raise fault(None, "the workbook is empty")
    sheet = _choose([sheet for sheet in sheets if _is_item_sheet(sheet)] or sheets[:1], "items")
    start = _bid_header(sheet)
    if start is None:
        return sheet
    above = replace(sheet, rows=sheet.rows[:start])
    if _holds_items(above):
        return above
    raise fault(sheet.place(sheet.rows[start].number), "these are bids, not a list of items")


def _bid_header(sheet: Sheet) -> int | None:
    """The header is near the top, or else it follows a list of items."""
    reach = None if find_item_header(sheet) is not None else _ROWS_OF_TITLE
    return next((at for at, row in enumerate(sheet.rows[:reach]) if heads_bids(row)), None)


def _stray_bids(above: Sheet, header: Row) -> str:
    """Sorting a sheet can move its header down among the bids."""
    values = [c for c, cell in header.cells.items() if (bid_role(cell) or ("",))[0] == "value"]
    rows = [
        row.number
        for row in above.rows
        if len(row.cells) > 2 and is_quantity(row.cells.get(values[0], ""))
    ]
    return numbered("row", rows) if rows else ""


def _holds_items(block: Sheet) -> bool:
    """Among titles, it takes two known headings to make a list of items."""
    start = find_item_header(block)
    cells = [] if start is None else block.rows[start].cells.values()
    return len({role[0] for role in map(item_role, cells) if role}) > 1


def _is_item_sheet(sheet: Sheet) -> bool:
    if word_of(sheet.name or "") in ("items", "lots", "goods", "supply", "supplies"):
        return True
    start = find_item_header(sheet)
    if start is None or _bid_header(sheet) is not None:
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


def _no_header(sheets: list[Sheet]) -> InputError:
    top = [(sheet, row) for sheet in sheets[:20] for row in sheet.rows[:_ROWS_OF_TITLE]]
    for wanted, missing in (("bidder", "value"), ("value", "bidder")):
        for sheet, row in top:
            roles = {role[0] for role in map(bid_role, row.cells.values()) if role}
            if wanted in roles and len(row.cells) > 1:
                headings = some([quote(cell) for cell in row.cells.values()])
                cause = f"the header has no column named {missing}; it has {headings}"
                return fault(sheet.place(row.number), cause)
    if not top:
        return fault(None, "the file is empty")
    sheet, row = top[0]
    return fault(
        sheet.place(row.number),
        "this is not JSON or CATS, and a table of bids needs a header with the columns bidder "
        f"and value; the file begins {quote(next(iter(row.cells.values())))}",
    )
