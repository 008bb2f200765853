"""The whole audit of a run: it sees one solution or a history of them, and then judges."""

from bedmodel.case.volume_flow import volume_notices
from bedmodel.notices import Notice
from bedmodel.solver.audit.bed import bed_warnings
from bedmodel.solver.audit.extremes import Extremes
from bedmodel.solver.audit.phases import check_phases, fluid_warnings
from bedmodel.solver.audit.ranges import closure_warnings, closures_in_use
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution

#: The quantities that rest on the fluid's properties at the wall.
_AT_THE_WALL = {"convection", "terminal_convection", "wall_prandtl"}


class Audit:
    """`bed` is the solution that the zones were laid out for, and `first` the first to be seen."""

    def __init__(
        self, problem: Problem, bed: Solution, pressure: Pressure, first: Solution
    ) -> None:
        self._problem, self._bed, self._pressure = problem, bed, pressure
        self._uses = closures_in_use(problem, bed.layout)
        self._extremes = Extremes.of(problem, first)

    @property
    def closures(self) -> dict[str, str]:
        """The name and source of each closure that was used."""
        used = {
            kind: f"{use.closure.name}: {use.closure.citation}" for kind, use in self._uses.items()
        }
        fluid = self._problem.rig.fluid
        return used | {"fluid_properties": f"{fluid.name}: {fluid.source}"}

    def see_temperatures(self, solution: Solution) -> None:
        """Take in the temperatures of a later solution."""
        self._extremes = self._extremes.joined(Extremes.of(self._problem, solution))

    def see_closures(self, solution: Solution) -> None:
        """Take in each quantity that has a fitted range."""
        for use in self._uses.values():
            use.see(solution.state)

    def check_phases(self) -> None:
        """Raise ImpossibleError if what has been seen cannot be."""
        check_phases(self._problem, self._extremes, self._pressure)

    def warnings(self) -> tuple[Notice, ...]:
        """Judge what has been seen."""
        self.check_phases()
        problem, heated = self._problem, self._bed.layout.heated
        wall_matters = any(_AT_THE_WALL & set(u.closure.arguments) for u in self._uses.values())
        return (
            *volume_notices(problem.case),
            *fluid_warnings(problem, self._extremes, self._pressure, heated, wall_matters),
            *bed_warnings(problem, self._bed),
            *closure_warnings(problem, self._uses),
        )
