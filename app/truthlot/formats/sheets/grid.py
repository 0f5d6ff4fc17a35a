"""A table of cells, whichever kind of file it came from."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from truthlot.formats.messages import quote


class Unreadable(NamedTuple):
    """A workbook's cell that holds neither text nor a plain number."""

    what: str


Cell = str | float | Unreadable

DATE = Unreadable("a date or time; format it as a number or as text, and type it again")
PERCENTAGE = Unreadable("a percentage; format it as a plain number")
UNSAVED = Unreadable("a formula with no saved value; recalculate and save it in a spreadsheet")

_ODD_SPACE = re.compile("[\n\t\xa0\u202f]")
_ESCAPED = re.compile(r"'['\s]*[=+\-@]")


def error_cell(text: str) -> Unreadable:
    return Unreadable(f"the error {text[:20]!a}")


class Row(NamedTuple):
    """`cells` leaves out the blank ones. `width` counts them too, in delimited text."""

    number: int
    cells: dict[int, Cell]
    width: int = 0


@dataclass
class Sheet:
    """The rows that are not blank. `merged` holds the top row, bottom row and column of merges."""

    rows: list[Row]
    name: str | None = None
    delimiter: str | None = None
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)

    def place(self, row: int, column: int | None = None) -> str:
        """Such as `row 4, column C`, which is where a spreadsheet shows the cell."""
        sheet = f"sheet {quote(self.name)}, " if self.name else ""
        return f"{sheet}row {row}" + ("" if column is None else f", column {letters(column)}")


Stored = tuple[Sheet, Iterator[Row] | None]
"""A workbook's sheet that is still empty, and its rows unless it is hidden."""


def letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


def tidy(text: str) -> str:
    """A cell's text without the padding and escapes that spreadsheets add."""
    text = text.strip()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.strip("\u200b\ufeff").strip())
    if text.startswith(("'", "=")):
        if _ESCAPED.match(text):
            text = text[1:]
        elif wrapped := re.fullmatch(r'="([^"]*)"', text):
            return wrapped[1]
    return re.sub(r";'(?=[ \"]*[=+\-@])", ";", text) if ";'" in text else text


def name_of(cell: Cell) -> str:
    """A name that was wrapped, or copied with no-break spaces, is the same name.

    Raises ValueError.
    """
    text = text_of(cell)
    return " ".join(text.split()) if _ODD_SPACE.search(text) else text


def text_of(cell: Cell) -> str:
    """A cell as text, so that the number 7 is "7". Raises ValueError."""
    if isinstance(cell, Unreadable):
        raise ValueError(f"the cell holds {cell.what}")
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
