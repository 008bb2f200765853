"""The pressure along the tube."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import GRAVITY, Array, Real
from bedmodel.closures import drag
from bedmodel.closures.conditions import Conditions
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import AT_REST


class Pressure(NamedTuple):
    """The absolute pressure at cell centres, and the two parts of its fall from inlet to outlet.

    `relieved` is the friction by which Ergun's equation would pass the weight of a free packing.
    """

    profile: Array
    friction: float
    static_head: float
    relieved: float

    @property
    def real_profile(self) -> Array:
        """The profile, with a near vacuum where the equations give less."""
        return np.maximum(self.profile, 1.0)


def weight_gradient(c: Conditions, voidage: Real) -> Array:
    """The gradient that carries the solids."""
    return np.asarray((1 - voidage) * (c.particle_density - c.density) * GRAVITY)


def ergun_gradient(c: Conditions, voidage: Real) -> Array:
    """The friction of a packing."""
    size = c.sphericity * c.diameter
    return np.asarray(drag.ergun(c.velocity, c.density, c.viscosity, voidage, size))


def pipe_gradient(c: Conditions) -> Array:
    """The friction of the empty tube."""
    dynamic = 0.5 * c.system.mass_flux * c.velocity
    return drag.smooth_pipe_friction(c.reynolds) * dynamic / c.tube_diameter


def pressure_along(problem: Problem, solution: Solution) -> Pressure:
    """Add up friction and the fluid's weight, from the pressure at the outlet."""
    layout, c, voidage = solution.layout, solution.conditions, solution.state.voidage
    gradient, relieved = np.empty(len(layout.widths)), 0.0
    for zone, cells in layout.zones:
        if zone == "fluidized":
            values = weight_gradient(c, voidage)
            if problem.loop:
                values = values + pipe_gradient(c)
        elif zone == "empty":
            values = pipe_gradient(c)
        else:
            values = ergun = ergun_gradient(c, voidage)
            if not problem.bed_restrained:
                values = np.minimum(ergun, weight_gradient(c, voidage))
                relieved = float((ergun - values)[cells] @ layout.widths[cells])
        gradient[cells] = values[cells]
    if c.system.mass_flux <= AT_REST * problem.system.mass_flux:
        gradient[:] = 0.0
    friction, head = gradient * layout.widths, GRAVITY * c.density * layout.widths
    # The pressure falls upward by the fluid's weight, and along the flow by friction.
    fall = head - friction if solution.downward else head + friction
    above = fall[::-1].cumsum()[::-1]
    at_top = problem.case.flow.pressure
    if solution.downward:  # the given pressure is the outlet's
        at_top -= float(above[0])
    weight = float(head.sum())
    static_head = -weight if solution.downward else weight
    return Pressure(at_top + above - 0.5 * fall, float(friction.sum()), static_head, relieved)


def restraint_force(problem: Problem, solution: Solution) -> float | None:
    """The force of the packed solids on the screen downstream of them, in N over all tubes.

    It is their drag less their buoyant weight, or in a downward flow the sum of both. None if
    nothing holds them. Friction on the tube's wall, which takes some of it, is left out.
    """
    bed, layout = problem.case.bed, solution.layout
    if not (bed.restraint_height or bed.fixed):
        return None
    if not problem.bed_restrained or not layout.extent(layout.packed):
        return 0.0
    c, voidage = solution.conditions, solution.state.voidage
    weight = weight_gradient(c, voidage)
    gradient = ergun_gradient(c, voidage) + (weight if solution.downward else -weight)
    return (
        max(float(gradient[layout.packed] @ layout.widths[layout.packed]), 0.0) * problem.flow_area
    )
