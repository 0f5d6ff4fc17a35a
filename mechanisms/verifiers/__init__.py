"""Verifiers: each turns weights into a feasible allocation with a proved share of the LP optimum.

docs/proofs.md proves each bound.
"""

from collections.abc import Callable

from decomposition.verifier import Point, Vector
from mechanisms.packing import Packing

Rounding = Callable[[Packing, Vector], Point]
