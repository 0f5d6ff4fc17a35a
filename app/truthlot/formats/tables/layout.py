"""Decides what each column of a table of bids holds."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from mechanisms import InputError
from truthlot.formats.messages import fault, quote, some
from truthlot.formats.sheets.grid import Cell, Row, Sheet, Unreadable, letters, name_of
from truthlot.formats.tables.bundle_cell import ItemNames
from truthlot.formats.tables.headings import Role, bid_role, is_skipped, word_of
from truthlot.formats.tables.numbers import is_quantity, readings

_PASS_OVER = "put # before a heading to pass over its column"
_TICKS, _ZEROS = {1, "1", "x", "X"}, {0, "0"}
_COUNTING = re.compile("qty|quantit|units|howmany")
_LARGEST_LIKELY_QUANTITY = 999


@dataclass
class Layout:
    """`items` holds the item of each column, unless the table has a bundle column."""

    roles: dict[Role, int] = field(default_factory=dict)
    items: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def lay_out(sheet: Sheet, header: Row, rows: list[Row], listed: ItemNames | None) -> Layout:
    return _Columns(sheet, header, rows, listed).layout()


class _Columns:
    def __init__(self, sheet: Sheet, header: Row, rows: list[Row], listed: ItemNames | None):
        self._sheet, self._header, self._rows, self._listed = sheet, header, rows, listed
        self._cells: defaultdict[int, list[Cell]] = defaultdict(list)
        for row in rows:
            for column, cell in row.cells.items():
                self._cells[column].append(cell)

    def layout(self) -> Layout:
        layout = Layout(self._roles())
        if "bundle" not in layout.roles:
            layout.roles.pop("quantity", None)
        others = sorted({*self._header.cells, *self._cells} - {*layout.roles.values()})
        others = [column for column in others if self._item(column) or not self._skipped(column)]
        if "bundle" in layout.roles:
            self._require_one_shape(layout.roles["bundle"], others)
            self._require_no_amounts(layout.roles, others)
        else:
            first = min(self._header.cells)
            layout.items = self._item_columns([column for column in others if column >= first])
        if unread := [c for c in others if c not in layout.items and c in self._cells]:
            names = some([self._name(column) for column in unread])
            layout.warnings.append(f"These columns were not read: {names}.")
        return layout

    def _roles(self) -> dict[Role, int]:
        claims: defaultdict[Role, list[tuple[int, int]]] = defaultdict(list)
        for column, heading in self._header.cells.items():
            if (found := bid_role(heading)) and found[0] != "note":
                claims[found[0]].append((found[1], column))
            elif not is_skipped(heading) and self._holds_languages(column):
                claims["language"].append((1, column))
        roles: dict[Role, int] = {}
        for role, ranked in claims.items():
            # A listed item keeps its column, unless the table cannot do without that role.
            free = [(rank, column) for rank, column in ranked if not self._item(column)]
            ranked = free or (ranked if role in ("bidder", "value", "bundle") else [])
            best = min(ranked, default=(0, 0))[0]
            columns = [column for rank, column in ranked if rank == best]
            if role == "value" and len(columns) == 2 and (number := self._numbering(columns)):
                roles.setdefault("bid number", number[0])
                columns.remove(number[0])
            if len(columns) > 1:
                both = " and ".join(map(self._name, columns[:2]))
                raise self._fault(columns[1], f"{both} could each be the {role}; {_PASS_OVER}")
            if columns:
                roles[role] = columns[0]
        return roles

    def _numbering(self, columns: list[int]) -> list[int]:
        """Beside a value column, one headed `Bid` may count the bids: 1, 2, 3, or 1, 2, 1."""

        def counts(column: int) -> bool:
            cells = self._cells.get(column, [])
            texts = [name_of(cell) for cell in cells if not isinstance(cell, Unreadable)]
            if not all(text.isdecimal() and len(text) < 10 for text in texts):
                return not any(map(is_quantity, cells)) and len(texts) == len(cells)
            steps = pairwise([0, *map(int, texts)])
            return all(after <= 1 or after == before + 1 for before, after in steps)

        return [c for c in columns if word_of(self._header.cells[c]) == "bid" and counts(c)][:1]

    def _require_one_shape(self, bundle: int, others: list[int]) -> None:
        ticked = [
            column
            for column in others
            if column in self._header.cells
            and not bid_role(self._header.cells[column])
            and set(self._cells.get(column, ())) <= _TICKS | _ZEROS
            and column in self._cells
        ]
        if len(ticked) > 1 or any(map(self._item, ticked)):
            raise self._fault(
                bundle,
                f"the bundles could be in {self._name(bundle)}, or in columns such as "
                f"{self._name(ticked[0])}; {_PASS_OVER}",
            )

    def _require_no_amounts(self, roles: dict[Role, int], others: list[int]) -> None:
        """To pass over a quantity, or the total beside a unit price, would change every bid."""
        for column in others:
            heading = self._header.cells.get(column, "")
            if "quantity" in roles:
                suspect = word_of(heading) in ("total", "sum")
            else:
                suspect = bool(_COUNTING.search(word_of(heading))) and not bid_role(heading)
            if not suspect or not any(map(is_quantity, self._cells.get(column, ()))):
                continue
            if "quantity" in roles:
                both = f"{self._name(roles['value'])} and {self._name(column)}"
                advice = "head the price of the whole bundle value, and put # before the other"
                raise self._fault(column, f"{both} could each be the value; {advice}")
            advice = f"if so, head it quantity, and if not, {_PASS_OVER}"
            raise self._fault(column, f"{self._name(column)} may be the quantity; {advice}")

    def _item_columns(self, columns: list[int]) -> dict[int, str]:
        items: dict[str, int] = {}
        ticked = sum(self._holds_ticks(c, set(self._cells.get(c, ()))) for c in columns)
        for column in columns:
            name = self._item(column) or self._unlisted_item(column, among_ticks=ticked > 1)
            if name and items.setdefault(name, column) != column:
                earlier = letters(items[name])
                raise self._fault(column, f"the item {quote(name)} also heads column {earlier}")
        if not items and self._rows:
            raise fault(
                self._sheet.place(self._header.number),
                "the header needs a column named bundle, or one column for each item",
            )
        return {column: name for name, column in items.items()}

    def _unlisted_item(self, column: int, among_ticks: bool) -> str | None:
        """The item that a column stands for, or None if it holds notes."""
        heading, cells = self._header.cells.get(column), set(self._cells.get(column, ()))
        if heading is None or str(heading).startswith("Unnamed: "):
            if column > min(self._header.cells) and any(map(is_quantity, cells)):
                raise self._fault(column, "this column holds quantities, but it has no heading")
            return None
        if bid_role(heading) and not self._listed and self._holds_ticks(column, cells):
            advice = f"list the items with --items, or {_PASS_OVER}"
            raise self._fault(column, f"{self._name(column)} may be an item or a note; {advice}")
        if bid_role(heading) or self._holds_prose(cells):
            return None
        if isinstance(heading, Unreadable):
            raise self._fault(column, f"the heading holds {heading.what}")
        if self._listed:
            if cells <= _ZEROS:
                return None
            unknown = self._listed.unknown(name_of(heading))
            raise self._fault(column, f"this column is for {unknown} (or {_PASS_OVER})")
        if self._holds_measures(column, cells, among_ticks):
            raise self._fault(
                column,
                f"{self._name(column)} has a number in every row, so it may not be an item; "
                f"list the items with --items, or {_PASS_OVER}",
            )
        return name_of(heading)

    @staticmethod
    def _holds_prose(cells: set[Cell]) -> bool:
        """Words or dates, and nothing that could be a quantity. A stray sign is neither."""
        wordy = (
            "date" in cell.what if isinstance(cell, Unreadable) else len(str(cell)) > 3
            for cell in cells
        )
        return any(wordy) and not any(map(is_quantity, cells))

    def _holds_ticks(self, column: int, cells: set[Cell]) -> bool:
        """Some rows tick the column, and some do not."""
        unticked = cells & _ZEROS or len(self._cells.get(column, ())) < len(self._rows)
        return bool(unticked and cells & _TICKS and cells <= _TICKS | _ZEROS)

    def _holds_languages(self, column: int) -> bool:
        cells = self._cells.get(column, ())
        return bool(cells) and all(word_of(cell) in ("or", "xor") for cell in cells)

    def _holds_measures(self, column: int, cells: set[Cell], among_ticks: bool) -> bool:
        """A number in every row may be a postcode or a rank, or an item that all bids need."""
        if len(self._cells.get(column, ())) < len(self._rows) or not cells:
            return False
        numbers = [
            max(readings(cell).values.values(), default=1) if isinstance(cell, str) else cell
            for cell in cells
        ]
        sizes = [number for number in numbers if not isinstance(number, Unreadable)]
        if not all(sizes) or cells & {"-", "no"}:
            return False
        numbering = len(sizes) > 2 and sorted(sizes) == list(range(1, len(self._rows) + 1))
        return numbering or max(sizes, default=0) > (1 if among_ticks else _LARGEST_LIKELY_QUANTITY)

    def _item(self, column: int) -> str | None:
        heading = self._header.cells.get(column)
        if self._listed is None or heading is None or isinstance(heading, Unreadable):
            return None
        return self._listed.find(name_of(heading))

    def _skipped(self, column: int) -> bool:
        return is_skipped(self._header.cells.get(column, ""))

    def _name(self, column: int) -> str:
        heading = self._header.cells.get(column)
        headed = isinstance(heading, str | int | float)
        return quote(heading) if headed else f"column {letters(column)}"

    def _fault(self, column: int, message: str) -> InputError:
        return fault(self._sheet.place(self._header.number, column), message)
