"""The bands of `semifluid`, against closed forms and plain random draws."""

import math

import numpy as np
import pytest

from bedmodel import semifluid, solve
from tests.studies.semifluid.test_semifluidization import CASE
from tests.support import shipped

# The one source scales u_t, and with it every velocity at which the bed has a given voidage.
ONE_SOURCE = CASE.with_values({"uncertainty": {"models.settling_factor": "10 %"}})
ENDS = np.exp(0.1 * np.array([-1.645, 1.645]))


def ends(band):
    return np.array([band.low, band.high])


def packed(velocity):
    voidage = np.minimum(np.sqrt(velocity / 0.3), 1)
    return np.maximum(voidage - 0.76, 0) / (voidage - 0.4)


@pytest.mark.parametrize("flow_error", [0, "20 %"])
def test_the_velocities_scale_with_the_settling_factor(flow_error):
    case = ONE_SOURCE.with_values({"uncertainty.flow.velocity": flow_error})
    study = semifluid(case, packed_height=0.2, points=5)
    for key, voidage in {"onset_velocity": 0.76, "maximum_velocity": 1, "value": 0.85}.items():
        assert ends(study.bands[key]) == pytest.approx(0.3 * voidage**2 * ENDS, rel=3e-3)
    for point in study.curve:
        expected = packed(point.velocity / ENDS[::-1])
        assert ends(point.bands["packed_height"]) == pytest.approx(expected, abs=4e-3)
    assert not study.series[1].curve[0].bands


def test_a_long_curve_has_bands_between_those_that_are_sampled():
    for point in semifluid(ONE_SOURCE, points=30).curve:
        expected = packed(point.velocity / ENDS[::-1])
        assert ends(point.bands["packed_height"]) == pytest.approx(expected, abs=8e-3)


def test_the_band_of_the_restraints_height():
    case = ONE_SOURCE.with_values({"flow.velocity": 0.3 * 0.64})
    study = semifluid(case, packed_height=0.2, vary="restraint", points=3)
    voidage = 0.8 / np.sqrt(ENDS[::-1])
    assert ends(study.bands["value"]) == pytest.approx(0.2 + 0.12 / (1 - voidage), rel=5e-3)
    expected = packed(0.3 * 0.64 / ENDS[::-1])
    assert ends(study.bands["packed_height"]) == pytest.approx(expected, abs=2e-3)


def test_a_band_is_open_where_the_samples_pack_whole_under_any_restraint():
    case = ONE_SOURCE.with_values({"flow.velocity": 0.28})
    study = semifluid(case, packed_height=0.2, vary="restraint", points=3)
    assert study.bands["value"].high == math.inf and "to out of reach" in study.answer
    assert study.to_dict()["bands"]["value"]["high"] is None


def test_a_bed_that_rests_on_its_distributor_packs_nothing_under_the_restraint():
    study = semifluid(ONE_SOURCE.with_values({"flow.velocity": 1e-3}), points=3)
    assert list(ends(study.bands["packed_height"])) == [0, 0]


def test_the_heated_bed_against_plain_draws():
    case = shipped("semifluidized", {"solver.cells": 40})
    sigmas = {"settling": 0.15, "fluidized_wall": 0.19, "dispersion": 0.46, "packed_wall": 0.25}
    sigmas = {f"models.{name}_factor": sigma for name, sigma in sigmas.items()}
    study = semifluid(case.with_values({"uncertainty": sigmas}), packed_height=0.1, points=3)
    rng, middle = np.random.default_rng(0), study.curve[1]
    draws = [{k: rng.lognormal(0, sigma) for k, sigma in sigmas.items()} for _ in range(600)]

    def runs(velocity):
        return [solve(case.with_values(draw | {"flow.velocity": velocity})) for draw in draws]

    there = runs(middle.velocity)
    for key, band in middle.bands.items():
        drawn = np.quantile([getattr(run, key) for run in there], (0.05, 0.95))
        assert ends(band) == pytest.approx(drawn, abs=0.1 * np.ptp(drawn))
    # At the top of the answer's band, 95 % of the draws have packed that much.
    enough = [run.packed_height >= 0.1 for run in runs(study.bands["value"].high)]
    assert np.mean(enough) == pytest.approx(0.95, abs=0.025)
