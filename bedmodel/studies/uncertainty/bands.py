"""A steady result with its bands and its second opinions."""

import math
from collections.abc import Mapping
from dataclasses import replace

from bedmodel.case.schema import Case
from bedmodel.errors import InputError
from bedmodel.solver import solve
from bedmodel.solver.results.result import BANDED, Band, Result, Summary, wall_coefficient_of
from bedmodel.studies import codes
from bedmodel.studies.second_opinions import second_opinions
from bedmodel.studies.uncertainty.sampling import Ensemble, shares_of_variance
from bedmodel.studies.uncertainty.sources import Source, sources_of, what_is_covered

#: A run warns if this share of its samples fails, since a band then reaches into them.
MANY_FAIL = 0.05
TRIMMED = " The charge is taken as trimmed to its surface height."


def with_opinions(result: Result) -> Result:
    """A result with the mean wall coefficient by each other correlation that has a solution."""
    found = second_opinions(result, lambda other: wall_coefficient_of(solve(other)))
    warnings = [
        codes.NO_SECOND_OPINION(
            f"by the '{name}' wall coefficient the case has no solution; see why with --set "
            f"models.wall_coefficient={name}, and move away from that limit",
            closure=name,
        )
        for name, value in found.items()
        if math.isnan(value)
    ]
    return replace(
        result,
        second_opinions={name: value for name, value in found.items() if not math.isnan(value)},
        warnings=tuple(dict.fromkeys([*result.warnings, *warnings])),
    )


def leading_quantity(case: Case, nominal: Summary) -> str:
    """The number that errors matter most for: the outlet, or at a given flux the wall's extreme."""
    if case.wall.flux is None or case.wall.flux == 0:
        return "outlet_temperature"
    return "min_wall_temperature" if nominal.heat_duty < 0 else "max_wall_temperature"


def can_be_trimmed(result: Summary, case: Case) -> bool:
    """Whether a case has a charge whose surface stands free in the tube."""
    return case.bed.has_stock and result.regime == "fluidized" and not result.solids_lost


def trimmed_surface(result: Summary, case: Case) -> float:
    """The height to which the charge of each sample is trimmed."""
    if case.transient or not can_be_trimmed(result, case):
        raise InputError(
            "trim_charge: only a steady fluidized bed with a given charge and a free surface can "
            "be trimmed; leave it out"
        )
    return result.bed_height


def banded(
    result: Result, sources: Mapping[str, Source], ensemble: Ensemble, trimmed: bool
) -> Result:
    """A result with the bands of an ensemble of its case."""
    bands = {key: ensemble.band(key) for key in (*BANDED, *["solids_mass"] * trimmed)}
    shares = shares_of_variance(sources, ensemble.errors, {k: ensemble.numbers(k) for k in bands})
    covers, warnings = what_is_covered(sources, shares), result.warnings
    if trimmed:
        covers += TRIMMED
    if (failed := ensemble.happens(lambda sample: sample.error).mean()) >= MANY_FAIL:
        reason = next(sample.error for sample in ensemble.samples if sample.error)
        text = f"within the known errors, {100 * failed:.0f} % of the samples fail: {reason}"
        warnings = tuple(dict.fromkeys([*warnings, codes.NO_BAND(text)]))
    quantity = leading_quantity(result.case, result)
    band = Band(quantity, bands[quantity].low, bands[quantity].high, covers)
    return replace(result, bands=bands, band=band, warnings=warnings)


def with_band(result: Result, *, trim_charge: bool = False) -> Result:
    """Give a steady result its 5-95 % bands, over every source of error, and its second opinions.

    Parameters
    ----------
    result : Result
        A run. A transient one comes back as it is: `uncertainty` gives its bands.
    trim_charge : bool, default False
        Whether each sample's charge is trimmed until the bed stands as high as in this run.

    Returns
    -------
    Result
        The same run. `bands` has the `low` and `high` of the outlet, the duty, the wall's extremes,
        the heights and the pressure drop, in SI and kelvin. `band` has that of the outlet, or at a
        given flux of the wall. `second_opinions` has the mean wall coefficient by each other
        correlation, in W/(m² K).

    Raises
    ------
    InputError
        If [uncertainty] names a key that has no number, or there is no charge to trim.

    Examples
    --------
    >>> result = bedmodel.with_band(bedmodel.solve(bedmodel.load_example("semifluidized")))
    >>> band = result.bands["packed_height"]
    >>> round(band.low, 2), round(result.packed_height, 2), round(band.high, 2)
    (0.03, 0.14, 0.22)
    """
    if result.case.transient:
        return result
    result = with_opinions(result)
    sources = sources_of(result.case, result)
    surface = trimmed_surface(result, result.case) if trim_charge else None
    return banded(result, sources, Ensemble(result.case, sources, surface), trim_charge)
