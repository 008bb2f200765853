"""`uncertainty`, against closed forms."""

import math
from concurrent.futures import ProcessPoolExecutor
from statistics import NormalDist

import numpy as np
import pytest

from bedmodel import InputError, plot, solve, uncertainty, with_band
from tests.support import plain, shipped

WALL = "models.fluidized_wall_factor"
NORMAL = NormalDist()
ONE = {"uncertainty": {WALL: 0.2}}
README_COOLER = {
    "tube.count": 58,
    "tube.heated_length": 2.404,
    "tube.height": 2.987,
    "bed.total_mass": 59.87,
}


def outlet(level):
    return 350 - 50 * math.exp(-2 * math.exp(0.2 * NORMAL.inv_cdf(level)))


def test_one_source_in_plug_flow_has_its_closed_form():
    study = uncertainty(plain(ONE), f"{outlet(0.3)} K")
    band, quick = study.bands["outlet_temperature"], with_band(solve(plain(ONE))).band
    expected = [outlet(level) for level in (0.05, 0.5, 0.95)]
    assert [band.low, band.median, band.high] == pytest.approx(expected, abs=3e-3)
    assert [quick.low, quick.high] == pytest.approx(expected[::2], abs=3e-3)
    assert study.chances.target_met == pytest.approx(0.7, abs=2e-3)
    assert study.shares["outlet_temperature"] == {WALL: pytest.approx(1, abs=2e-3)}
    midway = 350 - 50 * math.exp(-math.exp(0.2 * NORMAL.inv_cdf(0.95)))
    assert study.profile[2, 50] == pytest.approx(midway, abs=0.05)


def test_shares_follow_the_squares_of_the_sigmas():
    study = uncertainty(plain({"uncertainty": {WALL: 0.03, "tube.heated_length": "4 %"}}))
    shares = study.shares["heat_duty"]
    assert shares == pytest.approx({WALL: 9 / 25, "tube.heated_length": 16 / 25}, abs=0.02)
    assert "Measure first tube.heated_length" in study.advice and study.answer.endswith(
        study.advice
    )
    assert "do not add up" not in study.answer


def test_shares_that_do_not_add_up_are_explained():
    study = uncertainty(shipped("shell-and-tube-cooler", README_COOLER))
    assert sum(study.shares["min_wall_temperature"].values()) < 0.9
    assert "lowest wall temperature do not add up" in study.answer
    assert sum(study.shares["outlet_temperature"].values()) == pytest.approx(1, abs=0.05)


def test_samples_that_boil_count_against_the_target():
    boiling = plain(ONE | {"fluid.boiling_point": f"{outlet(0.8)} K"})
    study = uncertainty(boiling, f"{outlet(0.3)} K")
    assert study.chances.failed == pytest.approx(0.2, abs=0.005)
    assert study.chances.target_met == pytest.approx(0.5, abs=0.005)
    assert "boiling" in study.answer and "no-band" in with_band(solve(boiling)).warning_codes


def test_samples_that_are_no_case_count_against_the_target():
    study = uncertainty(plain({"uncertainty": {"models.wall_coefficient": 4000}}), "300.001 K")
    assert study.chances.failed == pytest.approx(NORMAL.cdf(-1), abs=0.005)
    assert study.chances.target_met == pytest.approx(NORMAL.cdf(1), abs=0.005)


def test_the_cooler_as_2048_samples_of_release_0_2_gave_it():
    cooler = shipped("shell-and-tube-cooler", README_COOLER)
    loaded, trimmed = uncertainty(cooler, "45 C"), uncertainty(cooler, "45 C", trim_charge=True)
    band, shares = loaded.bands["outlet_temperature"], loaded.shares["outlet_temperature"]
    assert (band.low - 273.15, band.high - 273.15) == pytest.approx((43.3, 47.5), abs=0.2)
    assert (shares["models.outer_film_factor"], shares[WALL]) == pytest.approx((0.6, 0.3), abs=0.04)
    assert loaded.chances.solids_lost == pytest.approx(0.26, abs=0.02)
    assert loaded.chances.target_met < trimmed.chances.target_met - 0.1
    assert trimmed.chances.solids_lost == trimmed.chances.wall_bare == 0
    mass = trimmed.bands["solids_mass"]
    assert (mass.low, mass.high) == pytest.approx((42, 75), abs=1.5)


def test_only_a_free_charge_is_trimmed():
    with pytest.raises(InputError, match="trim_charge"):
        uncertainty(shipped("semifluidized"), trim_charge=True)


def test_the_seed_decides_and_the_workers_do_not():
    case, seen = shipped("semifluidized"), []
    with ProcessPoolExecutor(2) as pool:
        shared = uncertainty(case, samples=300, seed=3, executor=pool, progress=seen.append)
    assert shared.to_dict() == uncertainty(case, samples=300, seed=3).to_dict()
    assert shared.bands != uncertainty(case, samples=300, seed=4).bands
    assert seen == sorted(seen) and seen[-1] == 1


def test_a_transient_stores_heat_in_step_with_its_solids():
    quiet = {"models.dispersion_factor": 0, "particles.specific_heat": "10 %"}
    bed = {"bed": {"fixed": True, "static_voidage": 0.4}, "wall": None, "solver.cells": 30}
    run = {"transient": {"duration": 200, "initial_temperature": "310 K"}, "uncertainty": quiet}
    study = uncertainty(plain(bed | run), samples=20)
    volume = math.pi * 1e-4
    most = -10 * volume * (0.4 * 4e6 + 0.6 * 2e6 * math.exp(0.1 * NORMAL.inv_cdf(0.95)))
    assert study.bands["heat_stored"].low == pytest.approx(most, rel=0.01)
    assert study.places[-1] == 200 and study.quantity in study.shares


def test_a_case_with_no_error_has_no_spread():
    study = uncertainty(plain({"models.dispersion_factor": 0}), "340 K")
    assert (study.sources, study.shares, study.chances.target_met) == ({}, {}, 1)
    assert plot(study).axes


def test_the_figure_shows_the_samples_the_target_and_the_band():
    study = uncertainty(plain(ONE), "343 K")
    spread, ranked, profile = plot(study).axes
    assert spread.lines[0].get_xdata()[0] == pytest.approx(343 - 273.15)
    assert sum(bar.get_height() for bar in spread.containers[0]) == pytest.approx(100)
    assert ranked.patches[0].get_width() == pytest.approx(100, abs=0.2)
    heights, median = profile.lines[0].get_data()
    exact = 76.85 - 50 * np.exp(-2 * heights)
    np.testing.assert_allclose(median[2:-2], exact[2:-2], atol=0.02)


def test_the_command_ends_with_what_to_measure(cli):
    cli("example", "bundle")
    done = cli("uncertainty", "bundle.toml", "--duty=100kW", "--samples=64")
    assert done.out.splitlines()[-1].startswith("Measure first") and "bedmodel fit" in done.out
    data = cli("uncertainty", "bundle.toml", "--samples=64", "--json").json
    assert set(data["chances"]) == {
        "target_met",
        "solids_lost",
        "wall_bare",
        "other_regime",
        "failed",
    }
    assert {"sigma", "basis"} <= set(data["sources"][WALL])
    assert {"low", "median", "high"} <= set(data["bands"]["heat_duty"])
