"""Bidders who compete with nobody need no solver."""

import numpy as np

from decomposition.combination import Indices
from decomposition.verifier import Vector
from mechanisms.solvers.program import Program


class UncontestedSolution:
    """Each bidder gets its best bid, and harms nobody."""

    def __init__(self, program: Program) -> None:
        seat = program.packing.seat
        ranked = np.lexsort((-program.weights, seat))
        self.x = np.zeros(len(seat))
        self.x[ranked[np.searchsorted(seat, np.arange(program.packing.seats))]] = 1.0
        self.batch = len(seat)

    def harms(self, seats: Indices) -> Vector:
        return np.zeros(len(seats))
