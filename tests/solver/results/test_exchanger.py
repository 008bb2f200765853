"""The outside of the tubes, against hand calculations."""

import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel import InputError, solve
from bedmodel.closures.outside import condensation, kern_friction
from bedmodel.materials.steam import Saturated
from bedmodel.output.text.tables import summary_rows
from tests.support import INLET, LIQUID, check_conservation, fault, jacketed, plain, shipped

METAL = {"wall_thickness": 0.002, "wall_conductivity": 40}
WALL = 0.024 * math.log(1.2) / 80
STREAM = {"fluid": LIQUID, "mass_rate": 8, "inlet_temperature": "350 K", "direction": "counter"}
SHELL = {"diameter": 0.3, "pitch": 0.03, "baffle_spacing": 0.2}


def test_the_overall_coefficient_and_its_shares():
    jacket = {"temperature": "350 K", "coefficient": 8e3, "fouling": 1e-4, "outer_fouling": 2e-4}
    result = solve(plain(jacketed(**jacket, **METAL) | {"tube.count": 5}))
    parts = {
        "inner_film": 1.2 / 4000,
        "fouling": 1.2e-4,
        "wall": WALL,
        "outer_fouling": 2e-4,
        "outer_film": 1 / 8e3,
    }
    total = sum(parts.values())
    assert result.overall_coefficient == pytest.approx(1 / total)
    assert result.outer_area == pytest.approx(5 * math.pi * 0.024)
    assert result.resistance_shares == pytest.approx({k: v / total for k, v in parts.items()})
    rise = 50 * (1 - math.exp(-240 / total / 4e5))
    assert result.outlet_temperature - INLET == pytest.approx(rise, rel=1e-4)
    assert result.jacket_coefficient == pytest.approx(8e3) and result.steam_rate is None


def test_bare_fouling_lies_where_no_particles_move():
    jacket = jacketed(temperature="350 K", coefficient=1e4, fouling=1e-4, bare_fouling=9e-4)
    half = {
        "bed": {"static_height": 0.25, "static_voidage": 0.4},
        "models.empty_wall_coefficient": 1e3,
    }
    result = solve(plain(jacket | half))
    assert result.overall_coefficient == pytest.approx((1 / 4.5e-4 + 1 / 2e-3) / 2)
    packed = solve(plain(jacket | {"bed.fixed": True, "models.packed_wall_coefficient": 1e3}))
    assert packed.overall_coefficient == pytest.approx(1 / 2e-3)


@pytest.mark.parametrize(
    ("pressure", "values", "low", "high"),
    [
        (0.05e5, {}, 0, 30),
        (2e5, {}, 30, 1800),
        (12e5, {"tube.heated_length": 6, "flow.velocity": 1, "bed.fixed": True}, 1850, 1e5),
    ],
)
def test_steam(pressure, values, low, high):
    packed = {"models.packed_wall_coefficient": 4000, "tube.count": 3}
    result = solve(plain(jacketed(steam_pressure=pressure, **METAL) | packed | values))
    steam, liquid = (PropsSI(key, "P", pressure, "Q", 0, "Water") for key in "TH")
    midway = steam - result.heat_duty / result.outer_area / result.jacket_coefficient / 2
    density, viscosity, conductivity, prandtl = (
        PropsSI(key, "T", midway, "Q", 0, "Water") for key in ("D", "V", "L", "Prandtl")
    )
    rate = result.heat_duty / (PropsSI("H", "P", pressure, "Q", 1, "Water") - liquid)
    assert result.steam_temperature == pytest.approx(steam, abs=0.02)
    assert result.steam_rate == pytest.approx(rate, rel=1e-3)
    reynolds = 4 * rate / (3 * math.pi * 0.024 * viscosity)
    assert low < reynolds < high
    nusselt = {
        0: 1.47 * reynolds ** (-1 / 3),
        30: reynolds / (1.08 * reynolds**1.22 - 5.2),
        1850: reynolds / (8750 + 58 * prandtl**-0.5 * (reynolds**0.75 - 253)),
    }[low]
    film = nusselt * conductivity / ((viscosity / density) ** 2 / 9.80665) ** (1 / 3)
    assert result.jacket_coefficient == pytest.approx(film, rel=2e-3)
    units = result.outer_area / (1.2 / 4000 + WALL + 1 / film) / (result.mass_rate * 4000)
    rise = (steam - INLET) * (1 - math.exp(-units))
    assert result.outlet_temperature - INLET == pytest.approx(rise, rel=3e-3)
    check_conservation(result)


def test_a_smooth_film_is_nusselts_and_the_formulas_join():
    water = Saturated(958.0, 4216.0, 0.678, 2.82e-4, 2.256e6)
    nusselt = ht.Nusselt_laminar(373.0, 372.0, 0.0, 958.0, 0.678, 2.82e-4, 2.256e6, 0.2)
    assert condensation(nusselt * 0.2 / 2.256e6, water) == pytest.approx(nusselt, rel=3e-3)
    for reynolds in (30, 1800):
        below, above = (condensation(reynolds * s * 2.82e-4 / 4, water) for s in (1, 1 + 1e-7))
        assert above == pytest.approx(below, rel=1e-5)


@pytest.mark.parametrize(("layout", "cell"), [("square", 1), ("triangular", 3**0.5 / 2)])
def test_a_baffled_shell(layout, cell):
    jacket = jacketed(shell=SHELL | {"layout": layout}, **STREAM, **METAL)
    result = solve(plain(jacket | {"tube.count": 60}))
    diameter = 4 * (cell * 9e-4 - math.pi / 4 * 0.024**2) / (math.pi * 0.024)
    reynolds = 8 / (0.3 * 0.2 * 0.2) * diameter / 1e-3
    film = 0.36 * reynolds**0.55 * (4 / 0.6) ** (1 / 3) * 0.6 / diameter
    assert result.jacket_coefficient == pytest.approx(film)
    friction = math.exp(0.576 - 0.19 * math.log(reynolds))
    drop = friction * (8 / (0.3 * 0.2 * 0.2)) ** 2 * 0.3 * 5 / (2 * 1000 * diameter)
    assert result.jacket_pressure_drop == pytest.approx(drop)
    capacity = result.mass_rate * 4000
    units = result.outer_area / (1.2 / 4000 + WALL + 1 / film) / capacity
    share = ht.effectiveness_from_NTU(units, capacity / 32e3)
    assert result.outlet_temperature - INLET == pytest.approx(50 * share, rel=1e-4)
    assert result.warnings == ()


def test_a_cold_wall_thickens_the_shells_film():
    oil = LIQUID | {"viscosity": [["300 K", 4e-3], ["350 K", 1e-3]], "specific_heat": 1e6}
    chilled = {"models.wall_coefficient": 1e9, "fluid.specific_heat": 1e6, "tube.count": 60}
    short = {"tube.heated_length": 0.2, "fluid.density": 2000}
    base, found = (
        solve(plain(jacketed(shell=SHELL, **STREAM | {"fluid": fluid}) | chilled | short))
        for fluid in (oil | {"viscosity": 1e-3}, oil)
    )
    assert found.jacket_coefficient / base.jacket_coefficient == pytest.approx(4**-0.14, rel=2e-3)


def test_the_default_shell_holds_its_tubes():
    result = solve(plain(jacketed(shell={}, **STREAM, **METAL) | {"tube.count": 200}))
    diameter = ht.DBundle_for_Ntubes_Phadkeb(200, 0.024, 0.03, 1) + 0.005
    given = {"diameter": diameter, "pitch": 0.03, "baffle_spacing": 0.4 * diameter}
    other = solve(result.case.with_values({"wall.jacket.shell": given}))
    assert result.jacket_coefficient == pytest.approx(other.jacket_coefficient, rel=0.05)


def test_a_slow_or_loose_shell_is_said():
    jacket = jacketed(shell=SHELL, **STREAM | {"mass_rate": 0.1}, **METAL)
    warnings = solve(plain(jacket | {"tube.count": 10})).warnings
    assert [(w.code, w.closure) for w in warnings] == [
        ("out-of-range", "kern"),
        ("shell-loose", None),
    ]


@pytest.mark.parametrize(
    ("jacket", "text"),
    [
        (STREAM, "wall.jacket.coefficient: missing"),
        ({"temperature": "300 C"}, "wall.jacket.coefficient: missing"),
        ({"steam_pressure": "0.02 bar"}, "wall.jacket.steam_pressure: steam at 17.5 °C"),
        ({"steam_pressure": "60 bar"}, "wall.jacket.steam_pressure"),
        ({"steam_pressure": 2e5, "temperature": "120 C"}, "keep one"),
        ({"steam_pressure": 2e5, "shell": {"baffle_spacing": 0.2}}, "only a stream crosses"),
        (STREAM | {"shell": {"pitch": 0.02}}, "wall.jacket.shell.pitch"),
        (STREAM | {"shell": {"diameter": 0.1}}, "cannot hold 60 tubes"),
        (STREAM | {"shell": {"baffle_spacing": 2}}, "wall.jacket.shell.baffle_spacing"),
    ],
)
def test_bad_jackets(jacket, text):
    with pytest.raises(InputError) as error:
        solve(plain(jacketed(**jacket) | {"tube.count": 60}))
    assert text in str(error.value)


def test_the_force_on_the_restraint():
    bed = {"static_height": 0.6, "static_voidage": 0.4, "restraint_height": 1}
    result = solve(plain({"bed": bed, "tube.count": 2}))
    lift = fluids.Ergun(0.003, 0.4, 0.1, 1000, 1e-3) - 0.6 * 1500 * 9.80665
    assert result.restraint_force == pytest.approx(lift * 0.2 * 2 * math.pi * 1e-4)
    assert solve(plain({"bed": bed | {"static_height": 0.3}})).restraint_force == 0
    assert solve(plain()).restraint_force is None


def test_a_total_mass_is_shared_out_and_a_mass_is_per_tube():
    shared = solve(plain({"tube.count": 10, "bed.total_mass": 2}))
    assert shared.solids_mass == pytest.approx(2)
    assert shared.bed_height == pytest.approx(0.2 / (2500 * 0.3 * math.pi * 1e-4))
    (warning,) = solve(shared.case.with_values({"bed.mass": 2})).warnings
    assert "per tube" in warning and "bed.total_mass" in warning


def test_a_calculated_film_on_a_wall_of_no_thickness_is_said():
    assert solve(plain(jacketed(steam_pressure=2e5))).warning_codes == ("wall-left-out",)


def test_the_duty_is_smooth_where_the_condensate_turns_turbulent():
    syrup = {
        "fluid": {"name": "sucrose", "concentration": 0.5},
        "flow": {"mass_rate": 0.51875, "inlet_temperature": "33.66 C"},
        "tube.diameter": 0.0225,
    }
    case = plain(jacketed(steam_pressure=1e5) | syrup | dict.fromkeys(["particles", "models"]))
    runs = [solve(case.with_values({"tube.heated_length": x})) for x in np.linspace(4.5, 4.9, 21)]
    reynolds = [4 * run.steam_rate / (math.pi * 0.0225 * 2.83e-4) for run in runs]
    assert reynolds[0] < 1800 and reynolds[-1] > 1840
    assert 0 < np.diff(reynolds).min() < np.diff(reynolds).max() < 20


def test_a_gas_that_loses_its_pressure_in_the_shell_is_said():
    jacket = jacketed(shell=SHELL, **STREAM | {"fluid": "air", "mass_rate": 1}, **METAL)
    assert solve(plain(jacket | {"tube.count": 60})).warning_codes == ("gas-pressure-loss",)


def test_a_steam_film_on_a_cold_wall_has_the_viscosity_of_the_film():
    # By hand at 65 °C, Re = 1320 and α = 4615; with the condensate's subcooling, 4700.
    assert solve(fault("steam-film")).jacket_coefficient == pytest.approx(4615, rel=2e-3)


def test_the_shell_loses_what_kerns_chart_says():
    slow = shipped("shell-and-tube-cooler", {"wall.jacket.mass_rate": "5 kg/s"})
    assert solve(slow).jacket_pressure_drop == pytest.approx(1440, rel=0.015)


def test_kerns_friction_follows_the_chart_below_the_formula_and_has_no_jump():
    assert kern_friction(100) == pytest.approx(ht.conv_tube_bank.Kern_f_Re(100))
    assert kern_friction(9) is None
    for reynolds in (1500, 2000):
        assert kern_friction(reynolds - 1e-6) == pytest.approx(kern_friction(reynolds + 1e-6))


def test_a_downward_flow_presses_the_bed_on_its_lower_screen():
    bed = {"fixed": True, "static_voidage": 0.4}
    result = solve(plain({"bed": bed, "flow.direction": "down", "models": None}))
    gradient = fluids.Ergun(0.003, 0.4, 0.1, 1000, 1e-3) + 0.6 * 1500 * 9.80665
    assert result.restraint_force == pytest.approx(gradient * math.pi * 1e-4)
    assert "force on the lower screen" in dict(summary_rows(result))
