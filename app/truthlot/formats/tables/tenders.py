"""A table that speaks of suppliers or costs is never read as a sale in silence."""

import re
from collections.abc import Iterator

from truthlot.formats.messages import option, quote
from truthlot.formats.sheets.grid import Cell
from truthlot.formats.tables.headings import bid_role, word_of, words_in
from truthlot.formats.tables.layout import Layout
from truthlot.formats.tables.table import Table
from truthlot.formats.tables.vocabulary import HINTS_OF_TENDERS, SUPPLIERS, TENDER_WORDS

_ADVICE = f"if the lowest bids should win, use {option('direction', 'buy')}"
_ADVICE += ", and if the highest, --direction sell"
_JOINED = re.compile("cost|quot(?:e|ation)|supplier|vendor|carrier")


def tender_warnings(table: Table, layout: Layout) -> Iterator[str]:
    """For when no direction was given. Only a table with reserved headings is taken for a sale."""
    signs = [c for c in table.header.cells if not table.item(c) and _speaks_of_buying(table, c)]
    main = [layout.roles[role] for role in ("bidder", "value") if role in layout.roles]
    signs += [column for column in main if _hints_at_buying(table, column)]
    heeded = [column for column in signs if column not in layout.ignored]
    if heeded and not _is_plain(table, layout):
        cause = f"{table.name(heeded[0])} suggests a tender, so the direction must be given"
        raise table.fault(heeded[0], f"{cause}: {_ADVICE}")
    if table.listed and table.listed.ceiling:
        cause = f"{quote(table.listed.ceiling)} in the list of items suggests a tender"
        raise table.fault(None, f"{cause}, so the direction must be given: {_ADVICE}")
    sign = f"the heading {table.name(signs[0])}" if signs else None
    if not sign and TENDER_WORDS.intersection(words_in(table.sheet.name or "")):
        sign = f"the name of the sheet {quote(table.sheet.name)}"
    titles = (cell for row in table.titles if len(row.cells) == 1 for cell in row.cells.values())
    if not sign and (title := next((t for t in titles if _is_tenders_title(t)), None)):
        sign = f"the title {quote(title)}"
    if sign:
        yield f"This was read as a sale, but {sign} suggests a tender: {_ADVICE}."


def _speaks_of_buying(table: Table, column: int) -> bool:
    heading = table.heading(column)
    joined = word_of(heading).startswith(tuple(SUPPLIERS))
    return joined or bool(TENDER_WORDS.intersection(words_in(heading)))


def _hints_at_buying(table: Table, column: int) -> bool:
    heading = table.heading(column)
    return bool(
        HINTS_OF_TENDERS.intersection(words_in(heading)) or _JOINED.search(word_of(heading))
    )


def _is_tenders_title(cell: Cell) -> bool:
    return bool((TENDER_WORDS | {"rfq", "procurement"}).intersection(words_in(cell)))


def _is_plain(table: Table, layout: Layout) -> bool:
    """Whether reserved words head the bidder, the value and any bundle that is not a number."""
    if layout.shape in ("values", "bidders"):
        return False
    for role, column in layout.roles.items():
        if role == "bundle" and not table.listed and _holds_only_numbers(table, column):
            continue
        reserved = (bid_role(table.heading(column)) or ("",))[0]
        if role in ("bidder", "value", "bundle") and reserved != role:
            return False
    return True


def _holds_only_numbers(table: Table, column: int) -> bool:
    return len(table.sizes(column)) == len(table.distinct(column))
