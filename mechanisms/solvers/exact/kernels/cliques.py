"""Branch and bound for bids that are limited only by conflicts in pairs.

At most one bid of a clique wins. So cliques with weights bound a node, if each bid's cliques weigh
as much as the bid. The method is Tavares's; see also Jiang, Li and Manyà.
"""

import numpy as np

from mechanisms.solvers.exact.kernels.records import offer, weakest
from mechanisms.solvers.exact.kernels.tools import drop, kernel, lowest
from mechanisms.solvers.exact.layout import UNEXPANDED, CliqueLane

ROUNDING = 1 + 2.0**-46


@kernel
def run(lane: CliqueLane, budget: int) -> int:
    work, level = 0, lane.depth[0] - 1
    while level >= 0 and work < budget:
        goal, need = weakest(lane.records, lane.taken, lane.high[level], lane.low[level])
        work += 20 + len(lane.taken)
        if lane.end[level] == UNEXPANDED:
            lane.end[level] = lane.first[level]
            if need < 0:
                offer(lane.values, lane.records, lane.chosen[1:], level)
                goal, need = weakest(lane.records, lane.taken, lane.high[level], lane.low[level])
            if goal >= 0:
                work += _cover(lane, level, need + lane.values.tolerance)
        if _descend(lane, level, need + lane.values.tolerance):
            level += 1
        else:
            if level:
                lane.taken[lane.records.barred_in[lane.chosen[level]]] -= 1
            level -= 1
    lane.depth[0] = level + 1
    return work


@kernel
def _cover(lane: CliqueLane, level: int, need: float) -> int:
    """List the bids that are covered only after the cliques' weight has passed `need`."""
    conflicts, uncovered, residue = lane.conflicts, lane.uncovered, lane.residue
    members, words = lane.members, len(uncovered)
    for word in range(words):
        bits = uncovered[word] = lane.candidates[level, word]
        while bits:
            bid = np.uint64(64 * word + lowest(bits))
            residue[bid] = lane.values.whole[bid]
            bits &= bits - 1
    total, work, start, end = 0.0, 0, 0, lane.first[level]
    while True:
        while start < words and not uncovered[start]:
            start += 1
        if start == words:
            break
        size, weight = 0, np.inf
        for word in range(start, words):
            bits = uncovered[word]
            for at in range(size):
                bits &= conflicts[np.uint64(members[at]), word]
            while bits:
                bid = np.uint64(64 * word + lowest(bits))
                members[size] = bid
                size += 1
                weight = min(weight, residue[bid])
                bits &= conflicts[bid, word]
        total += weight
        work += (size + 2) * (3 + (words - start) // 2)
        for at in range(size):
            bid = np.uint64(members[at])
            residue[bid] -= weight
            if residue[bid] <= 0:
                drop(uncovered, members[at])
                if total * ROUNDING > need:
                    lane.branch[end], lane.bound[end] = members[at], total * ROUNDING
                    end += 1
    lane.end[level] = end
    return work


@kernel
def _descend(lane: CliqueLane, level: int, need: float) -> bool:
    """Set up the next branch that is worth trying, if there is one."""
    here, below = lane.candidates[level], lane.candidates[level + 1]
    while lane.end[level] > lane.first[level]:
        lane.end[level] -= 1
        bid = lane.branch[lane.end[level]]
        drop(here, bid)
        if lane.bound[lane.end[level]] <= max(need, 0.0):
            continue
        lane.high[level + 1] = lane.high[level] + lane.values.high[bid]
        lane.low[level + 1] = lane.low[level] + lane.values.low[bid]
        lane.taken[lane.records.barred_in[bid]] += 1
        for word in range(len(here)):
            below[word] = here[word] & ~lane.conflicts[bid, word]
        lane.chosen[level + 1] = bid
        lane.first[level + 1], lane.end[level + 1] = lane.end[level], UNEXPANDED
        return True
    return False
