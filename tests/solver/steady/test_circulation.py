"""Circulating beds."""

import math

import fluids
import numpy as np
import pytest
from scipy.integrate import solve_bvp

from bedmodel import InputError, load_case, solve, with_band
from tests.support import DATA, INLET, MASS_RATE, at_flux, check_conservation, jacketed, plain

AREA = math.pi / 4 * 0.02**2


def wire(values=None):
    return load_case(DATA / "reference" / "circulating-wire.toml", values)


def looped(solids_velocity, values=None):
    """The plain case, whose voidage stays at 0.7, with 40 % of liquid in its downcomer."""
    loop = {"solids_rate": solids_velocity * 2500 * AREA, "liquid_share": 0.4}
    slip = {"bed.minimum_fluidization_velocity": 1e-3}
    return plain({"bed.circulation": loop} | slip | (values or {}))


@pytest.mark.parametrize("engine", ["banded", "fipy"])
@pytest.mark.parametrize("solids_velocity", [0.002, 0.05])
def test_plug_flow_against_the_closed_form(solids_velocity, engine):
    result = solve(looped(solids_velocity, {"models.interphase": 1e10, "solver.engine": engine}))
    returned = solids_velocity * (2500 * 800 + 4e6 * 0.4 / 0.6) / 4e5
    left = math.exp(-2 / (1 + returned))
    share = (1 - left) / (1 - left * returned / (1 + returned))
    assert result.regime == "circulating"
    assert (result.outlet_temperature - INLET) / 50 == pytest.approx(share, rel=1e-4)
    mixed = share * returned / (1 + returned)
    assert (result.mixed_inlet_temperature - INLET) / 50 == pytest.approx(mixed, rel=1e-4)
    assert (result.mass_rate, result.velocity) == pytest.approx((MASS_RATE, 0.1))
    check_conservation(result)


@pytest.mark.parametrize(("fluid", "solids"), [(0.01, 0.01), (0.02, 1e-3), (1e-3, 0.03)])
@pytest.mark.parametrize("film", [100, 5e3])
def test_two_temperatures_with_dispersion_against_a_collocation_solver(fluid, solids, film):
    liquid, rising, returned = 4e5 + 4e6 * 0.02, 6e4, 4e6 * 0.02
    k_f, k_s, exchange = 0.7 * (0.6 + 4e6 * fluid), 0.3 * 2e6 * solids, 600 * film

    def slopes(_, y):
        t, flux_f, theta, flux_s = y  # fluxes are per unit of the liquid's capacity
        passed = exchange * (theta - t) / liquid
        return [
            liquid * (t - flux_f) / k_f,
            passed + 8e5 * (1 - t) / liquid,
            (rising * theta - liquid * flux_s) / k_s,
            -passed,
        ]

    def ends(a, b):
        mixed = (returned * b[0] + rising * b[2]) / (liquid + rising)
        ratio = rising / liquid
        return [a[1] - mixed, a[3] - ratio * mixed, b[1] - b[0], b[3] - ratio * b[2]]

    x = np.linspace(0, 1, 400)
    exact = solve_bvp(slopes, ends, x, np.zeros((4, 400)), tol=1e-7, max_nodes=50_000)
    assert exact.success
    models = {"fluid_dispersion": fluid, "solids_dispersion": solids, "interphase": film}
    result = solve(looped(0.03, {f"models.{key}": value for key, value in models.items()}))
    t, _, theta, _ = exact.sol(result.z)
    assert (result.outlet_temperature - INLET) / 50 == pytest.approx(exact.y[0, -1], abs=1e-4)
    assert (result.fluid_temperature - INLET) / 50 == pytest.approx(t, abs=2e-4)
    assert (result.particle_temperature - INLET) / 50 == pytest.approx(theta, abs=2e-4)


@pytest.mark.parametrize(
    "values",
    [
        {},
        at_flux(1e5) | {"bed.circulation.voidage": 0.6, "tube.count": 40},
        jacketed(steam_pressure="2 bar") | {"tube.height": 7},
        {"wall.temperature": "5 C", "fluid": {"name": "sucrose", "concentration": 0.5}},
    ],
)
def test_energy_closes_over_the_whole_loop(values):
    check_conservation(solve(wire(values)))


def test_the_stationary_bed_is_the_limit_of_a_vanishing_solids_rate():
    still = solve(wire({"flow.velocity": 0.25, "bed": None}))
    moving = solve(still.case.with_values({"bed.circulation.solids_rate": 1e-9}))
    assert moving.fluid_temperature == pytest.approx(still.fluid_temperature, abs=1e-3)
    for key in ("heat_duty", "mean_voidage", "mean_wall_coefficient"):
        assert getattr(moving, key) == pytest.approx(getattr(still, key), rel=1e-5)


def test_a_given_voidage_holds_at_the_feed_and_fixes_the_solids_rate():
    cold = solve(wire({"wall": None, "tube.count": 3}))
    assert cold.voidage == pytest.approx(0.93)
    again = solve(cold.case.with_values({"bed.circulation.solids_rate": cold.solids_rate}))
    assert again.voidage == pytest.approx(0.93)
    static = 0.39 + 0.15 / (30 / 2.29 - 1)
    rising = cold.solids_rate / (7900 * 3 * math.pi / 4 * 0.03**2)
    velocity = 0.7 + rising * static / (1 - static)
    pipe = fluids.one_phase_dP(
        988.1 * velocity * math.pi / 4 * 0.03**2, 988.1, 5.466e-4, 0.03, 0, 6
    )
    assert cold.pressure_drop == pytest.approx(0.07 * 6911.9 * 9.80665 * 6 + pipe, rel=1e-3)


def test_a_run_is_frank_and_gives_the_plain_tube_as_its_bound():
    result = with_band(solve(wire({"wall.temperature": "51 C", "bed.circulation.liquid_share": 0})))
    assert "circulation-unchecked" in result.warning_codes
    assert "assumed for the fluidized bed's wall coefficient" in result.band.covers
    empty = solve(result.case.with_values({"particles": None, "bed": None}))
    assert result.plain_tube_coefficient == pytest.approx(empty.mean_wall_coefficient, rel=2e-3)


def test_a_bed_that_is_blown_out_points_to_circulation():
    warnings = solve(wire({"bed": None})).warnings
    assert ["[bed.circulation]" in w for w in warnings if w.code == "solids-blown-out"] == [True]


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"bed.static_height": 1}, "bed.static_height: a circulating bed"),
        ({"bed.total_mass": 1}, "bed.total_mass: a circulating bed"),
        ({"bed.restraint_height": 1}, "bed.restraint_height: a restraint stops"),
        ({"bed.fixed": True}, "bed.fixed: a fixed bed"),
        ({"fluid.name": "air"}, "bed.circulation: it is modelled for liquids"),
        ({"transient.duration": 10}, "transient: a circulating bed"),
        ({"flow.direction": "down"}, "flow.direction"),
        ({"bed.circulation": {}}, "give one of voidage or solids_rate"),
        ({"flow.velocity": 0.2}, "bed.circulation.voidage: 0.93 is not below 0.6"),
        ({"bed.circulation.voidage": 0.35}, "bed.circulation.voidage: 0.35 is not above"),
        ({"bed.circulation": {"solids_rate": 9, "liquid_share": 0}}, "not fluidized"),
        ({"models.expansion": 0.8}, "give solids_rate"),
    ],
)
def test_what_does_not_go_with_it_is_refused(values, text):
    with pytest.raises(InputError) as error:
        solve(wire(values))
    assert text in str(error.value)
