import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad

from bedmodel import InputError, solve
from bedmodel.materials import builtin
from bedmodel.materials.coolprop.building import coolprop_fluid
from bedmodel.materials.particles import MATERIALS, cylinder_equivalent, sieve_mean
from tests.support import plain, shipped


def assert_matches_coolprop(fluid, name, temperatures, pressure):
    ours = fluid.at(temperatures)
    for values, output in zip(ours[:4], "DCLV", strict=True):
        reference = PropsSI(output, "T", temperatures, "P", pressure, name)
        np.testing.assert_allclose(values, reference, rtol=1e-3)
    enthalpy = PropsSI("H", "T", temperatures, "P", pressure, name)
    np.testing.assert_allclose(np.diff(ours.enthalpy), np.diff(enthalpy), rtol=1e-3)


@pytest.mark.parametrize("pressure", [2e4, 101325, 3e5, 2e6, 2e7])
def test_water_is_within_a_thousandth_of_coolprop(pressure):
    top = min(PropsSI("T", "P", pressure, "Q", 0, "Water") - 0.1, 533)
    assert_matches_coolprop(builtin.water(pressure), "Water", np.linspace(273.3, top, 57), pressure)


@pytest.mark.parametrize("pressure", [1e3, 101325, 2e6])
def test_air_is_within_a_thousandth_of_coolprop(pressure):
    assert_matches_coolprop(builtin.air(pressure), "Air", np.linspace(200, 1400, 77), pressure)


@pytest.mark.parametrize("pressure", [1e3, 101325, 1e6, 4e6])
def test_boiling_point(pressure):
    expected = PropsSI("T", "P", pressure, "Q", 0, "Water")
    assert builtin.water_boiling_point(pressure) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize(
    ("given", "proper", "inlet", "phase"),
    [
        ("incomp::meg-30%", "INCOMP::MEG-30%", 300.0, "liquid"),
        ("ethanol", "Ethanol", 300.0, "liquid"),
        ("Nitrogen", "Nitrogen", 300.0, "gas"),
    ],
)
def test_coolprop_fluids(given, proper, inlet, phase):
    fluid = coolprop_fluid(given, 2e5, inlet)
    assert fluid.phase == phase
    assert_matches_coolprop(fluid, proper, np.linspace(280, 345, 7), 2e5)


def test_coolprop_water_runs_like_the_built_in_one():
    ours = solve(shipped("jacimovski-steam", {"flow.pressure": 3e5}))
    theirs = solve(ours.case.with_values({"fluid.name": "coolprop:Water"}))
    assert theirs.heat_duty == pytest.approx(ours.heat_duty, rel=1e-4)


def test_unknown_coolprop_fluid():
    with pytest.raises(InputError, match=r"fluid\.name.*Treacle"):
        shipped("aghajani-water", {"fluid.name": "coolprop:Treacle"})


@pytest.mark.parametrize(
    ("fraction", "viscosities"),
    [
        (0.2, [0.001714, 0.001197, 0.000811, 0.000592]),
        (0.4, [0.005359, 0.003261, 0.001989, 0.001339]),
        (0.6, [0.044410, 0.021300, 0.009870, 0.005420]),
    ],
)
def test_syrup_viscosity_against_aghajani_table_2(fraction, viscosities):
    ours = builtin.sucrose(1e5, fraction).at(np.array([25, 40, 60, 80]) + 273.15)
    assert np.abs(ours.consistency / viscosities - 1).mean() < 0.03


def test_syrup_by_hand():
    syrup = builtin.sucrose(1e5, 0.4).at(313.15)
    assert syrup.density == pytest.approx(1167.5)
    assert syrup.specific_heat == pytest.approx(4184 - 1004.4 + 120)
    assert syrup.conductivity == pytest.approx(0.629485 + 0.4 * -0.340694, rel=1e-5)


def test_cmc_hits_its_table_and_interpolates_the_logarithm():
    node = builtin.cmc(1e5, 0.006).at(313.15)
    assert (node.consistency, node.flow_index) == pytest.approx((0.108217, 0.763231))
    middle = builtin.cmc(1e5, 0.003).at(328.15)
    assert middle.consistency == pytest.approx((0.0125 * 0.0082 * 0.03737 * 0.02452) ** 0.25)
    assert middle.flow_index == pytest.approx((0.8879 + 0.9233 + 0.82667 + 0.85963) / 4)


def test_integrals_and_their_inverse():
    fluid = builtin.sucrose(1e5, 0.5)
    stored = quad(lambda t: fluid.at(t).density * fluid.at(t).specific_heat, 290.1, 291.3)[0]
    assert fluid.heat_content(291.3) - fluid.heat_content(290.1) == pytest.approx(stored)
    for temperature in (200.0, 273.15, 333.333, 700.0):
        assert fluid.temperature_at(fluid.enthalpy(temperature)) == pytest.approx(temperature)


def test_a_tabulated_specific_heat_enters_through_the_enthalpy():
    # c_p = 2000 + 20 (T − 300), so 1e5 J/kg raise T by √(2e4) − 100.
    table = [["400 K", 4000], ["300 K", 2000]]
    case = plain({"fluid.specific_heat": table, "wall.temperature": None, "wall.heat_flux": 5e4})
    assert solve(case).outlet_temperature == pytest.approx(200 + 2e4**0.5, abs=1e-8)


@pytest.mark.parametrize(
    ("name", "diameter", "length"),
    [
        ("aluminium-2x3mm", 2e-3, 3e-3),
        ("brass-3x3mm", 3e-3, 3e-3),
        ("stainless-steel-2x2mm", 2e-3, 2e-3),
        ("tantalum-4x4mm", 4e-3, 4e-3),
    ],
)
def test_cylinders_against_aghajani_table_1(name, diameter, length):
    listed = MATERIALS[name]
    expected = (listed.diameter, listed.sphericity)
    assert cylinder_equivalent(diameter, length) == pytest.approx(expected, rel=6e-3)


def test_sieve_means():
    cuts = [(150, 140, 0.25), (140, 125, 0.2), (125, 100, 0.3), (100, 75, 0.15), (75, 53, 0.1)]
    assert sieve_mean(cuts, "harmonic") == pytest.approx(109, abs=0.5)
    assert sieve_mean([(75, 53, 1)], "geometric") == pytest.approx(63, abs=0.1)
