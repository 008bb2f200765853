import math

import pytest

from bedmodel import InputError, SolveError, semifluid, solve
from tests.support import plain, shipped

# ε = √(u/0.3), with 0.24 m of solids under a restraint at 1 m.
BED = {"static_height": 0.4, "static_voidage": 0.4, "restraint_height": 1, "terminal_velocity": 0.3}
CASE = plain({"bed": BED, "models.expansion": "richardson-zaki", "models.expansion_exponent": 2})


def test_against_the_isothermal_balance():
    study = semifluid(CASE, [2.5, 2])
    assert (study.onset_velocity, study.maximum_velocity) == pytest.approx((0.3 * 0.76**2, 0.3))
    laws = [(s.expansion_ratio, s.expansion) for s in study.series]
    assert laws == [
        (r, law) for r in (2.5, 2) for law in ("richardson-zaki", "anchored", "aghajani")
    ]
    assert study.series[3].onset_velocity == pytest.approx(0.3 * 0.7**2)
    for point in study.curve:
        voidage = (point.velocity / 0.3) ** 0.5
        assert point.packed_height == pytest.approx((voidage - 0.76) / (voidage - 0.4), abs=1e-7)
        shares = point.empty_duty_share + point.fluidized_duty_share + point.packed_duty_share
        assert shares == pytest.approx(1)


def test_at_a_flux_a_sections_share_is_its_height():
    study = semifluid(CASE.with_values({"wall": {"heat_flux": 1e4}}))
    assert [p.packed_duty_share for p in study.curve] == pytest.approx(
        [p.packed_height for p in study.curve]
    )


def test_the_inverse_questions():
    assert semifluid(CASE, packed_height="200 mm").value == pytest.approx(0.3 * 0.85**2)
    assert semifluid(CASE, packed_height=0.4).value == pytest.approx(0.3)
    fast = CASE.with_values({"flow.velocity": 0.3 * 0.64})
    assert semifluid(fast, packed_height=0.2, vary="restraint").value == pytest.approx(0.8)
    with pytest.raises(SolveError, match="reachable range is 0 mm to 400 mm"):
        semifluid(CASE, packed_height=0.5)


def test_the_onset_is_that_of_the_heated_bed():
    case = shipped("semifluidized")
    onset = semifluid(case, points=3).onset_velocity
    regimes = [
        solve(case.with_values({"flow.velocity": onset * f})).regime for f in (0.9999, 1.0001)
    ]
    assert regimes == ["fluidized", "semifluidized"]


def test_a_gas_has_one_law():
    study = semifluid(shipped("murthy-air"), points=3)
    assert [series.expansion for series in study.series] == ["richardson-zaki"]
    assert any("measured maximum flux" in warning for warning in study.warnings)


@pytest.mark.parametrize(
    ("name", "key"), [("aghajani-water", "static_height"), ("jacimovski-steam", "--ratio")]
)
def test_what_is_missing_is_named(name, key):
    with pytest.raises(InputError, match=key):
        semifluid(shipped(name))


def test_the_papers_law_stands_beside_the_default():
    study = semifluid(shipped("semifluidized"), points=3)
    assert [s.expansion for s in study.series] == ["anchored", "aghajani", "richardson-zaki"]
    assert "5-95 %" in study.answer and "aghajani" not in study.answer


def test_the_shares_do_not_depend_on_the_grid():
    coarse, fine = (
        semifluid(shipped("semifluidized", {"solver.cells": n}), points=3) for n in (100, 800)
    )
    assert [p.packed_duty_share for p in coarse.curve] == pytest.approx(
        [p.packed_duty_share for p in fine.curve], abs=1e-3
    )


def test_the_force_on_the_restraint_is_the_drag_less_the_weight():
    study = semifluid(CASE, points=3)
    ergun = (150 * 1e-3 * 0.6 / 0.003 + 1.75 * 1000 * 0.3) * 0.3 * 0.6 / (0.003 * 0.4**3)
    force = (ergun - 0.6 * 1500 * 9.80665) * 0.4 * math.pi * 1e-4
    points = study.to_dict()["curve"]
    assert [points[i]["restraint_force"] for i in (0, -1)] == pytest.approx([0, force], abs=1e-4)
    assert study.restraint_force == 0


@pytest.mark.parametrize("bed", [{"fixed": True}, {"circulation": {"solids_rate": 0.01}}])
def test_a_bed_that_cannot_meet_a_restraint_is_refused(bed):
    with pytest.raises(InputError, match=f"bed.{next(iter(bed))}: such a bed"):
        semifluid(plain({"bed": bed}), 2)
