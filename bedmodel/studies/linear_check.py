"""How far the bulk temperature is from the straight line between inlet and outlet.

Every error is the assumed value less the solved one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.case.values import Quantity
from bedmodel.closures.conditions import CONVECTIVE
from bedmodel.display import figures, kelvin, percent, show
from bedmodel.errors import InputError
from bedmodel.solver import solve
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.results.result import Result, wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.setup.schedule import flow_area_of
from bedmodel.solver.setup.zones import ZONE_NAMES
from bedmodel.studies.common import Search, Study, argument, steady_case
from bedmodel.studies.probing import HeatedZone, Probe, heated_zones, probe

__all__ = ["POSITION", "THERMOCOUPLE", "Deviation", "Linearity", "linearity", "log_mean", "probe"]

#: Where Aghajani's thermocouple sits, as a share of the heated length.
THERMOCOUPLE = 95 / 160
_TO_DECIDE = "To decide, measure your bed's mixing with `bedmodel fit --what dispersion`."
POSITION = Quantity("", "0.6", high=1, closed=True)
#: The coefficient is singular where the heating starts, so its worst error is sought above this.
ENTRANCE = 0.05

Verdict = Literal["holds", "fails", "undecided"]


def log_mean(first: float, second: float) -> float:
    """The logarithmic mean of two differences of one sign; exact when they are equal."""
    change = (second - first) / first
    return first * change / math.log1p(change) if change else first


@dataclass(frozen=True)
class Deviation:
    """The errors at the thermocouple for one amount of dispersion."""

    peclet: float
    rise_fraction: float
    bulk_temperature_error: float
    wall_coefficient_error: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Linearity(Study):
    """Errors in K or relative, at the thermocouple unless they are named worst.

    `meets_tolerance` judges the dispersion as given. The `verdict` is undecided unless half and
    twice that dispersion agree with it.
    `causes` splits the bulk temperature's error. `required_peclet` is the Péclet number above
    which the tolerance is met: 0 if it always is, and None if no mixing is little enough or there
    is no bed to mix. `profiles` has the runs with half, all and twice the dispersion.
    """

    headline: str
    advice: str
    rise_fraction: float
    linear_fraction: float
    bulk_temperature_error: float
    wall_coefficient_error: float
    peclet: float
    worst_position: float
    worst_bulk_temperature_error: float
    worst_wall_coefficient_error: float
    causes: dict[str, float]
    log_mean_error: float | None
    half_dispersion: Deviation
    twice_dispersion: Deviation
    tolerance: float
    tolerance_on: str
    verdict: Verdict
    meets_tolerance: bool
    required_peclet: float | None
    profiles: tuple[Result, Result, Result] = field(repr=False)


def _peclet(result: Result) -> float:
    """G c_p L/(k_f + k_s), with the mean conductivity of the heated part of the bed."""
    heated = result.wall_coefficient > 0
    cells = heated & (result.zone > 0) if (result.zone[heated] > 0).any() else heated
    conductivity = np.average(
        result.axial_conductivity, weights=np.where(cells, np.diff(result.z_faces), 0.0)
    )
    fluid, inlet, outlet = (
        resolve(result.case).system.fluid,
        result.inlet_temperature,
        result.outlet_temperature,
    )
    capacity = (
        result.mass_rate * (fluid.enthalpy(outlet) - fluid.enthalpy(inlet)) / (outlet - inlet)
    )
    bottom, top = result.case.heated_span
    return float(capacity / flow_area_of(result.case) * (top - bottom) / conductivity)


class _Errors(NamedTuple):
    """What the straight line does to the bulk temperature, in K, and to the coefficient."""

    bulk: float
    coefficient: float


def _errors(result: Result, at: float, reading: Probe) -> _Errors:
    line = result.inlet_temperature + at * (result.outlet_temperature - result.inlet_temperature)
    error, assumed = line - reading.fluid_temperature, reading.wall_temperature - line
    return _Errors(error, error / assumed if assumed else math.inf)


def _starts_singular(result: Result, start: Probe) -> bool:
    """Whether a boundary layer starts with the heating, so that the coefficient is infinite."""
    closure = resolve(result.case).closures[WALL_KINDS[ZONE_NAMES[round(start.zone)]]]
    return not CONVECTIVE.isdisjoint(closure.arguments) and "j_1" not in closure.values


def _deviation(result: Result, at: float) -> Deviation:
    inlet, reading = result.inlet_temperature, probe(result, at)
    if at == 0 and result.case.wall.temperature is None and _starts_singular(result, reading):
        reading = reading._replace(wall_temperature=reading.fluid_temperature)
    share = (reading.fluid_temperature - inlet) / (result.outlet_temperature - inlet)
    return Deviation(_peclet(result), share, *_errors(result, at, reading))


def _dispersed(case: Case, factor: float) -> Case:
    return case.with_values({"models.dispersion_factor": case.models.dispersion_factor * factor})


def _causes(result: Result, at: float) -> dict[str, float]:
    """Take the causes away one by one, until only the wall's condition is left."""
    case, problem, tight = result.case, resolve(result.case), result
    if case.wall.ambient:
        case = case.with_values({"wall.ambient": None})
        tight = solve(case)
    fluid = problem.system.fluid
    inlet = fluid.at(result.inlet_temperature)._asdict()
    del inlet["enthalpy"]
    frozen = {name: float(value) for name, value in inlet.items()} | {"phase": fluid.phase}
    covered = constant = solve(case.with_values({"fluid": frozen}))
    if (result.zone[result.wall_coefficient > 0] == 0).any() and not problem.whole_column:
        stock = ("bed.static_height", "bed.mass", "bed.total_mass", "bed.restraint_height")
        filled = dict.fromkeys(stock) | {"tube.height": case.height}
        covered = solve(constant.case.with_values(filled))
    runs = [result, tight, constant, covered, solve(_dispersed(covered.case, 0.0))]
    shares = [_deviation(run, at).rise_fraction for run in runs]
    if case.wall.flux is not None:
        shares[-1] = at  # what is left at a uniform flux is conduction, which is mixing too
    names = ("heat_loss", "property_variation", "bed_coverage", "mixing", "wall_condition")
    errors = np.diff([*shares, at]) * (result.outlet_temperature - result.inlet_temperature)
    causes = dict(zip(names, errors.tolist(), strict=True))
    if not result.case.wall.ambient:
        del causes["heat_loss"]
    return causes


def _required_peclet(
    result: Result, twice: Result, error: Callable[[Result], float], tolerance: float
) -> float | None:
    """Raise the dispersion from almost none until the error first exceeds the tolerance."""
    case, peclet = result.case, _peclet(result)
    if not result.bed_height:
        return None
    if _peclet(twice) > 0.9 * peclet:
        # The case has no dispersion to scale, so give it some of about the size u L.
        bottom, top = case.heated_span
        stirred = {"models.fluid_dispersion": result.velocity * (top - bottom)}
        case, peclet = case.with_values(stirred | {"models.dispersion_factor": 1}), 1.0
    search = Search(lambda factor: _dispersed(case, factor), lambda run: abs(error(run)))
    for factor in (peclet / np.geomspace(1e5, 1e-2, 29)).tolist():
        if (search.at(factor) or 0.0) > tolerance:
            roots, jumps = search.roots(tolerance, 1e-6 * tolerance)
            return _peclet(solve(search.variant((roots + jumps)[0]))) if roots + jumps else None
    return 0.0


def _log_mean_error(result: Result) -> float | None:
    wall = result.case.wall.temperature
    if not isinstance(wall, float):
        return None
    first, second = wall - result.inlet_temperature, wall - result.outlet_temperature
    if second / first < 1e-6:
        return None
    reduced = result.heat_duty / (result.area * log_mean(first, second))
    return reduced / wall_coefficient_of(result) - 1


class _Peak(NamedTuple):
    place: float
    error: float


def _peak(zone: HeatedZone, start: float, error_at: Callable[[float], float]) -> _Peak:
    """The largest error of a zone from a place on: on an end, or between the cells' centres."""
    from scipy.optimize import minimize_scalar

    places = np.linspace(max(start, zone.start), zone.end, 41).tolist()
    best = max(range(len(places)), key=lambda index: abs(error_at(places[index])))
    around = places[max(best - 1, 0)], places[min(best + 1, len(places) - 1)]
    inner = minimize_scalar(lambda x: -abs(error_at(x)), bounds=around, method="bounded").x
    peaks = (_Peak(place, error_at(place)) for place in (places[best], float(inner)))
    return max(peaks, key=lambda peak: abs(peak.error))


def _worst(result: Result, pick: Callable[[_Errors], float], start: float = 0.0) -> _Peak:
    """The largest of one kind of error, from a place to the end of the heated span."""

    def error_in(zone: HeatedZone, place: float) -> float:
        error = pick(_errors(result, place, zone.at(place)))
        return error if math.isfinite(error) else 0.0

    zones = [zone for zone in heated_zones(result) if zone.end > start]
    peaks = [_peak(zone, start, partial(error_in, zone)) for zone in zones]
    return max(peaks, key=lambda peak: abs(peak.error))


def _verdict(meets: list[bool]) -> Verdict:
    if all(meets):
        return "holds"
    return "undecided" if any(meets) else "fails"


def _heated_run(case: Case) -> Result:
    """The run of a case that has a rise from inlet to outlet to judge."""
    if case.bed.circulation:
        raise InputError(
            "bed.circulation: the feed mixes with the return below the tube, so no straight line "
            "from the inlet applies; `run` gives the mixed inlet and the profile"
        )
    no_heat = InputError("wall: it passes no heat, so there is no rise to judge; heat or cool it")
    if case.wall.flux == 0:
        raise no_heat
    result = solve(case)
    if abs(result.outlet_temperature - result.inlet_temperature) < 1e-6:
        raise no_heat
    return result


def linearity(
    case: Case, at: str | float = THERMOCOUPLE, *, tolerance: str | float = 0.05
) -> Linearity:
    """Judge the straight line between inlet and outlet as an estimate of the bulk temperature.

    Parameters
    ----------
    case : Case
        A heated or cooled tube. A transient one is taken at its final values.
    at : str or float, default 95/160
        The thermocouple's place, as a share of the heated span along the flow: 0.6, or "3/5".
    tolerance : str or float, default 0.05
        The error that is allowed. A bare number or a percentage is relative, on the wall
        coefficient. With a unit, such as "0.1 K", it is on the bulk temperature.

    Returns
    -------
    Linearity
        The `verdict`, the `bulk_temperature_error` in K with its `causes`, and the relative
        `wall_coefficient_error`. Each error is the assumed value less the solved one.

    Raises
    ------
    InputError
        If an argument is out of range, the wall passes no heat, or the bed circulates.
    SolveError
        If the case has no solution.

    Examples
    --------
    >>> check = bedmodel.linearity(bedmodel.load_example("aghajani-water"), tolerance="0.1 K")
    >>> check.verdict, round(check.bulk_temperature_error, 2)
    ('fails', -0.28)
    """
    fraction: float = argument("at", POSITION, at)
    in_kelvin = isinstance(tolerance, str) and tolerance.strip().upper().endswith(("K", "C", "F"))
    reader = Quantity("K", '"0.1 K"') if in_kelvin else Quantity("", '"5 %" or "0.1 K"', high=1)
    allowed: float = argument("tolerance", reader, tolerance)
    judged = "bulk_temperature_error" if in_kelvin else "wall_coefficient_error"
    result = _heated_run(steady_case(case))
    half, twice = (solve(_dispersed(result.case, factor)) for factor in (0.5, 2.0))
    own, less, more = (_deviation(run, fraction) for run in (result, half, twice))
    meets = [bool(abs(getattr(level, judged)) <= allowed) for level in (own, less, more)]
    verdict, causes = _verdict(meets), _causes(result, fraction)
    worst = _worst(result, lambda errors: errors.bulk)
    required = _required_peclet(
        result, twice, lambda run: float(getattr(_deviation(run, fraction), judged)), allowed
    )
    limit = show(allowed, "delta K") if in_kelvin else f"{100 * allowed:g} %"
    answer = (
        f"At {fraction:.3f} of the heated span the straight line is off by "
        f"{kelvin(own.bulk_temperature_error)}, which puts "
        f"{percent(own.wall_coefficient_error, signed=True)} into a measured wall coefficient"
    )
    said = "is undecided" if verdict == "undecided" else verdict
    headline = f"{answer}, so the assumption {said} at a tolerance of {limit}"
    if verdict == "undecided":
        shown = kelvin if in_kelvin else partial(percent, signed=True)
        answer += (
            f"; half and twice the dispersion give {shown(getattr(less, judged))} and "
            f"{shown(getattr(more, judged))}, so the assumption is undecided at a tolerance of "
            f"{limit}"
        )
    if verdict == "fails":
        headline += (
            f", mainly through {max(causes, key=lambda c: abs(causes[c])).replace('_', ' ')}"
        )
    if verdict != "undecided":
        answer = headline
    if required:
        answer += (
            f"; it needs a Péclet number above {figures(required, 3)}, and this bed's is "
            f"{figures(own.peclet, 3)}"
        )
    advice = _TO_DECIDE if verdict == "undecided" else ""
    return Linearity(
        headline=f"{headline}.",
        advice=advice,
        answer=f"{answer}. {advice}".strip(),
        warnings=result.warnings,
        rise_fraction=own.rise_fraction,
        linear_fraction=fraction,
        bulk_temperature_error=own.bulk_temperature_error,
        wall_coefficient_error=own.wall_coefficient_error,
        peclet=own.peclet,
        worst_position=worst.place,
        worst_bulk_temperature_error=worst.error,
        worst_wall_coefficient_error=_worst(result, lambda e: e.coefficient, ENTRANCE).error,
        causes=causes,
        log_mean_error=_log_mean_error(result),
        half_dispersion=less,
        twice_dispersion=more,
        tolerance=allowed,
        tolerance_on=judged,
        verdict=verdict,
        meets_tolerance=meets[0],
        required_peclet=required,
        profiles=(half, result, twice),
    )
