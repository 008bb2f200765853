"""Closed forms, a manufactured solution, and the order of the scheme."""

import ht
import numpy as np
import pytest
from scipy.integrate import solve_bvp

from bedmodel import solve
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.solver.engines import load_engine
from bedmodel.solver.engines.system import LinearSystem
from bedmodel.solver.equations.balances import energy_balances
from bedmodel.solver.equations.coefficients import Coefficients, EnthalpyFlow, WallCondition
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.validation import exact
from tests.support import INLET, LIQUID, MASS_RATE, at_flux, at_peclet, jacketed, plain

PECLETS = [1e-3, 0.1, 2, 20, 200, 2000, 2e4]


def wall_error(result, peclet, ntu=2):
    profile = exact.wall_share(np.append(result.z, 1), peclet, ntu)
    ours = np.append(result.fluid_temperature, result.outlet_temperature)
    return np.abs((ours - INLET) / 50 - profile).max() / profile[-1]


def test_the_closed_form_solves_its_boundary_value_problem():
    x = np.linspace(0, 1, 50)
    solved = solve_bvp(
        lambda _, y: [y[1], 5 * (y[1] - 2 * (1 - y[0]))],
        lambda a, b: [a[0] - a[1] / 5, b[1]],
        x,
        np.zeros((2, 50)),
        tol=1e-8,
    )
    np.testing.assert_allclose(exact.wall_share(x, 5, 2), solved.sol(x)[0], atol=1e-7)


@pytest.mark.parametrize("ntu", [0.1, 2, 6])
@pytest.mark.parametrize("wall", [350, 250])
def test_plug_flow_at_a_wall_temperature(ntu, wall):
    result = solve(plain({"models.wall_coefficient": 2000 * ntu, "wall.temperature": f"{wall} K"}))
    expected = wall - (wall - INLET) * np.exp(-ntu * np.append(result.z, 1))
    ours = np.append(result.fluid_temperature, result.outlet_temperature)
    assert np.abs(ours - expected).max() < 1e-4 * abs(expected[-1] - INLET)


@pytest.mark.parametrize("cells", [20, 200])
@pytest.mark.parametrize("wall", [4000, "aghajani"])
def test_plug_flow_at_a_flux_is_linear_at_the_centres(cells, wall):
    values = {"solver.cells": cells, "fluid.conductivity": 1e-9, "models.wall_coefficient": wall}
    result = solve(plain(at_flux(4e4) | values | {"models.contact_fraction": None}))
    assert len(result.z) == cells
    np.testing.assert_allclose(result.fluid_temperature, INLET + 20 * result.z, atol=1e-8, rtol=0)


@pytest.mark.parametrize("peclet", PECLETS)
def test_danckwerts(peclet):
    assert wall_error(solve(plain(at_peclet(peclet))), peclet) < 1e-4
    result = solve(plain(at_peclet(peclet) | at_flux(-4e4)))
    share = (INLET - result.fluid_temperature) / 20
    np.testing.assert_allclose(share, exact.flux_share(result.z, peclet), atol=1e-8, rtol=0)


def orders(errors):
    return np.log2(np.array(errors[:-1]) / errors[1:])


@pytest.mark.parametrize("peclet", [1e-3, 0.1, 2, 20, 2e4, 9e5])
def test_second_order_from_plug_flow_to_well_mixed(peclet):
    cases = [plain(at_peclet(peclet) | {"solver.cells": cells}) for cells in (40, 80, 160)]
    assert orders([wall_error(solve(case), peclet) for case in cases]).min() > 1.9


@pytest.mark.parametrize("peclet", [0.5, 20, 300])
def test_stiff_exchange_acts_as_one_temperature(peclet):
    """The particles carry all the dispersion, through an exchange far too fast to resolve."""
    values = {"models.interphase": 1e12, "models.solids_dispersion": 4e5 / peclet / 6e5}
    assert wall_error(solve(plain(values | {"fluid.conductivity": 1e-9})), peclet) < 1e-4


def test_second_order_with_water_and_the_default_closures():
    values = {
        "fluid": {"name": "water"},
        "models": {"wall_coefficient": 4000},
    }
    outlets = [solve(plain(values | {"solver.cells": n})).outlet_temperature for n in (25, 50, 100)]
    assert orders(np.abs(np.diff(outlets))).min() > 1.9


def manufactured(cells, engine):
    """T and θ are chosen, and α_f and α_s are what makes them solve the equations."""
    faces = np.linspace(0, 1, cells + 1)
    z, ones, pi = (faces[:-1] + faces[1:]) / 2, np.ones(cells), np.pi
    capacity, k_f, k_s, exchange, wall = 4e5, 2e4, 3e4, 2e5, 400.0
    fluid = 300 + 30 * z - 10 * z**3
    particle = 316 - 9 * np.cos(pi * z)
    passed = exchange * (particle - fluid)
    to_fluid = capacity * (30 - 30 * z**2) + k_f * 60 * z - passed
    to_solids = passed - k_s * 9 * pi**2 * np.cos(pi * z)
    parts = np.array([to_fluid / (wall - fluid), 0 * z, to_solids / (wall - particle)]) / 200
    start = np.full((2, cells), 300.0)
    none, area = 0 * ones, 200 * ones / cells
    c = Coefficients(
        widths=ones / cells,
        fluid_flow=EnthalpyFlow(capacity * start[0], capacity * ones, capacity * 300 - k_f * 30),
        fluid_conductivity=k_f * ones,
        solids_conductivity=k_s * ones,
        interphase=exchange * ones,
        wall_area=area,
        heated_area=area,
        alpha_fluid=parts[0],
        alpha_solids=parts[2],
        wall_condition=WallCondition(none, none, ones > 0, wall, none, 0.0),
        wall_parts=WallParts(*parts),
    )
    assert (particle - fluid).max() > 5
    assert (k_s * 9 * pi) > 0.1 * capacity * 20
    balances = energy_balances(c, Temperatures.of(*start, wall * ones))
    system = LinearSystem.of(c.widths, [balances.fluid, balances.particles])
    return start + load_engine(engine)(system) - [fluid, particle]


@pytest.mark.parametrize("engine", ["banded", "fipy"])
def test_manufactured_two_temperature_solution(engine):
    errors = [np.abs(manufactured(cells, engine)).max() for cells in (50, 100, 200)]
    assert errors[-1] < 1e-4 * 20
    assert orders(errors).min() > 1.9


@pytest.mark.parametrize("direction", ["co", "counter"])
@pytest.mark.parametrize("ratio", [0.25, 1, 3])
def test_jacket_stream_against_effectiveness_ntu(direction, ratio):
    stream = {"fluid": LIQUID, "mass_rate": 7 * MASS_RATE / ratio, "inlet_temperature": "350 K"}
    metal = {"wall_thickness": 0.002, "wall_conductivity": 40, "fouling": 5e-5}
    values = jacketed(coefficient=1e4, direction=direction, **stream, **metal)
    result = solve(plain(values | {"tube.count": 7}))
    resistance = 1 / 4000 + 5e-5 + 0.02 * np.log(1.2) / 80 + 1 / 1.2e4
    ntu, least = 200 / resistance / 4e5, min(1, 1 / ratio)
    kind = "parallel" if direction == "co" else "counterflow"
    rise = 50 * least * ht.effectiveness_from_NTU(ntu / least, min(ratio, 1 / ratio), kind)
    assert result.outlet_temperature - INLET == pytest.approx(rise, rel=1e-4)
    assert 350 - result.jacket_outlet_temperature == pytest.approx(rise * ratio, rel=1e-4)
    assert result.heat_duty == pytest.approx(7 * MASS_RATE * 4000 * rise, rel=1e-4)
    assert 50 * exact.effectiveness(ntu, ratio, direction == "counter") == pytest.approx(rise)


def test_steam_jacket():
    result = solve(plain(jacketed(coefficient=4000, temperature="350 K")))
    assert result.outlet_temperature == pytest.approx(350 - 50 / np.e, abs=1e-4 * 30)
    np.testing.assert_allclose(result.wall_temperature, (350 + result.fluid_temperature) / 2)


@pytest.mark.parametrize("peclet", [1, 100, 9e5])
def test_no_overshoot_on_a_grid_far_too_coarse(peclet):
    values = {"models.wall_coefficient": 4e5, "solver.cells": 10, "tube.heated_start": 0.3}
    profile = solve(plain(at_peclet(peclet) | values)).fluid_temperature
    assert profile.min() >= INLET - 1e-9 and profile.max() <= 350 + 1e-9
    assert np.diff(profile).min() > -1e-9
