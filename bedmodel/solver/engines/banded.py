"""The default engine: LAPACK's banded solver, through SciPy."""

import numpy as np
from scipy.linalg.lapack import dgbsv

from bedmodel.basics import Array
from bedmodel.solver.equations.forms import SLOPES
from bedmodel.solver.equations.linear import Linear


def solve(linear: Linear) -> Array:
    """Solve all unknowns together, ordered cell by cell."""
    unknowns, _, cells = linear.top.shape
    reach = 2 * unknowns - 1
    # A cell's unknown enters the balances of the cell below, of its own cell and of the one above.
    own = linear.top - linear.bottom - linear.source[:, SLOPES]
    columns = np.concatenate([linear.bottom, own, -linear.top])
    band = np.zeros((cells, unknowns, 3 * reach + 1))
    for unknown in range(unknowns):
        first = 2 * reach - unknowns - unknown
        band[:, unknown, first : first + 3 * unknowns] = columns[:, unknown].T
    *_, change, info = dgbsv(
        reach,
        reach,
        band.reshape(cells * unknowns, -1).T,
        linear.residual().T.ravel(),
        overwrite_ab=1,
        overwrite_b=1,
    )
    if info:
        raise FloatingPointError("the equations are singular")
    return np.asarray(change).reshape(cells, unknowns).T
