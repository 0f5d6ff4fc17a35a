"""Which bid to branch on: the one whose two children are expected to lower the bound most."""

from mechanisms.solvers.exact.kernels.tools import kernel, signed
from mechanisms.solvers.exact.layout import FREE, NONE, PriceLane
from mechanisms.solvers.exact.native.arguments import Bytes

WHOLE = 1e-6


@kernel
def learn(lane: PriceLane, depth: int, bound: float) -> None:
    branch = lane.branched[depth]
    if branch != NONE and WHOLE < lane.moved[depth] < 1 - WHOLE:
        loss = max(lane.parent_bound[depth] - bound, 0.0) / lane.moved[depth]
        lane.loss[branch] += loss
        lane.trials[branch] += 1
        overall = 2 * len(lane.x) + branch % 2
        lane.loss[overall] += loss
        lane.trials[overall] += lane.values.whole[branch // 2]
    lane.branched[depth] = NONE


@kernel
def best_branch(lane: PriceLane, node: Bytes) -> int:
    """If the LP's point is whole, rounding has hidden the proof: take the largest bid."""
    values, bids = lane.values.whole, len(node)
    usual_down = (lane.loss[2 * bids] + 1) / (lane.trials[2 * bids] + 1)
    usual_up = (lane.loss[2 * bids + 1] + 1) / (lane.trials[2 * bids + 1] + 1)
    found, best, largest = NONE, -1.0, NONE
    for at in range(lane.simplex.counts[2]):
        bid = signed(lane.simplex.live[at])
        if node[bid] != FREE:
            continue
        x = lane.x[bid]
        if WHOLE < x < 1 - WHOLE:
            down = (lane.loss[2 * bid] + usual_down * values[bid]) / (lane.trials[2 * bid] + 1)
            up = (lane.loss[2 * bid + 1] + usual_up * values[bid]) / (lane.trials[2 * bid + 1] + 1)
            score = down * x * up * (1 - x)
            if score > best:
                found, best = bid, score
        elif largest == NONE or values[bid] > values[largest]:
            largest = bid
    return largest if found == NONE else found
