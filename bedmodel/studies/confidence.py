"""What the wall closure's known error does to an answer. It is taken as a log-normal factor."""

import math
from dataclasses import replace
from statistics import NormalDist

from bedmodel.case.schema import Case
from bedmodel.errors import SolveError
from bedmodel.solver import solve
from bedmodel.solver.results.result import Band, Result
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies import codes


def wall_error(case: Case) -> float | None:
    """The rms relative error of the fluidized zone's wall closure, if it is known for the case."""
    problem = resolve(case)
    closure, fluid = problem.closures.get("wall_coefficient"), problem.rig.fluid
    if closure is None or closure.error is None:
        return None
    if fluid.phase not in closure.phases or case.wall.immersed:
        return None
    return closure.error[0 if fluid.newtonian else 1]


def at_quantile(case: Case, error: float, quantile: float) -> Case:
    """The case with its wall coefficient at a quantile of its error."""
    factor = case.models.fluidized_wall_factor * math.exp(error * NormalDist().inv_cdf(quantile))
    return case.with_values({"models.fluidized_wall_factor": factor})


def with_band(result: Result) -> Result:
    """A steady result with the 5-95 % band of its outlet, or at a given flux of its wall.

    There is no band if the result rests on no wall closure with a known error.
    """
    case = result.case
    used = result.closures.get("wall_coefficient")
    if case.transient or used is None or (error := wall_error(case)) is None:
        return result
    quantity = "outlet_temperature"
    if case.wall.flux is not None:
        quantity = "min_wall_temperature" if result.heat_duty < 0 else "max_wall_temperature"
    try:
        ends = [getattr(solve(at_quantile(case, error, q)), quantity) for q in (0.05, 0.95)]
    except SolveError as reason:
        warning = codes.NO_BAND(
            f"there is no 5-95 % band: within the wall coefficient's error, {reason}"
        )
        return replace(result, warnings=(*result.warnings, warning))
    name = resolve(case).closures["wall_coefficient"].name
    covers = (
        f"the {100 * error:.0f} % rms error that the authors of the '{name}' wall coefficient "
        "report within its fitted range, and nothing else: not voidage, mixing, fouling or the "
        "coefficients of other zones"
    )
    return replace(result, band=Band(quantity, min(ends), max(ends), covers))
