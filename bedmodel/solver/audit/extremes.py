"""The lowest and highest temperatures of one solution, or of a history of them."""

from typing import NamedTuple

import numpy as np

from bedmodel.solver.results.exchanger import outer_surface
from bedmodel.solver.results.outlets import jacket_outlet, outlet_temperature
from bedmodel.solver.results.wall_span import Span
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution


def _joined(first: Span | None, second: Span | None) -> Span | None:
    return first.joined(second) if first and second else None


class Extremes(NamedTuple):
    """Those of the fluid and the jacket stream end with their outlet.

    Those of the wall and of a jacket's outer surface are the heated cells'.
    """

    fluid: Span
    particle: Span
    wall: Span
    jacket: Span | None
    outer_surface: Span | None

    @classmethod
    def of(cls, problem: Problem, solution: Solution, wall: Span | None = None) -> "Extremes":
        """The extremes of one solution. `wall` has the wall's with the ends of its cells."""
        temperatures, heated, jacket = solution.temperatures, solution.layout.heated, None
        leaving = jacket_outlet(problem, solution)
        if temperatures.jacket is not None and leaving is not None:
            jacket = Span.at(np.concatenate([temperatures.jacket, [leaving]]))
        return cls(
            fluid=Span.at(np.concatenate([temperatures.fluid, [outlet_temperature(solution)]])),
            particle=Span.at(temperatures.particle),
            wall=wall or Span.at(temperatures.wall[heated]),
            jacket=jacket,
            outer_surface=Span.at(outer_surface(solution)[heated]) if problem.casing else None,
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
