"""A table of bids seen column by column, and how messages speak of its columns."""

import shlex
from collections import defaultdict
from collections.abc import Iterable

from mechanisms import InputError
from truthlot.formats.draft import ItemList
from truthlot.formats.messages import fault, quote, some
from truthlot.formats.sheets.grid import Cell, Row, Sheet, Unreadable, letters, name_of
from truthlot.formats.tables.bundle_cell import ItemNames
from truthlot.formats.tables.header import ROWS_OF_TITLE, label_of
from truthlot.formats.tables.headings import bid_role, is_about_the_bid
from truthlot.formats.tables.numbers import is_quantity, readings
from truthlot.formats.tables.rows import body_of

TICKS, ZEROS = {1, "1", "x", "X"}, {0, "0"}


class Table:
    """The rows of a sheet from its header, at `start`, to its end."""

    def __init__(self, sheet: Sheet, start: int, listed: ItemList | None) -> None:
        self.sheet, self.header, self.rows = sheet, sheet.rows[start], body_of(sheet, start)
        self.listed, self.titles = listed, sheet.rows[: min(start, ROWS_OF_TITLE)]
        self.names = ItemNames(listed.ids) if listed else None
        self._cells: defaultdict[int, list[Cell]] = defaultdict(list)
        for row in self.rows:
            for column, cell in row.cells.items():
                self._cells[column].append(cell)
        self.columns = sorted({*self.header.cells, *self._cells})
        self._distinct: dict[int, set[Cell]] = {}

    def heading(self, column: int) -> Cell:
        return self.header.cells.get(column, "")

    def cells(self, column: int) -> list[Cell]:
        return self._cells.get(column, [])

    def distinct(self, column: int) -> set[Cell]:
        if column not in self._distinct:
            self._distinct[column] = set(self.cells(column))
        return self._distinct[column]

    def item(self, column: int) -> str | None:
        """The listed item that heads a column."""
        heading = self.header.cells.get(column)
        if self.names is None or heading is None or isinstance(heading, Unreadable):
            return None
        return self.names.find(name_of(heading))

    def holds_ticks(self, column: int) -> bool:
        """Some rows tick the column, and some do not."""
        cells = self.distinct(column)
        return bool(cells & TICKS and cells <= TICKS | ZEROS and not self.is_full(column))

    def is_full(self, column: int) -> bool:
        return len(self.cells(column)) == len(self.rows) and not self.distinct(column) & ZEROS

    def holds_numbers(self, column: int) -> bool:
        """Whether any cell could be a quantity."""
        return any(map(is_quantity, self.distinct(column)))

    def holds_prose(self, column: int) -> bool:
        """Words or dates, and nothing that could be a quantity. A stray sign is neither."""
        wordy = (
            "date" in cell.what if isinstance(cell, Unreadable) else len(str(cell)) > 3
            for cell in self.distinct(column)
        )
        return any(wordy) and not self.holds_numbers(column)

    def sizes(self, column: int) -> list[float]:
        """The distinct numbers of a column, roughly: the decimal sign is not yet settled."""
        found = (
            max(readings(cell).values.values(), default=None) if isinstance(cell, str) else cell
            for cell in self.distinct(column)
        )
        return [size for size in found if isinstance(size, int | float)]

    def name(self, column: int) -> str:
        heading = self.header.cells.get(column)
        headed = isinstance(heading, str | int | float)
        return quote(heading) if headed else f"column {letters(column)}"

    def flag(self, role: str, column: int) -> str:
        """The flag that gives a column a role, ready to paste into a shell."""
        return f"--column {shlex.quote(f'{role}={label_of(self.header, column)}')}"

    def flags(self, role: str, columns: Iterable[int]) -> str:
        return " or ".join(self.flag(role, column) for column in columns)

    def or_ignore(self, column: int) -> str:
        return f"to pass over the column, use {self.flag('ignore', column)}"

    def fault(self, column: int | None, message: str, row: Row | None = None) -> InputError:
        return fault(self.sheet.place((row or self.header).number, column), message)

    def lacks(self, role: str, taken: Iterable[int]) -> InputError:
        """The error for a role that no column has, with the likeliest flag."""
        cells = self.header.cells.values()
        if (
            role == "bidder"
            and 0 in self.header.cells
            and not any(map(bid_role, cells))
            and any(not isinstance(cell, str) or readings(cell).values for cell in cells)
        ):
            return self.fault(
                None,
                "a table of bids needs a header with the columns bidder and value; name them with "
                "--column bidder=HEADING, or if there are no headings by letter, as in "
                "--column 'bidder=column A' --column 'bundle=column B' --column 'value=column C'",
            )
        spare = [c for c in sorted(set(self.columns).difference(taken)) if self.cells(c)]
        if role == "value":
            spare = sorted(filter(self.sizes, spare), key=lambda column: -max(self.sizes(column)))
        else:
            spare.sort(key=self.holds_numbers)
        spare.sort(key=lambda column: is_about_the_bid(self.heading(column)))
        headings = some([quote(cell) for cell in self.header.cells.values()])
        flag = f"such as {self.flag(role, spare[0])}" if spare else f"--column {role}=HEADING"
        cause = f"the header has no column named {role}; it has {headings}"
        return self.fault(None, f"{cause}; name one with a flag, {flag}{self._or_spread(role)}")

    def _or_spread(self, role: str) -> str:
        if sum(map(self.holds_numbers, self.columns)) < 2 or role == "bundle":
            return ""
        what = "one bidder's bids" if role == "bidder" else "the values of one lot"
        return f", or if each column holds {what}, --column '{role}=*'"
