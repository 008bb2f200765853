"""Whether the outside of the tubes is described in full, and within what Kern's method covers."""

from collections.abc import Iterator

import numpy as np

from bedmodel.basics import celsius
from bedmodel.closures.outside import CONDENSATION, COOPER, KERN, KERN_REYNOLDS
from bedmodel.display import figures, show
from bedmodel.errors import ImpossibleError
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.phases import GAS_PRESSURE_LOSS
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.exchanger import shell_pressure_drop
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem

#: A shell this many times as wide as it need be leaves a wide gap around its bundle.
LOOSE = 1.3
#: A shell's stream is seldom allowed to lose more than this, in Pa.
SHELL_DROP = 70e3


def outer_source(problem: Problem) -> str | None:
    """The name and the source of the outer film, unless the case gives that."""
    if (outer_side := problem.outer_side) is None or outer_side.film is not None:
        return None
    if outer_side.refrigerant:
        return COOPER
    return KERN if outer_side.stream else CONDENSATION


def metal_warnings(problem: Problem) -> Iterator[Notice]:
    """A given coefficient may stand for the wall too, but a calculated film cannot."""
    if outer_source(problem) and not problem.case.wall_thickness:
        yield codes.WALL_LEFT_OUT(
            "the tube's wall has no thickness, so its resistance is left out; give "
            "wall.jacket.wall_thickness and wall_conductivity",
            "overall_coefficient",
        )


def check_steam(problem: Problem, solution: Solution) -> None:
    """Refuse a fluid that is hotter than its steam: nothing condenses there."""
    if problem.outer_side is None or not problem.outer_side.steam:
        return
    hottest = float(solution.temperatures.fluid[solution.layout.heated].max())
    if (
        hottest
        > (steam := float(np.max(solution.coefficients.wall_condition.outside_temperature))) + 0.1
    ):
        raise ImpossibleError(
            f"the fluid reaches {celsius(hottest)}, above the steam's {celsius(steam)}, so none "
            "condenses; keep the fluid colder, or give the jacket a temperature and a coefficient"
        )


def shell_warnings(problem: Problem, bed: Solution, seen: Bounds | None) -> Iterator[Notice]:
    """`seen` has the temperatures of the jacket's stream."""
    shell, stream = problem.outer_side.shell if problem.outer_side else None, problem.stream
    if shell is None or stream is None or seen is None:
        return
    viscosity = stream.fluid.at(np.array([seen.low.min(), seen.high.max()])).consistency
    lowest, highest = sorted((shell.mass_flux * shell.equivalent_diameter / viscosity).tolist())
    low, high = KERN_REYNOLDS
    if lowest < low or highest > high:
        yield codes.OUT_OF_RANGE(
            f"the shell's 'kern': outside its fitted range, Re = "
            f"{figures(lowest if lowest < low else highest, 3)} (range {low:g} to {high:g}); "
            "change wall.jacket.shell.baffle_spacing",
            "shell_reynolds",
            closure="kern",
        )
    drop = shell_pressure_drop(bed) or 0.0
    if stream.fluid.phase == "gas" and drop > GAS_PRESSURE_LOSS * stream.pressure:
        yield codes.GAS_PRESSURE_LOSS(
            f"the shell's pressure drop is {100 * drop / stream.pressure:.0f} % of "
            "wall.jacket.pressure, but its gas's density is taken at that pressure throughout; "
            "widen wall.jacket.shell.baffle_spacing, or give the mean pressure",
            "jacket_pressure_drop",
        )
    sheet = problem.case.datasheet
    if drop > (allowed := (sheet and sheet.max_shell_pressure_drop) or SHELL_DROP):
        yield codes.SHELL_DROP(
            f"the shell's stream loses {show(drop, 'Pa')}, where {show(allowed, 'Pa')} are "
            "allowed; widen wall.jacket.shell.baffle_spacing, or raise "
            "datasheet.max_shell_pressure_drop",
            "jacket_pressure_drop",
        )
    if shell.diameter > LOOSE * shell.snug_diameter:
        yield codes.SHELL_LOOSE(
            f"the shell is {show(shell.diameter, 'm')} wide, and its tubes need "
            f"{show(shell.snug_diameter, 'm')}; Kern's method takes it as full, and leaves out the "
            "stream that bypasses them, so narrow it, or give wall.jacket.coefficient",
            "jacket_coefficient",
        )
