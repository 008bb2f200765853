"""The wall's own balance, solved in each cell for its temperature and its fluxes."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.coefficients import Coefficients, Sinks
from bedmodel.solver.equations.forms import BY_FLUID, BY_JACKET, BY_PARTICLE, VALUE
from bedmodel.solver.equations.temperatures import Temperatures

#: Divides in place of a coefficient of 0, in cells whose wall passes no heat.
_NO_COEFFICIENT = 1e-200


class WallForms(NamedTuple):
    """The forms of the wall's temperature, of its `flux` into the bed, and of what is `supplied`.

    `share` is the particles' share of α. `link` is α_f and α_s in series, through which the wall
    joins the phases. `conductance` is that from the bed to the outside, if there is any.
    """

    temperature: Array
    flux: Array
    supplied: Array
    share: Array
    link: Array
    conductance: Array | None


def _difference(c: Coefficients, guess: Temperatures, inside: Array) -> Array:
    """The form of the outside temperature less another one."""
    difference = -inside
    if (jacket := guess.jacket) is None:
        difference[VALUE] += c.outside
    else:
        difference[VALUE] += jacket
        difference[BY_JACKET] += 1.0
    return difference


def _with_sinks(
    c: Coefficients, sinks: Sinks, guess: Temperatures, bed: Array, total: Array
) -> tuple[Array, Array]:
    """The forms of T_w less the bed's temperature and the conductance, with the room or storage."""
    heated = c.area > 0
    gain = -sinks.conductance * bed
    gain[VALUE] += sinks.heat
    if c.resistance is None:
        gain[VALUE] += np.where(heated, c.outside, 0.0)
        inverse = 1 / (total + sinks.conductance)
        return gain * inverse, total * sinks.conductance * inverse
    # The balance of a covered cell is multiplied by its resistance, which may be 0.
    covered, scale = np.where(heated, 1.0, 0.0), np.where(heated, c.resistance, 1.0)
    inverse = 1 / (covered + scale * (total + sinks.conductance))
    excess = (covered * _difference(c, guess, bed) + scale * gain) * inverse
    return excess, total * (covered + scale * sinks.conductance) * inverse


def _supplied(c: Coefficients, guess: Temperatures, wall: Array, flux: Array) -> Array:
    """The form of the heater's or the jacket's flux, where it is not all passed to the bed."""
    if c.resistance is None:
        supplied = np.zeros_like(flux)
        supplied[VALUE] = c.outside
        return supplied
    return _difference(c, guess, wall) / c.resistance if np.all(c.resistance) else flux


def _insulated(guess: Temperatures) -> WallForms:
    """A wall that passes no heat has the fluid's temperature."""
    unknowns, cells = guess.unknowns.shape
    temperature, flux = np.zeros((2, 1 + unknowns, cells))
    temperature[VALUE], temperature[BY_FLUID] = guess.fluid, 1.0
    return WallForms(temperature, flux, flux, flux[VALUE], flux[VALUE], None)


def wall_forms(c: Coefficients, guess: Temperatures) -> WallForms:
    """Solve q = α_f (T_w − T) + α_s (T_w − θ) together with what lies beyond the wall."""
    unknowns, cells = guess.unknowns.shape
    if c.insulated:
        return _insulated(guess)
    fluid_side = c.wall_parts.convection + c.wall_parts.renewal
    total = np.add(fluid_side, c.wall_parts.particle)
    inverse = 1 / np.maximum(total, _NO_COEFFICIENT)
    share = c.wall_parts.particle * inverse
    link = share * fluid_side
    flux, bed = np.zeros((2, 1 + unknowns, cells))
    # The temperature that the wall sees: the phases', weighted by their coefficients.
    bed[VALUE] = guess.fluid + share * (guess.particle - guess.fluid)
    bed[BY_FLUID], bed[BY_PARTICLE] = 1 - share, share
    conductance: Array | None = None
    if c.sinks is not None:
        excess, conductance = _with_sinks(c, c.sinks, guess, bed, total)
        wall, flux = bed + excess, total * excess
        return WallForms(wall, flux, _supplied(c, guess, wall, flux), share, link, conductance)
    if c.resistance is None:
        flux[VALUE] = np.where(total == 0, 0.0, c.outside)
    else:
        held = isinstance(c.resistance, float) and c.resistance == 0
        conductance = total if held else total / (1 + c.resistance * total)
        flux = conductance * _difference(c, guess, bed)
    return WallForms(bed + inverse * flux, flux, flux, share, link, conductance)
