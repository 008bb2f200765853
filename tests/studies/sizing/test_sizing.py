import math

import numpy as np
import pytest

from bedmodel import InputError, SolveError, load_case, size, solve, with_band
from tests.support import (
    DATA,
    LIQUID,
    MASS_RATE,
    WALL_ERROR_ALONE,
    at_flux,
    jacketed,
    plain,
    shipped,
)

# 325 K is half way to the wall: NTU = ln 2, where the plain case has 2.
HALF = math.log(2) / 2


@pytest.mark.parametrize(
    ("vary", "values", "expected"),
    [
        ("tube.heated_length", {}, HALF),
        ("velocity", {"bed.terminal_velocity": 0.5}, 0.1 / HALF),
        ("wall.temperature", {}, 300 + 25 / -math.expm1(-2)),
        ("flux", at_flux(1), 5e4),
        (
            "jacket-temperature",
            jacketed(coefficient=4000, temperature="1 C"),
            300 + 25 / -math.expm1(-1),
        ),
    ],
)
def test_each_variable_against_plug_flow(vary, values, expected):
    study = size(plain(values), "325 K", vary=vary)
    assert study.value == pytest.approx(expected, rel=1e-4)
    assert study.outlet_temperature == pytest.approx(325, abs=1e-4)


def test_balanced_counterflow_length_and_stream():
    stream = {"fluid": LIQUID, "mass_rate": MASS_RATE, "inlet_temperature": "350 K"}
    case = plain(jacketed(coefficient=4000, direction="counter", **stream))
    assert size(case, "340 K").value == pytest.approx(4, rel=2e-4)
    assert size(case, "340 K", vary="wall.jacket.temperature").value == pytest.approx(380, rel=1e-4)
    assert size(case, "325 K", vary="wall.jacket.mass_rate").value == pytest.approx(
        MASS_RATE, rel=1e-3
    )


def test_cooling_to_a_duty_and_what_is_reported():
    values = {"wall.temperature": "250 K", "models.empty_wall_coefficient": 1000}
    study = size(plain(values), duty=-25 * MASS_RATE * 4000)
    assert (study.value, study.empty_tube_length) == pytest.approx((HALF, 4 * HALF), rel=1e-4)
    assert study.area == pytest.approx(math.pi * 0.02 * HALF, rel=1e-4)
    assert study.solids_mass == pytest.approx(750 * math.pi * 1e-4 * HALF, rel=1e-4)
    assert study.pumping_power == pytest.approx(450 * 9.80665 * HALF * MASS_RATE / 1000, rel=1e-4)
    assert study.velocity_over_terminal == pytest.approx(0.1 / study.terminal_velocity)


def test_the_count_is_the_fewest_whole_number():
    one = MASS_RATE * 4000 * 50 * -math.expm1(-2)
    study = size(plain(), duty=136.2 * one, vary="count")
    assert study.value == 137 and isinstance(study.value, int)
    bundle = shipped("bundle")
    count = size(bundle, "55 C", vary="tube.count").value
    fewer, enough = (solve(bundle.with_values({"tube.count": n})) for n in (count - 1, count))
    assert fewer.outlet_temperature < 328.15 <= enough.outlet_temperature


def test_what_lies_above_the_heater_moves_with_it():
    study = size(shipped("semifluidized", {"tube.height": 0.9}), "58 C")
    case = study.result.case
    assert (case.bed.restraint_height, case.height) == pytest.approx(
        (study.value, study.value + 0.3)
    )
    assert case.bed.static_height == 0.3


@pytest.mark.parametrize(
    ("case", "outlet", "reason"),
    [
        (plain(), "350 K", "can only approach"),
        (plain(), "360 K", "can only approach"),
        (plain(), "290 K", "does not cool"),
        (shipped("aghajani-water"), "110 C", "boiling"),
    ],
)
def test_a_target_out_of_reach_says_why_and_gives_the_range(case, outlet, reason):
    with pytest.raises(SolveError, match=rf"{reason}.*reachable range is .* °C to .* °C"):
        size(case, outlet)


def test_a_jump_is_never_a_root():
    case = plain({"models.packed_wall_coefficient": 4000, "models.wall_coefficient": 400})
    with pytest.raises(SolveError, match=r"jump.*packed to fluidized"):
        size(case, "335 K", vary="velocity")


def test_the_band_is_a_log_normal_factor_on_the_coefficient():
    case = shipped("aghajani-water", {"wall": {"temperature": "70 C"}} | WALL_ERROR_ALONE)
    case = case.with_values({"uncertainty.models.fluidized_wall_factor": 0.19})
    band = with_band(solve(case)).band
    spread = 1.644854 * 0.19
    ends = [solve(case.with_values({"models.wall_factor": math.exp(s)})) for s in (-spread, spread)]
    assert (band.low, band.high) == pytest.approx([end.outlet_temperature for end in ends])
    assert with_band(solve(shipped("aghajani-water"))).band.quantity == "max_wall_temperature"


def test_a_confident_size_meets_its_target_that_often():
    case = shipped("aghajani-water", {"wall": {"temperature": "70 C"}})
    case = case.with_values({"uncertainty.models.fluidized_wall_factor": 0.19})
    sized = size(case, "55 C", confidence="90 %").result.case
    keys = [f"models.{name}_factor" for name in ("fluidized_wall", "settling", "dispersion")]
    draws = np.random.default_rng(0).lognormal(0, [0.19, 0.15, 0.46], (400, 3)).tolist()
    outlets = [
        solve(sized.with_values(dict(zip(keys, factors, strict=True)))).outlet_temperature
        for factors in draws
    ]
    assert np.mean(np.array(outlets) >= 328.15) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize(
    ("values", "factor", "sigma"),
    [
        ({"bed.fixed": True}, "packed_wall", 0.25),
        ({"particles": None}, "empty_wall", 0.15),
        ({"models.wall_coefficient": "haid"}, "fluidized_wall", 0.45),
    ],
)
def test_every_kind_of_tube_is_sized_to_the_quantile_of_its_own_error(values, factor, sigma):
    case = plain(values | WALL_ERROR_ALONE)
    sized = size(case, "325 K", confidence=0.9).result.case
    cautious = sized.with_values({f"models.{factor}_factor": math.exp(-1.28155 * sigma)})
    assert solve(cautious).outlet_temperature == pytest.approx(325, abs=0.01)


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ({}, "one target"),
        ({"outlet": "60"}, "needs its unit"),
        ({"outlet": "300 K"}, "no heat"),
        ({"outlet": "320 K", "vary": "flux"}, "none to vary"),
        ({"outlet": "320 K", "vary": "tube.heated_lenght"}, "did you mean"),
        ({"outlet": "320 K", "confidence": 90}, "confidence"),
    ],
)
def test_bad_questions(options, text):
    with pytest.raises(InputError, match=text):
        size(plain(), **options)


def test_the_steam_pressure():
    # NTU = 1, and steam at 2 bar condenses at 120.21 °C (IAPWS).
    outlet = 300 + (393.36 - 300) * -math.expm1(-1)
    case = plain(jacketed(coefficient=4000, steam_pressure="5 bar"))
    study = size(case, f"{outlet} K", vary="wall.jacket.steam_pressure")
    assert study.value == pytest.approx(2e5, rel=2e-3)
    by_temperature = size(case, f"{outlet} K", vary="wall.jacket.temperature")
    assert by_temperature.value == pytest.approx(393.36, abs=0.01)
    with pytest.raises(SolveError, match="steam does not cool"):
        size(case, "290 K", vary="steam pressure")


def test_the_empty_tube_has_the_bare_fouling():
    wall = jacketed(coefficient=4000, temperature="350 K", bare_fouling=5e-4)
    study = size(plain(wall | {"models.empty_wall_coefficient": 4000}), "325 K")
    assert (study.value, study.empty_tube_length) == pytest.approx((2 * HALF, 4 * HALF), rel=1e-4)
    assert "own low velocity" in study.answer and "bedmodel design" in study.answer


def test_a_circulating_bed_is_sized_and_with_its_assumed_error():
    # The solids return r = 0.1 of the feed's heat capacity; half way needs E = (1 + r)/(2 + r).
    returned = {"solids_rate": 0.5 * MASS_RATE, "liquid_share": 0}
    study = size(plain({"bed.circulation": returned}), "325 K")
    assert study.value == pytest.approx(1.1 * math.log(2.1 / 1.1) / 2, rel=1e-3)
    wire = load_case(DATA / "reference" / "circulating-wire.toml")
    assert "haid" in with_band(solve(wire)).second_opinions
    sized = size(wire.with_values(WALL_ERROR_ALONE), "70 C", confidence=0.9).result.case
    cautious = sized.with_values({"models.fluidized_wall_factor": math.exp(-1.28155 * 0.35)})
    assert solve(cautious).outlet_temperature == pytest.approx(343.15, abs=0.01)


def test_a_fixed_bed_is_sized_at_any_velocity_and_in_either_direction():
    fixed = {"bed.fixed": True, "flow.direction": "down", "particles.density": 900}
    case = plain(fixed | {"models.packed_wall_coefficient": 4000})
    assert size(case, "325 K", vary="velocity").value == pytest.approx(0.1 / HALF, rel=1e-4)


def test_a_case_without_a_wall_is_refused():
    with pytest.raises(InputError, match="wall: missing"):
        size(plain({"wall": None}), "325 K")
