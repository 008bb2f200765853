"""How far the bulk temperature is from the straight line between inlet and outlet.

Every error is the assumed value less the solved one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.case.values import Quantity
from bedmodel.display import figures, kelvin, percent
from bedmodel.errors import InputError
from bedmodel.solver import solve
from bedmodel.solver.results.result import Result, wall_coefficient_of
from bedmodel.solver.setup.problem import flow_area_of, resolve
from bedmodel.studies.common import Search, Study, argument, steady_case

#: Where Aghajani's thermocouple sits, as a share of the heated length.
THERMOCOUPLE = 95 / 160
POSITION = Quantity("", "0.6", high=1, closed=True)
#: The coefficient is singular where the heating starts, so its worst error is sought above this.
ENTRANCE = 0.05


class Probe(NamedTuple):
    """The state at one height."""

    fluid_temperature: float
    wall_temperature: float
    wall_coefficient: float
    zone: float


def probe(result: Result, fraction: float) -> Probe:
    """Read a steady result at a share of the heated span, without mixing two zones' values."""
    bottom, top = result.case.heated_span
    height, heated = bottom + fraction * (top - bottom), np.flatnonzero(result.wall_coefficient)
    cell = int(np.clip(result.z_faces.searchsorted(height) - 1, heated[0], heated[-1]))
    peers = [i for i in (cell - 1, cell + 1) if i in heated and result.zone[i] == result.zone[cell]]
    other = min(peers, key=lambda i: (height - result.z[cell]) * (cell - i), default=None)
    share = 0.0 if other is None else (height - result.z[cell]) / (result.z[other] - result.z[cell])
    rows = np.array([getattr(result, name) for name in Probe._fields])
    values = (1 - share) * rows[:, cell] + share * rows[:, cell if other is None else other]
    found = Probe(*values.tolist())
    if found.wall_coefficient <= 0:  # beside the singular start, the trend says nothing
        return found._replace(wall_coefficient=float(result.wall_coefficient[cell]))
    return found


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

    `causes` splits the bulk temperature's error. `required_peclet` is the Péclet number above
    which the tolerance is met: 0 if it always is, and None if no mixing is little enough or there
    is no bed to mix. `profiles` has the runs with half, all and twice the dispersion.
    """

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
    capacity = result.heat_duty / (result.outlet_temperature - result.inlet_temperature)
    bottom, top = result.case.heated_span
    return float(capacity / flow_area_of(result.case) * (top - bottom) / conductivity)


def _deviation(result: Result, at: float) -> Deviation:
    inlet, reading = result.inlet_temperature, probe(result, at)
    rise = result.outlet_temperature - inlet
    error = inlet + at * rise - reading.fluid_temperature
    assumed = reading.wall_temperature - inlet - at * rise
    share = (reading.fluid_temperature - inlet) / rise
    return Deviation(_peclet(result), share, error, error / assumed if assumed else math.inf)


def _dispersed(case: Case, factor: float) -> Case:
    return case.with_values({"models.dispersion_factor": case.models.dispersion_factor * factor})


def _causes(result: Result, at: float) -> dict[str, float]:
    """Take the causes away one by one, until only the wall's condition is left."""
    case, problem = result.case, resolve(result.case)
    fluid = problem.rig.fluid
    inlet = fluid.at(result.inlet_temperature)._asdict()
    del inlet["enthalpy"]
    frozen = {name: float(value) for name, value in inlet.items()} | {"phase": fluid.phase}
    covered = constant = solve(case.with_values({"fluid": frozen}))
    if (result.zone[result.wall_coefficient > 0] == 0).any() and not problem.whole_column:
        stock = ("bed.static_height", "bed.mass", "bed.restraint_height")
        filled = dict.fromkeys(stock) | {"tube.height": case.height}
        covered = solve(constant.case.with_values(filled))
    runs = [result, constant, covered, solve(_dispersed(covered.case, 0.0))]
    shares = [_deviation(run, at).rise_fraction for run in runs]
    if case.wall.flux is not None:
        shares[-1] = at  # what is left at a uniform flux is conduction, which is mixing too
    names = ("property_variation", "bed_coverage", "mixing", "wall_condition")
    errors = np.diff([*shares, at]) * (result.outlet_temperature - result.inlet_temperature)
    return dict(zip(names, errors.tolist(), strict=True))


def _required_peclet(
    result: Result, twice: Result, error: Callable[[Result], float], tolerance: float
) -> float | None:
    """Raise the dispersion from almost none until the error first passes the tolerance."""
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


def _worst(result: Result) -> tuple[float, float, float]:
    (bottom, top), heated = result.case.heated_span, result.wall_coefficient > 0
    x: Array = (result.z[heated] - bottom) / (top - bottom)
    rise = result.outlet_temperature - result.inlet_temperature
    line = result.inlet_temperature + x * rise
    errors, assumed = (
        line - result.fluid_temperature[heated],
        result.wall_temperature[heated] - line,
    )
    relative = (errors / np.where(assumed == 0, np.inf, assumed))[x >= ENTRANCE]
    worst = int(np.abs(errors).argmax())
    return float(x[worst]), float(errors[worst]), float(max(relative, key=abs))


def linearity(
    case: Case, at: str | float = THERMOCOUPLE, *, tolerance: str | float = 0.05
) -> Linearity:
    """Judge the straight-line bulk temperature at a share `at` of the heated span.

    `tolerance` is relative, on the wall coefficient; with a unit, such as "0.1 K", it is on the
    bulk temperature.
    """
    fraction: float = argument("at", POSITION, at)
    in_kelvin = isinstance(tolerance, str) and tolerance.strip().upper().endswith(("K", "C", "F"))
    reader = Quantity("K", '"0.1 K"') if in_kelvin else Quantity("", '"5 %" or "0.1 K"', high=1)
    allowed: float = argument("tolerance", reader, tolerance)
    judged = "bulk_temperature_error" if in_kelvin else "wall_coefficient_error"
    result = solve(steady_case(case))
    if abs(result.outlet_temperature - result.inlet_temperature) < 1e-6:
        raise InputError("wall: it passes no heat, so there is no rise to judge; heat or cool it")
    half, twice = (solve(_dispersed(result.case, factor)) for factor in (0.5, 2.0))
    own, causes, worst = _deviation(result, fraction), _causes(result, fraction), _worst(result)
    meets = abs(getattr(own, judged)) <= allowed
    required = _required_peclet(
        result, twice, lambda run: float(getattr(_deviation(run, fraction), judged)), allowed
    )
    limit = f"{allowed:g} K" if in_kelvin else f"{100 * allowed:g} %"
    answer = (
        f"At {fraction:.3f} of the heated span the straight line is off by "
        f"{kelvin(own.bulk_temperature_error)}, which puts "
        f"{percent(own.wall_coefficient_error, signed=True)} into a measured wall coefficient, so "
        f"the assumption {'holds' if meets else 'fails'} at a tolerance of {limit}"
    )
    if not meets:
        answer += f", mainly through {max(causes, key=lambda c: abs(causes[c])).replace('_', ' ')}"
    if required:
        answer += (
            f"; it needs a Péclet number above {figures(required, 3)}, and this bed's is "
            f"{figures(own.peclet, 3)}"
        )
    return Linearity(
        answer=f"{answer}.",
        warnings=result.warnings,
        rise_fraction=own.rise_fraction,
        linear_fraction=fraction,
        bulk_temperature_error=own.bulk_temperature_error,
        wall_coefficient_error=own.wall_coefficient_error,
        peclet=own.peclet,
        worst_position=worst[0],
        worst_bulk_temperature_error=worst[1],
        worst_wall_coefficient_error=worst[2],
        causes=causes,
        log_mean_error=_log_mean_error(result),
        half_dispersion=_deviation(half, fraction),
        twice_dispersion=_deviation(twice, fraction),
        tolerance=allowed,
        tolerance_on=judged,
        meets_tolerance=meets,
        required_peclet=required,
        profiles=(half, result, twice),
    )
