"""The last resorts for an LP that floating point cannot solve.

HiGHS's tolerances are absolute, and a double has 16 digits. Beside a cost of 10^13, or a row that
holds both 1 and 10^9, its own rounding can exceed them, and then none of its methods may finish.
"""

from collections.abc import Callable

import highspy

from decomposition.precise.exact_simplex import exact_simplex
from decomposition.precise.refinement import refine
from decomposition.precise.standard_form import StandardForm


def solve_precisely(
    model: highspy.Highs, checkpoint: Callable[[], object] = lambda: None
) -> highspy.HighsSolution | None:
    """An optimal vertex of the model, which is left at its basis; or None if it is infeasible.

    The matrix must be whole, and the optima bounded. `checkpoint` may raise to end the work.
    """
    form = StandardForm.of(model)
    basis, optimum = refine(form, checkpoint)
    optimum = optimum or exact_simplex(form, basis, checkpoint)
    return optimum and form.hand_back(optimum, model)
