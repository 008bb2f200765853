"""The figures that a datasheet takes from a jacketed run, against their definitions."""

import math

import pytest

from bedmodel import load_example, solve, sweep

COOLER = "shell-and-tube-cooler"


@pytest.mark.parametrize("direction", ["co", "counter"])
def test_the_log_mean_difference_closes_the_duty_of_a_plain_exchanger(direction):
    constant = {"density": 1000, "specific_heat": 4000, "conductivity": 0.6, "viscosity": 1e-3}
    values = {"particles": None, "fluid": constant, "wall.jacket.fluid": constant}
    values |= {"models.empty_wall_coefficient": 3000, "wall.jacket.coefficient": 4000}
    run = solve(load_example(COOLER, values | {"wall.jacket.direction": direction}))
    passed = run.overall_coefficient * run.outer_area * run.log_mean_temperature_difference
    assert passed == pytest.approx(-run.heat_duty, rel=1e-3)
    films = 28 / 25 / 3000 + 0.028 * math.log(28 / 25) / 32 + 1 / 4000
    assert run.clean_overall_coefficient == pytest.approx(1 / films)


def test_the_velocity_across_the_bundle():
    values = {"wall.jacket.shell.diameter": 0.35, "wall.jacket.fluid.density": 1000}
    run = solve(load_example(COOLER, values))
    assert run.jacket_mass_rate == pytest.approx(10)
    assert run.jacket_velocity == pytest.approx(10 / 1000 / (0.35 * 0.2 * 0.3))


def test_a_sweep_gives_a_difference_in_plain_kelvin():
    table = sweep(load_example(COOLER), {"tube.count": [60]}).to_xarray()
    assert table.log_mean_temperature_difference.attrs["units"] == "K"
