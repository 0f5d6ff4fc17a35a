"""The ways in which a decomposition can fail."""

import numpy as np
from numpy.typing import NDArray


class DecompositionError(Exception):
    """No lottery with the target's probabilities was found."""


class VerifierError(DecompositionError):
    """The verifier broke its promise for `weights`, or the target is not one that it covers."""

    def __init__(self, cause: str, weights: NDArray[np.float64]) -> None:
        super().__init__(cause, weights)
        self.cause = cause
        self.weights = weights

    def __str__(self) -> str:
        shown = np.array2string(self.weights, threshold=20, max_line_width=1000, separator=", ")
        return f"for the weights {shown}, the verifier {self.cause}"
