"""The whole audit of a run: it sees one solution or a history of them, and then judges."""

import math
from collections.abc import Iterator
from itertools import groupby

from bedmodel.case.slips import slip_warnings
from bedmodel.case.volume_flow import volume_notices
from bedmodel.closures.conditions import CONVECTIVE
from bedmodel.closures.convection import DILUTE_VOIDAGE
from bedmodel.display import show
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.bed import bed_warnings, crossings, overflow_in_time
from bedmodel.solver.audit.boiling import Boiling
from bedmodel.solver.audit.extremes import Extremes
from bedmodel.solver.audit.outside import check_steam, metal_warnings, outer_source, shell_warnings
from bedmodel.solver.audit.overturn import Overturn
from bedmodel.solver.audit.phases import SurfacePhases, check_phases, fluid_warnings
from bedmodel.solver.audit.ranges import ClosureUse, closure_warnings, closures_in_use
from bedmodel.solver.audit.sieve import sieve_warnings
from bedmodel.solver.audit.wall import wall_warnings
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.results.summary import Findings
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem

EMPTY = "empty_wall_coefficient"
#: A reverse flow that stays below this share of the largest flow may be a meter's noise.
TRICKLE = 0.01


def _trickles(problem: Problem) -> Iterator[Notice]:
    """The slightest reverse flow moves the outlet to the other end."""
    rows = problem.schedule.flow.rows if problem.schedule.flow else ()
    for reversed_, rows_in_turn in groupby(rows, key=lambda row: row[1] < 0):
        time, share = min(rows_in_turn, key=lambda row: row[1])
        if reversed_ and -share < TRICKLE and time <= problem.schedule.end:
            yield codes.REVERSE_TRICKLE(
                f"flow.mass_rate runs backward at {time:g} s, by only {-100 * share:.2g} % of its "
                "largest value, which moves the outlet to the other end; for a rest, write 0",
                "outlet_temperature",
            )
            return


def _thins_out(bed: Solution, uses: dict[str, ClosureUse]) -> bool:
    """Whether the empty tube's closure has a share in the convection of a dilute bed."""
    if (use := uses.get("wall_coefficient")) is None:
        return False
    if "wall_convection" in use.closure.arguments:
        return bool(bed.state.wall_voidage[use.cells].max() > DILUTE_VOIDAGE)
    return (
        "convection" in use.closure.arguments
        and bed.state.voidage[use.cells].max() > DILUTE_VOIDAGE
    )


class Audit:
    """`bed` is the solution that the zones were laid out for."""

    def __init__(self, problem: Problem, bed: Solution) -> None:
        self._problem, self._bed = problem, bed
        self._uses = closures_in_use(problem, bed.layout)
        self._extremes: Extremes | None = None
        self._surfaces = SurfacePhases(problem, bed.layout.heated)
        self._overturn = Overturn(problem, bed)
        self._boiling = Boiling()
        self._crossings: dict[str, Notice] = {}
        self._lowest_pressure = math.inf
        self._steepest: Pressure | None = None

    @property
    def highest_friction(self) -> float:
        """The highest pressure drop that has been seen."""
        return self._steepest.friction if self._steepest else 0.0

    def see(self, solution: Solution, pressure: Pressure, wall: Bounds | None = None) -> None:
        """Take in one moment, and raise ImpossibleError if it cannot be.

        `wall` has the wall's temperatures on the faces where its extremes lie.
        """
        moment = Extremes.of(self._problem, solution, wall)
        check_steam(self._problem, solution)
        self._boiling.see(solution)
        check_phases(self._problem, moment, pressure.real_profile)
        self._surfaces.see(moment, pressure.real_profile)
        self._extremes = self._extremes.joined(moment) if self._extremes else moment
        self._lowest_pressure = min(self._lowest_pressure, float(pressure.profile.min()))
        if pressure.friction >= self.highest_friction:
            self._steepest = pressure

    def see_closures(self, solution: Solution) -> None:
        """Take in each quantity that has a fitted range, the regime, and the fluid's layering."""
        for use in self._uses.values():
            use.see(solution.state)
        self._overturn.see(solution)
        for notice in crossings(self._problem, solution):
            self._crossings.setdefault(notice.code, notice)

    def _vacuum(self) -> Iterator[Notice]:
        if (lowest := self._lowest_pressure) <= 0:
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
        fluid = self._problem.system.fluid
        return sources | {"fluid_properties": f"{fluid.name}: {fluid.source}"}

    def findings(self) -> Findings:
        """Judge what has been seen."""
        problem, bed, uses, seen = self._problem, self._bed, self._uses, self._extremes
        assert seen is not None and self._steepest is not None
        wall_matters = any(CONVECTIVE.intersection(use.closure.arguments) for use in uses.values())
        warnings = (
            *slip_warnings(problem.case, problem.system),
            *volume_notices(problem.case),
            *_trickles(problem),
            *fluid_warnings(problem, seen, self.highest_friction, self._surfaces, wall_matters),
            *bed_warnings(problem, bed, self._steepest),
            *self._crossings.values(),
            *sieve_warnings(problem, bed.layout, seen.fluid),
            *overflow_in_time(problem, bed, seen.fluid),
            *closure_warnings(problem, bed, uses),
            *wall_warnings(problem, bed, uses),
            *metal_warnings(problem),
            *shell_warnings(problem, bed, seen.jacket),
            *self._boiling.warnings(),
            *self._overturn.warnings(),
            *self._vacuum(),
        )
        return Findings(self._sources(), warnings)
