"""The balances of all unknowns, linearised about some temperatures: what an engine solves."""

from dataclasses import dataclass
from typing import NamedTuple

from bedmodel.basics import Array
from bedmodel.solver.equations.forms import VALUE
from bedmodel.solver.equations.temperatures import FLUID, JACKET
from bedmodel.solver.equations.wall import WallForms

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
