"""The wall coefficient with which the full model, mixing included, reproduces a reading."""

import math
from contextlib import suppress
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from bedmodel import closures
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab.fouling import whole_resistance
from bedmodel.lab.runs import Run
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import solve_variant
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.zones import ZONE_NAMES
from bedmodel.studies.linear_check import probe

#: The keys of [models] that scale a wall coefficient: that of every zone, and each zone's own.
WALL_FACTORS = ("wall_factor", *(f"{zone}_wall_factor" for zone in WALL_KINDS))
_NO_FACTORS = {f"models.{name}": 1 for name in WALL_FACTORS}


def simulate(run: Run, values: dict[str, object], factors: bool = False) -> Result:
    """Solve a run with some values changed and the wall's measured slope.

    The case's fitted wall factors are left out, unless `factors` keeps them.
    """
    ends = run.wall_ends if run.problem.wall_kind == "held" else None
    case = run.case.with_values(values if factors else values | _NO_FACTORS)
    return solve_variant(case, wall_rise=ends[1] - ends[0] if ends else 0.0)


def with_constant(run: Run, coefficient: float, zone: str | None = None) -> Result:
    """Solve a run with one wall coefficient in a zone. Other zones keep their closures.

    With no zone, or under a closure for the whole column, the coefficient holds throughout.
    """
    problem, values = run.problem, dict[str, object]()
    for name, kind in WALL_KINDS.items():
        if zone in (None, name) or problem.whole_column or kind not in problem.closures:
            values |= selection.choosing(closures.constant(kind, coefficient))
            values[f"models.{kind}"] = coefficient
    for kind in ("fluid_dispersion", "solids_dispersion") if problem.whole_column else ():
        values[f"models.{kind}"] = getattr(run.case.models, kind) or 0.0
    return simulate(run, values)


def cells_of(run: Run, result: Result, zone: str) -> NDArray[np.bool_]:
    """The heated cells that a zone's closure covers."""
    own = (result.zone == ZONE_NAMES.index(zone)) | run.problem.whole_column
    return np.asarray(own & (result.wall_coefficient > 0))


def leading_zone(run: Run, result: Result, at: float | None) -> str:
    """The zone at the thermocouple; without one, the first heated of fluidized, packed, empty."""
    if at is not None and not run.problem.whole_column:
        return ZONE_NAMES[round(probe(result, at).zone)]
    return next(zone for zone in WALL_KINDS if cells_of(run, result, zone).any())


def _in_series(
    run: Run, zone: str, outlet: float, guess: float, first: Result
) -> tuple[float, Result] | None:
    """A short way behind a jacket, where the whole resistance is almost a line against 1/α."""
    film, slope = 1 / guess, 1.0
    with suppress(BedModelError):
        wanted, found = (whole_resistance(run, t) for t in (outlet, first.outlet_temperature))
        for _ in range(8):
            if not 0 < film + (step := (wanted - found) / slope) < 1 or not step:
                break
            film += step
            result = with_constant(run, 1 / film, zone)
            before, found = found, whole_resistance(run, result.outlet_temperature)
            if not (slope := (found - before) / step) > 0.01:
                break
            if abs(wanted - found) < 1e-6 * film * slope:
                return 1 / film, result
    return None


def _bulk_temperature(run: Run, result: Result, zone: str, at: float | None) -> float:
    if at is not None:
        return probe(result, at).fluid_temperature
    widths = np.where(cells_of(run, result, zone), np.diff(result.z_faces), 0.0)
    return float(np.average(result.fluid_temperature, weights=widths))


def invert(run: Run, at: float | None, reading: float, guess: float) -> tuple[float, float]:
    """The leading zone's uniform coefficient that gives a reading, and its bulk temperature.

    The reading is the wall's temperature at the share `at` of the heated span, or the outlet's.
    """
    zone = leading_zone(run, first := with_constant(run, guess), at)
    if run.problem.outer_side and (quick := _in_series(run, zone, reading, guess, first)):
        return quick[0], _bulk_temperature(run, quick[1], zone, at)

    @cache
    def solved(log_coefficient: float) -> Result:
        return with_constant(run, math.exp(log_coefficient), zone)

    def miss(log_coefficient: float) -> float:
        result = solved(log_coefficient)
        value = result.outlet_temperature if at is None else probe(result, at).wall_temperature
        return value - reading

    centre = math.log(guess)
    here, nudged = miss(centre), miss(centre + 1e-3)
    way = 1.0 if (nudged - here) * here < 0 else -1.0
    for distance in (0.1, 0.3, 0.7, 1.5, 3, 5, 8):
        if miss(centre + way * distance) * here <= 0:
            root = brentq(miss, centre, centre + way * distance, xtol=1e-9)
            return math.exp(root), _bulk_temperature(run, solved(root), zone, at)
    raise InputError(
        f"no coefficient of the {zone} zone makes the model give this reading; check it, the "
        "dispersion, and the bed's height"
    )
