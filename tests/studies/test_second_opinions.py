"""Second opinions."""

import math

import pytest

from bedmodel import size, solve, with_band
from bedmodel.output.text.study_tables import sizing_rows
from tests.support import plain, shipped

OTHERS = {"haid", "jacimovski", "kato", "muroyama"}
HELD = {"wall": {"temperature": "70 C"}}
# The plain case has Re_p = 300, Pr = 20/3, ε = 0.7 and λ/d = 200 W/(m² K).
HAID = 0.0734 * 1000**0.75 * (20 / 3) ** 0.63 * 0.3 / 0.7 * 200
KATO = 0.044 * (1000 * 20 / 3) ** 0.78 * 0.3 / 0.7 * 200


@pytest.mark.parametrize("factors", [{}, {"wall_factor": 1.3}, {"fluidized_wall_factor": 0.6}])
def test_second_opinions_by_hand_and_free_of_fitted_factors(factors):
    case = plain(
        {"models.wall_coefficient": "haid"} | {f"models.{k}": v for k, v in factors.items()}
    )
    result = with_band(solve(case))
    assert set(result.second_opinions) == OTHERS - {"haid"} | {"aghajani"}
    assert result.second_opinions["kato"] == pytest.approx(KATO, rel=2e-3)


def test_a_size_by_each_other_correlation():
    study = size(plain({"models.wall_factor": 2}), "325 K")
    half = math.log(2) * 4e5 / 200
    assert study.value == pytest.approx(half / 8000, rel=1e-4)
    assert study.second_opinions["haid"] == pytest.approx(half / HAID, rel=3e-3)
    assert study.to_dict()["second_opinions"]["kato"] == pytest.approx(half / KATO, rel=3e-3)


def test_a_correlation_that_cannot_reach_the_target_is_named():
    case = plain({"models.wall_coefficient": 40000, "tube.heated_length": 0.002})
    study = size(case, "350 K", vary="wall.temperature")
    assert set(study.to_dict()["second_opinions"].values()) == {None}
    assert dict(sizing_rows(study))["wall temperature by 'kato'"] == "out of reach"


@pytest.mark.parametrize("name", ["packed", "murthy-air"])
def test_no_second_opinion_without_a_comparable_correlation(name):
    assert with_band(solve(shipped(name))).second_opinions == {}


def test_a_heater_in_a_gas_bed_has_second_opinions():
    opinions = with_band(solve(shipped("al-rubeai-sand"))).second_opinions
    assert set(opinions) == {"molerus", "andeen-glicksman"}


def test_a_correlation_without_a_solution_is_a_warning_and_only_one():
    values = {"models.wall_coefficient": 100, "wall": {"temperature": "180 C"}}
    result = with_band(
        with_band(solve(shipped("aghajani-water", values | {"tube.heated_length": 2})))
    )
    assert result.second_opinions == {}
    assert result.warning_codes.count("no-second-opinion") == 5
