"""Columns that change what the bids mean. Each is honoured, or else it stops the reader."""

from truthlot.formats.messages import quote
from truthlot.formats.options import Options
from truthlot.formats.sheets.grid import Cell, Row
from truthlot.formats.tables.headings import bid_role, item_role, word_of, words_in
from truthlot.formats.tables.table import ZEROS, Table
from truthlot.formats.tables.vocabulary import CEILINGS, THINGS, Role, words

_SURELY_OUT = words(
    "withdrawn, cancelled, canceled, retracted, rejected, invalid, void, voided, disqualified, "
    "revoked, non compliant, ineligible, zurückgezogen, ungültig, storniert"
)
_OUT = _SURELY_OUT | words(
    "deleted, removed, expired, superseded, replaced, late, inactive, declined, excluded, no bid, "
    "non responsive, not valid"
)
_GOOD = words("valid, active, accepted, approved, eligible, compliant, qualified, responsive")
_IN = _GOOD | words(
    "ok, open, live, submitted, received, placed, confirmed, final, firm, current, verified, "
    "winning, leading, outbid, won, lost, losing, awarded, gültig"
)
_YES = words("yes, y, true, 1, x, ja, oui, sí")
_NO = words("no, n, false, 0, nein, non")

_MOST = words("max, maximum, most, limit, cap, quota")
_BOUNDS = _MOST | words("min, minimum, least, capacity, ceiling, discount, rebate")
_FUNDS = words("budget, budgets, funds, spend, spending, purse")
_HARMLESS = words("time, date, age, temp, temperature, speed, market, duration, increment, days")
_WINS = words("wins, win, awards, award, bids, bundles, packages")
_FILLERS = words("at, no, of, to, per, number, num, n, can, won, bidder, supplier, student, total")
_EXCLUSIVE = words(
    "exclusive, exclusive group, exclusive label, exclusive labels, exclusion group, xor group, "
    "xor set, xor id, mutually exclusive, alternative group, either or, either or group, one of"
)
_SUPPLY = words("supply, units available, quantity available, seats available")
_ALL_OR_NOTHING = words("all or nothing, all or none, aon, linked, conditional, contingent")
_BUYING, _SELLING = words("buy, bid, buyer, demand"), words("sell, ask, seller, supply")


def find_conditions(
    table: Table, options: Options, roles: dict[Role, int], spare: list[int], *, wide: bool
) -> None:
    """Add to `roles` what can be honoured among the `spare` columns, and stop at the rest."""
    for column in spare:
        if table.item(column) or not table.cells(column):
            continue
        # Where columns are items, one of them may be a cap, or a phone named Max.
        may_be_item = wide and table.holds_ticks(column)
        role = _role_of(table, options, column, wide)
        if role and (role in ("status", "max_wins") or not may_be_item):
            if roles.setdefault(role, column) != column:
                both = f"{table.name(roles[role])} and {table.name(column)}"
                flags = table.flags("ignore", [roles[role], column])
                raise table.fault(column, f"{both} could each be the {role}; use {flags}")
        elif not may_be_item:
            _refuse_contrary_cells(table, column)
            _refuse_limits(table, column, roles.get("bidder"), wide)


def changes_meaning(heading: Cell) -> bool:
    """Whether a column with this heading may be a condition, by the heading alone."""
    parts, word = words_in(heading), word_of(heading)
    sure = (
        _asks_yes_or_no(heading)
        or "status" in word
        or word in _EXCLUSIVE | _SUPPLY | _ALL_OR_NOTHING
    )
    prices = _is_reserve(heading) or "".join(parts) in CEILINGS
    return bool(sure or prices or (_BOUNDS | _FUNDS).intersection(parts))


def _role_of(table: Table, options: Options, column: int, wide: bool) -> Role | None:
    heading = table.heading(column)
    word, parts = "".join(words_in(heading)), words_in(heading)
    if _asks_yes_or_no(heading) or ("status" in parts and not wide) or word.endswith("status"):
        return "status"
    states = {word_of(cell) for cell in table.distinct(column)}
    if states & _SURELY_OUT and states <= _IN | _OUT:
        return "status"
    if _MOST.intersection(parts) and _counted(heading):
        return "max_wins"
    if word in _EXCLUSIVE:
        return "exclusive"
    if wide or not table.holds_numbers(column):
        return None
    if word in _SUPPLY:
        return "supply"
    if options.direction == "buy":
        return "reserve" if word in CEILINGS or word.startswith("reserve") else None
    return "reserve" if _is_reserve(heading) else None


def _is_reserve(heading: Cell) -> bool:
    return (item_role(heading) or ("",))[0] == "reserve" and word_of(heading) != "floor"


def _counted(heading: Cell) -> str | None:
    """What a heading such as `max lots` counts, if it counts what a bidder wins."""
    rest = [word for word in words_in(heading) if word not in _MOST and word not in _FILLERS]
    if rest and all(word in _WINS for word in rest):
        return "bids"
    nouns = [word for word in rest if word not in _WINS]
    # In the singular, `course limit` may be the seats of the course.
    plural = len(nouns) == 1 and THINGS & {nouns[0][:-1], nouns[0][:-2]}
    return "lots" if nouns == ["lot"] or (plural and nouns[0].endswith("s")) else None


def counts_lots(heading: Cell) -> bool:
    """Whether a cap is on the lots that a bidder wins, not on its winning bids."""
    return _counted(heading) == "lots"


def _refuse_contrary_cells(table: Table, column: int) -> None:
    states = {word_of(cell) for cell in table.distinct(column)}
    name, heading = table.name(column), table.heading(column)
    if states & _SURELY_OUT:
        row = next(r for r in table.rows if word_of(r.cells.get(column, "")) in _SURELY_OUT)
        cause = f"{name} seems to say that this bid does not stand"
        raise table.fault(column, f"{cause}; delete the row, or {table.or_ignore(column)}", row)
    if states & _BUYING and states & _SELLING and states <= _BUYING | _SELLING:
        cause = f"{name} holds both buyers and sellers, and an auction has only one side of them"
        raise table.fault(column, f"{cause}; {table.or_ignore(column)}")
    if word_of(heading) in _ALL_OR_NOTHING and not states <= _NO:
        cause = f"{name} ties bids together, which is not supported"
        raise table.fault(
            column, f"{cause}; write each package as one bid, or {table.or_ignore(column)}"
        )


def _refuse_limits(table: Table, column: int, bidder: int | None, wide: bool) -> None:
    name, heading = table.name(column), table.heading(column)
    parts = words_in(heading)
    harmless = _HARMLESS.intersection(parts) and not wide
    if (
        bid_role(heading)
        or harmless
        or not changes_meaning(heading)
        or not any(table.sizes(column))
    ):
        return
    if _FUNDS.intersection(parts) or {"credit", "limit"} <= {*parts}:
        cause = f"{name} is a budget, and budgets are not supported"
        raise table.fault(
            column, f"{cause}: a winner could pay more than this; {table.or_ignore(column)}"
        )
    if _is_reserve(heading) or "".join(parts) in CEILINGS:
        cause = f"{name} may be a limit on the price"
        raise table.fault(
            column, f"{cause}; give reserves with --items, and {table.or_ignore(column)}"
        )
    if wide:
        bounded = _BOUNDS.intersection(parts[:1]) - {"capacity"} or {"cap", "limit"} & {*parts}
        if parts in (("max",), ("cap",), ("min",)) and _differs_within_a_bidder(
            table, column, bidder
        ):
            return
    else:
        # After another word, `min` is minutes.
        bounded = _BOUNDS.intersection(parts) - ({"min"} if parts[0:1] != ("min",) else set())
    if bounded:
        cause = f"{name} may be a limit or a condition that the bids depend on"
        advice = f"if it caps a bidder's winning bids, use {table.flag('max_wins', column)}"
        raise table.fault(column, f"{cause}; {advice}, and {table.or_ignore(column)}")


def _differs_within_a_bidder(table: Table, column: int, bidder: int | None) -> bool:
    """As the quantities of an item do, and a bidder's limit does not."""
    rows = (row for row in table.rows if column in row.cells)
    pairs = {(row.cells.get(-1 if bidder is None else bidder), row.cells[column]) for row in rows}
    return len({name for name, _ in pairs}) < len(pairs) or bool(table.distinct(column) & ZEROS)


def _asks_yes_or_no(heading: Cell) -> str | None:
    """The state that a heading such as `Valid?` or `is_withdrawn` asks about."""
    state = "".join(word for word in words_in(heading) if word not in ("is", "bid"))
    return state if state in _GOOD or state in _SURELY_OUT or state == "deleted" else None


class Statuses:
    """Tells from its status whether a bid stands."""

    def __init__(self, table: Table, column: int) -> None:
        self._table, self._column = table, column
        self._asked = _asks_yes_or_no(table.heading(column))

    def stands(self, row: Row) -> bool:
        cell = row.cells.get(self._column)
        state = word_of(str(cell).removesuffix(".0")) if cell is not None else ""
        if state in _IN or state in _OUT:
            return state in _IN
        if self._asked and (state in _YES or state in _NO):
            return (state in _YES) == (self._asked in _GOOD)
        # Under `Valid`, a blank may as well be a no.
        if cell in (None, "-") and self._asked not in _GOOD:
            return True
        known = "yes or no" if self._asked else "valid or withdrawn"
        cause = "the status is blank" if cell is None else f"the status {quote(cell)} is unknown"
        advice = f"write {known}, or {self._table.or_ignore(self._column)}"
        raise self._table.fault(self._column, f"{cause}; {advice}", row)
