"""The pressure along the tube."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import GRAVITY, Array
from bedmodel.closures import drag
from bedmodel.closures.conditions import BedState
from bedmodel.solver.setup.zones import Layout


class Pressure(NamedTuple):
    """The absolute pressure at cell centres, and the two parts of its fall over the tube."""

    profile: Array
    friction: float
    static_head: float


def pressure_along(layout: Layout, state: BedState, outlet: float) -> Pressure:
    """Add up friction and the fluid's weight, downward from the outlet."""
    c, gradient = state.conditions, np.empty(len(layout.widths))
    for zone, cells in layout.zones:
        if zone == "fluidized":
            values = (1 - state.voidage) * (c.particle_density - c.density) * GRAVITY
        elif zone == "packed":
            size = c.sphericity * c.diameter
            values = np.asarray(drag.ergun(c.velocity, c.density, c.viscosity, state.voidage, size))
        else:
            dynamic = 0.5 * c.rig.mass_flux * c.velocity
            values = drag.smooth_pipe_friction(c.reynolds) * dynamic / c.tube_diameter
        gradient[cells] = values[cells]
    friction, head = gradient * layout.widths, GRAVITY * c.density * layout.widths
    fall = friction + head
    profile = outlet + fall[::-1].cumsum()[::-1] - 0.5 * fall
    return Pressure(profile, float(friction.sum()), float(head.sum()))
