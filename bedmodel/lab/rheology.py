"""A power-law liquid from a rheometer's table."""

from dataclasses import replace

import numpy as np

from bedmodel.basics import ZERO_CELSIUS
from bedmodel.display import show_plain
from bedmodel.errors import InputError
from bedmodel.lab.regression import LEAST_SPREAD, Estimate, Fit, fit_of, regress
from bedmodel.lab.runs import row_notes
from bedmodel.tables.measurements import Measurements

#: Rows further apart than this, in K, belong to different temperatures.
SAME_TEMPERATURE = 1.0


def fit_rheology(table: Measurements) -> Fit:
    """Fit k and n, at each temperature that the table has."""
    by_stress = "shear_stress" in table.headers
    needed = ["shear_rate", "shear_stress" if by_stress else "apparent_viscosity"]
    if not set(needed) <= set(table.headers):
        raise InputError(
            f"{table.path}: give columns shear_rate, and shear_stress or apparent_viscosity"
        )
    if "temperature" in table.headers:
        needed.append("temperature")
    cells = {row.number: [row.values.get(name) for name in needed] for row in table.rows}
    good = {n: v for n, v in cells.items() if all(isinstance(x, float) and x > 0 for x in v)}
    reasons = dict.fromkeys(cells.keys() - good, "a value is blank or not positive")
    if not good:
        raise InputError(f"{table.path}: {row_notes(reasons)[0]}")
    rate, stress, *warmth = np.array(list(good.values()), np.float64).T
    stress, fitted = stress if by_stress else stress * rate, np.empty_like(rate)
    temperature = warmth[0] if warmth else np.zeros_like(rate)
    order = np.argsort(temperature)
    groups = np.split(order, np.flatnonzero(np.diff(temperature[order]) > SAME_TEMPERATURE) + 1)
    parameters: list[Estimate] = []
    labels = [f"{temperature[group].mean() - ZERO_CELSIUS:.4g} °C" for group in groups]
    for group, label in zip(groups, labels, strict=True):
        if np.ptp(temperature[group]) > 2 * SAME_TEMPERATURE:
            raise InputError("the temperature drifts between the rows; hold it for each flow curve")
        terms = {"k": 1.0, "n": np.log(rate[group])}
        cure = "add rows at other shear rates"
        found, fitted[group] = regress(terms, np.log(stress[group]), None, LEAST_SPREAD, cure)
        if not 0.1 < found["n"].value <= 1.5:
            raise InputError(f"n = {found['n'].value:.3g} is outside 0.1 to 1.5; check the columns")
        at = f" at {label}" if len(groups) > 1 else ""
        shown = at and f" at {show_plain(float(temperature[group].mean()), 'K', 4)}"
        parameters += [
            replace(found["k"].exponential(f"k{at}", "Pa s^n"), label=f"k{shown}"),
            replace(found["n"], name=f"n{at}", label=f"n{shown}"),
        ]
    paste = ["[fluid]   # in place of any viscosity"]
    plain = [label.replace("°", "deg") for label in labels]  # any terminal can show these
    for key, own in (("consistency", parameters[::2]), ("flow_index", parameters[1::2])):
        pairs = ", ".join(f'["{t}", {p.value:.6g}]' for t, p in zip(plain, own, strict=True))
        paste.append(f"{key} = [{pairs}]" if own[1:] else f"{key} = {own[0].value:.6g}")
    notes = [*table.notes, *row_notes(reasons)]
    return fit_of(
        parameters, paste, "shear stress", list(good), (stress, np.exp(fitted)), notes, unit="Pa"
    )
