"""The finite-volume scheme: fluxes and sources, linearised about some temperatures.

docs/numerics.md derives the weights.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.coefficients import Carrier, Coefficients
from bedmodel.solver.equations.forms import BY_FLUID, BY_JACKET, BY_PARTICLE, SLOPES, VALUE
from bedmodel.solver.equations.temperatures import FLUID, JACKET, PARTICLE, PHASES, Temperatures
from bedmodel.solver.equations.wall import WallForms, wall_forms

_TINY = 1e-200
#: The two faces of a cell, as the rows of its weights.
TOP, BOTTOM = 0, 1


class Weights(NamedTuple):
    """The shares of a cell's sources in the fluid's flux through its TOP and BOTTOM faces.

    `whole` is that of any source. `wall` and `exchange` are what is left of it for the wall's heat
    and for the heat that passes between the phases, where that is stiff.
    """

    whole: Array
    wall: Array
    exchange: Array


@dataclass(frozen=True, eq=False)
class Linear:
    """The balance `flux[top] − flux[bottom] = source` of each unknown and cell, in W/m².

    flux: (unknown, face), upward.
    top, bottom: (unknown, by unknown, cell), the derivative of the flux through a cell's top or
        bottom face by that cell's unknowns.
    source: the form of each unknown's source.
    """

    faces: Array
    flux: Array
    top: Array
    bottom: Array
    source: Array
    wall: WallForms
    weights: Weights

    def residual(self) -> Array:
        """The heat that each cell gains and the temperatures do not account for."""
        return self.source[:, VALUE] + self.flux[:, :-1] - self.flux[:, 1:]

    def outflow(self, change: Array, unknown: int = FLUID) -> float:
        """The enthalpy flux through the top of the tube after a change of the unknowns."""
        return float(self.flux[unknown, -1] + self.top[unknown, :, -1] @ change[:, -1])

    def jacket_outflow(self, change: Array) -> float:
        """The enthalpy flux with which the jacket stream leaves, at whichever end that is."""
        if self.top[JACKET, JACKET, -1]:
            return self.outflow(change, JACKET)
        return -float(self.flux[JACKET, 0] + self.bottom[JACKET, :, 0] @ change[:, 0])


def _damping(number: Array) -> Array:
    """Padé form of the exponential fit 1/y − 2/(e^2y − 1): 1 at y = 0, and always below 1/y."""
    numerator = 3 + 2 * number
    return numerator / (3 + number * numerator)


def _rises(values: Array) -> Array:
    """The rise of some values across each face, with none across the ends."""
    rises = np.zeros(len(values) + 1)
    rises[1:-1] = values[1:] - values[:-1]
    return rises


def linearise(c: Coefficients, guess: Temperatures) -> Linear:
    """The steady balances about a guess. Fluxes are exact where a cell's source is uniform."""
    unknowns, cells = guess.unknowns.shape
    widths, capacity = c.widths, c.fluid.capacity
    wall = wall_forms(c, guess)
    outer = c.area * wall.conductance
    exchange = c.exchange * widths + c.area * wall.link
    heat = c.area * wall.flux
    source = np.empty((unknowns, 1 + unknowns, cells))
    to_solids = np.multiply(wall.share, heat, out=source[PARTICLE])
    to_solids[VALUE] -= exchange * (guess.particle - guess.fluid)
    to_solids[BY_FLUID] += exchange
    to_solids[BY_PARTICLE] -= exchange
    np.subtract(heat, to_solids, out=source[FLUID])

    # Convection and dispersion, solved exactly over the two half cells beside each face.
    peclet = 0.5 * (capacity * widths) / c.fluid_conductivity
    exponent = -np.minimum(peclet, 40.0)
    decay, mean = np.exp(exponent), np.expm1(exponent) / -peclet
    passing = np.zeros(cells + 1)
    passing[1:-1] = 1 / np.expm1(-exponent[:-1] - exponent[1:])
    mixing = passing.copy()
    mixing[1:-1] *= 0.5 * (capacity[:-1] + capacity[1:])
    # `reach` is a weight per conductance to its face.
    reach, whole = np.empty((2, cells)), np.empty((2, cells))
    reach[TOP], reach[BOTTOM] = 1 - mean, mean / decay - 1
    whole[TOP], whole[BOTTOM] = reach[TOP] * (1 + passing[1:]), reach[BOTTOM] * -passing[:-1]
    reach *= 0.5 / capacity
    whole *= 0.5 if c.resistance is None else 0.5 * _damping(reach * outer)
    kept, stiff = whole, whole * _damping(reach * exchange)

    flux = np.zeros((unknowns, cells + 1))
    top, bottom = np.zeros((2, unknowns, unknowns, cells))
    if c.solids_conductivity.any():
        rises = _rises(guess.particle)
        resistance = 0.5 * widths / (c.solids_conductivity + _TINY)
        bridge = np.zeros(cells + 1)
        bridge[1:-1] = 1 / (resistance[:-1] + resistance[1:])
        flux[PARTICLE] = -bridge * rises
        top[PARTICLE, PARTICLE], bottom[PARTICLE, PARTICLE] = bridge[1:], -bridge[:-1]
        # Where exchange is stiff, the particles' gradient stands in for the heat that it carries.
        solids_peclet = np.minimum(capacity * resistance, 1e100)
        indirect = (whole - stiff) * _damping(solids_peclet)
        kept, borrowed = whole - indirect, indirect * (2 * solids_peclet)
        gradient = np.zeros(cells + 1)
        gradient[1:] = borrowed[TOP]
        gradient[:-1] += borrowed[BOTTOM]
        gradient *= bridge
        flux[FLUID] = gradient * rises
        top[FLUID, PARTICLE], bottom[FLUID, PARTICLE] = -gradient[1:], gradient[:-1]
    upper, lower = kept[:, None] * heat - stiff[:, None] * to_solids
    upper[VALUE] += c.fluid.enthalpy
    upper[BY_FLUID] += capacity + mixing[1:]
    lower[BY_FLUID] -= mixing[:-1]
    flux[FLUID] -= mixing * _rises(guess.fluid)
    flux[FLUID, 1:] += upper[VALUE]
    flux[FLUID, :-1] += lower[VALUE]
    flux[FLUID, 0] = c.fluid.inlet
    top[FLUID] += upper[SLOPES]
    bottom[FLUID] += lower[SLOPES]
    linear = Linear(c.faces, flux, top, bottom, source, wall, Weights(whole, kept, stiff))
    if c.jacket is not None:
        _add_jacket(linear, c.jacket, heat, outer)
    return linear


def _add_jacket(linear: Linear, jacket: Carrier, heat: Array, outer: Array) -> None:
    """Plug flow in the jacket, which gives up the heat that the wall passes."""
    leaving = -0.5 * _damping(0.5 * outer / jacket.capacity) * heat
    leaving[VALUE] += jacket.enthalpy
    leaving[BY_JACKET] += jacket.capacity
    linear.source[JACKET] = -heat
    if jacket.downward:
        linear.flux[JACKET, :-1], linear.flux[JACKET, -1] = -leaving[VALUE], -jacket.inlet
        linear.bottom[JACKET] = -leaving[SLOPES]
    else:
        linear.flux[JACKET, 1:], linear.flux[JACKET, 0] = leaving[VALUE], jacket.inlet
        linear.top[JACKET] = leaving[SLOPES]


def storage_lag(linear: Linear, widths: Array) -> Array:
    """The share of the heat going into a cell's fluid and solids that its top flux must lose.

    Storage is a sink like any other. The part that the cell above would cancel is taken off here.
    """
    whole, kept, stiff = linear.weights
    own = np.ones(len(widths))
    own[:-1] += whole[BOTTOM, 1:] * widths[1:] / (whole[TOP, :-1] * widths[:-1] + _TINY)
    lag: Array = np.array([kept[TOP], kept[TOP] - stiff[TOP]]) * np.maximum(own, 0.0)
    return lag


def add_storage(linear: Linear, rate: Array, slope: Array, lag: Array) -> None:
    """Add the heat going into storage: its `rate` for fluid and solids, and that rate's `slope`."""
    lost = lag * rate
    linear.flux[FLUID, 1:] -= lost[FLUID] + lost[PARTICLE]
    linear.top[FLUID, PHASES] -= lag * slope
    linear.source[PHASES, VALUE] -= rate
    linear.source[FLUID, BY_FLUID] -= slope[FLUID]
    linear.source[PARTICLE, BY_PARTICLE] -= slope[PARTICLE]
