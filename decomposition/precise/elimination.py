"""Sparse Gaussian elimination in fractions."""

import heapq
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

import numpy as np
from scipy import sparse

from decomposition.precise.standard_form import Numbers


def solve_system(
    matrix: "sparse.csr_array[np.int64]", sums: Numbers, checkpoint: Callable[[], object]
) -> Numbers:
    """The one z with matrix @ z = sums. Raises `ZeroDivisionError` if the matrix has no inverse.

    Taking the shortest equation first, and in it the rarest unknown, keeps the rest sparse.
    """
    size = matrix.shape[1]
    if matrix.shape[0] != size:
        raise ZeroDivisionError("the matrix is not square")
    entries = list(zip(matrix.indices.tolist(), map(Fraction, matrix.data.tolist()), strict=True))
    rows = [dict(entries[start:end]) for start, end in pairwise(matrix.indptr.tolist())]
    rest = list(sums)
    holders: list[set[int]] = [set() for _ in rows]
    for number, row in enumerate(rows):
        for unknown in row:
            holders[unknown].add(number)

    pivots: dict[int, int] = {}
    queue = sorted((len(row), number) for number, row in enumerate(rows))
    while len(pivots) < size:
        length, number = heapq.heappop(queue)
        row = rows[number]
        if number in pivots or length != len(row):
            continue
        if not row:
            raise ZeroDivisionError("the matrix is singular")
        checkpoint()
        pivots[number] = pivot = min(row, key=lambda unknown: len(holders[unknown]))
        for unknown in row:
            holders[unknown].discard(number)
        for other in list(holders[pivot]):
            factor = rows[other][pivot] / row[pivot]
            rest[other] -= factor * rest[number]
            for unknown, amount in row.items():
                if left := rows[other].pop(unknown, 0) - factor * amount:
                    rows[other][unknown] = left
                    holders[unknown].add(other)
                else:
                    holders[unknown].discard(other)
            heapq.heappush(queue, (len(rows[other]), other))

    solution = np.zeros(size, object)
    for number, pivot in reversed(pivots.items()):
        known = sum(amount * solution[unknown] for unknown, amount in rows[number].items())
        solution[pivot] = (rest[number] - known) / rows[number][pivot]
    return solution
