"""One solve of the linearised balances, with all that it was made from."""

from dataclasses import dataclass

import numpy as np

from bedmodel.basics import Array, cached_property
from bedmodel.closures.conditions import BedState, Conditions
from bedmodel.solver.equations.coefficients import Coefficients
from bedmodel.solver.equations.forms import value_after
from bedmodel.solver.equations.scheme import Linear
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout


@dataclass(frozen=True, eq=False)
class Solution:
    """Temperatures that close the balances, with what they were solved from.

    `free` is the voidage that a fluidized bed has, or would have, in each cell.
    """

    layout: Layout
    free: Array | None
    state: BedState
    coefficients: Coefficients
    linear: Linear
    change: Array
    temperatures: Temperatures
    heat_flux: Array

    @classmethod
    def after(
        cls,
        change: Array,
        guess: Temperatures,
        linear: Linear,
        known: tuple[Layout, Array | None, BedState, Coefficients],
    ) -> "Solution":
        """The solution that a change of a guess gives."""
        temperatures = guess.after(change, value_after(linear.wall.temperature, change))
        return cls(*known, linear, change, temperatures, value_after(linear.wall.flux, change))

    @property
    def conditions(self) -> Conditions:
        """What follows from the temperatures alone."""
        return self.state.conditions

    @cached_property
    def wall_heat(self) -> float:
        """The heat from the wall into the bed, per unit of cross-section."""
        return float(self.coefficients.area @ self.heat_flux)

    @cached_property
    def outflow(self) -> float:
        """The enthalpy flux with which the fluid leaves."""
        return self.linear.outflow(self.change)

    @property
    def jacket_outflow(self) -> float:
        """The enthalpy flux with which the jacket stream leaves."""
        return self.linear.jacket_outflow(self.change)

    @property
    def solids(self) -> float:
        """The volume of the solids, per unit of cross-section."""
        return float((1 - self.state.voidage) @ self.layout.widths)


def first_guess(problem: Problem, cells: int, drive: Drive, level: float) -> Temperatures:
    """Uniform temperatures, with the jacket and a held wall at their own."""
    bed, outside = np.full(cells, level), np.full(cells, drive.outside)
    wall = outside if problem.resistance == 0 else bed
    return Temperatures.of(bed, bed, wall, outside if problem.stream else None)
