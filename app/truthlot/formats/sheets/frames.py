"""A table that is already in memory, such as a data frame."""

import datetime
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.sheets.grid import DATE, Cell, Row, Sheet, Unreadable, text_of, tidy

_MISSING = ("NAType", "NaTType")


class Grid(NamedTuple):
    """Headings, and rows of plain values. Errors count the headings as row 1."""

    headings: Iterable[object]
    rows: Iterable[Iterable[object]]


def read_grid(grid: Grid, limits: ReadLimits) -> Sheet:
    sheet = Sheet([])
    for number, values in enumerate(chain([grid.headings], grid.rows), 1):
        within(number, limits.rows, "rows")
        if cells := {at: cell for at, value in enumerate(values) if (cell := _cell(value)) != ""}:
            sheet.rows.append(Row(number, cells))
    return sheet


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if value is None or type(value).__name__ in _MISSING:
        return ""
    dated = datetime.date | datetime.time | datetime.timedelta
    if isinstance(value, dated) or type(value).__name__ in ("datetime64", "timedelta64"):
        return DATE
    # The scalars and arrays of NumPy, and the list cells of Polars.
    if plain := getattr(value, "tolist", None) or getattr(value, "to_list", None):
        value = plain()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and abs(value) < 1e300:
        return value
    if isinstance(value, float | Decimal):
        return float(value) if value == value else ""
    if isinstance(value, Mapping | list | tuple | set | frozenset):
        return _bundle(value)
    return Unreadable(f"an object of the type {type(value).__name__}")


def _bundle(items: Any) -> Cell:
    """As a bundle cell, with each name in quotes so that none is split."""
    if isinstance(items, set | frozenset):
        items = sorted(items, key=str)
    try:
        pairs = items.items() if isinstance(items, Mapping) else Counter(items).items()
        counts = [(text_of(_cell(name)), text_of(_cell(count))) for name, count in pairs]
    except (TypeError, ValueError):
        return Unreadable("a list or dict that is no bundle")
    if not all(name and (not count or count.isdecimal()) for name, count in counts):
        return Unreadable("a bundle with a blank name, or with a quantity that is not whole")
    quoted = ((count, name.replace('"', '""')) for name, count in counts if count)
    return "; ".join(f'{count} x "{name}"' for count, name in quoted) or "{}"
