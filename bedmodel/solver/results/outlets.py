"""What leaves the tube: the streams, and heat to the room."""

from bedmodel.solver.equations.coefficients import room_conductance
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution


def outlet_temperature(solution: Solution) -> float:
    """The temperature that the enthalpy leaving the tube stands for."""
    rig = solution.conditions.rig
    return rig.fluid.temperature_at(solution.balanced.outflow / rig.mass_flux)


def jacket_outlet(problem: Problem, solution: Solution) -> float | None:
    """The temperature at which a jacket stream leaves."""
    stream, outflow = problem.stream, solution.balanced.jacket_outflow
    if stream is None or outflow is None:
        return None
    return stream.fluid.temperature_at(outflow / stream.mass_flux)


def heat_loss(problem: Problem, solution: Solution) -> float:
    """The heat that goes to the room, per unit of cross-section."""
    if (ambient := problem.case.wall.ambient) is None:
        return 0.0
    conductance = room_conductance(problem, solution.layout) * solution.coefficients.wall_area
    return float(conductance @ (solution.temperatures.wall - ambient.temperature))
