"""The axial mixing of a bed, from bulk thermocouples along the tube."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import stdtrit

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.display import figures, kelvin, percent, show
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab import methods
from bedmodel.lab.inverse import leading_zone, simulate, with_constant
from bedmodel.lab.narrowing import as_factor, narrowing
from bedmodel.lab.regression import LEVEL, Estimate, Fit, fit_of
from bedmodel.lab.runs import Run, causes, each_row, make_runs, row_notes
from bedmodel.solver.results.result import Result
from bedmodel.studies.common import argument, steady_case
from bedmodel.studies.linear_check import POSITION, linearity
from bedmodel.studies.uncertainty.sources import MIXING
from bedmodel.tables.measurements import Measurements, Thermocouple

#: The factors on the case's dispersion that are tried first, as natural logarithms.
_GRID = np.linspace(math.log(1e-3), math.log(1e3), 13).tolist()
#: The step in that logarithm over which the readings' slopes are taken.
_STEP = 0.01
#: The straight line holds if it puts less than this into a wall coefficient.
TOLERANCE = 0.05
#: No thermocouple is taken to be surer than this, in K, however well the model fits.
LEAST_SCATTER = 1e-3


def _solved(run: Run, factor: float) -> Result:
    """A run with some mixing. Unless the flux is given, it meets the outlet's reading."""
    run = run.changed({"models.dispersion_factor": factor})
    if run.problem.wall_kind == "flux" or "outlet_temperature" not in run.readings:
        return simulate(run, {}, factors=True)
    coefficient, _ = methods.inverse(run, methods.heated_span(run, 0.5), 0.5)
    return with_constant(run, coefficient, leading_zone(run, with_constant(run, coefficient), None))


def _setting(run: Run) -> tuple[object, ...]:
    """What is equal between rows that differ only in where their thermocouple is."""
    return repr(run.case), run.readings.get("outlet_temperature"), run.wall_ends


def _rises(run: Run, result: Result, profile: tuple[Thermocouple, ...]) -> Array:
    """The model's rise above the inlet at the thermocouples, scaled to the measured outlet."""
    inlet, outlet = result.inlet_temperature, result.outlet_temperature
    z, bulk, heights = result.z, result.fluid_temperature, [point.height for point in profile]
    # The ends lie half a cell beyond the outermost centres.
    foot, top = 0.0, result.z_faces[-1]
    at_foot = bulk[0] + (foot - z[0]) * (bulk[1] - bulk[0]) / (z[1] - z[0])
    at_top = bulk[-1] + (top - z[-1]) * (bulk[-1] - bulk[-2]) / (z[-1] - z[-2])
    rises = np.interp(heights, [foot, *z, top], [at_foot, *bulk, at_top]) - inlet
    measured = run.readings.get("outlet_temperature", outlet) - inlet
    return np.asarray(rises * measured / (outlet - inlet))


def _with_profile(table: Measurements, run: Run) -> tuple[Run, tuple[Thermocouple, ...]]:
    """A run with its thermocouples. Raises the reason if they can tell nothing."""
    if not (profile := table.profiles.get(run.row, ())):
        raise InputError("the bulk thermocouples are blank")
    if not all(0 <= point.height <= run.case.height * (1 + 1e-9) for point in profile):
        top = show(run.case.height, "m")
        raise InputError(f"a thermocouple is outside the tube, whose top is at {top}")
    if abs(simulate(run, {}, factors=True).outlet_temperature - run.inlet) < 1e-6:
        raise InputError("the wall passes no heat")
    return run, profile


def _interval(misfit: Callable[[float], float], count: int) -> Estimate:
    """The best factor, and those whose sum of squares an F test cannot tell from the best's."""
    place = _GRID.index(min(_GRID, key=misfit))
    if math.isinf(misfit(_GRID[place])):
        raise InputError("no mixing lets the model give the outlet's readings; check them")
    around = [x for x in _GRID[max(place - 1, 0) : place + 2] if math.isfinite(misfit(x))]
    found = minimize_scalar(misfit, bounds=(around[0], around[-1]), options={"xatol": 1e-4})
    best = min(float(found.x), _GRID[place], key=misfit)
    variance = max(misfit(best) / (count - 1), LEAST_SCATTER**2)
    limit = misfit(best) + float(stdtrit(count - 1, (1 + LEVEL) / 2)) ** 2 * variance

    def end(candidates: list[float]) -> float | None:
        for x in candidates:
            if misfit(x) > limit:
                return math.exp(
                    brentq(lambda y: min(misfit(y), 1e6 * limit) - limit, best, x, xtol=1e-4)
                )
        return None

    low, high = end([x for x in _GRID[::-1] if x < best]), end([x for x in _GRID if x > best])
    if high is None:
        raise InputError(
            "the data cannot determine the dispersion: any more of it fits as well; put "
            "thermocouples low in the heated bed, and check that the case has some dispersion"
        )
    return Estimate("dispersion_factor", math.exp(best), low or 0.0, high)


def _judgement(case: Case, factor: Estimate, at: float) -> tuple[float, str, str]:
    """The Péclet number, and the linearity check at both ends of the interval, also in words."""
    low, best, high = (
        linearity(case.with_values({"models.dispersion_factor": value}), at, tolerance=TOLERANCE)
        for value in (factor.low, factor.value, factor.high)
    )
    errors = sorted(check.wall_coefficient_error for check in (low, best, high))
    met = {abs(error) <= TOLERANCE for error in errors}
    verdict = "undecided"
    if met == {True}:
        verdict = "holds"
    elif met == {False} and errors[0] * errors[-1] > 0:
        verdict = "fails"
    text = (
        f"At {show(best.profiles[1].velocity, 'm/s')} the Péclet number is "
        f"{figures(best.peclet, 3)}. Over the interval the straight line puts "
        f"{percent(errors[0], True)} to {percent(errors[-1], True)} into a wall coefficient at "
        f"{at:.3f} of the heated span, so at a tolerance of {100 * TOLERANCE:g} % the assumption "
        f"{'stays undecided' if verdict == 'undecided' else verdict}."
    )
    return best.peclet, verdict, text


def fit_dispersion(case: Case, table: Measurements, at: str | float) -> Fit:
    """Fit `models.dispersion_factor` by least squares on the bulk temperatures."""
    case, position = steady_case(case), argument("at", POSITION, at)
    if not table.profiles:
        raise InputError(
            f"{table.path} has no bulk thermocouples with their heights; write headers like "
            "'T at 40 mm [C]', or say --column 'HEADER=bulk_temperature at 40 mm'"
        )
    runs, refused = make_runs(case, table, table.rows)
    usable, reasons = each_row(partial(_with_profile, table), {run.row: run for run in runs})
    notes = [*table.notes, *row_notes(refused | reasons)]
    points = [(run, point) for run, profile in usable for point in profile]
    if len(points) < 2:
        cause = "there is one usable reading" if points else causes(notes, "there is no reading")
        raise InputError(f"{cause}; an interval of the dispersion takes two readings or more")
    measured = np.array([point.temperature - run.inlet for run, point in points])

    settings = [_setting(run) for run, _ in usable]
    distinct = {key: run for key, (run, _) in zip(settings, usable, strict=True)}

    @cache
    def predicted(log_factor: float) -> Array:
        results = {key: _solved(run, math.exp(log_factor)) for key, run in distinct.items()}
        pairs = zip(settings, usable, strict=True)
        return np.concatenate([_rises(run, results[key], profile) for key, (run, profile) in pairs])

    def misfit(log_factor: float) -> float:
        try:
            return float(((predicted(log_factor) - measured) ** 2).sum())
        except BedModelError:
            return math.inf

    factor = _interval(cache(misfit), len(points))
    fitted = predicted(math.log(factor.value))
    heated = case if case.wall.flux != 0 else usable[0][0].case
    peclet, verdict, judged = _judgement(heated, factor, position)
    scatter = math.sqrt(float(np.mean((fitted - measured) ** 2)))
    headline = (
        f"The {len(points)} readings give dispersion_factor = {figures(factor.value)}, with an "
        f"rms error of {kelvin(scatter).lstrip('+')}."
    )
    paste = ["[models]", f"dispersion_factor = {factor.value:.5g}"]
    slopes = (fitted - predicted(math.log(factor.value) - _STEP)) / _STEP
    paste += narrowing(MIXING, as_factor(fitted - measured, slopes), 1)
    rows, heights = zip(*((run.row, point.height) for run, point in points), strict=True)
    quantity = "rise above the inlet"
    fit = fit_of([factor], paste, quantity, rows, (measured, fitted), notes, headline, "delta K")
    return replace(
        fit, answer=f"{headline} {judged}", heights=heights, peclet=peclet, verdict=verdict
    )
