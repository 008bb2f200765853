from itertools import groupby

import pytest

from bedmodel import InputError, curve, load_case, solve
from tests.support import DATA, shipped


def test_the_curve_runs_through_the_regimes_and_finds_its_peak():
    case = shipped("aghajani-water")
    study = curve(case, all_closures=True)
    assert [key for key, _ in groupby(p.regime for p in study.curve)] == [
        "packed",
        "fluidized",
        "empty",
    ]
    for point in study.curve:
        assert point.convection + point.renewal + point.particle == pytest.approx(
            point.wall_coefficient
        )
    near = [
        solve(case.with_values({"flow.velocity": study.best_velocity * f})) for f in (0.99, 1.01)
    ]
    assert all(run.mean_wall_coefficient < study.best_wall_coefficient for run in near)
    empty = solve(case.with_values({"particles": None, "flow.velocity": study.best_velocity}))
    assert study.gain == pytest.approx(study.best_wall_coefficient / empty.mean_wall_coefficient)
    names = {"aghajani", "haid", "jacimovski", "kato", "muroyama", "dixon", "yagi-wakao"}
    assert set(study.overlays) == names
    fluidized = [p.wall_coefficient if p.regime == "fluidized" else None for p in study.curve]
    assert list(study.overlays["aghajani"]) == fluidized


def test_a_gas_curve_keeps_the_velocities_that_have_no_closure():
    study = curve(shipped("al-rubeai-sand"), points=10, all_closures=True)
    assert "no closure" in study.curve[0].error and study.gain is None
    assert set(study.overlays) == {
        "molerus",
        "vreedenberg",
        "andeen-glicksman",
        "al-rubeai-wide",
        "al-rubeai-narrow",
    }


def test_a_curve_needs_particles():
    with pytest.raises(InputError, match=r"add \[particles\]"):
        curve(shipped("aghajani-water", {"particles": None}))


def test_a_curve_says_when_the_tube_is_refilled():
    assert "tube-refilled" in curve(shipped("aghajani-water"), points=3).warning_codes
    assert "tube-refilled" not in curve(shipped("jacimovski-steam"), points=3).warning_codes


def test_the_answer_admits_a_best_velocity_that_loses_solids():
    case = shipped("aghajani-water", {"bed.static_height": "150 mm", "particles.diameter": "5 mm"})
    study = curve(case, points=3)
    assert "but the bed overflows" in study.answer
    assert any("outside its fitted range" in warning for warning in study.warnings)


def test_a_fitted_factor_stays_with_its_closure():
    plain, fitted = (
        curve(shipped("aghajani-water", {"models.wall_factor": f}), points=3, all_closures=True)
        for f in (1, 2)
    )
    assert fitted.overlays["haid"] == plain.overlays["haid"]
    assert fitted.overlays["dixon"] == plain.overlays["dixon"]
    own, doubled = (list(filter(None, study.overlays["aghajani"])) for study in (plain, fitted))
    assert doubled == pytest.approx([2 * value for value in own], rel=0.03)


def test_a_circulating_curve_keeps_its_voidage_from_where_the_solids_rise():
    case = load_case(DATA / "reference" / "circulating-wire.toml", {"wall.temperature": "51 C"})
    study = curve(case, points=4)
    assert {point.regime for point in study.curve} == {"circulating"}
    assert [p.voidage for p in study.curve] == pytest.approx([0.93] * 5, abs=2e-3)
    assert "tube-refilled" not in study.warning_codes
    first, last = study.curve[0], study.curve[-1]
    still = case.with_values({"bed": None, "flow.velocity": first.velocity, "wall": None})
    assert solve(still).mean_voidage == pytest.approx(0.93, abs=1e-3)
    assert last.velocity == pytest.approx(2.1) and first.solids_rate < 1e-3 * last.solids_rate


def test_a_fixed_bed_has_no_curve():
    with pytest.raises(InputError, match=r"bed\.fixed.*sweep"):
        curve(shipped("packed", {"bed.fixed": True}))
