"""Algorithm 2: from a combination that dominates the target to a lottery that meets it."""

from collections import Counter

import numpy as np
from scipy import sparse

from decomposition.combination import Combination, as_rows
from decomposition.lottery import TICKETS, Counts, Lottery, in_tickets
from decomposition.verifier import Vector

# An outcome is not worth making for the few tickets that rounding leaves over.
SLIVER = 3


def trim(dominating: Combination, target: Vector, verifier_calls: int = 0) -> Lottery:
    """Lay the points along the line of tickets, and let each coordinate keep its first ones.

    This is Algorithm 2 where the point picked for weakening is always the last on the line. That
    choice makes the coordinates independent, so that they can all be handled at once.
    """
    tickets = _round(dominating.weights)
    starts = np.cumsum(tickets) - tickets
    by_coordinate = dominating.points.tocsc()
    point, counts = by_coordinate.indices, np.diff(by_coordinate.indptr)
    coordinate = np.repeat(np.arange(len(target)), counts)

    offered = tickets[point]
    running = np.append(0, np.cumsum(offered))
    wanted = in_tickets(target)[coordinate]
    still_wanted = wanted - (running[:-1] - running[by_coordinate.indptr[coordinate]])
    kept = np.where((wanted > 0) & (still_wanted >= offered - SLIVER), offered, still_wanted)
    kept[(kept <= SLIVER) & (kept < offered)] = 0

    points, shares = _cut(starts[point], starts[point] + kept, coordinate, len(target))
    lottery = Lottery(points, shares, verifier_calls)
    lottery.check(target)
    return lottery


def _round(weights: Vector) -> Counts:
    """Whole tickets for each weight, and no more than there are."""
    tickets = in_tickets(weights / max(1.0, float(weights.sum())))
    spare = TICKETS - int(tickets.sum())
    if len(tickets) and spare <= SLIVER:
        tickets[tickets.argmax()] += spare
    return tickets


def _cut(
    starts: Counts, ends: Counts, coordinate: Counts, dimensions: int
) -> tuple["sparse.csr_array[np.bool_]", Counts]:
    """Cut the line wherever a coordinate's stretch starts or ends, and merge equal pieces."""
    cuts = np.unique(np.concatenate([[0, TICKETS], starts, ends]))
    first = np.searchsorted(cuts, starts)
    spans = np.searchsorted(cuts, ends) - first
    piece = np.arange(spans.sum()) + np.repeat(first - (np.cumsum(spans) - spans), spans)
    pieces = sparse.csr_array(
        (np.ones(len(piece), np.bool_), (piece, np.repeat(coordinate, spans))),
        shape=(len(cuts) - 1, dimensions),
    )
    ones, bounds = pieces.indices.astype(np.intp), pieces.indptr.tolist()
    merged: Counter[bytes] = Counter()
    for index, length in enumerate(np.diff(cuts).tolist()):
        merged[ones[bounds[index] : bounds[index + 1]].tobytes()] += length
    points = [np.frombuffer(point, np.intp) for point in merged]
    return as_rows(points, dimensions), np.array(list(merged.values()), np.int64)
