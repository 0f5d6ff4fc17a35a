"""A table of bids, of any shape, as the draft of an auction."""

from collections.abc import Iterator
from typing import Any

from mechanisms import Problem
from truthlot.formats.draft import Draft
from truthlot.formats.limits import within
from truthlot.formats.messages import numbered, option, quote, some
from truthlot.formats.options import Language, Options
from truthlot.formats.tables.bid_rows import SOLE_LOT, BidRows
from truthlot.formats.tables.bundle_cell import fold
from truthlot.formats.tables.commas import doubtful_comma
from truthlot.formats.tables.headings import word_of, words_in
from truthlot.formats.tables.history import keep_best_bids
from truthlot.formats.tables.implied_items import (
    Entries,
    items_from_bids,
    items_from_header,
    require_clear_names,
)
from truthlot.formats.tables.layout import Layout, account_of, lay_out
from truthlot.formats.tables.matrix import MatrixRows
from truthlot.formats.tables.table import Table
from truthlot.formats.tables.tenders import tender_warnings
from truthlot.formats.tables.vocabulary import TIMES

_NOTES = {
    "total": "Totals were not read as bids",
    "doubtful": "A 'total' that is not the sum above it was read as a bid",
    "blank": "Rows with no bundle and no value were left out",
    "withdrawn": "Bids whose status is withdrawn or the like were left out",
    "zero": "A value of 0 was read as no bid",
    "hidden": "Hidden rows were read like the others",
}
_LISTS = ("bundle", "package", "combination", "bündel")
_PRICES = ("price", "rate", "cost", "quote", "preis", "prix", "precio", "prezzo", "prijs")
_MOST_REPEATS_KEPT = 12


class BidTable:
    def __init__(self, table: Table, options: Options) -> None:
        within(len(table.rows), options.limits.bids, "bids")
        self._table, self._options, self._layout = table, options, Layout()
        lay_out(table, options, self._layout)
        self._roles = self._layout.roles
        self._warnings = [] if options.direction else list(tender_warnings(table, self._layout))
        self._matrix = self._layout.shape in ("values", "bidders")
        self._rows = (MatrixRows if self._matrix else BidRows)(table, self._layout, options)
        self._book = self._rows.book
        # A cap or a label limits what a bidder wins, which says that it may win several bids.
        capped = self._roles.keys() & {"max_wins", "exclusive"} and "language" not in self._roles
        separate = capped or (self._matrix and not self._layout.packages)
        self._language: Language | None = "or" if separate else None

    def read(self) -> Draft:
        table, layout, limits = self._table, self._layout, self._options.limits
        self._rows.read()
        within(sum(len(bidder["bids"]) for bidder in self._book.bidders), limits.bids, "bids")
        entries = list(self._rows.qualifiers.complete(self._book, self._items()))
        within(len(entries), limits.items, "items")
        self._settle_bidders(entries)
        return Draft(
            {"items": entries, "bidders": self._book.bidders},
            self._locate,
            account_of(table, layout, buying=self._options.direction == "buy"),
            [*self._warnings, *self._remarks()],
            self._language,
            layout.per_unit,
        )

    def _items(self) -> Entries:
        table, layout = self._table, self._layout
        if table.listed:
            return table.listed.entries
        if layout.shape == "bundles" and "bundle" not in self._roles:
            entries, implied = items_from_header(self._book, [SOLE_LOT], "--column bundle=HEADING")
            implied.insert(0, "No column names the lots, so all bids were read as for one lot.")
        elif "bundle" not in self._roles:
            flag = table.flag("bundle", next(iter(layout.named), 0))
            names = [name for c, name in layout.named.items() if c not in layout.packages]
            entries, implied = items_from_header(self._book, names, flag)
        else:
            if not layout.whole_names:
                for column in layout.bundle_columns:
                    self._require_clear_commas(column)
                flag = table.flag("lot", self._roles["bundle"])
                require_clear_names(self._book, table.sheet, flag)
            entries, implied = items_from_bids(self._book.bundles())
        self._warnings += implied
        return entries

    def _require_clear_commas(self, column: int) -> None:
        table, word = self._table, word_of(self._table.heading(column))
        cells = [cell for cell in dict.fromkeys(table.cells(column)) if isinstance(cell, str)]
        expects_lists = word.endswith("s") or any(name in word for name in _LISTS)
        if any("," in cell for cell in cells) and (
            cell := doubtful_comma(cells, expects_lists=expects_lists)
        ):
            row = next(row for row in table.rows if row.cells.get(column) == cell)
            cause = f"{quote(cell)} may be one lot, or several with commas between them"
            advice = f"or if each cell is one lot, use {table.flag('lot', column)}"
            raise table.fault(column, f"{cause}; list the items with --items, {advice}", row)

    def _settle_bidders(self, entries: Entries) -> None:
        table, options = self._table, self._options
        default = options.language or self._language
        if not any(role == "max_wins" for role, _ in options.columns):
            for bidder in self._book.bidders if "max_wins" in self._roles else ():
                separate = "or" in (bidder.get("language", default), options.language)
                self._rows.qualifiers.require_caps_hold(bidder, separate=separate)
        single = {entry["id"] for entry in entries if entry.get("supply", 1) == 1}
        timed = any(TIMES.intersection(words_in(cell)) for cell in table.header.cells.values())
        timed = timed and "quantity" not in self._roles

        def outbids(bidder: dict[str, Any], lot: str) -> bool | None:
            """Separate bids on a lot of several units may each be for one more unit."""
            if "language" in bidder:
                return lot in single and len(bidder["bids"]) > _MOST_REPEATS_KEPT
            # Among alternatives nothing need be dropped, as the best of them counts anyway.
            return default == "or" and (lot in single or timed or None)

        buying = options.direction == "buy"
        self._warnings += keep_best_bids(self._book, outbids, buying=buying)

    def _locate(self, problem: Problem) -> Problem:
        table, message = self._table, problem.message.removeprefix("String ")
        if problem.path[:1] == ("items",):
            subject = "the name of an item " if problem.path[-1] == "id" else ""
            advice = "; give the supplies with --items" if problem.path[-1] == "supply" else ""
            return Problem((table.sheet.place(table.header.number),), subject + message + advice)
        row = self._book.line_of(problem)
        if row is None:
            return problem
        column, subject = self._roles.get("bundle"), ""
        match problem.path[2:]:
            case ("id",):
                column, subject = self._roles.get("bidder"), "the bidder's name "
            case ("max_wins",):
                column, subject = self._roles["max_wins"], "the cap "
            case ("bids", _, "exclusive", *_):
                column, subject = self._roles["exclusive"], "the label "
            case ("bids", _, "value"):
                column, subject = self._roles.get("value"), "the value "
            case ("bids", _, "items", _, "[key]"):
                subject = "the name of an item "
            case ("bids", _, "items", item):
                subject = f"the quantity of {quote(item)} "
        return Problem((table.sheet.place(row, column),), subject + message)

    def _remarks(self) -> Iterator[str]:
        table, layout, options = self._table, self._layout, self._options
        if layout.unread:
            yield f"These columns were not read: {some(list(map(table.name, layout.unread)))}."
        if layout.shape == "values" and not table.listed and not options.columns:
            flag = table.flag("value", max(layout.named))
            yield (
                "No column is headed value, so each column was read as the values of one lot. "
                f"If one holds the values of whole bids, name it, as in {flag}."
            )
        if layout.packages:
            names = some(list(map(table.name, layout.packages)))
            yield f"These columns were read as packages of the other lots: {names}."
            if not options.language and not self._language:
                yield (
                    "With packages in a matrix, each bidder wins at most one of its bids. To let "
                    f"it win several, use {option('language', 'or')}."
                )
        yield from self._rows.notation.warnings
        yield from self._book.warnings("row")
        noted = self._rows.noted
        noted["hidden"] = [r.number for r in table.rows if r.number in table.sheet.hidden_rows]
        if options.direction != "buy":
            noted["zero"] = []
        for kind, what in _NOTES.items():
            if noted[kind]:
                yield f"{what}: {numbered('row', noted[kind])}."
        heading = word_of(table.heading(self._roles.get("value", -1)))
        priced = any(word in heading for word in _PRICES)
        settled = layout.per_unit or options.per_unit or "total" in heading
        if "quantity" in self._roles and priced and not settled:
            yield (
                "Each price was read as the bid for the whole quantity. If it is for one unit, "
                "use --per-unit (over HTTP, ?per_unit=true)."
            )
        spellings: dict[str, str] = {}
        for name in (bidder["id"] for bidder in self._book.bidders):
            if (first := spellings.setdefault(fold(name).rstrip(".,;"), name)) != name:
                yield f"{quote(first)} and {quote(name)} were read as two different bidders."
                return
