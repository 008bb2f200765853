"""What stores heat: the fluid, the solids and, if it has a heat capacity, the wall."""

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.conditions import Conditions
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.coefficients import WALL_STORE, solids_capacity
from bedmodel.solver.equations.temperatures import PHASES, Temperatures
from bedmodel.solver.setup.problem import Problem


class Stores:
    """Arrays have a row for each store. Heat and capacity are per unit of cross-section."""

    def __init__(self, problem: Problem, bed: Solution) -> None:
        widths, voidage = bed.layout.widths, bed.state.voidage
        self._fluid = problem.system.fluid
        self._fluid_volume = voidage * widths
        self._solids = solids_capacity(problem, voidage) * widths
        #: The wall's heat capacity in each cell. Whatever holds a wall's temperature feeds it too.
        self.wall: Array | None = None
        if problem.wall_capacity:
            self.wall = problem.wall_capacity * problem.surface * widths
            if problem.wall_kind == "held":
                self.wall[bed.layout.heated] = 0.0

    def of(self, temperatures: Temperatures) -> Array:
        """The temperatures of the stores."""
        if self.wall is None:
            return temperatures.phases
        return np.array([temperatures.fluid, temperatures.particle, temperatures.wall])

    def put(self, temperatures: Temperatures, stored: Array) -> Temperatures:
        """Some temperatures, with others for the stores."""
        wall = temperatures.wall
        if self.wall is not None:
            wall = np.where(self.wall > 0, stored[WALL_STORE], wall)
        fluid, particle = stored[PHASES]
        return Temperatures.of(fluid, particle, wall, temperatures.jacket)

    def capacity(self, conditions: Conditions) -> Array:
        """The heat capacity of each store."""
        fluid = self._fluid_volume * conditions.density * conditions.specific_heat
        return np.array([fluid, self._solids, *([] if self.wall is None else [self.wall])])

    def heat(self, temperatures: Temperatures) -> Array:
        """What each store holds."""
        fluid = self._fluid_volume * self._fluid.heat_content(temperatures.fluid)
        wall = [] if self.wall is None else [self.wall * temperatures.wall]
        return np.array([fluid, self._solids * temperatures.particle, *wall])
