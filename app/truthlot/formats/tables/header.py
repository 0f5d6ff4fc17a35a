"""Finds the row of headings above the bids, and the columns that the user named in it."""

import re
from collections.abc import Iterator, Sequence

from mechanisms import suggest
from truthlot.formats.messages import fault, quote
from truthlot.formats.options import THE_REST, Assignment
from truthlot.formats.sheets.grid import Cell, Row, Sheet, Unreadable, letters, text_of
from truthlot.formats.tables.bundle_cell import fold
from truthlot.formats.tables.headings import (
    bid_role,
    everyday_role,
    heads_bids,
    lists_supplies,
    word_of,
)
from truthlot.formats.tables.numbers import readings

ROWS_OF_TITLE = 100
_BY_LETTER = re.compile(r"(?:.* \()?column ([a-z]{1,4})\)?", re.DOTALL)


class Header:
    """The tests of a row of headings, from the surest to the least sure."""

    def __init__(self, assigned: Sequence[Assignment] = ()) -> None:
        self._assigned = assigned
        self._named = [each for each in assigned if each.heading != THE_REST]

    def is_sure(self, row: Row) -> bool:
        if not self._assigned:
            return heads_bids(row)
        return self._has_named(row) and {"bidder", "value"} <= self._roles(row, everyday=False)

    def is_likely(self, row: Row) -> bool:
        complete = {"bidder", "value"} <= self._roles(row) and self._has_named(row)
        return complete and (bool(self._assigned) or not lists_supplies(row))

    def is_partial(self, row: Row) -> bool:
        """A matrix of values has no value column, and another table may lack a known heading."""
        if self._named:
            return self._has_named(row)
        return len(row.cells) > 1 and bool({"bidder", "value"} & self._roles(row))

    def _has_named(self, row: Row) -> bool:
        return len(row.cells) > 1 and all(_matches(row, each.heading) for each in self._named)

    def _roles(self, row: Row, *, everyday: bool = True) -> set[str]:
        roles = {each.role for each in self._assigned}
        for cell in row.cells.values():
            if found := bid_role(cell) or (everyday_role(cell) if everyday else None):
                roles.add(found[0])
        return roles

    def supply_if_missing(self, sheet: Sheet, start: int) -> int:
        """Columns named by letter have no headings if the value's opens with an amount."""
        row = sheet.rows[start]
        lettered = all(_BY_LETTER.fullmatch(each.heading.lower()) for each in self._named)
        values = [each.heading for each in self._named if each.role == "value"]
        cell = (
            row.cells.get(_matches(row, values[0])[0], "") if len(values) == 1 and lettered else ""
        )
        if isinstance(cell, int | float) or (isinstance(cell, str) and readings(cell).values):
            names = {c: f"column {letters(c)}" for c in range(max(row.width, max(row.cells) + 1))}
            sheet.rows.insert(start, Row(row.number, {**names}, row.width))
        return start

    def columns(self, sheet: Sheet, row: Row) -> Iterator[tuple[int, str]]:
        """Each column that the user named, with its role."""
        taken: set[int] = set()
        for role, heading in self._named:
            found = _matches(row, heading)
            if not found:
                known = [label_of(row, column) for column in row.cells]
                cause = f"--column names {quote(heading)}, which is no heading here"
                raise fault(sheet.place(row.number), f"{cause}; {suggest(heading, known)}")
            place = sheet.place(row.number, found[-1])
            if len(found) > 1 and role != "ignore":
                flag = f"--column '{role}=column {letters(found[0])}'"
                raise fault(place, f"{quote(heading)} heads several columns; name one: {flag}")
            if taken.intersection(found):
                raise fault(place, "--column gives this column more than one role")
            taken.update(found)
            yield from ((column, role) for column in found)


def label_of(header: Row, column: int) -> str:
    """What `--column` calls a column: its heading, with its letter if that is not enough."""
    text, by_letter = _text(header.cells.get(column, "")), f"column {letters(column)}"
    if not text or len(text) > 60 or not text.isprintable():
        return by_letter
    twice = sum(cell == header.cells[column] for cell in header.cells.values()) > 1
    return f"{text} ({by_letter})" if twice or text == THE_REST else text


def _matches(row: Row, heading: str) -> list[int]:
    """The columns with this very heading, or else with one that differs only in its spelling."""
    texts = {column: _text(cell) for column, cell in row.cells.items()}
    for spelling in (str, fold, word_of):
        wanted = spelling(heading)
        if wanted and (found := [c for c, text in texts.items() if spelling(text) == wanted]):
            return found
    if lettered := _BY_LETTER.fullmatch(heading.lower()):
        column = 0
        for letter in lettered[1]:
            column = 26 * column + ord(letter) - ord("a") + 1
        return [column - 1] if column <= max(row.width, max(row.cells) + 2) else []
    return []


def _text(cell: Cell) -> str:
    return "" if isinstance(cell, Unreadable) else text_of(cell)
