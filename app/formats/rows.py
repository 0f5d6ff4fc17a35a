"""The rows under a header, and the ones among them that are totals."""

import math
import re

from app.formats.grid import Row, Sheet
from app.formats.messages import fault

_TOTAL = re.compile(
    r"\b(?:(?:sub|grand)?totals?|totale|sum|summe|gesamt|gesamtsumme|somme|suma|totaal|ergebnis)\b",
    re.IGNORECASE,
)


def body_of(sheet: Sheet, start: int) -> list[Row]:
    """The rows under the header, without its repeats, which joined files and printouts have."""
    header = sheet.rows[start]
    rows = [row for row in sheet.rows[start + 1 :] if row.cells != header.cells]
    if sheet.delimiter:
        _require_aligned(sheet, header, rows)
    return rows


def _require_aligned(sheet: Sheet, header: Row, rows: list[Row]) -> None:
    """A delimiter inside an unquoted cell moves the later cells to the right, even blank ones."""
    usual = max(header.width, min((row.width for row in rows if len(row.cells) > 1), default=0))
    for row in rows:
        if row.width > header.width and (max(row.cells) >= header.width or row.width > usual):
            raise fault(
                sheet.place(row.number),
                f"this row has {row.width} cells and the header has {header.width}; put double "
                f"quotes around any cell that holds {sheet.delimiter!r}",
            )


def is_total_label(name: str) -> bool:
    return bool(_TOTAL.search(name))


class Totals:
    """Tells a totals row from a bidder named Total: the row adds up the bids above it."""

    def __init__(self) -> None:
        self._all, self._section = _Running(), _Running()

    def count(self, items: dict[str, int], value: float) -> None:
        self._all.add(items, value)
        self._section.add(items, value)

    def match(self, items: dict[str, int], value: float | None) -> bool:
        if not (self._all.equals(items, value) or self._section.equals(items, value)):
            return False
        self._section = _Running()
        return True


class _Running:
    def __init__(self) -> None:
        self._value, self._units = 0.0, dict[str, int]()

    def add(self, items: dict[str, int], value: float) -> None:
        self._value += value
        for item, count in items.items():
            self._units[item] = self._units.get(item, 0) + count

    def equals(self, items: dict[str, int], value: float | None) -> bool:
        """Values are shown rounded, so their total may be a little off."""
        close = value is None or math.isclose(value, self._value, rel_tol=1e-3)
        return bool(self._units) and close and (not items or items == self._units)
