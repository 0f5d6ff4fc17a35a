"""The top of a table with the role of each column, for a user to check and correct."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from mechanisms import InputError, collector_paused, shorten
from truthlot.formats.limits import ReadLimits
from truthlot.formats.opening import Source, open_source
from truthlot.formats.options import Columns, Decimal, Language, Options, assignments
from truthlot.formats.reading import TEXT_FORMATS, list_items
from truthlot.formats.sheets.grid import Cell, Unreadable, text_of
from truthlot.formats.tables.header import Header, label_of
from truthlot.formats.tables.layout import Layout, lay_out
from truthlot.formats.tables.reader import find_bids, own_items, sheet_of_bids
from truthlot.formats.tables.table import Table

_ROWS, _COLUMNS = 8, 200


@dataclass(frozen=True)
class Preview:
    """Each heading is as `columns` takes it. A role is "" if the reader stopped before it."""

    headings: list[str]
    roles: list[str]
    rows: list[list[str]]
    row_count: int


@collector_paused()
def preview_table(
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
) -> Preview | None:
    """Takes what `read_auction` takes, and raises no InputError. None if there is no table."""
    direction = (rules or {}).get("direction")
    options = Options(
        decimal, encoding, limits or ReadLimits(), None, None, per_unit, (), direction
    )
    with suppress(InputError):
        options = replace(options, columns=assignments(columns))
    try:
        table = _table(data, items, options)
    except InputError:
        return None
    if table is None:
        return None
    layout, unsettled = Layout(), ""
    with suppress(InputError):
        lay_out(table, options, layout)
        unsettled = "ignore"
    roles = dict.fromkeys(layout.ignored, "ignore")
    roles |= dict.fromkeys(layout.named, "bidder" if layout.shape == "bidders" else "item")
    roles |= {column: role for role, column in layout.roles.items()}
    roles |= dict.fromkeys(layout.bundle_columns, "lot" if layout.whole_names else "bundle")
    shown = table.columns[:_COLUMNS]
    return Preview(
        [label_of(table.header, column) for column in shown],
        [roles.get(column, unsettled) for column in shown],
        [[_text(row.cells.get(column, "")) for column in shown] for row in table.rows[:_ROWS]],
        len(table.rows),
    )


def _table(data: Source, items: Source | None, options: Options) -> Table | None:
    content, _ = open_source(data, options)
    if isinstance(content, str):
        if any(fits(content) for fits, _ in TEXT_FORMATS):
            return None
        content = [sheet_of_bids(content, options, every_cell=True)]
    sheet, start = find_bids(content, Header(options.columns))
    listed = None
    with suppress(InputError):
        given = None if items is None else list_items(items, options, [])
        listed = own_items(content, sheet, start, given, options)[0]
    # Without its delimiter, a row that has too many cells is shown rather than refused.
    return Table(replace(sheet, delimiter="|" if sheet.delimiter == "|" else None), start, listed)


def _text(cell: Cell) -> str:
    if isinstance(cell, Unreadable):
        return f"({cell.what.partition(';')[0]})"
    return shorten(text_of(cell))
