"""A thin layer over HiGHS: load a model, and accept nothing short of a proven optimum."""

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from decomposition.verifier import Vector
from mechanisms.effort import Effort
from mechanisms.errors import SolveError

TOLERANCE = 1e-9
NOISE = 1e-11
Status = highspy.HighsModelStatus

Options = dict[str, str | float | bool]
EXACT: Options = {
    "output_flag": False,
    "parallel": "off",
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
    "mip_feasibility_tolerance": TOLERANCE,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
}


def load(
    costs: Vector,
    usage: "sparse.csr_array[np.int64]",
    limits: ArrayLike,
    *,
    upper: float = 1.0,
    whole: bool = False,
    options: Options | None = None,
) -> highspy.Highs:
    """The model: maximise costs·x with x @ usage <= limits and 0 <= x <= upper."""
    model = highspy.Highs()
    for name, value in (EXACT | (options or {})).items():
        model.setOptionValue(name, value)
    columns, rows = usage.shape
    model.passModel(
        columns,
        rows,
        usage.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize),
        0.0,
        costs,
        np.zeros(columns),
        np.full(columns, upper),
        np.full(rows, -np.inf),
        np.asarray(limits, dtype=np.float64),
        usage.indptr.astype(np.int32),
        usage.indices.astype(np.int32),
        usage.data.astype(np.float64),
        np.full(columns, int(whole), np.int32),
    )
    return model


def solve(model: highspy.Highs, effort: Effort) -> highspy.HighsSolution:
    """Run to a proven optimum. A stumble is followed by one fresh start with plain simplex."""
    if _run(model, effort) != Status.kOptimal:
        model.clearSolver()
        model.setOptionValue("solver", "simplex")
        model.setOptionValue("presolve", "off")
        if (status := _run(model, effort)) != Status.kOptimal:
            raise not_proven(model.modelStatusToString(status))
    return model.getSolution()


def not_proven(status: str) -> SolveError:
    return SolveError(f"the solver could not prove an optimum (its status: {status})")


def tidy(values: ArrayLike) -> Vector:
    """Take the rounding noise off the zeros and ones of a solution."""
    x = np.asarray(values, dtype=np.float64)
    return np.where(x < NOISE, 0.0, np.where(x > 1 - NOISE, 1.0, x))


def _run(model: highspy.Highs, effort: Effort) -> Status:
    model.setOptionValue("time_limit", model.getRunTime() + effort.seconds_left())
    model.run()
    status = model.getModelStatus()
    if status == Status.kTimeLimit:
        raise effort.out_of_time()
    return status
