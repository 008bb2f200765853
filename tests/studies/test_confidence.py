"""Second opinions, and what an answer admits in the sentence that claims a confidence."""

import math

import pytest

from bedmodel import size, solve, with_band
from bedmodel.studies.confidence import wall_error
from tests.support import ordinary, plain, shipped

OTHERS = {"haid", "jacimovski", "kato", "muroyama"}
HELD = {"wall": {"temperature": "70 C"}}
# The plain case has Re_p = 300, Pr = 20/3, ε = 0.7 and λ/d = 200 W/(m² K).
HAID = 0.0734 * 1000**0.75 * (20 / 3) ** 0.63 * 0.3 / 0.7 * 200
KATO = 0.044 * (1000 * 20 / 3) ** 0.78 * 0.3 / 0.7 * 200


def sentence_with(words, text):
    (sentence,) = [part for part in text.split(". ") if words in part]
    return sentence


@pytest.mark.parametrize("factors", [{}, {"wall_factor": 1.3}, {"fluidized_wall_factor": 0.6}])
def test_second_opinions_by_hand_and_free_of_fitted_factors(factors):
    case = plain(
        {"models.wall_coefficient": "haid"} | {f"models.{k}": v for k, v in factors.items()}
    )
    result = with_band(solve(case))
    assert result.band is None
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
    assert "'kato' and 'muroyama' the target is out of reach" in study.answer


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


def test_a_confidence_admits_a_case_outside_the_fitted_range():
    coarse = shipped("aghajani-water", HELD | {"particles.diameter": "5 mm"})
    study = size(coarse, "55 C", confidence=0.9)
    assert "outside the fitted range of 'aghajani'" in sentence_with("90 %", study.answer)
    assert "outside the fitted range" in study.band.covers and ". " not in study.band.covers
    inside = size(shipped("aghajani-water", HELD), "55 C", confidence=0.9)
    assert "outside the fitted range" not in inside.answer + inside.band.covers


@pytest.mark.parametrize("factor", [0.8, 1.0, 1.5])
def test_a_confidence_names_the_correlations_outside_the_band(factor):
    study = size(
        shipped("aghajani-water", HELD | {"models.wall_factor": factor}), "55 C", confidence=0.9
    )
    lowest = study.mean_wall_coefficient * math.exp(-1.645 * 0.193)
    outside = {name for name, value in study.result.second_opinions.items() if value < lowest}
    assert bool(outside) == (factor > 0.8)
    for text in (sentence_with("90 %", study.answer), study.band.covers):
        assert {name for name in OTHERS if f"'{name}'" in text} == outside
        assert ("outside the band" in text) == bool(outside)


def test_a_confidence_admits_the_heat_that_its_band_does_not_cover():
    study = size(shipped("semifluidized"), "55 C", confidence=0.9)
    assert "outside the fluidized zone" in sentence_with("90 %", study.answer)


def test_the_error_passes_from_one_fit_to_the_other():
    errors = [
        wall_error(ordinary("nearly-newtonian", {"fluid.flow_index": n}))
        for n in (0.8, 0.95, 0.975, 0.99999, 1, 1.1)
    ]
    thinning, newtonian = math.hypot(0.153, 0.141), math.hypot(0.128, 0.145)
    expected = [thinning, thinning, (thinning + newtonian) / 2, *[newtonian] * 3]
    assert errors == pytest.approx(expected, rel=1e-4)
