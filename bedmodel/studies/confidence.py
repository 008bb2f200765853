"""How far to trust an answer: the wall closure's known error, and what the other closures say.

The error is taken as a log-normal factor.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.closures.liquid_wall import HIGHEST_INDEX
from bedmodel.errors import BedModelError, SolveError
from bedmodel.notices import Notice
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import CIRCULATION_UNCHECKED, FLOW_INDEX, OUT_OF_RANGE
from bedmodel.solver.results.result import Band, Result, wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies import codes
from bedmodel.studies.common import duty_shares, listed
from bedmodel.studies.second_opinions import alternative_cases

#: A temperature within this many kelvin of the band is printed as its end, and counts as inside.
AS_PRINTED = 0.005
#: The band is said to be partial once other zones pass this share of the heat.
OTHER_ZONES = 0.1


class Assessment(NamedTuple):
    """A result with its band and second opinions, and clauses that say why to doubt it."""

    result: Result
    doubts: tuple[str, ...]


def wall_error(case: Case) -> float | None:
    """The rms relative error of the fluidized zone's wall closure, if it is known for the case.

    Near a flow index of 1 it passes from one fit's error to the other's, as the closure does.
    """
    problem = resolve(case)
    closure, fluid = problem.closures.get("wall_coefficient"), problem.system.fluid
    if closure is None or closure.error is None:
        return None
    if fluid.phase not in closure.phases or case.wall.immersed or problem.loop:
        return None
    newtonian, power_law = closure.error
    return float(np.interp(problem.inlet.flow_index, (HIGHEST_INDEX, 1), (power_law, newtonian)))


def at_quantile(case: Case, error: float, quantile: float) -> Case:
    """The case with its wall coefficient at a quantile of its error."""
    factor = case.models.fluidized_wall_factor * math.exp(error * NormalDist().inv_cdf(quantile))
    return case.with_values({"models.fluidized_wall_factor": factor})


def range_doubts(result: Result) -> Iterator[str]:
    """Clauses that say how a result strays from what its wall closure was fitted to."""
    for warning in result.warnings:
        if warning.kind == "wall_coefficient" and OUT_OF_RANGE.marks(warning):
            yield f"the case lies outside the fitted range of '{warning.closure}'"
        elif FLOW_INDEX.marks(warning):
            yield f"neither fit of '{warning.closure}' is sure at this flow index"
        elif CIRCULATION_UNCHECKED.marks(warning):
            yield "no measurement has checked the circulating bed"


def _band_doubts(result: Result, band: Band, others: Mapping[str, Result]) -> Iterator[str]:
    low, high = band.low - AS_PRINTED, band.high + AS_PRINTED
    outside = [n for n, run in others.items() if not low <= getattr(run, band.quantity) <= high]
    if len(outside) == 1:
        yield f"the other correlation '{outside[0]}' lies outside the band"
    elif outside:
        yield f"the other correlations {listed(outside)} lie outside the band"
    shares = duty_shares(result)
    if shares and shares.fluidized < 1 - OTHER_ZONES and not resolve(result.case).whole_column:
        yield f"{100 * (1 - shares.fluidized):.0f} % of the heat passes outside the fluidized zone"


def _band(result: Result, error: float) -> Band:
    case, quantity = result.case, "outlet_temperature"
    if case.wall.flux is not None:
        quantity = "min_wall_temperature" if result.heat_duty < 0 else "max_wall_temperature"
    ends = [getattr(solve(at_quantile(case, error, q)), quantity) for q in (0.05, 0.95)]
    name = resolve(case).closures["wall_coefficient"].name
    covers = (
        f"the {100 * error:.0f} % rms error that the authors of the '{name}' wall coefficient "
        "report within its fitted range, and nothing else (not voidage, mixing, fouling or the "
        "coefficients of other zones)"
    )
    return Band(quantity, min(ends), max(ends), covers)


def assess(result: Result) -> Assessment:
    """Give a steady result its band and its second opinions, as far as it can have them."""
    if result.case.transient or "wall_coefficient" not in result.closures:
        return Assessment(result, ())
    others: dict[str, Result] = {}
    warnings: list[Notice] = []
    for name, rival in alternative_cases(result).items():
        try:
            others[name] = solve(rival)
        except BedModelError as reason:
            text = f"by the '{name}' wall coefficient the case has no solution: {reason}"
            warnings.append(codes.NO_SECOND_OPINION(text, closure=name))
    band, doubts = None, list(range_doubts(result))
    if (error := wall_error(result.case)) is not None:
        try:
            band = _band(result, error)
        except SolveError as reason:
            text = f"there is no 5-95 % band: within the wall coefficient's error, {reason}"
            warnings.append(codes.NO_BAND(text))
    if band:
        doubts += _band_doubts(result, band, others)
        band = replace(band, covers=band.covers + doubt_clause(doubts))
    judged = replace(
        result,
        band=band,
        second_opinions={name: wall_coefficient_of(run) for name, run in others.items()},
        warnings=tuple(dict.fromkeys([*result.warnings, *warnings])),
    )
    return Assessment(judged, tuple(doubts))


def doubt_clause(doubts: Sequence[str]) -> str:
    """The end of a sentence that has doubts."""
    return f", but {', and '.join(doubts)}" if doubts else ""


def with_band(result: Result) -> Result:
    """Give a steady result its `band` and its `second_opinions`.

    The band is the 5-95 % range of the outlet temperature, or at a given flux of the wall's. There
    is none if the result rests on no wall closure with a known error, or its bed circulates. The
    second opinions are the mean wall coefficients by other correlations, without fitted factors.

    Parameters
    ----------
    result : Result
        What `solve` gave. A transient one is returned as it is.

    Returns
    -------
    Result
        A copy, with the band in kelvin and the second opinions in W/(m² K). If one of them has no
        solution, a warning says so, and nothing is raised.

    Examples
    --------
    >>> result = bedmodel.with_band(bedmodel.solve(bedmodel.load_example("bundle")))
    >>> result.band.quantity, round(result.band.high - result.band.low, 1)
    ('outlet_temperature', 5.1)
    """
    return assess(result).result
