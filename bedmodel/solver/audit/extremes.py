"""The lowest and highest temperatures of one solution, or of a history of them."""

from typing import NamedTuple

import numpy as np

from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.exchanger import outer_surface
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem


def _joined(first: Bounds | None, second: Bounds | None) -> Bounds | None:
    return first.joined(second) if first and second else None


class Extremes(NamedTuple):
    """Those of the fluid and the jacket stream end with their outlet.

    Those of the wall and of a jacket's outer surface are the heated cells'.
    """

    fluid: Bounds
    particle: Bounds
    wall: Bounds
    jacket: Bounds | None
    outer_surface: Bounds | None

    @classmethod
    def of(cls, problem: Problem, solution: Solution, wall: Bounds | None = None) -> "Extremes":
        """The extremes of one solution. `wall` has the wall's with the ends of its cells."""
        temperatures, heated, jacket = solution.temperatures, solution.layout.heated, None
        leaving = solution.jacket_outlet_temperature
        if temperatures.jacket is not None and leaving is not None:
            jacket = Bounds.at(np.concatenate([temperatures.jacket, [leaving]]))
        return cls(
            fluid=Bounds.at(np.concatenate([temperatures.fluid, [solution.outlet_temperature]])),
            particle=Bounds.at(temperatures.particle),
            wall=wall or Bounds.at(temperatures.wall[heated]),
            jacket=jacket,
            outer_surface=Bounds.at(outer_surface(solution)[heated])
            if problem.outer_side
            else None,
        )

    def joined(self, other: "Extremes") -> "Extremes":
        """The extremes of both."""
        return Extremes(
            fluid=self.fluid.joined(other.fluid),
            particle=self.particle.joined(other.particle),
            wall=self.wall.joined(other.wall),
            jacket=_joined(self.jacket, other.jacket),
            outer_surface=_joined(self.outer_surface, other.outer_surface),
        )
