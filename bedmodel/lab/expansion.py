"""Richardson and Zaki's n and u_i, from the heights of a free or a semifluidized bed."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from bedmodel import closures
from bedmodel.basics import ZERO_CELSIUS, Array
from bedmodel.case.schema import Case
from bedmodel.display import show
from bedmodel.errors import InputError
from bedmodel.lab import codes
from bedmodel.lab.hydraulics import expansion_points
from bedmodel.lab.inverse import simulate
from bedmodel.lab.narrowing import as_factor, narrowing
from bedmodel.lab.reduction import reduce
from bedmodel.lab.regression import Estimate, Fit, fit_of, regress
from bedmodel.lab.runs import Run, causes, one_bed, row_notes
from bedmodel.solver.setup import selection
from bedmodel.studies.uncertainty.sources import SETTLING
from bedmodel.tables.measurements import Measurements

_CURE = "add rows at other voidages"


def _measured_height(run: Run, voidage: float) -> float:
    return run.readings.get("packed_height") or (run.problem.stock or 0.0) / (1 - voidage)


def _model_height(run: Run, log_terminal: float, exponent: float) -> float:
    """The packed height of a run that has one, and otherwise the bed's."""
    values = selection.choosing(closures.find("expansion", "richardson-zaki"))
    values |= {"bed.terminal_velocity": math.exp(log_terminal), SETTLING: 1}
    result = simulate(run, values | {"models.expansion_exponent": exponent}, factors=True)
    top = run.case.bed.restraint_height or math.inf
    # Each height goes on past the onset of packing, so that a trial beyond it still has a slope.
    if run.readings.get("packed_height"):
        return result.packed_height - max(top - result.bed_height, 0.0)
    return result.bed_height + (result.packed_height if result.regime == "semifluidized" else 0.0)


def _by_model(
    points: list[tuple[Run, float]], start: dict[str, Estimate]
) -> tuple[dict[str, Estimate], tuple[Array, Array], ArrayLike]:
    """Least squares on the heights by the full model, which allows for the heating.

    Returns the parameters, the measured and fitted heights, and the misses as errors of ln u_i.
    """
    measured = np.array([_measured_height(run, voidage) for run, voidage in points])

    def misses(x: Array) -> Array:
        heights = [_model_height(run, x[0], x[1]) for run, _ in points]
        return np.asarray(np.array(heights) - measured)

    lowest = math.log(1.001 * max(float(run.problem.inlet.velocity) for run, _ in points)) - 0.5
    guess = [max(start["u_i"].value, lowest + 0.5), min(max(start["n"].value, 1.5), 10)]
    bounds = [lowest, 1.001], [math.log(300), 12]
    best = least_squares(
        misses, guess, bounds=bounds, diff_step=[1e-4, 1e-4], xtol=1e-7, max_nfev=40
    )
    # The intervals are those of the linear problem at the optimum.
    slopes = np.asarray(best.jac)
    terms: dict[str, ArrayLike] = {"u_i": slopes[:, 0], "n": slopes[:, 1]}
    found, _ = regress(terms, slopes @ best.x - best.fun, cure=_CURE)
    return found, (measured, measured + best.fun), as_factor(best.fun, slopes[:, 0])


def fit_expansion(case: Case, table: Measurements) -> Fit:
    """Fit u = u_i ε^n. Under a packed section, ε is that of the solids that are not packed."""
    reduction = reduce(case, table)
    points, reasons = expansion_points(reduction.runs)
    notes = [*reduction.warnings, *row_notes(reasons)]
    if not points:
        raise InputError(f"{causes(notes, 'there is no bed')}; so no row shows an expanded bed")
    if not one_bed([run for run, _ in points]):
        raise InputError("n and u_i belong to one bed, and the rows are of several; split them")
    velocity = np.array([float(run.problem.inlet.velocity) for run, _ in points])
    terms: dict[str, ArrayLike] = {"u_i": 1.0, "n": np.log([voidage for _, voidage in points])}
    found, fitted = regress(terms, np.log(velocity), None, 0.02, _CURE)
    quantity, unit, pairs = "velocity", "m/s", (velocity, np.exp(fitted))
    misses: ArrayLike = np.log(velocity) - fitted
    if any(run.readings.get("packed_height") for run, _ in points):
        quantity, unit, (found, pairs, misses) = "height", "m", _by_model(points, found)
    exponent, terminal = found["n"], found["u_i"].exponential("u_i", "m/s")
    if exponent.low <= 0 or not 1 < exponent.value <= 12:
        raise InputError(
            f"the data cannot determine n ({exponent.low:.3g} to {exponent.high:.3g}, where beds "
            "have 2 to 6); check the stock of solids and the units, or add rows"
        )
    inlets = [run.inlet for run, _ in points]
    if np.ptp(inlets) > 2:
        text = (
            f"the rows span {show(float(np.ptp(inlets)), 'delta K', 3)}, but n and u_i hold at "
            f"one temperature"
        )
        notes.append(codes.TEMPERATURE_SPREAD(text))
    warmth = np.mean(inlets) - ZERO_CELSIUS
    paste = [
        "[bed]",
        f'terminal_velocity = "{terminal.value:.5g} m/s"   # u_i at {warmth:.2f} degC',
        "[models]",
        'expansion = "richardson-zaki"',
        f"expansion_exponent = {exponent.value:.5g}",
        *["settling_factor = 1"] * (case.models.settling_factor != 1),
        *narrowing(SETTLING, misses, len(found)),
    ]
    return fit_of(
        [exponent, terminal], paste, quantity, [r.row for r, _ in points], pairs, notes, unit=unit
    )
