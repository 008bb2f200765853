"""From a case to a result: zones, mesh, coefficients, scheme, engine."""

from bedmodel.solver.run import solve

__all__ = ["solve"]
