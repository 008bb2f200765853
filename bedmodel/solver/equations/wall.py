"""The wall's own balance, solved in each cell for its temperature and its flux."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.solver.equations.coefficients import Coefficients
from bedmodel.solver.equations.forms import BY_FLUID, BY_JACKET, BY_PARTICLE, VALUE
from bedmodel.solver.equations.temperatures import Temperatures


class WallForms(NamedTuple):
    """The forms of the wall's temperature and of its heat flux into the bed.

    `share` is the particles' share of α. `link` is α_f and α_s in series, through which the wall
    joins the phases. `conductance` is that from the bed to the outside.
    """

    temperature: Array
    flux: Array
    share: Array
    link: Array
    conductance: Real


def wall_forms(c: Coefficients, guess: Temperatures) -> WallForms:
    """Solve q = α_f (T_w − T) + α_s (T_w − θ) together with the outer condition."""
    unknowns, cells = guess.unknowns.shape
    fluid_side = c.wall_parts.convection + c.wall_parts.renewal
    total = np.add(fluid_side, c.wall_parts.particle)
    idle = total == 0
    inverse = 1 / np.where(idle, 1.0, total)
    share = c.wall_parts.particle * inverse
    flux, bed = np.zeros((2, 1 + unknowns, cells))
    # The temperature that the wall sees: the phases', weighted by their coefficients.
    bed[VALUE] = guess.fluid + share * (guess.particle - guess.fluid)
    bed[BY_FLUID], bed[BY_PARTICLE] = 1 - share, share
    conductance: Real = 0.0
    if c.resistance is None:
        flux[VALUE] = np.where(idle, 0.0, c.outside)
    else:
        conductance = total / (1 + c.resistance * total) if c.resistance else total
        flux = -conductance * bed
        if (jacket := guess.jacket) is None:
            flux[VALUE] = conductance * (c.outside - bed[VALUE])
        else:
            flux[VALUE], flux[BY_JACKET] = conductance * (jacket - bed[VALUE]), conductance
    return WallForms(bed + inverse * flux, flux, share, share * fluid_side, conductance)
