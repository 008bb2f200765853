"""A solution, with all that it was made from."""

from dataclasses import dataclass, replace

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.conditions import BedState, Conditions
from bedmodel.solver.equations.coefficients import Coefficients
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout
from bedmodel.solver.steady.balancing import Balanced


@dataclass(frozen=True, eq=False)
class Solution:
    """Temperatures that close the balances, with what they were solved from.

    `free` is the voidage that a fluidized bed has, or would have, in each cell.
    """

    layout: Layout
    free: Array | None
    state: BedState
    coefficients: Coefficients
    balanced: Balanced

    @property
    def temperatures(self) -> Temperatures:
        """The temperatures of each cell."""
        return self.balanced.temperatures

    def with_temperatures(self, temperatures: Temperatures) -> "Solution":
        """The solution with other temperatures, and the same fluxes."""
        return replace(self, balanced=self.balanced._replace(temperatures=temperatures))

    @property
    def conditions(self) -> Conditions:
        """What follows from the temperatures alone."""
        return self.state.conditions

    @property
    def downward(self) -> bool:
        """Whether the fluid flows downward."""
        return self.coefficients.fluid.downward

    @property
    def wall_heat(self) -> float:
        """The heat from the wall into the bed, per unit of cross-section."""
        return float(self.coefficients.wall_area @ self.balanced.heat_flux)

    @property
    def solids(self) -> float:
        """The volume of the solids, per unit of cross-section."""
        return float((1 - self.state.voidage) @ self.layout.widths)


def first_guess(problem: Problem, cells: int, drive: Drive, level: Real) -> Temperatures:
    """A bed at some temperatures, with the jacket and a held wall at their own."""
    bed, outside = np.full(cells, level), np.full(cells, drive.outside)
    wall = outside if problem.resistance == 0 and not problem.whole_wall else bed
    return Temperatures.of(bed, bed, wall, outside if problem.stream else None)
