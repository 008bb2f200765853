"""Measured pressure drops beside the model's, and a packing's voidage from them."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pandas
import pytest
from fluids.packed_bed import Ergun

from bedmodel import InputError, fit, plot, reduce, solve
from tests.support import DATA, fault

FAULTS = DATA / "faults"
#: Water at 20 °C, by IAPWS.
DENSITY, VISCOSITY = 998.2, 1.0016e-3
SPEEDS = np.linspace(0.002, 0.012, 6)
FREE = {"bed.fixed": None, "bed.static_height": 0.2}
HELD = FREE | {"bed.restraint_height": 0.3}


def packing(values=None):
    return fault("packed", {"flow.velocity": 0.01, "particles.density": 2500} | (values or {}))


def frame(speeds, drops, **more):
    return pandas.DataFrame({"u (m/s)": speeds, "dp (Pa)": drops, **more})


def ergun(voidage, length, speeds=SPEEDS):
    return np.array([Ergun(0.003, voidage, u, DENSITY, VISCOSITY, length) for u in speeds])


def model_drops(case, table):
    return [row.model_pressure_drop for row in reduce(case, table).rows]


def test_a_fixed_bed_has_each_drop_beside_the_models(cli):
    command = "reduce", FAULTS / "packed.toml", FAULTS / "packed.csv"
    data = cli(*command, "--json", "--csv", "out.csv").json
    assert [round(row["model_pressure_drop"]) for row in data["rows"][::4]] == [199, 3793]
    assert "% to 45.0 % above the model's" in data["answer"]  # 5500 over 3793
    assert "model_pressure_drop" in Path("out.csv").read_text()
    assert "model Δp" in cli(*command).out


def test_an_empty_tube_follows_hagen_and_poiseuille(cli):
    files, column = (FAULTS / "pipe.toml", FAULTS / "pipe.csv"), "Head loss (m)=manometer water"
    first = cli("reduce", *files, "--column", column, "--json").json["rows"][0]
    exact = 128 * VISCOSITY * 1.5 * 50e-6 / 60 / (math.pi * 0.004**4)
    assert round(first["pressure_drop"]) == 196
    assert first["model_pressure_drop"] == pytest.approx(exact, rel=2e-3)
    refusal = cli("fit", *files, "--column", column)
    assert refusal.status == 2 and "the tube is empty" in refusal.err


@pytest.mark.parametrize(
    ("values", "speed", "regime"),
    [
        ({"flow.direction": "down"}, 0.05, "packed"),
        (FREE, 0.01, "packed"),
        (FREE, 0.06, "fluidized"),
        (FREE, 0.25, "fluidized"),
        ({"bed.fixed": None}, 0.1, "fluidized"),
        (HELD, 0.2, "semifluidized"),
        (HELD, 0.6, "semifluidized"),
        (FREE, 0.6, "empty"),
        (FREE | {"fluid.name": "air", "particles.diameter": "300 um"}, 0.3, "fluidized"),
    ],
)
def test_the_drop_is_that_of_the_full_solution(values, speed, regime):
    case = packing(values | {"flow.velocity": speed})
    full = solve(case)
    table = frame([speed], [full.pressure_drop], voidage=0.5)
    assert full.regime == regime
    assert model_drops(case, table) == pytest.approx([full.pressure_drop], rel=1e-3)


@pytest.mark.parametrize(("taps", "packed"), [(0.1, 0.1), (0.35, 0.2)])
def test_the_taps_feel_only_the_packing_between_them(taps, packed):
    table = frame(SPEEDS, ergun(0.4, packed), **{"tap_distance (m)": taps})
    assert model_drops(packing(FREE), table) == pytest.approx(ergun(0.4, packed), rel=2e-3)


def test_a_free_bed_at_rest_says_first_that_it_gives_no_onset():
    done = reduce(packing(FREE), frame(SPEEDS, ergun(0.4, 0.2)))
    assert done.answer.startswith("There is no u_mf") and not done.warnings
    lines = {line.get_label(): line for line in plot(done).axes[0].lines}
    assert lines["model"].get_ydata() == pytest.approx(ergun(0.4, 0.2), rel=2e-3)


@pytest.mark.parametrize("drops", [[500] * 3, [600, 1200, 1700]], ids=["level", "near the weight"])
def test_a_free_bed_that_may_have_lifted_is_refused(drops):
    with pytest.raises(InputError, match="no clear knee"):
        reduce(packing(FREE), frame([0.004, 0.008, 0.012], drops))


@pytest.mark.parametrize("stock", ["none", "height", "mass"])
def test_the_fit_gives_a_known_voidage_back_and_its_lines_reproduce_it(stock):
    values = {"none": {}, "height": FREE, "mass": {"bed.mass": 0.5}}
    height = {"none": 0.4, "height": 0.2, "mass": 0.5 / (2500 * 0.55 * math.pi * 0.025**2)}
    case, table = packing(values[stock]), frame(SPEEDS, ergun(0.45, height[stock]))
    done = fit(case, table)
    assert done.parameters[0].value == pytest.approx(0.45, abs=3e-4) and not done.warnings
    assert done.answer.count("absorbs") == 1
    voidage = tomllib.loads(done.paste)["bed"]["static_voidage"]
    pasted = case.with_values({"bed.static_voidage": voidage})
    assert model_drops(pasted, table) == pytest.approx(done.predicted, rel=1e-4)


def test_only_the_rows_at_rest_of_a_fluidization_curve_are_fitted():
    speeds = np.linspace(0.005, 0.075, 8)
    drops = np.minimum(ergun(0.43, 0.2, speeds), 0.2 * 0.57 * (2500 - DENSITY) * 9.81)
    done = fit(packing(FREE), frame(speeds, drops), "voidage")
    assert done.parameters[0].value == pytest.approx(0.43, abs=3e-4)


def test_the_interval_covers_the_true_voidage():
    rng, case, exact = np.random.default_rng(1), packing(), ergun(0.37, 0.4)
    tables = (frame(SPEEDS, exact * rng.normal(1, 0.05, 6)) for _ in range(100))
    found = [fit(case, table).parameters[0] for table in tables]
    # The count is binomial, with a mean of 95 and a σ of 2.2.
    assert 89 <= sum(p.low < 0.37 < p.high for p in found) <= 99


def test_drops_in_the_wrong_unit_give_no_plausible_voidage():
    with pytest.raises(InputError, match="no voidage from"):
        fit(packing(), frame(SPEEDS, 1000 * ergun(0.4, 0.4)))
    done = fit(packing(), frame(SPEEDS, ergun(0.4, 0.4) / 100))
    assert done.warning_codes == ("voidage-unusual",)
