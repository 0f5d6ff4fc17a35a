"""A table of bids, with one column for each item or with a bundle cell."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from mechanisms import InputError, Problem
from truthlot.formats.draft import BidBook, Draft, ItemList
from truthlot.formats.limits import ReadLimits, within
from truthlot.formats.messages import Faults, fault, numbered, quote
from truthlot.formats.options import Decimal
from truthlot.formats.sheets.grid import Cell, Row, Sheet, name_of, text_of
from truthlot.formats.tables.bundle_cell import BundleReader, ItemNames, fold
from truthlot.formats.tables.headings import Role, word_of
from truthlot.formats.tables.implied_items import items_from_bids, items_from_header
from truthlot.formats.tables.layout import lay_out
from truthlot.formats.tables.numbers import Notation
from truthlot.formats.tables.rows import DITTO_MARKS, Totals, body_of, is_total_label

Content = TypeVar("Content")


class BidTable:
    """The rows of a sheet from its header, at `start`, to its end."""

    def __init__(
        self, sheet: Sheet, start: int, listed: ItemList | None, decimal: Decimal | None
    ) -> None:
        self._sheet, self._header, self._listed = sheet, sheet.rows[start], listed
        self._rows = body_of(sheet, start)
        self._names = ItemNames(listed.ids) if listed else None
        self._layout = lay_out(sheet, self._header, self._rows, self._names)
        self._roles = self._layout.roles
        self._fill_merged_cells()
        column = self._roles["value"]
        values = ((r.number, column, r.cells[column]) for r in self._rows if column in r.cells)
        self._notation = Notation(sheet, values, decimal)
        self._bundles, self._book, self._totals = BundleReader(self._names), BidBook(), Totals()
        self._noted: dict[str, list[int]] = {"total": [], "blank": [], "doubtful": []}
        self._first_rows: dict[object, int] = {}
        self._currency: str | None = None

    def read(self, limits: ReadLimits) -> Draft:
        within(len(self._rows), limits.bids, "bids")
        faults = Faults()
        for row in self._rows:
            try:
                self._read_row(row)
            except InputError as error:
                faults.add(error)
        faults.raise_any()
        implied: list[str] = []
        if self._listed:
            entries = self._listed.entries
        elif "bundle" in self._roles:
            entries, implied = items_from_bids(self._book, self._sheet)
        else:
            entries, implied = items_from_header(self._book, list(self._layout.items.values()))
        within(len(entries), limits.items, "items")
        document = {"items": entries, "bidders": self._book.bidders}
        return Draft(document, self._locate, [*implied, *self._warnings()])

    def _fill_merged_cells(self) -> None:
        """A bidder's name, merged down over its bids, stands in each of their rows."""
        for column in (self._roles[role] for role in ("bidder", "language") if role in self._roles):
            spans = sorted((top, end) for top, end, at in self._sheet.merged if at == column)
            tops = {row.number: row.cells.get(column) for row in self._rows} if spans else {}
            for row in self._rows if spans else ():
                top, end = spans[bisect_right(spans, row.number, key=lambda span: span[0]) - 1]
                if top <= row.number <= end and (cell := tops.get(top)) is not None:
                    row.cells.setdefault(column, cell)

    def _read_row(self, row: Row) -> None:
        name = self._read(row, "bidder", name_of)
        items = self._items(row)
        value = self._read(row, "value", self._notation.amount)
        if value is None and not items:
            self._noted["blank"].append(row.number)
            return
        # With no name, a row that has a bundle may as well be one more bid.
        label = name or ("total" if not items or self._has_total_label(row) else "")
        verdict = self._totals.judge(label, items, value)
        if verdict == "stale":
            cause = "this row adds up the quantities above it, but not the values"
            advice = "delete it if it is a total, or else rename the bidder"
            raise self._fault(row, "bidder", f"{cause}; {advice}")
        if verdict != "bid":
            self._noted[verdict].append(row.number)
        if verdict == "total":
            return
        if name is None or name in DITTO_MARKS:
            cause = "blank" if name is None else "a ditto mark"
            advice = "name the bidder in every row of bids, and delete rows of totals"
            raise self._fault(row, "bidder", f"the bidder is {cause}; {advice}")
        if value is None:
            raise self._fault(row, "value", "the value is blank; enter one, or delete the row")
        self._check_extras(row, name, self._book.add(name, name, items, value, row.number))

    def _has_total_label(self, row: Row) -> bool:
        return any(isinstance(cell, str) and is_total_label(cell) for cell in row.cells.values())

    def _items(self, row: Row) -> dict[str, int]:
        if "bundle" in self._roles:
            return self._bundle(row)
        items, names = {}, self._layout.items
        try:
            for column, cell in row.cells.items():
                if cell != "0" and column in names and (count := self._notation.quantity(cell)):
                    items[names[column]] = count
        except ValueError as error:
            message = f"{error} (the quantity of {quote(names[column])})"
            raise fault(self._sheet.place(row.number, column), message) from None
        return items

    def _bundle(self, row: Row) -> dict[str, int]:
        unnamed = self._roles["bidder"] not in row.cells
        if unnamed and is_total_label(str(row.cells.get(self._roles["bundle"]))):
            return {}
        items = self._read(row, "bundle", self._bundle_cell) or {}
        count = self._read(row, "quantity", self._notation.quantity)
        if count is None or not items or count == sum(items.values()):
            return items
        if list(items.values()) != [1]:
            cause = f"it is unclear what the quantity {count} means for this bundle"
            raise self._fault(row, "quantity", f"{cause}; write it in the bundle, as in 'A; 2 x C'")
        return dict.fromkeys(items, count) if count else {}

    def _bundle_cell(self, cell: Cell) -> dict[str, int]:
        text = text_of(cell)
        if isinstance(cell, float) and not cell.is_integer() and not self._names:
            raise ValueError(
                f"the number {text} may be one item or two; list the items with --items"
            )
        return self._bundles.read(text)

    def _check_extras(self, row: Row, name: str, bidder: dict[str, Any]) -> None:
        if language := (self._read(row, "language", text_of) or "").casefold():
            if language not in ("xor", "or"):
                raise self._fault(row, "language", f"should be xor or or, not {quote(language)}")
            if bidder.setdefault("language", language) != language:
                raise self._fault(row, "language", f"{quote(name)} has both xor and or bids")
        if number := self._read(row, "bid number", text_of):
            first = self._first_rows.setdefault((name, number), row.number)
            if first != row.number:
                cause = f"bid {quote(number)} of {quote(name)} is also in row {first}"
                raise self._fault(row, "bid number", f"{cause}; write each bid in one row")
        if currency := (self._read(row, "currency", text_of) or "").upper():
            self._currency = self._currency or currency
            if currency != self._currency:
                cause = f"{quote(currency)} is not the {quote(self._currency)} of the rows above"
                raise self._fault(row, "currency", f"{cause}; write all values in one currency")

    def _read(self, row: Row, role: Role, read: Callable[[Cell], Content]) -> Content | None:
        cell = row.cells.get(self._roles.get(role, -1))
        try:
            return None if cell is None else read(cell)
        except ValueError as error:
            raise self._fault(row, role, str(error)) from None

    def _fault(self, row: Row, role: Role, message: str) -> InputError:
        return fault(self._sheet.place(row.number, self._roles[role]), message)

    def _locate(self, problem: Problem) -> Problem:
        message = problem.message.removeprefix("String ")
        if problem.path[:1] == ("items",):
            advice = "" if problem.path[-1] == "id" else "; give the supplies with --items"
            subject = "the name of an item " if problem.path[-1] == "id" else ""
            place = self._sheet.place(self._header.number)
            return Problem((place,), f"{subject}{message}{advice}")
        row = self._book.line_of(problem)
        if row is None:
            return problem
        column, subject = self._roles.get("bundle"), ""
        match problem.path[2:]:
            case ("id",):
                column, subject = self._roles["bidder"], "the bidder's name "
            case ("bids", _, "value"):
                column, subject = self._roles["value"], "the value "
            case ("bids", _, "items", _, "[key]"):
                subject = "the name of an item "
            case ("bids", _, "items", item):
                subject = f"the quantity of {quote(item)} "
        return Problem((self._sheet.place(row, column),), subject + message)

    def _warnings(self) -> Iterator[str]:
        yield from self._layout.warnings
        yield from self._notation.warnings
        yield from self._book.warnings("row")
        hidden = [row.number for row in self._rows if row.number in self._sheet.hidden_rows]
        for rows, what in (
            (self._noted["total"], "Totals were not read as bids"),
            (self._noted["doubtful"], "A 'total' that is not the sum above it was read as a bid"),
            (self._noted["blank"], "Rows with no bundle and no value were left out"),
            (hidden, "Hidden rows were read like the others"),
        ):
            if rows:
                yield f"{what}: {numbered('row', rows)}."
        heading = word_of(self._header.cells[self._roles["value"]])
        if "quantity" in self._roles and "price" in heading and "total" not in heading:
            yield "Each price was read as the bid for the whole quantity, not for one unit."
        spellings: dict[str, str] = {}
        for name in (bidder["id"] for bidder in self._book.bidders):
            if (first := spellings.setdefault(fold(name).rstrip(".,;"), name)) != name:
                yield f"{quote(first)} and {quote(name)} were read as two different bidders."
                return
