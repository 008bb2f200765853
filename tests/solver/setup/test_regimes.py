"""Zones, heights, pressure, and the agreement of the engines."""

import math

import fluids
import numpy as np
import pytest

from bedmodel import solve
from tests.support import at_flux, check_conservation, jacketed, plain, shipped

G = 9.80665
STREAM = {"fluid": "water", "mass_rate": 0.1, "inlet_temperature": "90 C", "coefficient": 5e3}
OFFSET = {"tube.heated_start": 0.2, "tube.heated_length": 0.3, "tube.height": 0.9}
FREE = OFFSET | {"bed.restraint_height": None, "flow.velocity": 0.06}
LAYOUTS = {
    "packed": ({"flow.velocity": 0.01}, "packed"),
    "packed below the heater": (FREE | {"flow.velocity": 0.01, "bed.static_height": 0.1}, "packed"),
    "surface below the heater": (FREE | {"bed.static_height": 0.05}, "fluidized"),
    "surface in the heater": (FREE, "fluidized"),
    "surface above the heater": (FREE | {"bed.static_height": 0.5}, "fluidized"),
    "overflow": (FREE | {"bed.static_height": 0.8}, "fluidized"),
    "short of the restraint": ({"flow.velocity": 0.06}, "fluidized"),
    "packing in the heater": ({}, "semifluidized"),
    "packing above the heater": ({"tube.heated_length": 0.2}, "semifluidized"),
    "packing below the heater": (OFFSET | {"tube.heated_start": 0.6}, "semifluidized"),
    "all at the restraint": ({"flow.velocity": 0.4}, "semifluidized"),
    "blown out": (FREE | {"flow.velocity": 0.4}, "empty"),
    "no particles": ({"bed": None, "particles": None}, "empty"),
}
WALLS = {
    "hot": {},
    "cold": {"wall.temperature": "5 C"},
    "flux": at_flux(3e4),
    "counter": jacketed(**STREAM, direction="counter"),
}


@pytest.mark.parametrize("wall", WALLS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_conserves_and_the_engines_agree(layout, wall):
    values, regime = LAYOUTS[layout]
    case = shipped("semifluidized", values | WALLS[wall] | {"flow.pressure": 5e5})
    result, other = solve(case), solve(case.with_values({"solver.engine": "fipy"}))
    assert result.regime == other.regime == regime
    check_conservation(result)
    check_conservation(other)
    rise = abs(result.outlet_temperature - result.inlet_temperature)
    for name in ("outlet_temperature", "fluid_temperature", "particle_temperature"):
        np.testing.assert_allclose(getattr(other, name), getattr(result, name), 0, 1e-4 * rise)
    assert np.array_equal(np.isnan(result.particle_temperature), result.voidage == 1)
    for boundary in (
        *case.heated_span,
        result.bed_height,
        result.bed_height - result.packed_height,
    ):
        assert np.abs(result.z_faces - boundary).min() < 1e-9
    parts = [
        getattr(result, f"wall_coefficient_{p}") for p in ("convection", "renewal", "particle")
    ]
    drop = result.wall_temperature - result.fluid_temperature
    solids = np.nan_to_num(result.wall_temperature - result.particle_temperature)
    flux = (parts[0] + parts[1]) * drop + parts[2] * solids
    np.testing.assert_allclose(result.wall_heat_flux, flux, rtol=1e-9, atol=1e-5)


STOCK = {"bed.static_height": 0.5, "bed.static_voidage": 0.4}


@pytest.mark.parametrize("voidage", [0.71, 0.8, 0.99])
def test_isothermal_packed_height(voidage):
    result = solve(plain(STOCK | {"bed.restraint_height": 1.0, "models.expansion": voidage}))
    packed = (0.5 * 0.6 - (1 - voidage)) / (voidage - 0.4)
    assert result.packed_height == pytest.approx(packed, rel=1e-9)
    friction = fluids.Ergun(3e-3, 0.4, 0.1, 1000, 1e-3, packed)
    weight = (1 - voidage) * 1500 * G * (1 - packed)
    assert result.pressure_drop == pytest.approx(friction + weight)


def test_free_height_pressure_and_mass():
    mass = 2500 * 0.6 * 0.25 * math.pi * 1e-4
    result = solve(plain(STOCK | {"bed.static_height": None, "bed.mass": mass, "tube.count": 3}))
    assert (result.bed_height, result.mean_voidage) == pytest.approx((0.5, 0.7))
    assert result.solids_mass == pytest.approx(3 * mass)
    pipe = 64 / 2000 / 0.02 * 5
    assert result.pressure_drop == pytest.approx(0.15 * 1500 * G + 0.5 * pipe)
    assert result.static_head == pytest.approx(1000 * G)
    assert result.pressure[-1] == pytest.approx(101325 + (1000 * G + pipe) * (1 - result.z[-1]))


def test_overflow_is_reported():
    result = solve(plain(STOCK | {"bed.static_height": 0.8}))
    assert result.solids_lost == pytest.approx(2500 * (0.48 - 0.3) * math.pi * 1e-4)
    assert any("37.5 % of the solids are lost" in warning for warning in result.warnings)


def test_the_outlet_is_smooth_as_the_surface_crosses_faces_and_the_heater():
    heights = np.linspace(0.478, 0.498, 41)
    results = [solve(shipped("jacimovski-steam", {"bed.static_height": h})) for h in heights]
    assert results[0].bed_height < 1.02 < results[-1].bed_height
    assert np.abs(np.diff([r.outlet_temperature for r in results])).max() < 0.06


def test_the_three_forms_of_the_flow_rate():
    for key, value in (("mass_rate", 5 * 100 * math.pi * 1e-4), ("volume_rate", 5e-5 * math.pi)):
        result = solve(plain({f"flow.{key}": value, "tube.count": 5}))
        assert result.velocity == pytest.approx(0.1)


def test_measured_velocities_hold_at_the_inlet_and_scale_elsewhere():
    estimate = solve(shipped("jacimovski-steam", {"bed": None}))
    values = {"bed": {"terminal_velocity": 0.3, "minimum_fluidization_velocity": 0.025}}
    result = solve(shipped("jacimovski-steam", values))
    assert (result.terminal_velocity, result.minimum_fluidization_velocity) == pytest.approx(
        (0.3, 0.025)
    )
    assert result.voidage[-1] < result.voidage[0] < estimate.voidage[0]
    same = solve(
        shipped("jacimovski-steam", {"bed": {"terminal_velocity": estimate.terminal_velocity}})
    )
    np.testing.assert_allclose(same.voidage, estimate.voidage, rtol=1e-9)


def test_the_coefficient_meets_the_empty_tube_at_the_terminal_velocity():
    case = plain({"models": None})
    terminal = solve(case).terminal_velocity
    below, above = (solve(case.with_values({"flow.velocity": terminal * f})) for f in (1 - 1e-7, 1))
    assert (below.regime, above.regime) == ("fluidized", "empty")
    assert below.mean_wall_coefficient == pytest.approx(above.mean_wall_coefficient, rel=1e-4)


def test_a_power_law_liquid_in_an_empty_tube_is_sheared_at_8u_over_d():
    liquid = {"fluid.viscosity": None, "fluid.consistency": 0.5, "fluid.flow_index": 0.5}
    result = solve(plain(liquid | {"particles": None}))
    assert result.pressure_drop == pytest.approx(32 * 0.5 / 40**0.5 * 0.1 / 0.02**2)
