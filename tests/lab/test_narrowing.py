"""The σ that `fit` prints, from synthetic rows of a known scatter."""

import math
import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from bedmodel import fit, solve, with_band
from bedmodel.lab.narrowing import prediction_sigma
from bedmodel.validation import exact
from tests.lab.test_lab import STOCK, pasted
from tests.support import at_flux, at_peclet, plain, shipped

SPEEDS = np.linspace(0.06, 0.15, 8)
#: Of mean 0, and at right angles to any straight trend.
SIGNS = np.array([1, -1, -1, 1, 1, -1, -1, 1])


def sigmas(found):
    assert found.paste.isascii()
    lines = tomllib.loads(found.paste)["uncertainty"]
    return {key: float(text.removesuffix(" %")) / 100 for key, text in lines.items()}


def expected(scatter, parameters, rows=8):
    """Student's prediction interval for misses of ± a scatter, over the normal one of σ = 1."""
    variance = scatter**2 * (rows + parameters) / (rows - parameters)
    return stats.t.ppf(0.95, rows - parameters, scale=variance**0.5) / stats.norm.ppf(0.95)


def coefficients(case, scatter, speeds=SPEEDS):
    true = [solve(case.with_values({"flow.velocity": u})).mean_wall_coefficient for u in speeds]
    noise = np.exp(scatter * SIGNS[: len(speeds)])
    return pd.DataFrame({"u [m/s]": speeds, "h [W/m2K]": 1.2 * noise * true})


def test_the_band_holds_nine_new_rows_in_ten_even_from_four():
    rows = np.random.default_rng(0).normal(size=(4000, 5))
    held = [
        abs(new - np.mean(old)) < 1.645 * prediction_sigma(old - np.mean(old), 1)
        for *old, new in rows
    ]
    assert np.mean(held) == pytest.approx(0.9, abs=0.015)


@pytest.mark.parametrize(
    ("zone", "values"),
    [
        ("fluidized", {"models.wall_coefficient": "haid"}),
        ("packed", {"bed.fixed": True, "models": None}),
        ("empty", {"particles": None, "models": None}),
    ],
)
def test_a_factor_gives_the_scatter_back_and_undoes_an_earlier_one(zone, values):
    rig, key = plain(values), f"models.{zone}_wall_factor"
    earlier = rig.with_values({key: 2})
    found = fit(earlier, coefficients(rig, 0.08))
    assert sigmas(found) == {key: pytest.approx(expected(0.08, 1), rel=0.01)}
    assert solve(pasted(earlier, found)).mean_wall_coefficient == pytest.approx(
        1.2 * solve(rig).mean_wall_coefficient, rel=1e-3
    )


def test_nusselt_counts_only_its_free_parameters():
    rows = pd.DataFrame({"u [m/s]": SPEEDS, "h [W/m2K]": 2e4 * SPEEDS**0.5 * np.exp(0.08 * SIGNS)})
    found = fit(plain(), rows, "nusselt", fixed={"a": 0.5, "b": 0.33})
    assert sigmas(found) == {"models.fluidized_wall_factor": pytest.approx(expected(0.08, 1), 0.01)}


def test_the_analogy_gives_the_scatter_back():
    rig = plain({"models.wall_coefficient": "jacimovski", "models.expansion": "richardson-zaki"})
    rig = rig.with_values({"models.j_mf": 0.1, "models.j_1": 0.05})
    found = fit(rig, coefficients(rig, 0.08, np.repeat([0.06, 0.1, 0.15, 0.2], 2)), "analogy")
    assert sigmas(found) == {"models.fluidized_wall_factor": pytest.approx(expected(0.08, 2), 0.05)}


def test_the_expansion_narrows_the_settling_and_undoes_its_factor():
    voidage = 0.5 * 1.07 ** np.arange(8)
    speeds = 0.35 * voidage**2.6 * np.exp(0.06 * SIGNS)
    rig = plain(STOCK | {"models.settling_factor": 1.2})
    found = fit(
        rig, pd.DataFrame({"u [m/s]": speeds, "bed height [m]": 0.18 / (1 - voidage)}), "expansion"
    )
    assert sigmas(found) == {"models.settling_factor": pytest.approx(expected(0.06, 2), 0.01)}
    assert solve(pasted(rig, found)).mean_voidage == pytest.approx((0.1 / 0.35) ** (1 / 2.6), 1e-3)


def test_packed_heights_give_the_scatter_of_the_settling():
    speeds = np.repeat([0.13, 0.15, 0.18, 0.22], 2)
    voidage = (speeds / (0.3 * np.exp(0.06 * SIGNS))) ** (1 / 2.6)
    rows = pd.DataFrame({"u [m/s]": speeds, "h_pa [m]": (0.5 * voidage - 0.32) / (voidage - 0.4)})
    found = fit(plain(STOCK | {"bed.restraint_height": 0.5, "models.settling_factor": 1.2}), rows)
    assert sigmas(found) == {"models.settling_factor": pytest.approx(expected(0.06, 2), 0.05)}
    assert found.parameters[1].value == pytest.approx(0.3, rel=0.03)


def test_the_dispersion_gives_the_scatter_back():
    places = np.repeat([0.1, 0.2, 0.3, 0.4], 2)
    readings = [
        300 + 20 * exact.flux_share(x, 5 * math.exp(0.1 * e))
        for x, e in zip(places, SIGNS, strict=True)
    ]
    rows = pd.DataFrame({"Height (m)": places, "Temperature (K)": readings})
    found = fit(plain(at_flux(4e4) | at_peclet(20)), rows, "dispersion")
    assert sigmas(found) == {"models.dispersion_factor": pytest.approx(expected(0.1, 1), 0.05)}


def test_the_floor_and_too_few_rows():
    rig = plain({"models.wall_coefficient": "haid"})
    found = fit(rig, coefficients(rig, 0.001))
    assert list(sigmas(found).values()) == [0.05] and found.paste.count("floor") == 1
    found = fit(rig, coefficients(rig, 0.5, SPEEDS[:2]))
    assert "uncertainty" not in tomllib.loads(found.paste) and "add rows" in found.paste


def test_pasting_narrows_the_band_of_a_run():
    rig = shipped("aghajani-water", {"uncertainty": {"models.packed_wall_factor": "6 %"}})
    found = fit(rig, coefficients(rig, 0.03))
    assert 'Remove "models.packed_wall_factor"' in found.paste
    before, after = (with_band(solve(case)).band for case in (rig, pasted(rig, found)))
    assert after.high - after.low < 0.5 * (before.high - before.low)
