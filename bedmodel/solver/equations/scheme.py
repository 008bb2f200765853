"""The finite-volume scheme: fluxes and sources, linearised about a state.

The unknowns are rows: the fluid's T, the particles' θ and, with a stream, the jacket's
temperature. A *form* is an array whose row 0 holds a value in each cell and whose further rows
hold its derivatives by that cell's unknowns. docs/numerics.md derives the weights.
"""

from dataclasses import dataclass

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.coefficients import Carrier, Coefficients

_TINY = 1e-200


@dataclass(frozen=True, eq=False)
class Linear:
    """The balance `flux[top] − flux[bottom] = source` of each unknown and cell, in W/m².

    flux: (unknown, face), upward.
    top, bottom: (unknown, by unknown, cell), the derivative of the flux through a cell's top or
        bottom face by that cell's unknowns.
    source: (unknown, form row, cell).
    wall: the forms of the wall's heat flux and of its temperature.
    weights: those of a cell's source in the fluid's flux through its two faces; and, for the top
        face, those of the wall's heat and of the heat that goes to the solids.
    """

    faces: Array
    flux: Array
    top: Array
    bottom: Array
    source: Array
    wall: Array
    weights: tuple[Array, Array, Array]

    def residual(self) -> Array:
        """The heat that each cell gains and the state does not account for."""
        return self.source[:, 0] + self.flux[:, :-1] - self.flux[:, 1:]

    def wall_values(self, change: Array) -> Array:
        """The wall's heat flux and temperature after a change of the state."""
        values: Array = self.wall[:, 0] + (self.wall[:, 1:] * change).sum(axis=1)
        return values

    def outflow(self, change: Array) -> float:
        """The fluid's enthalpy flux at the outlet after a change of the state."""
        return float(self.flux[0, -1] + self.top[0, :, -1] @ change[:, -1])

    def jacket_outflow(self, change: Array) -> float:
        """The enthalpy flux with which the jacket stream leaves, at whichever end that is."""
        upward = self.flux[2, -1] + self.top[2, :, -1] @ change[:, -1]
        downward = self.flux[2, 0] + self.bottom[2, :, 0] @ change[:, 0]
        return float(upward if self.top[2, 2, -1] else -downward)


def _damping(number: Array) -> Array:
    """Padé form of the exponential fit 1/y − 2/(e^2y − 1): 1 at y = 0, and always below 1/y."""
    numerator = 3 + 2 * number
    return numerator / (3 + number * numerator)


def _wall_forms(
    c: Coefficients, state: Array, gap: Array, total: Array
) -> tuple[Array, Array, Array]:
    """The forms of q and T_w, the particles' share of α, and the conductance to the outside."""
    unknowns, cells = state.shape
    inverse = 1 / (total + (c.area == 0))
    share = c.wall_parts[2] * inverse
    forms = np.zeros((2, 1 + unknowns, cells))
    flux, wall = forms
    wall[0], wall[1], wall[2] = state[0] + share * gap, 1 - share, share
    if c.resistance is None:
        flux[0] = c.outside * np.sign(c.area)
        conductance = flux[1]
    else:
        conductance = total / (1 + c.resistance * total) if c.resistance else total
        flux[0] = conductance * ((c.outside if c.jacket is None else state[2]) - wall[0])
        flux[1:3], flux[3:] = -conductance * wall[1:3], conductance
    wall += inverse * flux
    return forms, share, conductance


def linearise(c: Coefficients, state: Array) -> Linear:
    """The steady balances about a state. Fluxes are exact where a cell's source is uniform."""
    unknowns, cells = state.shape
    widths, capacity = c.widths, c.fluid.capacity
    gap = state[1] - state[0]
    fluid_side = c.wall_parts[0] + c.wall_parts[1]
    wall, share, conductance = _wall_forms(c, state, gap, fluid_side + c.wall_parts[2])
    outer = c.area * conductance
    # The wall also links the two phases, through α_f and α_s in series.
    exchange = c.exchange * widths + c.area * share * fluid_side
    heat = c.area * wall[0]
    source = np.empty((unknowns, 1 + unknowns, cells))
    to_solids = np.multiply(share, heat, out=source[1])
    to_solids[0] -= exchange * gap
    to_solids[1] += exchange
    to_solids[2] -= exchange
    np.subtract(heat, to_solids, out=source[0])

    # Convection and dispersion, solved exactly over the two half cells beside each face.
    carried = capacity * widths
    peclet = 0.5 * carried / c.fluid_conductivity
    exponent = -np.minimum(peclet, 40.0)
    decay, mean = np.exp(exponent), np.expm1(exponent) / -peclet
    passing = np.zeros(cells + 1)
    passing[1:-1] = 1 / np.expm1(-exponent[:-1] - exponent[1:])
    mixing = passing.copy()
    mixing[1:-1] *= 0.5 * (capacity[:-1] + capacity[1:])
    # Row 0 is for a cell's top face and row 1 for its bottom face. A weight is the share of the
    # cell's source in that flux; `reach` is the weight per conductance to the face.
    reach, weights = np.empty((2, cells)), np.empty((2, cells))
    reach[0], reach[1] = 1 - mean, mean / decay - 1
    weights[0], weights[1] = reach[0] * (1 + passing[1:]), reach[1] * -passing[:-1]
    reach *= 0.5 / capacity
    weights *= 0.5 * _damping(reach * outer)
    direct = _damping(reach * exchange)

    steps = np.zeros((2, cells + 1))
    steps[:, 1:-1] = state[:2, 1:] - state[:2, :-1]
    flux = np.zeros((unknowns, cells + 1))
    top, bottom = np.zeros((2, unknowns, unknowns, cells))
    kept, stiff = weights, weights * direct
    if c.solids_conductivity.any():
        resistance = 0.5 * widths / (c.solids_conductivity + _TINY)
        bridge = np.zeros(cells + 1)
        bridge[1:-1] = 1 / (resistance[:-1] + resistance[1:])
        flux[1], top[1, 1], bottom[1, 1] = -bridge * steps[1], bridge[1:], -bridge[:-1]
        # Where exchange is stiff, the particles' gradient stands in for the heat that it carries.
        solids_peclet = np.minimum(capacity * resistance, 1e100)
        indirect = (weights - stiff) * _damping(solids_peclet)
        kept, borrowed = weights - indirect, indirect * (2 * solids_peclet)
        gradient = np.zeros(cells + 1)
        gradient[1:] = borrowed[0]
        gradient[:-1] += borrowed[1]
        gradient *= bridge
        flux[0], top[0, 1], bottom[0, 1] = gradient * steps[1], -gradient[1:], gradient[:-1]
    upper, lower = kept[:, None] * heat - stiff[:, None] * to_solids
    upper[0] += c.fluid.enthalpy
    upper[1] += capacity + mixing[1:]
    lower[1] -= mixing[:-1]
    flux[0] -= mixing * steps[0]
    flux[0, 1:] += upper[0]
    flux[0, :-1] += lower[0]
    flux[0, 0] = c.fluid.inlet
    top[0] += upper[1:]
    bottom[0] += lower[1:]
    linear = Linear(c.faces, flux, top, bottom, source, wall, (weights, kept[0], stiff[0]))
    if c.jacket is not None:
        _add_jacket(linear, c.jacket, heat, outer)
    return linear


def _add_jacket(linear: Linear, jacket: Carrier, heat: Array, outer: Array) -> None:
    """Plug flow in the jacket, which gives up the heat that the wall passes."""
    leaving = -0.5 * _damping(0.5 * outer / jacket.capacity) * heat
    leaving[0] += jacket.enthalpy
    leaving[3] += jacket.capacity
    linear.source[2] = -heat
    if jacket.downward:
        linear.flux[2, :-1], linear.flux[2, -1] = -leaving[0], -jacket.inlet
        linear.bottom[2] = -leaving[1:]
    else:
        linear.flux[2, 1:], linear.flux[2, 0] = leaving[0], jacket.inlet
        linear.top[2] = leaving[1:]


def storage_lag(linear: Linear, widths: Array) -> Array:
    """The share of the heat going into a cell's fluid and solids that its top flux must lose.

    Storage is a sink like any other. The part that the cell above would cancel is taken off here.
    """
    weights, kept, stiff = linear.weights
    own = np.ones(len(widths))
    own[:-1] += weights[1, 1:] * widths[1:] / (weights[0, :-1] * widths[:-1] + _TINY)
    lag: Array = np.array([kept, kept - stiff]) * np.maximum(own, 0.0)
    return lag


def add_storage(linear: Linear, rate: Array, slope: Array, lag: Array) -> None:
    """Add the heat going into storage: its `rate` for fluid and solids, and that rate's `slope`."""
    lost = lag * rate
    linear.flux[0, 1:] -= lost[0] + lost[1]
    linear.top[0, :2] -= lag * slope
    linear.source[:2, 0] -= rate
    linear.source[0, 1] -= slope[0]
    linear.source[1, 2] -= slope[1]
