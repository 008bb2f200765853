"""The temperatures at which the streams leave."""

from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution


def outlet_temperature(problem: Problem, solution: Solution) -> float:
    """The temperature that the enthalpy leaving the tube stands for."""
    return problem.rig.fluid.temperature_at(solution.outflow / problem.rig.mass_flux)


def jacket_outlet(problem: Problem, solution: Solution) -> float | None:
    """The temperature at which a jacket stream leaves."""
    if (stream := problem.stream) is None:
        return None
    return stream.fluid.temperature_at(solution.jacket_outflow / stream.mass_flux)
