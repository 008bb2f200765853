"""The lowest and highest temperatures of one solution, or of a history of them."""

from typing import NamedTuple

import numpy as np

from bedmodel.solver.results.outlets import jacket_outlet, outlet_temperature
from bedmodel.solver.results.wall_span import Span
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution


class Extremes(NamedTuple):
    """Those of the fluid and the jacket stream end with their outlet. The wall's are the heated."""

    fluid: Span
    particle: Span
    wall: Span
    jacket: Span | None

    @classmethod
    def of(cls, problem: Problem, solution: Solution) -> "Extremes":
        """The extremes of one solution."""
        temperatures, jacket = solution.temperatures, None
        leaving = jacket_outlet(problem, solution)
        if temperatures.jacket is not None and leaving is not None:
            jacket = Span.at(np.concatenate([temperatures.jacket, [leaving]]))
        return cls(
            fluid=Span.at(np.concatenate([temperatures.fluid, [outlet_temperature(solution)]])),
            particle=Span.at(temperatures.particle),
            wall=Span.at(temperatures.wall[solution.layout.heated]),
            jacket=jacket,
        )

    def joined(self, other: "Extremes") -> "Extremes":
        """The extremes of both."""
        return Extremes(
            fluid=self.fluid.joined(other.fluid),
            particle=self.particle.joined(other.particle),
            wall=self.wall.joined(other.wall),
            jacket=self.jacket.joined(other.jacket) if self.jacket and other.jacket else None,
        )
