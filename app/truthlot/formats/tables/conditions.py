"""Columns that change what the bids mean. Each is honoured, or else it stops the reader."""

from truthlot.formats.options import Options
from truthlot.formats.sheets.grid import Cell
from truthlot.formats.tables.headings import bid_role, item_role, word_of, words_in
from truthlot.formats.tables.numbers import is_currency
from truthlot.formats.tables.statuses import heads_statuses, holds_statuses, require_no_withdrawals
from truthlot.formats.tables.table import ZEROS, Table
from truthlot.formats.tables.vocabulary import CEILINGS, THINGS, Role, words

_NO = words("no, n, false, 0, nein, non")
_MOST = words("max, maximum, most, limit, cap, quota")
_BOUNDS = _MOST | words(
    "min, minimum, least, capacity, ceiling, discount, rebate, maximal, höchstzahl, höchstens, "
    "obergrenze, limite, límite, plafond, máximo, maximo, massimo, limiet, rabatt"
)
_FUNDS = words(
    "budget, budgets, funds, spend, spending, purse, bankroll, guthaben, presupuesto, orçamento"
)
# These may as well be about the lot, so they are limits only if each bidder has one amount.
_OWN_FUNDS = words("credit, balance, cash, wallet, allowance")
_OWN_COUNTS = words("wanted, needed, required, allowed, entitlement, picks, up")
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
            require_no_withdrawals(table, column)
            _refuse_contrary_cells(table, column)
            _refuse_limits(table, column, roles.get("bidder"), wide)


def changes_meaning(heading: Cell) -> bool:
    """Whether a column with this heading may be a condition, by the heading alone."""
    parts, word = _parts(heading), word_of(heading)
    sure = heads_statuses(heading) or word in _EXCLUSIVE | _SUPPLY | _ALL_OR_NOTHING
    prices = _is_reserve(heading) or "".join(parts) in CEILINGS
    return bool(sure or prices or (_BOUNDS | _FUNDS).intersection(parts))


def _parts(heading: Cell) -> tuple[str, ...]:
    """A heading's words, even where it runs them together, as `MAXLOTS` does."""
    parts = words_in(heading)
    for start in ("max", "min", "budget", "total") if len(parts) == 1 else ():
        rest = parts[0].removeprefix(start)
        known = rest in _WINS | _FUNDS or rest.removesuffix("s") in THINGS or is_currency(rest)
        if known and rest != parts[0]:
            return start, rest
    return parts


def _role_of(table: Table, options: Options, column: int, wide: bool) -> Role | None:
    heading = table.heading(column)
    word, parts = "".join(words_in(heading)), _parts(heading)
    if holds_statuses(table, column, wide=wide):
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
    rest = [word for word in _parts(heading) if word not in _MOST and word not in _FILLERS]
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
    parts = _parts(heading)
    harmless = _HARMLESS.intersection(parts) and not wide
    rest = [word for word in parts if word not in _OWN_COUNTS and word not in _FILLERS]
    counts = len(rest) < len(parts) and all(word[:-1] in THINGS or word in _WINS for word in rest)
    own = (_OWN_FUNDS | _OWN_COUNTS if counts else _OWN_FUNDS) & {*parts}
    if own and (wide or _differs_within_a_bidder(table, column, bidder)):
        own = frozenset()
    limiting = own or changes_meaning(heading)
    if bid_role(heading) or harmless or not limiting or not any(table.sizes(column)):
        return
    funds = {"credit", "limit"} <= {*parts} or {"salary", "cap"} <= {*parts}
    if funds or own & _OWN_FUNDS or _FUNDS.intersection(parts):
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
    if own and not bounded:
        flags = f"{table.flag('max_wins', column)} or {table.flag('quantity', column)}"
        cause = f"{name} may be a cap on a bidder's winning bids, or the quantity; use {flags}"
        raise table.fault(column, f"{cause}, and {table.or_ignore(column)}")
    if bounded:
        cause = f"{name} may be a limit or a condition that the bids depend on"
        advice = f"if it caps a bidder's winning bids, use {table.flag('max_wins', column)}"
        raise table.fault(column, f"{cause}; {advice}, and {table.or_ignore(column)}")


def _differs_within_a_bidder(table: Table, column: int, bidder: int | None) -> bool:
    """As the quantities of an item do, and a bidder's limit does not."""
    rows = (row for row in table.rows if column in row.cells)
    pairs = {(row.cells.get(-1 if bidder is None else bidder), row.cells[column]) for row in rows}
    return len({name for name, _ in pairs}) < len(pairs) or bool(table.distinct(column) & ZEROS)
