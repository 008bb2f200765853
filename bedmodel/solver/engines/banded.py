"""The default engine: LAPACK's banded solver, through SciPy."""

import numpy as np
from scipy.linalg.lapack import dgbsv

from bedmodel.basics import Array
from bedmodel.solver.engines.system import LinearSystem


def solve(system: LinearSystem) -> Array:
    """Solve all unknowns together, ordered cell by cell."""
    unknowns, _, cells = system.top.shape
    reach = 2 * unknowns - 1
    # A cell's unknown enters the balances of the cell below, of its own cell and of the one above.
    own = system.top - system.bottom - system.source_slopes
    columns = np.concatenate([system.bottom, own, -system.top])
    band = np.zeros((cells, unknowns, 3 * reach + 1))
    for unknown in range(unknowns):
        first = 2 * reach - unknowns - unknown
        band[:, unknown, first : first + 3 * unknowns] = columns[:, unknown].T
    *_, change, info = dgbsv(
        reach,
        reach,
        band.reshape(cells * unknowns, -1).T,
        system.residual().T.ravel(),
        overwrite_ab=1,
        overwrite_b=1,
    )
    if info:
        raise FloatingPointError("the equations are singular")
    return np.asarray(change).reshape(cells, unknowns).T
