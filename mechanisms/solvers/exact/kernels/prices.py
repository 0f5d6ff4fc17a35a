"""Branch and bound for any packing, by item prices.

Any prices p >= 0 bound a node by p·room + Σ max(0, value − p·bundle) over its free bids. The
simplex method suggests p, and the bound is then worked out afresh from the bids themselves.
"""

import numpy as np

from mechanisms.solvers.exact.kernels import simplex
from mechanisms.solvers.exact.kernels.branching import best_branch, learn
from mechanisms.solvers.exact.kernels.nodes import pop, push, round_off, settle
from mechanisms.solvers.exact.kernels.records import shortfall
from mechanisms.solvers.exact.kernels.tools import kernel
from mechanisms.solvers.exact.layout import FREE, IN, NONE, OUT, PriceLane
from mechanisms.solvers.exact.native.arguments import Bytes

ROUNDING = 2.0**-48
NEAR = 1e-7
DECAYED = 1e-6


@kernel
def run(lane: PriceLane, budget: int) -> int:
    """Also returns when the stack of nodes is full."""
    work, lp = 0, lane.simplex
    per_bid = 20 + 5 * len(lp.columns.place) // len(lp.side)
    while 0 < lane.depth[0] < len(lane.nodes) and work < budget:
        work += _visit(lane, budget - work) + 500 + 6 * len(lp.side) + 4 * len(lp.limit)
        work += per_bid * lp.counts[2] + lp.counts[0] * lp.counts[1] // 3
    return work


@kernel
def _visit(lane: PriceLane, budget: int) -> int:
    """Close the node on top of the stack, split it in two, or run out of budget in its LP."""
    lp, values, top = lane.simplex, lane.values, lane.depth[0] - 1
    node = lane.nodes[top]
    possible, high, low = settle(lane, node)
    if not possible:
        pop(lane)
        return 0

    need = shortfall(lane.records, lane.goal[0], high, low)
    simplex.set_profits(lp, values.whole)
    if not simplex.drift(lp, values.whole) < DECAYED:
        simplex.restart(lp)
        simplex.set_profits(lp, values.whole)
    objective = simplex.load(lp, node)
    excess = objective - need - values.tolerance + NEAR
    work, solved = simplex.improve(lp, np.inf if lane.root_only[0] else excess, budget)
    lane.spent[0] = 0 if solved else lane.spent[0] + work
    if 0 < lane.spent[0] < lane.patience:
        return work
    lane.spent[0] = 0
    lane.visited[0] += 1
    bound = _bound(lane, node)
    if lane.root_only[0]:
        round_off(lane, node)
        lane.parent_bound[0], lane.depth[0] = bound, 0
        return work
    learn(lane, top, high + low + bound)
    if bound > need + values.tolerance:
        round_off(lane, node)
        need = shortfall(lane.records, lane.goal[0], high, low)
    if 0 < bound - need - values.tolerance < NEAR * bound:
        simplex.refine(lp, values.whole)
        bound = _bound(lane, node)
    gap = bound - need - values.tolerance
    if gap <= 0:
        pop(lane)
        return work

    changed = False
    for bid in lp.live[: lp.counts[2]]:
        if node[bid] == FREE and abs(lp.profit[bid]) >= gap:
            node[bid] = IN if lp.profit[bid] > 0 else OUT
            changed = True
    bid = best_branch(lane, node)
    if bid != NONE:
        push(lane, bid, high + low + bound)
    elif not changed:
        pop(lane)
    return work


@kernel
def _bound(lane: PriceLane, node: Bytes) -> float:
    """What the free bids can add at most. It leaves their profits at the prices that it used."""
    lp, total = lane.simplex, 0.0
    for row in range(len(lp.price)):
        # Written so that a price which is not a number becomes 0.
        lp.price[row] = lp.price[row] if 0 < lp.price[row] < 1e100 else 0.0
        total += lp.price[row] * lp.room[row]
    simplex.set_profits(lp, lane.values.whole)
    for bid in lp.live[: lp.counts[2]]:
        if node[bid] == FREE:
            total += max(lp.profit[bid], 0.0)
    return total * (1 + ROUNDING)
