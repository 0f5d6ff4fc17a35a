"""Write a point of a packing polytope as a lottery over its integer points.

After Kraft, Fadaei and Bichler, "Fast Convex Decomposition for Truthful Social Welfare
Approximation" (arXiv 1408.2690). Start with `decompose`.
"""

from decomposition.errors import DecompositionError, VerifierError
from decomposition.lottery import TICKETS, Lottery
from decomposition.methods import decompose
from decomposition.verifier import Verifier

__all__ = ["TICKETS", "DecompositionError", "Lottery", "Verifier", "VerifierError", "decompose"]
