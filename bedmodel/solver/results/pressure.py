"""The pressure along the tube."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import GRAVITY, Array
from bedmodel.closures import drag
from bedmodel.closures.conditions import Conditions
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution


class Pressure(NamedTuple):
    """The absolute pressure at cell centres, and the two parts of its fall over the tube.

    `relieved` is the friction by which Ergun's equation would pass the weight of a free packing.
    """

    profile: Array
    friction: float
    static_head: float
    relieved: float


def _weight(c: Conditions, voidage: Array) -> Array:
    """The gradient that carries the solids."""
    return (1 - voidage) * (c.particle_density - c.density) * GRAVITY


def _pipe_friction(c: Conditions) -> Array:
    dynamic = 0.5 * c.rig.mass_flux * c.velocity
    return drag.smooth_pipe_friction(c.reynolds) * dynamic / c.tube_diameter


def pressure_along(problem: Problem, solution: Solution) -> Pressure:
    """Add up friction and the fluid's weight, downward from the outlet."""
    layout, c, voidage = solution.layout, solution.conditions, solution.state.voidage
    gradient, relieved = np.empty(len(layout.widths)), 0.0
    for zone, cells in layout.zones:
        if zone == "fluidized":
            values = _weight(c, voidage)
        elif zone == "empty":
            values = _pipe_friction(c)
        else:
            size = c.sphericity * c.diameter
            values = ergun = np.asarray(
                drag.ergun(c.velocity, c.density, c.viscosity, voidage, size)
            )
            if not problem.held:
                values = np.minimum(ergun, _weight(c, voidage))
                relieved = float((ergun - values)[cells] @ layout.widths[cells])
        gradient[cells] = values[cells]
    friction, head = gradient * layout.widths, GRAVITY * c.density * layout.widths
    fall = friction + head
    profile = problem.case.flow.pressure + fall[::-1].cumsum()[::-1] - 0.5 * fall
    return Pressure(profile, float(friction.sum()), float(head.sum()), relieved)
