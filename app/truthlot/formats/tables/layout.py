"""Decides what each column of a table of bids holds."""

import re
from dataclasses import dataclass, field
from typing import Literal, cast

from truthlot.formats.messages import quote, some
from truthlot.formats.options import THE_REST, Options
from truthlot.formats.tables.conditions import find_conditions
from truthlot.formats.tables.header import Header
from truthlot.formats.tables.headings import (
    bid_role,
    everyday_role,
    is_per_unit,
    is_skipped,
    names_lots,
    word_of,
    words_in,
)
from truthlot.formats.tables.item_columns import (
    bidder_columns,
    package_columns,
    quantity_columns,
    value_columns,
)
from truthlot.formats.tables.roles import RoleFinder
from truthlot.formats.tables.table import TICKS, ZEROS, Table
from truthlot.formats.tables.vocabulary import MEASURES, Role

Shape = Literal["bundles", "quantities", "values", "bidders"]
"""A bundle in each row; or a column for each item, of quantities or values, or for each bidder."""

_COUNTING = re.compile("qty|quantit|units|howmany")
_ENDS_OF_LANES = [{("origin",), ("orig",)}, {("destination",), ("dest",)}]
_BUYERS_WORDS = {"bidder": "supplier", "value": "quote", "reserve": "ceiling"}
_SHAPES: dict[str, Shape] = {"bidder": "bidders", "value": "values", "quantity": "quantities"}


@dataclass
class Layout:
    """`named` holds the item, or else the bidder, that each column without a role stands for.

    `packages` holds the lots of those that stand for several, and `more_bundles` the columns that
    continue the bundle's.
    """

    shape: Shape = "bundles"
    roles: dict[Role, int] = field(default_factory=dict)
    named: dict[int, str] = field(default_factory=dict)
    packages: dict[int, list[str]] = field(default_factory=dict)
    more_bundles: list[int] = field(default_factory=list)
    ignored: set[int] = field(default_factory=set)
    unread: list[int] = field(default_factory=list)
    whole_names: bool = False
    per_unit: bool = False

    @property
    def bundle_columns(self) -> list[int]:
        return [self.roles["bundle"], *self.more_bundles] if "bundle" in self.roles else []


def lay_out(table: Table, options: Options, layout: Layout) -> None:
    """Fill in `layout`, which holds what was settled so far if this raises InputError."""
    _Planner(table, options, layout).plan()


def account_of(table: Table, layout: Layout, *, buying: bool) -> str:
    """Which column was what."""
    roles = sorted(layout.roles.items(), key=lambda entry: entry[1])
    words = {"max_wins": "cap"} | (_BUYERS_WORDS if buying else {})
    names = {role: table.name(column) for role, column in roles}
    if layout.more_bundles:
        names["bundle"] = " and ".join(map(table.name, layout.bundle_columns))
    parts = [f"{words.get(role, role)} from {name}" for role, name in names.items()]
    if layout.named:
        what = {"quantities": "quantities of", "values": "values of", "bidders": "the bids of"}
        parts.append(f"{what[layout.shape]} {some(list(map(quote, layout.named.values())), 4)}")
    if passed := sorted(layout.ignored.union(layout.unread)):
        parts.append(f"ignored: {some(list(map(table.name, passed)), 4)}")
    return "; ".join(parts)


class _Planner:
    def __init__(self, table: Table, options: Options, layout: Layout) -> None:
        self._table, self._options, self._layout = table, options, layout
        self._roles = layout.roles
        self._given: dict[str, list[int]] = {}
        self._rest = next((r for r, heading in options.columns if heading == THE_REST), None)
        for column, role in Header(options.columns).columns(table.sheet, table.header):
            self._given.setdefault(role, []).append(column)

    def plan(self) -> None:
        table, layout, roles = self._table, self._layout, self._roles
        spread = self._take_assignments()
        forced = self._given.get(spread or "", [])
        finder = RoleFinder(table, self._options, roles, self._spare(forced))
        wanted: list[Role] = ["bidder"] if spread != "bidder" else []
        wanted += ["value"] if spread in (None, "quantity") else []
        wanted += ["bundle"] if spread in (None, "bidder") else []
        for role in (*wanted, "language", "bid number", "currency"):
            finder.find(role)
        if "bundle" in wanted and "bundle" not in roles and (spread or "value" in roles):
            self._find_lanes(self._spare(forced), wide=bool(spread))
        one_item = table.listed and len(table.listed.entries) == 1
        single = one_item and not spread and not any(map(table.item, self._spare(forced)))
        single = single or (not spread and self._leaves_one_lot())
        if "bundle" in roles or (single and "value" in roles):
            finder.find("quantity")
        layout.shape = _SHAPES[spread] if spread else self._shape(bool(single))
        wide = layout.shape != "bundles"
        find_conditions(table, self._options, roles, self._spare(forced), wide=wide)
        self._require_roles()
        if "value" in roles:
            layout.per_unit = is_per_unit(table.heading(roles["value"]))
        spare = self._spare(forced)
        if layout.shape == "bundles":
            self._require_one_shape(spare)
            self._require_no_amounts(spare)
        else:
            sure = forced + (self._numeric(spare) if self._rest == spread and spread else [])
            guessed = [] if layout.shape != "quantities" and sure else spare
            find = {"quantities": quantity_columns, "values": value_columns}
            layout.named = find.get(layout.shape, bidder_columns)(table, roles, sure, guessed)
        if layout.shape == "values":
            layout.packages = package_columns(table, list(layout.named))
        layout.unread = [c for c in spare if c not in layout.named and table.cells(c)]

    def _take_assignments(self) -> str | None:
        """Returns the role that is spread over a column for each item or bidder, if one is."""
        table, layout, given = self._table, self._layout, self._given
        if "lot" in given:
            layout.whole_names, given["bundle"] = True, given.pop("lot")
        named = {column for columns in given.values() for column in columns}
        layout.ignored.update(given.pop("ignore", ()))
        for column in set(table.columns) - named:
            passed = self._rest == "ignore" or is_skipped(table.heading(column))
            if passed and not table.item(column):
                layout.ignored.add(column)
        spread = [r for r in _SHAPES if len(given.get(r, ())) > 1 or self._rest == r]
        if not spread and "quantity" in given and not self._has_bundles():
            spread = ["quantity"]
        if len(spread) > 1 or (spread and spread != ["bidder"] and "bundle" in given):
            rival = spread[1] if len(spread) > 1 else "bundle"
            raise table.fault(None, f"with several {spread[0]} columns, --column takes no {rival}")
        for role, columns in given.items():
            if role not in spread:
                self._roles[cast(Role, role)] = columns[0]
        layout.more_bundles = given.get("bundle", [])[1:]
        return spread[0] if spread else None

    def _find_lanes(self, spare: list[int], *, wide: bool) -> None:
        """A lane has no column of its own where one holds its origin and one its destination."""
        table = self._table
        ends = [
            [c for c in spare if words_in(table.heading(c))[:1] in end and table.cells(c)]
            for end in _ENDS_OF_LANES
        ]
        one_item = table.listed and len(table.listed.entries) == 1
        if not all(ends) or one_item or any(table.item(c) or table.holds_ticks(c) for c in spare):
            return
        lanes = [*ends[0], *ends[1]]
        others = [c for c in self._numeric(spare) if c not in lanes and table.cells(c)]
        if others and not wide and not table.listed:
            flags = " ".join(table.flag("lot", column) for column in lanes)
            cause = f"the bids may be for lanes, or for units of {table.name(others[0])}"
            advice = f"use {flags}, or {table.flag('ignore', lanes[0])}"
            raise table.fault(lanes[0], f"{cause}; {advice}")
        self._roles["bundle"], *self._layout.more_bundles = lanes
        self._layout.whole_names = True

    def _leaves_one_lot(self) -> bool:
        """The user passed over all other columns, and none of them is headed like a lot."""
        table = self._table
        if self._rest != "ignore" or table.listed or self._spare([]):
            return False
        headings = map(table.heading, self._layout.ignored)
        return all((bid_role(h) or everyday_role(h) or ("",))[0] != "bundle" for h in headings)

    def _has_bundles(self) -> bool:
        """If not, a quantity column counts the item that it is named after."""
        table, column = self._table, self._given["quantity"][0]
        if "bundle" in self._given or (table.listed and not table.item(column)):
            return True
        spare = (c for c in table.columns if c != column and c not in self._layout.ignored)
        heading = table.heading(column)
        counting = bool(_COUNTING.search(word_of(heading))) or bool(bid_role(heading))
        return any(
            (bid_role(table.heading(c)) or ("",))[0] == "bundle"
            or (counting and table.holds_prose(c) and not bid_role(table.heading(c)))
            or names_lots(table.heading(c))
            for c in spare
        )

    def _spare(self, forced: list[int]) -> list[int]:
        taken = {*self._roles.values(), *self._layout.ignored, *self._layout.more_bundles, *forced}
        return [column for column in self._table.columns if column not in taken]

    def _numeric(self, columns: list[int]) -> list[int]:
        table = self._table
        plain = (c for c in columns if table.heading(c) != "" and not bid_role(table.heading(c)))
        return [c for c in plain if table.holds_numbers(c) or not table.cells(c)]

    def _shape(self, single: bool) -> Shape:
        if "bundle" in self._roles or (single and "value" in self._roles):
            return "bundles"
        return "quantities" if "value" in self._roles else "values"

    def _require_roles(self) -> None:
        needs: dict[Shape, tuple[Role, ...]] = {
            "bundles": ("bidder", "value"),
            "quantities": ("bidder", "value"),
            "values": ("bidder",),
            "bidders": ("bundle",),
        }
        for role in needs[self._layout.shape]:
            if role not in self._roles:
                raise self._table.lacks(role, self._roles.values())

    def _require_one_shape(self, spare: list[int]) -> None:
        table = self._table
        if "bundle" in self._given or "bundle" not in self._roles:
            return
        ticked = [
            column
            for column in spare
            if table.heading(column) != ""
            and not bid_role(table.heading(column))
            and table.cells(column)
            and table.distinct(column) <= TICKS | ZEROS
        ]
        if len(ticked) > 1 or any(map(table.item, ticked)):
            bundle = self._roles["bundle"]
            raise table.fault(
                bundle,
                f"the bundles could be in {table.name(bundle)}, or in columns such as "
                f"{table.name(ticked[0])}; use {table.flag('bundle', bundle)} or "
                f"{table.flag('ignore', bundle)}",
            )

    def _require_no_amounts(self, spare: list[int]) -> None:
        """To pass over a quantity, or the total beside a unit price, would change every bid."""
        table, value = self._table, self._roles["value"]
        per_unit = self._layout.per_unit or self._options.per_unit
        supplies = (item.get("supply", 1) for item in table.listed.entries) if table.listed else ()
        in_units = per_unit or any(supply != 1 for supply in supplies)
        for column in spare:
            heading, parts = table.heading(column), words_in(table.heading(column))
            if "quantity" in self._roles:
                settled = per_unit or "value" in self._given
                if word_of(heading) in ("total", "sum") and not settled and table.sizes(column):
                    both = f"{table.name(value)} and {table.name(column)}"
                    advice = f"use {table.flag('value', column)}, or --per-unit for the first"
                    raise table.fault(column, f"{both} could each be the value; {advice}")
                continue
            unit = words_in(table.heading(value))[-1] if self._layout.per_unit else ""
            counting = _COUNTING.search(word_of(heading)) and not bid_role(heading)
            measured = in_units and (MEASURES | {unit, f"{unit}s"}).intersection(parts)
            amount = per_unit and word_of(heading) == "amount"
            if (counting or measured or amount) and table.holds_numbers(column):
                flags = f"{table.flag('quantity', column)} or {table.flag('ignore', column)}"
                raise table.fault(column, f"{table.name(column)} may be the quantity; use {flags}")
