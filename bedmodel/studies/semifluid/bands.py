"""The 5-95 % bands of a semifluidized bed: along its curve, and of the values that are sought."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from scipy.optimize import brentq

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError
from bedmodel.notices import Notice
from bedmodel.solver import solve
from bedmodel.solver.results.result import Interval
from bedmodel.solver.samples import CELLS
from bedmodel.studies import codes
from bedmodel.studies.common import bed_velocities
from bedmodel.studies.semifluid.column import RESTRAINT, VELOCITY, span_of, varied
from bedmodel.studies.uncertainty.bands import MANY_FAIL, with_opinions
from bedmodel.studies.uncertainty.sampling import (
    Ensemble,
    distribution,
    interval,
    quick_errors,
    shares_of_variance,
)
from bedmodel.studies.uncertainty.sources import Variants, sources_of, what_is_covered

#: The numbers of a curve's point that get a band.
SHADED = ("packed_height", "pressure_drop", "outlet_temperature")
#: The samples for each source, at a point of a curve and for a value that is sought.
SAMPLES_PER_SOURCE = 6
#: A curve is sampled at no more velocities than this. Between them its bands are interpolated.
MOST_SAMPLED = 21
#: A sample's value is first sought within this factor of where its u_t suggests it.
_NEAR = 1.05


def _size(sources: int) -> int:
    return SAMPLES_PER_SOURCE * max(sources, 5)


def _with_exact(case: Case, key: str) -> Case:
    """The case with no error in a key that is set or sought, in any of its forms."""
    forms = next((forms for forms in keys.FORMS if key in forms), (key,))
    given = case.uncertainty or {}
    if not any(form in given for form in forms):
        return case
    return case.with_values({"uncertainty": {k: str(given[k]) for k in given if k not in forms}})


def _packed_band(ensemble: Ensemble, restraint: float | None) -> Interval:
    """The band of the packing under the restraint. A bed that lies on its distributor has none.

    Given the restraint's height, the gap below it carries few samples smoothly past the onset.
    """
    free = [sample.regime in ("packed", "fluidized") for sample in ensemble.samples]
    gaps = np.minimum(ensemble.numbers("bed_height") - restraint, 0.0) if restraint else 0.0
    heights = np.where(free, gaps, ensemble.numbers("packed_height"))
    return interval(np.maximum(distribution(ensemble.errors, heights), 0.0))


def _packing(case: Case) -> float:
    """The packed height, or before its onset the gap to the restraint, below zero."""
    result = solve(case)
    if result.regime == "semifluidized":
        return result.packed_height
    return min(result.bed_height - (case.bed.restraint_height or 0.0), 0.0) - 1e-9


def _sought(case: Case, key: str, wanted: float, guess: float) -> float:
    """The velocity or restraint height at which a sample packs a height: inf if none is enough."""
    low, high = span_of(case, key)
    sign, noise = -1 if key == RESTRAINT else 1, 1e-6 * case.height
    coarse = case.with_values({"solver.cells": min(case.solver.cells or CELLS, CELLS)})

    @cache
    def excess(x: float) -> float:
        return sign * (_packing(varied(coarse, key, x)) - wanted)

    below, above = (min(max(x, low), high) for x in (guess / _NEAR, guess * _NEAR))
    while excess(above) < 0 and above < high:
        below, above = above, min(1.5 * above, high)
    if excess(above) < 0:
        return high if excess(above) > -noise else math.inf
    while excess(below) > 0 and below > low:
        below, above = max(below / 1.5, low), below
    return low if excess(below) > 0 else float(brentq(excess, below, above, rtol=1e-3))


def _onset(case: Case, guess: float) -> float:
    try:
        return _sought(case, VELOCITY, 0.0, guess)
    except BedModelError:
        return _sought(case.with_values({"wall": {"heat_flux": 0}}), VELOCITY, 0.0, guess)


class Bands:
    """Finds bands, and keeps a warning if one rests on too few solutions."""

    def __init__(self) -> None:
        self.warnings: list[Notice] = []
        #: Says which σ are assumed, and what no band covers.
        self.covers = what_is_covered({}, {})

    def _note_failures(self, what: str, reasons: Sequence[str], samples: int) -> None:
        if len(reasons) >= MANY_FAIL * samples and not self.warnings:
            share = f"{100 * len(reasons) / samples:.0f} % of the samples fail"
            text = f"within the known errors, {share} for the band of {what}: {reasons[0]}"
            self.warnings.append(codes.NO_BAND(text))

    def _of_point(self, case: Case, in_full: bool) -> dict[str, Interval]:
        try:
            result = with_opinions(solve(case))
        except BedModelError:
            return {}  # the point itself says why
        sources = sources_of(case, result)
        ensemble = Ensemble(case, sources, size=None if in_full else _size(len(sources)))
        reasons = [sample.error for sample in ensemble.samples if sample.error]
        self._note_failures("the packed height", reasons, len(ensemble.samples))
        if in_full:
            numbers = {key: ensemble.numbers(key) for key in SHADED}
            shares = shares_of_variance(sources, ensemble.errors, numbers)
            self.covers = what_is_covered(sources, shares)
        top = None if in_full else case.bed.restraint_height
        return {
            key: _packed_band(ensemble, top) if key == "packed_height" else ensemble.band(key)
            for key in SHADED
        }

    def of_packed_height(self, case: Case) -> Interval | None:
        """The band at the case's own velocity, from the samples that `run` takes."""
        return self._of_point(case, in_full=True).get("packed_height")

    def along(self, case: Case, velocities: Sequence[float]) -> list[dict[str, Interval]]:
        """The bands at each of some evenly spaced, rising velocities."""
        exact, places = _with_exact(case, VELOCITY), np.arange(len(velocities))
        sampled = np.linspace(0, places[-1], min(len(places), MOST_SAMPLED)).round().astype(int)
        found = [self._of_point(varied(exact, VELOCITY, velocities[i]), False) for i in sampled]
        bands: list[dict[str, Interval]] = [{} for _ in places]
        for key in SHADED:
            known = [point.get(key, Interval(math.nan, math.nan)) for point in found]
            lows = np.interp(places, sampled, [band.low for band in known]).tolist()
            highs = np.interp(places, sampled, [band.high for band in known]).tolist()
            for point, low, high in zip(bands, lows, highs, strict=True):
                if math.isfinite(low):
                    point[key] = Interval(low, high)
        return bands

    def _of_value(self, case: Case, key: str, what: str, find: Callable[[Case], float]) -> Interval:
        """The band of a positive value that is found anew for each sample."""
        case = _with_exact(case, key)
        sources = sources_of(case)
        errors = quick_errors(len(sources), size=_size(len(sources)))
        variants, reasons = Variants(case, sources), list[str]()

        def value_of(row: Array) -> float:
            try:
                return find(variants(row))
            except BedModelError as error:
                reasons.append(str(error))
                return math.nan

        # The reciprocal stays smooth where a value grows beyond reach.
        band = interval(distribution(errors, 1 / np.array([value_of(row) for row in errors])))
        self._note_failures(what, reasons, len(errors))
        return Interval(*(1 / end if end else math.inf for end in (band.high, band.low)))

    def of_velocities(self, case: Case, onset: float) -> dict[str, Interval]:
        """The bands of the onset and of the maximum velocity."""
        share, there = onset / _terminal(case), _at(case, onset)
        return {
            "onset_velocity": self._of_value(
                there, VELOCITY, "the onset", lambda one: _onset(one, share * _terminal(one))
            ),
            "maximum_velocity": self._of_value(there, VELOCITY, "the maximum", _terminal),
        }

    def of_answer(self, case: Case, key: str, wanted: float, value: float) -> Interval:
        """The band of the velocity or the restraint's height that gives a packed height."""
        terminal = _terminal(case)

        def find(one: Case) -> float:
            return _sought(one, key, wanted, value * _terminal(one) / terminal)

        if key == RESTRAINT:
            return self._of_value(case, key, "the answer", lambda c: _sought(c, key, wanted, value))
        return self._of_value(_at(case, value), key, "the answer", find)


def _terminal(case: Case) -> float:
    return bed_velocities(case)[1]


def _at(case: Case, velocity: float) -> Case:
    return varied(_with_exact(case, VELOCITY), VELOCITY, velocity)
