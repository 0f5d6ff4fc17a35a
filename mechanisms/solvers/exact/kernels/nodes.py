"""The nodes of the search by prices: their stack, what fixed bids imply, and their rounding."""

from mechanisms.solvers.exact.kernels import simplex
from mechanisms.solvers.exact.kernels.records import offer, shortfall
from mechanisms.solvers.exact.kernels.tools import entries, kernel
from mechanisms.solvers.exact.layout import FREE, IN, NONE, OUT, PriceLane, Simplex
from mechanisms.solvers.exact.native.arguments import Bytes, Floats, Ints

STEPS = (0.99, 0.6, 0.45, 0.3, 0.01, -1.0)


@kernel
def settle(lane: PriceLane, node: Bytes) -> tuple[bool, float, float]:
    """Rule out the bids that no longer fit, and the rows that can no longer bind.

    Returns whether the node may still hold a record, and the two parts of the value that is IN.
    """
    lp, high, low = lane.simplex, 0.0, 0.0
    if len(lane.records.sought) > 1 and not _keep_needed_bidders(lane, node):
        return False, 0.0, 0.0
    _copy(lp.limit, lp.room, len(lp.limit))
    for bid in range(len(node)):
        if node[bid] == IN:
            if not _take(lp, lp.room, bid):
                return False, 0.0, 0.0
            high, low = high + lane.values.high[bid], low + lane.values.low[bid]
    start, place, amount = entries(lp.columns)
    wanted, live = lp.rest, 0
    for row in range(len(wanted)):
        wanted[row] = 0.0
    for bid in range(len(node)):
        if node[bid] == FREE:
            if _fits(lp, lp.room, bid):
                for at in range(start[bid], start[bid + 1]):
                    wanted[place[at]] += amount[at]
            else:
                node[bid] = OUT
    for row in range(len(wanted)):
        if (wanted[row] <= lp.room[row]) & (lp.place[len(node) + row] + lp.slot[row] != 2 * NONE):
            simplex.forget(lp, row)
    for bid in range(len(node)):
        lp.live[live] = bid
        live += (node[bid] == FREE) | (lp.place[bid] != NONE)
    lp.counts[2] = live
    return True, high, low


@kernel
def _keep_needed_bidders(lane: PriceLane, node: Bytes) -> bool:
    """If the optimum without a bidder is no better than our record, beating it needs that bidder.

    Its last bid is then IN. Returns whether each such bidder has a bid left.
    """
    records, options, several = lane.records, lane.options, len(node)
    for goal in range(len(options)):
        options[goal] = NONE
    for bid in range(len(node)):
        if node[bid] != OUT:
            goal = records.barred_in[bid]
            options[goal] = bid if options[goal] == NONE else several
    high, low = records.high[lane.goal[0]], records.low[lane.goal[0]]
    for goal in range(len(records.sought)):
        if not records.sought[goal] and shortfall(records, goal, high, low) <= 0:
            if options[goal] == NONE:
                return False
            if options[goal] != several:
                node[options[goal]] = IN
    return True


@kernel
def round_off(lane: PriceLane, node: Bytes) -> None:
    """Read the LP's point into `x`, and offer the bids that fit, in about the order of x."""
    lp, count = lane.simplex, 0
    _copy(lp.room, lp.rest, len(lp.room))
    waiting, end = lp.entrant, 0
    for bid in range(len(node)):
        lane.members[count] = bid
        count += node[bid] == IN
    for bid in lp.live[: lp.counts[2]]:
        level = -lp.side[bid] if lp.place[bid] == NONE else lp.level[lp.place[bid]]
        lane.x[bid] = min(level, 1.0) if level > simplex.FEASIBLE else 0.0
        waiting[end] = bid
        end += node[bid] == FREE
    for step in STEPS:
        kept = 0
        for at in range(end):
            bid = waiting[at]
            if lane.x[bid] <= step:
                waiting[kept] = bid
                kept += 1
            elif _take(lp, lp.rest, bid):
                lane.members[count] = bid
                count += 1
        end = kept
    offer(lane.values, lane.records, lane.members, count)


@kernel
def push(lane: PriceLane, bid: int, bound: float) -> None:
    """Split the top node on a bid. The child that waits keeps a copy of the basis."""
    lp, saved, top = lane.simplex, lane.saved, lane.depth[0] - 1
    _copy(lane.nodes[top], lane.nodes[top + 1], len(lane.x))
    for depth, state in ((top, OUT), (top + 1, IN)):
        lane.nodes[depth, bid], lane.parent_bound[depth] = state, bound
        lane.branched[depth] = 2 * bid + (state == IN)
        lane.moved[depth] = 1 - lane.x[bid] if state == IN else lane.x[bid]
    shelf = top % len(saved.depth)
    saved.depth[shelf] = top
    _copy_basis(lp, lp.numbers, lp.reals, saved.numbers[shelf], saved.reals[shelf])
    lane.depth[0] += 1


@kernel
def pop(lane: PriceLane) -> None:
    lp, saved = lane.simplex, lane.saved
    lane.depth[0] -= 1
    while lane.depth[0] and lane.parent_bound[lane.depth[0] - 1] < 0:
        lane.depth[0] -= 1
    if lane.depth[0]:
        shelf = (lane.depth[0] - 1) % len(saved.depth)
        if saved.depth[shelf] == lane.depth[0] - 1:
            _copy_basis(lp, saved.numbers[shelf], saved.reals[shelf], lp.numbers, lp.reals)
        else:
            _copy_basis(lp, saved.root_numbers, saved.root_reals, lp.numbers, lp.reals)


@kernel
def _copy_basis(
    lp: Simplex, numbers: Ints, reals: Floats, to_numbers: Ints, to_reals: Floats
) -> None:
    _copy(numbers, to_numbers, len(numbers))
    start = len(reals) - lp.inverse.size
    _copy(reals, to_reals, start)
    for _ in range(lp.counts[0]):
        _copy(reals[start:], to_reals[start:], simplex.padded(lp.counts[1]))
        start += lp.inverse.shape[1]


@kernel
def _fits(lp: Simplex, room: Floats, bid: int) -> bool:
    """Amounts are whole numbers times a power of two, so this is exact."""
    start, place, amount = entries(lp.columns)
    for at in range(start[bid], start[bid + 1]):  # noqa: SIM110  # Numba has no `all`
        if amount[at] > room[place[at]]:
            return False
    return True


@kernel
def _take(lp: Simplex, room: Floats, bid: int) -> bool:
    start, place, amount = entries(lp.columns)
    if not _fits(lp, room, bid):
        return False
    for at in range(start[bid], start[bid + 1]):
        room[place[at]] -= amount[at]
    return True


@kernel
def _copy(source: Floats | Ints, target: Floats | Ints, count: int) -> None:
    for at in range(count):
        target[at] = source[at]
