"""Whether lighter fluid beneath heavier would rise through it, which the model cannot show."""

from collections.abc import Iterator

import numpy as np

from bedmodel.basics import GRAVITY
from bedmodel.closures import drag
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.setup.problem import Problem

#: The Rayleigh number on the radius above which a column overturns: Wooding's for a packing, and
#: Taylor's 67.9 for an open tube, whose permeability is R²/8.
PACKED_ONSET, OPEN_ONSET = 3.39, 67.9 / 8
#: A smaller difference of densities, as a share of the density, is a ripple.
SLIGHT = 1e-4


class Overturn:
    """Watches a packed bed and, in a transient, the empty tube. A fluidized bed mixes anyway."""

    def __init__(self, problem: Problem, bed: Solution) -> None:
        packed, in_time = problem.inlet_regime == "packed", problem.case.transient is not None
        self._cells = slice(0, len(bed.layout.widths)) if in_time else bed.layout.packed
        self._watching = packed or (in_time and problem.system.particle is None)
        #: The largest excess of density that has been found stable, and the flow that it was in.
        self._stable = self._stable_flux = 0.0
        self._found: Notice | None = None

    def see(self, solution: Solution) -> None:
        """Take in a solution."""
        if not self._watching:
            return
        # A step's conditions are those of its last guess, which may overshoot at a front.
        c = solution.conditions
        density = c.system.fluid.at(solution.temperatures.fluid[self._cells]).density
        excess = density - np.minimum.accumulate(density)
        cell = int(excess.argmax())
        most, flux = float(excess[cell]), c.system.mass_flux
        if most < SLIGHT * density[cell] or (
            most < 1.1 * self._stable and flux >= self._stable_flux
        ):
            return
        if self._overturns(solution, self._cells.start + cell, most):
            self._watching = False
            self._found = codes.OVERTURN(
                "lighter fluid lies beneath heavier, in a flow too slow and a tube too wide to "
                "hold it there, and the model cannot overturn; a stable bed is hottest at the top, "
                "takes hot fluid from above and cold fluid from below (flow.direction)",
                "fluid_temperature",
            )
        self._stable, self._stable_flux = most, flux

    def _overturns(self, solution: Solution, cell: int, excess: float) -> bool:
        """Buoyancy must beat both the flow and the conduction across the tube."""
        c = solution.conditions
        velocity, density, viscosity = c.velocity[cell], c.density[cell], c.viscosity[cell]
        radius, lift = c.tube_diameter / 2, GRAVITY * excess
        heat = density * c.specific_heat[cell]
        if cell < solution.layout.bed_top:
            size = c.sphericity * c.diameter
            resisting = drag.ergun(velocity, density, viscosity, c.static_voidage, size)
            mobility, onset = velocity / resisting, PACKED_ONSET
            stagnant = np.asarray(c.stagnant_conductivity)[cell]
            diffusivity = stagnant / heat + velocity * c.diameter / 8
        else:
            resisting = density * velocity**2 / c.tube_diameter
            mobility, onset = radius**2 / (8 * viscosity), OPEN_ONSET
            diffusivity = c.conductivity[cell] / heat
        rayleigh = mobility * lift * radius**2 / (diffusivity * solution.layout.extent(self._cells))
        return bool(lift > resisting and rayleigh > onset)

    def warnings(self) -> Iterator[Notice]:
        """Judge what has been seen."""
        if self._found:
            yield self._found
