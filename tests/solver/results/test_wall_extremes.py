"""The wall's extremes are those of the equations, and not of the grid."""

import pytest

from bedmodel import solve
from tests.support import at_flux, jacketed, ordinary, plain, shipped

STEAM = jacketed(temperature="99 C", coefficient=5e3)
CASES = {
    "cooler": lambda: ordinary("cooler"),
    "free surface": lambda: shipped("jacimovski-steam"),
    "semifluidized": lambda: shipped("semifluidized", STEAM),
    "laminar": lambda: ordinary("laminar", at_flux(-1e4)),
    "packed": lambda: ordinary("wide-packed", at_flux(2e3) | {"tube.heated_start": 0.2}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_summary_does_not_depend_on_the_grid(name):
    coarse, fine = (solve(CASES[name]().with_values({"solver.cells": n})) for n in (100, 3200))
    span = fine.max_wall_temperature - fine.min_wall_temperature
    for key in ("max_wall_temperature", "min_wall_temperature"):
        assert getattr(coarse, key) == pytest.approx(getattr(fine, key), abs=0.005 * span)
    assert coarse.mean_wall_coefficient == pytest.approx(fine.mean_wall_coefficient, rel=0.005)
    assert coarse.warning_codes == fine.warning_codes


def test_a_uniform_flux_has_its_extremes_at_the_very_ends():
    result = solve(plain(at_flux(2e4) | {"solver.cells": 10}))
    assert result.min_wall_temperature == pytest.approx(305, abs=1e-3)
    assert result.max_wall_temperature == pytest.approx(315, abs=1e-3)
