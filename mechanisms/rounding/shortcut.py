"""A verifier's promise can be checked, so a cheap guess may stand in whenever it keeps it."""

import numpy as np

from decomposition import Point, Vector, Verifier, dot
from mechanisms.arrays.packing import Packing
from mechanisms.rounding import Rounding
from mechanisms.rounding.first_fit import FirstFit
from mechanisms.runtime.effort import Effort


def verifier_for(packing: Packing, target: Vector, proven: Rounding, effort: Effort) -> Verifier:
    """Take the heaviest bids first. If that falls short of the target, ask the proven method."""
    first_fit = FirstFit(packing)
    calls = 0

    def verify(weights: Vector) -> Point:
        nonlocal calls
        calls += 1
        effort.report(calls)
        heaviest_first = np.argsort(-weights, kind="stable")
        point = first_fit.point(heaviest_first.tolist())
        if weights[point].sum() >= dot(weights, target):
            return point
        kept = proven(packing, weights)[heaviest_first]
        return first_fit.point(np.append(heaviest_first[kept], heaviest_first[~kept]).tolist())

    return verify
