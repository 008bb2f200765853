import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel import Case, InputError, SolveError, solve
from bedmodel.materials.coolprop.building import coolprop_fluid

WET_NITROGEN = "Nitrogen[0.9]&Water[0.1]"


def tube(name, inlet, wall, mass_rate=0.005, **fluid):
    return Case(
        tube={"diameter": 0.024, "heated_length": 3},
        fluid={"name": f"coolprop:{name}", **fluid},
        flow={"mass_rate": mass_rate, "inlet_temperature": f"{inlet} C"},
        wall={"temperature": f"{wall} C"},
    )


@pytest.mark.parametrize(
    ("name", "pressure", "inlet", "phase"),
    [
        ("Water", 1e5, 450.0, "gas"),
        ("R407C", 10e5, 330.0, "gas"),
        ("R407C", 10e5, 270.0, "liquid"),
        ("R407C.mix", 20e5, 350.0, "gas"),
        (WET_NITROGEN, 1e5, 353.0, "gas"),
        ("Methane[0.9]&Ethane[0.07]&Propane[0.03]", 20e5, 300.0, "gas"),
        ("Water[0.7]&Ethanol[0.3]", 1e5, 300.0, "liquid"),
        ("Benzene[0.5]&Toluene[0.5]", 1e5, 300.0, "liquid"),
    ],
)
def test_dew_and_bubble_points_follow_the_local_pressure(name, pressure, inlet, phase):
    fluid, local = coolprop_fluid(name, pressure, inlet), pressure * np.array([0.95, 1, 1.15])
    assert fluid.phase == phase
    expected = PropsSI("T", "P", local, "Q", 1 if phase == "gas" else 0, name)
    np.testing.assert_allclose(fluid.boiling_point(local), expected, atol=0.03)


def test_water_condenses_from_natural_gas_before_the_hydrocarbons_do():
    fluid = coolprop_fluid("Methane[0.945]&Propane[0.05]&Water[0.005]", 10e5, 340.0)
    by_dalton = PropsSI("T", "P", 0.005 * 10e5, "Q", 1, "Water")
    assert fluid.boiling_point(np.array(10e5)) == pytest.approx(by_dalton, abs=1.5)


def test_a_gas_above_every_dew_pressure_has_no_dew_point():
    assert coolprop_fluid("Methane[0.9]&Ethane[0.1]", 100e5, 280.0).boiling_point is None


def test_a_wet_gas_is_refused_below_its_dew_point():
    with pytest.raises(SolveError, match=r"below the dew point.* 46\.0 °C"):
        solve(tube(WET_NITROGEN, 80, 20, 0.002))
    with pytest.raises(InputError, match=r"dew point of 46\.0 °C"):
        tube(WET_NITROGEN, 22, 80)
    assert "wall-phase-change" in solve(tube(WET_NITROGEN, 80, 44)).warning_codes


def test_a_schedule_that_starts_below_the_dew_point_is_refused():
    values = {"flow.inlet_temperature": [[0, "90 C"], [5, "150 C"]], "transient.duration": 10}
    with pytest.raises(InputError, match=r"inlet_temperature.*dew point of Water is 100\.0"):
        tube("Water", 150, 150).with_values(values)


def test_an_inlet_within_a_glide_is_refused():
    with pytest.raises(InputError, match="part liquid and part vapour"):
        tube("R407C", -40, 20)


@pytest.mark.parametrize(
    ("name", "boiling"),
    [
        ("INCOMP::MEG-10%", "100.0"),
        ("INCOMP::HC20", "100.0"),
        ("INCOMP::ZS25", "100.0"),
        ("Water[0.7]&Ethanol[0.3]", "81.6"),
    ],
)
def test_a_liquid_is_refused_above_its_boiling_point(name, boiling):
    with pytest.raises(SolveError, match="above the boiling point") as refusal:
        solve(tube(name, 70, 160))
    assert f"pressure, {boiling} °C" in str(refusal.value)


def test_an_oil_boils_at_its_own_vapour_pressure():
    boiling = float(coolprop_fluid("INCOMP::DowQ", 1e5, 400.0).boiling_point(np.array(1e5)))
    assert PropsSI("P", "T", boiling, "Q", 0, "INCOMP::DowQ") == pytest.approx(1e5, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "given", "unchecked"),
    [
        ("INCOMP::XLT", {}, True),
        ("INCOMP::XLT", {"boiling_point": "170 C"}, False),
        ("INCOMP::MAM-25%", {}, True),
        ("INCOMP::MEA-30%", {}, False),
        ("INCOMP::MEG-30%", {}, False),
        ("INCOMP::T66", {}, False),
        ("Ethanol", {}, False),
    ],
)
def test_unchecked_boiling_is_warned_about(name, given, unchecked):
    result = solve(tube(name, 10, 25, **given))
    assert ("boiling-unchecked" in result.warning_codes) == unchecked


def test_a_jacket_stream_says_that_its_boiling_is_unchecked():
    jacket = {
        "fluid": {"name": "coolprop:INCOMP::XLT"},
        "mass_rate": 0.1,
        "inlet_temperature": "60 C",
        "direction": "co",
        "coefficient": 1000,
    }
    case = tube("Water", 20, 20).with_values({"wall.temperature": None, "wall.jacket": jacket})
    (notice,) = [w for w in solve(case).warnings if w.code == "boiling-unchecked"]
    assert "wall.jacket.fluid.boiling_point" in notice


def test_a_liquid_blends_transport_is_doubted_until_it_is_given():
    name = "Water[0.7]&Ethanol[0.3]"
    assert "estimated-properties" in solve(tube(name, 20, 40)).warning_codes
    given = tube(name, 20, 40, viscosity=2e-3, conductivity=0.3)
    assert "estimated-properties" not in solve(given).warning_codes
