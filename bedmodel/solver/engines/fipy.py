"""The FiPy engine: the same balances as one vector equation of FiPy's terms.

Three habits of FiPy would each give a wrong answer with no error.

1. It lags an `ImplicitSourceTerm` of the wrong sign, such as the one that couples T and θ. A
   `TransientTerm` over a unit step from zero is the same term, and is always implicit.
2. Its default tolerance ignores small changes of a field near 300 K. The unknown is the change
   of the temperatures, and the tolerance is tight.
3. Its boundaries let nothing out. The fluxes through both ends are added as terms of their own.
"""

import sys

import numpy as np

from bedmodel.basics import Array
from bedmodel.environment import variables_hidden
from bedmodel.solver.engines.system import LinearSystem

# On import FiPy takes its solvers, logging and caching from the environment and the command line.
with variables_hidden("FIPY_", FIPY_SOLVERS="scipy"):
    _arguments, sys.argv = sys.argv, sys.argv[:1]
    try:
        import fipy
        from fipy.solvers.scipy import LinearLUSolver
    finally:
        sys.argv = _arguments


def solve(system: LinearSystem) -> Array:
    """Assemble convection, diffusion and sources on FiPy's mesh, and solve them."""
    unknowns = len(system.flux)
    widths = system.widths
    mesh = fipy.Grid1D(dx=widths)
    change = fipy.CellVariable(mesh=mesh, elementshape=(unknowns,), value=0.0)

    # A flux a·x_below + b·x_above is a central convection at a + b and a diffusion at (a − b)/2.
    below, above = system.top[..., :-1], system.bottom[..., 1:]
    spacing = (widths[:-1] + widths[1:]) / 2
    walls = ((0, 0), (0, 0), (1, 1))
    speed = np.pad(below + above, walls)[None]
    conductivity = np.pad((below - above) / 2 * spacing, walls)
    sink = -system.source_slopes
    sink[..., -1] += system.top[..., -1]
    sink[..., 0] -= system.bottom[..., 0]

    def on_faces(values: Array) -> object:
        return fipy.FaceVariable(mesh=mesh, elementshape=values.shape[:-1], value=values)

    def per_volume(values: Array) -> object:
        return fipy.CellVariable(mesh=mesh, elementshape=values.shape[:-1], value=values / widths)

    outflow = np.array(
        [fipy.FaceVariable(mesh=mesh, rank=1, value=[row]).divergence.value for row in system.flux]
    )
    equation = fipy.TransientTerm(per_volume(sink)) + fipy.CentralDifferenceConvectionTerm(
        on_faces(speed)
    ) == fipy.DiffusionTerm([on_faces(conductivity)]) + per_volume(system.source - outflow * widths)
    solver = LinearLUSolver(tolerance=1e-14, criterion="RHS", iterations=3)
    with variables_hidden("FIPY_"):  # FIPY_DISPLAY_MATRIX would open a window and wait
        equation.solve(var=change, dt=1.0, solver=solver)
    return np.array(change.value)
