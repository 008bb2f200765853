"""The whole audit of a run: it sees one solution or a history of them, and then judges."""

from collections.abc import Iterator

import numpy as np

from bedmodel.case.volume_flow import volume_notices
from bedmodel.closures.conditions import CONVECTIVE
from bedmodel.closures.convection import DILUTE
from bedmodel.display import show
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.bed import bed_warnings, overflow_in_time
from bedmodel.solver.audit.extremes import Extremes
from bedmodel.solver.audit.outside import check_steam, metal_warnings, outer_source, shell_warnings
from bedmodel.solver.audit.overturn import Overturn
from bedmodel.solver.audit.phases import check_phases, fluid_warnings, speed_warnings
from bedmodel.solver.audit.ranges import Use, closure_warnings, closures_in_use
from bedmodel.solver.audit.wall import wall_warnings
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.results.summary import Findings
from bedmodel.solver.results.wall_span import Span
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution

EMPTY = "empty_wall_coefficient"


def _thins_out(bed: Solution, uses: dict[str, Use]) -> bool:
    """Whether the empty tube's closure has a share in the convection of a dilute bed."""
    if (use := uses.get("wall_coefficient")) is None:
        return False
    if "wall_convection" in use.closure.arguments:
        return bool(bed.state.wall_voidage[use.cells].max() > DILUTE)
    return "convection" in use.closure.arguments and bed.state.voidage[use.cells].max() > DILUTE


class Audit:
    """`bed` is the solution that the zones were laid out for, and `first` the first to be seen."""

    def __init__(
        self, problem: Problem, bed: Solution, pressure: Pressure, first: Solution
    ) -> None:
        self._problem, self._bed, self._pressure = problem, bed, pressure
        self._uses = closures_in_use(problem, bed.layout)
        self._extremes = Extremes.of(problem, first)
        self._overturn = Overturn(problem, bed)
        check_steam(problem, first)

    def see_temperatures(self, solution: Solution) -> None:
        """Take in the temperatures of a later solution."""
        check_steam(self._problem, solution)
        self._extremes = self._extremes.joined(Extremes.of(self._problem, solution))

    def see_wall(self, wall: Span) -> None:
        """Take in the wall's temperatures on the faces where its extremes lie."""
        self._extremes = self._extremes._replace(wall=self._extremes.wall.joined(wall))

    def see_closures(self, solution: Solution) -> None:
        """Take in each quantity that has a fitted range, and the layering of the fluid."""
        for use in self._uses.values():
            use.see(solution.state)
        self._overturn.see(solution)

    def see_pressure(self, pressure: Pressure) -> None:
        """Take in the pressure of another flow. The one that favours a change of phase counts."""
        worst = np.minimum if self._problem.rig.fluid.phase == "liquid" else np.maximum
        self._pressure = self._pressure._replace(
            profile=worst(self._pressure.profile, pressure.profile)
        )

    def check_phases(self) -> None:
        """Raise ImpossibleError if what has been seen cannot be."""
        check_phases(self._problem, self._extremes, self._real_pressure)

    @property
    def _real_pressure(self) -> Pressure:
        """The pressure, with a near vacuum where the equations give less."""
        return self._pressure._replace(profile=np.maximum(self._pressure.profile, 1.0))

    def _vacuum(self) -> Iterator[Notice]:
        if (lowest := float(self._pressure.profile.min())) <= 0:
            yield codes.VACUUM(
                "the fluid's weight takes the pressure at the top below 0, so the tube would "
                f"drain; raise flow.pressure, that at the bottom, by over {show(-lowest, 'Pa')}",
                "pressure",
            )

    def _sources(self) -> dict[str, str]:
        """The name and source of each closure that was used."""
        used = {kind: use.closure for kind, use in self._uses.items()}
        if _thins_out(self._bed, self._uses) and (empty := self._problem.closures.get(EMPTY)):
            used.setdefault(EMPTY, empty)
        sources = {kind: f"{c.name}: {c.citation}" for kind, c in used.items()}
        if outer := outer_source(self._problem):
            sources["outer_film"] = outer
        fluid = self._problem.rig.fluid
        return sources | {"fluid_properties": f"{fluid.name}: {fluid.source}"}

    def findings(self) -> Findings:
        """Judge what has been seen."""
        self.check_phases()
        problem, bed, uses = self._problem, self._bed, self._uses
        wall_matters = any(CONVECTIVE.intersection(use.closure.arguments) for use in uses.values())
        warnings = (
            *volume_notices(problem.case),
            *fluid_warnings(
                problem, self._extremes, self._real_pressure, bed.layout.heated, wall_matters
            ),
            *speed_warnings(problem, self._extremes),
            *bed_warnings(problem, bed, self._pressure),
            *overflow_in_time(problem, bed, self._extremes.fluid),
            *closure_warnings(problem, bed, uses),
            *wall_warnings(problem, bed, uses),
            *metal_warnings(problem),
            *shell_warnings(problem, bed, self._extremes.jacket),
            *self._overturn.warnings(),
            *self._vacuum(),
        )
        return Findings(self._sources(), warnings)
