import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel import Case, SolveError, solve
from bedmodel.materials.coolprop.building import coolprop_fluid
from bedmodel.materials.coolprop.region import Region, Sample
from bedmodel.materials.coolprop.sampling import sample, transport_curve


def tube(name, pressure, inlet, wall, **sections):
    return Case(
        tube={"diameter": 0.024, "heated_length": 1},
        fluid={"name": f"coolprop:{name}"},
        flow={"mass_rate": 0.1, "inlet_temperature": f"{inlet} K", "pressure": pressure},
        wall=wall,
        **sections,
    )


def gain(name, pressure, start, end):
    return np.diff(PropsSI("H", "T", [start, end], "P", pressure, name))[0]


@pytest.mark.parametrize(
    ("name", "pressure", "low", "high"),
    [
        ("CO2", 73.8e5, 304.0, 304.3),
        ("CO2", 74e5, 290.0, 330.0),
        ("CO2", 73e5, 303.0, 303.66),
        ("CO2", 73e5, 303.68, 305.0),
        ("Water", 221e5, 646.0, 649.0),
        ("R134a", 41e5, 370.0, 380.0),
        ("R134a", 1e5, 400.0, 600.0),
        ("R407C", 20e5, 324.0, 400.0),
        ("Helium", 2.4e5, 4.0, 8.0),
        ("INCOMP::MEG-30%", 100e5, 260.0, 373.0),
        ("INCOMP::AEG-30%", 1e5, 260.0, 370.0),
        ("INCOMP::T66", 1e5, 280.0, 620.0),
    ],
)
def test_small_and_large_differences_are_within_a_thousandth(name, pressure, low, high):
    temperatures = np.linspace(low, high, 120)
    ours = coolprop_fluid(name, pressure, low).at(temperatures).enthalpy
    theirs = PropsSI("H", "T", temperatures, "P", pressure, name)
    np.testing.assert_allclose(np.diff(ours), np.diff(theirs), rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "pressure", "inlet"),
    [("Methane[0.9]&Ethane[0.1]", 100e5, 280.0), ("R32[0.5]&R134a[0.5]", 20e5, 280.0)],
)
def test_a_blends_enthalpy(name, pressure, inlet):
    fluid = coolprop_fluid(name, pressure, inlet)
    ours = fluid.enthalpy(inlet + 20) - fluid.enthalpy(inlet)
    assert ours == pytest.approx(gain(name, pressure, inlet, inlet + 20), rel=1e-3)


@pytest.mark.parametrize(("pressure", "outlet"), [(74e5, 53.6), (74.5e5, 53.9)])
def test_carbon_dioxide_is_heated_through_its_peak(pressure, outlet):
    result = solve(tube("CO2", pressure, 298.15, {"heat_flux": 250e3}))
    assert result.outlet_temperature - 273.15 == pytest.approx(outlet, abs=0.06)
    assert "near-critical" in result.warning_codes


def test_a_dense_fluid_far_from_its_peak_raises_no_warning():
    assert "near-critical" not in solve(tube("Water", 230e5, 300, {"heat_flux": 5e4})).warning_codes


def test_both_streams_of_an_exchanger_pass_their_peaks():
    jacket = {
        "fluid": {"name": "coolprop:CO2"},
        "pressure": 75e5,
        "mass_rate": 0.02,
        "inlet_temperature": "340 K",
        "direction": "counter",
        "coefficient": 5000,
    }
    result = solve(tube("CO2", 74e5, 295, {"jacket": jacket}))
    inside = 0.1 * gain("CO2", 74e5, 295, result.outlet_temperature)
    outside = 0.02 * gain("CO2", 75e5, result.jacket_outlet_temperature, 340)
    assert (inside, outside) == pytest.approx((result.heat_duty,) * 2, rel=1e-3)


def test_a_transient_ends_on_coolprops_enthalpy():
    transient = {"duration": 60, "initial_temperature": "298.15 K"}
    result = solve(tube("CO2", 75e5, 298.15, {"heat_flux": 200e3}, transient=transient))
    taken = 0.1 * gain("CO2", 75e5, 298.15, result.outlet_temperature)
    assert taken == pytest.approx(200e3 * math.pi * 0.024, rel=1e-3)


def test_a_transient_settles_with_a_jacket_stream_that_passes_its_peak():
    jacket = {
        "fluid": {"name": "coolprop:CO2"},
        "pressure": 74e5,
        "mass_rate": 0.01,
        "inlet_temperature": "330 K",
        "direction": "counter",
        "coefficient": 5000,
    }
    transient = {"duration": 40, "initial_temperature": "290 K"}
    result = solve(tube("Water", 1e5, 290, {"jacket": jacket}, transient=transient))
    given = 0.01 * gain("CO2", 74e5, result.jacket_outlet_temperature, 330)
    assert given == pytest.approx(result.heat_duty, rel=1e-3)


def test_a_step_in_heat_is_found_across_the_peak():
    fluid, start = coolprop_fluid("CO2", 74e5, 300.0), np.array([300.0])
    heat = 30 * PropsSI("C", "T", 300, "P", 74e5, "CO2")
    reached = fluid.heated_like(start, start + 30)[0]
    assert gain("CO2", 74e5, 300, reached) == pytest.approx(heat, rel=1e-3)


def test_an_equation_beyond_its_range_is_warned_about_and_then_refused():
    result = solve(tube("R134a", 10e5, 450, {"heat_flux": 5e4}))
    assert "beyond-property-data" in result.warning_codes
    with pytest.raises(SolveError, match=r"rises above 409\.4 °C"):  # 1.5 times 455 K
        solve(tube("R134a", 10e5, 450, {"heat_flux": 5e5}))


def test_a_table_ends_where_the_enthalpy_jumps():
    def point(temperature):
        return Sample(temperature, 1e3 * temperature + (50 if temperature > 333 else 0), 1, 1e3)

    points = sample(Region(250, 400, point, "gas"), 300)
    assert (points[0].temperature, points[-1].temperature) == pytest.approx((250, 333), abs=1e-5)


def test_only_a_narrow_hole_in_a_transport_property_is_bridged():
    temperatures = list(np.arange(300.0, 340))
    values = [math.nan if t == 305 or 320 < t < 330 else 1.0 for t in temperatures]
    assert transport_curve(temperatures, values, 302).limits == (300, 320)
