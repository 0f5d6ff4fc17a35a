"""Bidders who compete with nobody need no solver."""

import numpy as np

from decomposition.combination import Indices
from decomposition.verifier import Vector
from mechanisms.solvers.program import Program


class UncontestedSolution:
    """Each bidder gets its best bid, and harms nobody."""

    duals = None

    def __init__(self, program: Program) -> None:
        self.x = np.zeros(len(program.packing))
        self.x[program.packing.best_of_each(program.weights)] = 1.0
        self.batch = len(self.x)

    def harms(self, seats: Indices) -> Vector:
        return np.zeros(len(seats))
