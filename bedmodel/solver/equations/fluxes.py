"""The fluxes along the tube, by a complete-flux scheme. docs/numerics.md derives the weights."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, largest
from bedmodel.solver.equations.coefficients import Carrier, Coefficients
from bedmodel.solver.equations.forms import BY_JACKET, SLOPES, VALUE
from bedmodel.solver.equations.linear import BOTTOM, TOP, Weights
from bedmodel.solver.equations.temperatures import JACKET

TINY = 1e-200
#: Below this Péclet number of a half cell, its weights fade out. They would lose their digits, and
#: at rest they would pass on a source that the cell should store.
_CREEPING = 1e-6


def _damping(number: Array) -> Array:
    """Padé form of the exponential fit 1/y − 2/(e^2y − 1): 1 at y = 0, and always below 1/y."""
    numerator = 3 + 2 * number
    return numerator / (3 + number * numerator)


def _rises(values: Array) -> Array:
    """The rise of some values across each face, with none across the ends."""
    rises = np.zeros(len(values) + 1)
    rises[1:-1] = values[1:] - values[:-1]
    return rises


class _Bridges(NamedTuple):
    """The resistance of each half cell, and the conductance across each face."""

    resistance: Array
    conductance: Array


def bridges_of(widths: Array, conductivity: Array) -> _Bridges:
    """The conduction of a phase."""
    resistance = 0.5 * widths / (conductivity + TINY)
    bridge = np.zeros(len(widths) + 1)
    bridge[1:-1] = 1 / (resistance[:-1] + resistance[1:])
    return _Bridges(resistance, bridge)


class _Passage(NamedTuple):
    """Convection and dispersion, solved exactly over the two half cells beside each face.

    `mixing` is the conductance of each face, and `reach` a weight per conductance to its face.
    """

    mixing: Array
    weights: Array
    reach: Array


def _passage(capacity: Array, widths: Array, conductivity: Array) -> _Passage:
    peclet = 0.5 * (capacity * widths) / conductivity
    exponent = -np.minimum(peclet, 40.0)
    decay, mean = np.exp(exponent), np.expm1(exponent) / -peclet
    passing = np.zeros(len(widths) + 1)
    passing[1:-1] = 1 / np.expm1(-exponent[:-1] - exponent[1:])
    mixing = passing.copy()
    mixing[1:-1] *= 0.5 * (capacity[:-1] + capacity[1:])
    reach, weights = np.empty((2, len(widths))), np.empty((2, len(widths)))
    reach[TOP], reach[BOTTOM] = 1 - mean, mean / decay - 1
    if largest(exponent) > -_CREEPING:
        reach = np.where(
            peclet < _CREEPING, 0.5 * peclet * np.minimum(peclet / _CREEPING, 1), reach
        )
    weights[TOP], weights[BOTTOM] = reach[TOP] * (1 + passing[1:]), reach[BOTTOM] * -passing[:-1]
    reach *= 0.5 / capacity
    return _Passage(mixing, weights, reach)


class Phase(NamedTuple):
    """The fluid or the solids: its `source` is a form."""

    unknown: int
    temperature: Array
    conductivity: Array
    source: Array


class Assembly:
    """The fluxes of all unknowns, as they are put together."""

    def __init__(
        self,
        c: Coefficients,
        unknowns: int,
        heat: Array | None,
        exchange: Array,
        outer: Array | None,
    ) -> None:
        cells = len(c.widths)
        self.widths, self.heat, self.exchange, self.outer = c.widths, heat, exchange, outer
        self.flux = np.zeros((unknowns, cells + 1))
        self.top, self.bottom = np.zeros((2, unknowns, unknowns, cells))

    def conduct(self, phase: Phase, bridge: Array) -> None:
        """Add the flux of a phase that does not move."""
        row = phase.unknown
        self.flux[row] = -bridge * _rises(phase.temperature)
        self.top[row, row], self.bottom[row, row] = bridge[1:], -bridge[:-1]

    def carry(
        self,
        phase: Phase,
        stream: Carrier,
        other: Phase,
        bridges: _Bridges | None,
        portion: Array | None = None,
    ) -> Weights:
        """Add the flux of a phase that moves.

        `bridges` are the other phase's, if that conducts. `portion` is this phase's share of the
        heat capacity that flows, if both move.
        """
        row, flux, top, bottom = phase.unknown, self.flux, self.top, self.bottom
        mixing, whole, reach = _passage(stream.capacity, self.widths, phase.conductivity)
        whole *= 0.5
        if self.outer is not None:
            whole *= _damping(reach * (self.outer if portion is None else portion * self.outer))
        kept, stiff = whole, whole * _damping(reach * self.exchange)
        if bridges is not None:
            # Where exchange is stiff, the other's gradient stands in for the heat that it carries.
            resistance, bridge = bridges
            peclet = np.minimum(stream.capacity * resistance, 1e100)
            indirect = (whole - stiff) * _damping(peclet)
            kept, borrowed = whole - indirect, indirect * (2 * peclet)
            gradient = np.zeros(len(bridge))
            gradient[1:] = borrowed[TOP]
            gradient[:-1] += borrowed[BOTTOM]
            gradient *= bridge
            flux[row] = gradient * _rises(other.temperature)
            top[row, other.unknown], bottom[row, other.unknown] = -gradient[1:], gradient[:-1]
        shared = stiff[:, None] * phase.source
        if self.heat is not None:
            by_wall = kept - stiff if portion is None else (kept - stiff) * portion
            shared += by_wall[:, None] * self.heat
        upper, lower = shared
        upper[VALUE] += stream.enthalpy
        upper[SLOPES][row] += stream.capacity + mixing[1:]
        lower[SLOPES][row] -= mixing[:-1]
        flux[row] -= mixing * _rises(phase.temperature)
        flux[row, 1:] += upper[VALUE]
        flux[row, :-1] += lower[VALUE]
        flux[row, 0] = stream.inlet
        top[row] += upper[SLOPES]
        bottom[row] += lower[SLOPES]
        return Weights(whole, kept, stiff)

    def add_jacket(self, jacket: Carrier, heat: Array) -> None:
        """Plug flow in the jacket, which gives up the form `heat`."""
        leaving = -0.5 * _damping(0.5 * heat[BY_JACKET] / jacket.capacity) * heat
        leaving[VALUE] += jacket.enthalpy
        leaving[BY_JACKET] += jacket.capacity
        if jacket.downward:
            self.flux[JACKET, :-1], self.flux[JACKET, -1] = -leaving[VALUE], -jacket.inlet
            self.bottom[JACKET] = -leaving[SLOPES]
        else:
            self.flux[JACKET, 1:], self.flux[JACKET, 0] = leaving[VALUE], jacket.inlet
            self.top[JACKET] = leaving[SLOPES]
