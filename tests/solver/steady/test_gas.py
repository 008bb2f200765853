import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel import InputError, solve
from tests.support import check_conservation, shipped


def test_murthys_column_by_hand():
    result = solve(shipped("murthy-air"))
    density, heat, conductivity = (PropsSI(o, "T", 397.15, "P", 101325, "Air") for o in "DCL")
    x1 = (17.73 / (math.pi * 0.0254**2) / 15210 - 0.575) / 0.175
    x2, x3, x4 = (2600 / density - 2725) / 275, (0.16 * 4186.8 / heat - 0.87) / 0.207, -0.2
    nusselt = 0.985 - 0.067 * x1 - 0.052 * x2 + 0.093 * x3 - 0.043 * x4 + 0.07 * x1 * x4
    assert result.regime == "semifluidized"
    np.testing.assert_allclose(result.wall_coefficient, nusselt * conductivity / 486e-6, rtol=1e-3)
    # Without dispersion, the log mean gives the coefficient back, but for the particles' film.
    ntu = math.log(94 / (result.outlet_temperature - 303.15))
    reduced = ntu * result.mass_rate * 1012 / result.area
    assert reduced == pytest.approx(result.mean_wall_coefficient, rel=0.02)
    assert np.array_equal(result.wall_coefficient_particle > 0, result.zone == 1)
    check_conservation(result)


@pytest.mark.parametrize(
    "name", ["vreedenberg", "andeen-glicksman", "al-rubeai-wide", "al-rubeai-narrow"]
)
def test_an_immersed_heater_heats_the_cells_that_it_spans(name):
    result = solve(shipped("al-rubeai-sand", {"models.wall_coefficient": name}))
    assert result.heat_duty == pytest.approx(4446 * math.pi * 0.0254 * 0.15)
    assert np.array_equal(result.wall_heat_flux > 0, np.abs(result.z - 0.15) < 0.0127)
    assert any("half of Vreedenberg" in w for w in result.warnings) == name.startswith("al-")
    assert result.energy_imbalance < 1e-8


@pytest.mark.parametrize(
    ("values", "key"),
    [
        ({"fluid.name": "water", "bed": None, "flow.velocity": 0.002}, "wall_coefficient"),
        ({"flow.velocity": 0.01}, "packed_wall_coefficient"),
        ({"wall.immersed.height": 0.8}, "empty_wall_coefficient"),
    ],
)
def test_a_bed_that_no_closure_fits_is_refused_with_what_to_supply(values, key):
    case = shipped("al-rubeai-sand", values | {"models": None})
    with pytest.raises(InputError, match=rf"models\.{key}: no closure.*give a measured value"):
        solve(case)
    assert solve(case.with_values({f"models.{key}": 250})).mean_wall_coefficient == pytest.approx(
        250
    )


def test_vanishing_particles_do_not_insulate_the_wall():
    models = {"wall_coefficient": 60, "packed_wall_coefficient": 60}
    case = shipped("murthy-air", {"models": models, "wall.temperature": "200 C"})
    terminal = solve(case).terminal_velocity
    result = solve(
        case.with_values({"flow.velocity": terminal * (1 - 1e-6), "bed.static_height": 1e-3})
    )
    ntu = 60 * result.area / (result.mass_rate * 1015)
    assert result.outlet_temperature == pytest.approx(473.15 - 76 * math.exp(-ntu), abs=0.1)


def test_a_liquid_closure_on_a_gas_is_never_silent():
    result = solve(shipped("murthy-air", {"models.wall_coefficient": "haid"}))
    assert any("made for a liquid, and this is a gas" in warning for warning in result.warnings)
