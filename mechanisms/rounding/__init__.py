"""Verifiers: each turns weights into a feasible allocation with a proved share of the LP optimum.

docs/proofs.md proves each bound.
"""

from collections.abc import Callable

from decomposition import Point, Vector
from mechanisms.arrays.packing import Packing
from mechanisms.rounding.vertex import Vertices

Rounding = Callable[[Packing, Vector, Vertices], Point]
