"""A closure is added from one place."""

from dataclasses import replace

import pytest

from bedmodel import Case, InputError, closures, load_result, save_result, solve, with_band
from bedmodel.closures import registry
from bedmodel.closures.parameters import Number
from tests.support import plain, shipped


@pytest.fixture
def film():
    @registry.closure(
        "wall_coefficient",
        "film",
        "a test",
        parameters=(Number("film_thickness", "δ", '"0.1 mm"', unit="m", high=0.01),),
        needs=("bed.static_voidage",),
        ranges={"voidage": (0.8, 0.9)},
    )
    def film(conductivity, film_thickness):
        """α = λ/δ."""
        return conductivity / film_thickness

    yield {"models.wall_coefficient": "film", "bed.static_voidage": 0.4}
    del registry._CLOSURES["wall_coefficient"]["film"], registry.PARAMETERS["film_thickness"]


def test_a_new_closure_brings_its_own_case_key(film, tmp_path):
    result = solve(plain(film | {"models.film_thickness": "0.2 mm"}))
    assert result.mean_wall_coefficient == pytest.approx(0.6 / 2e-4)
    (warning,) = result.warnings
    assert (warning.code, warning.closure, warning.quantity) == ("out-of-range", "film", "voidage")
    save_result(result, tmp_path / "film.h5")
    stored = load_result(tmp_path / "film.h5").case
    assert stored == result.case == Case(**result.case.to_dict())
    assert stored.models.film_thickness == pytest.approx(2e-4)
    assert stored.models.j_mf is None
    assert stored != plain(film | {"models.film_thickness": "0.3 mm"})


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({}, "models.film_thickness: missing"),
        ({"models.film_thickness": 1}, "models.film_thickness: 1 m is above the limit"),
        ({"models": {"film_thicknes": 1}}, "did you mean 'film_thickness'"),
        ({"models.film_thickness": 1e-4, "bed": None}, "bed.static_voidage: missing"),
        ({"models.film_thickness": 1e-4, "models.wall_coefficient": 9}, "no chosen closure"),
    ],
)
def test_its_key_is_checked_like_any_other(film, values, text):
    with pytest.raises(InputError, match=text):
        solve(plain(film | values))


def test_an_argument_must_be_known_when_the_closure_is_asked():
    with pytest.raises(TypeError, match="'voidage' is not a parameter, nor known"):
        registry.closure("expansion", "circular", "a test")(lambda voidage: voidage)


def test_only_a_closure_that_says_so_is_a_second_opinion(monkeypatch):
    haid, kind = closures.find("wall_coefficient", "haid"), registry._CLOSURES["wall_coefficient"]
    monkeypatch.setitem(kind, "quiet", replace(haid, name="quiet", second_opinion=False))
    monkeypatch.setitem(kind, "loud", replace(haid, name="loud"))
    opinions = with_band(solve(shipped("aghajani-water"))).second_opinions
    assert opinions["loud"] == opinions["haid"] and "quiet" not in opinions
