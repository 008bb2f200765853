"""Each figure of a transient belongs to the moment that it claims."""

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel import InputError, solve
from tests.support import fault, ordinary


def air(key, temperatures):
    return PropsSI(key, "T", np.asarray(temperatures), "P", 101325, "Air")


def test_the_pressure_follows_the_temperatures():
    result = solve(fault("hot-store"))
    flux, widths = 2 / (np.pi * 1.5**2), np.diff(result.z_faces)

    def friction(temperatures):
        density, viscosity = air("D", temperatures), air("V", temperatures)
        return fluids.Ergun(0.03, result.mean_voidage, flux / density, density, viscosity) @ widths

    first, middle, last = result.fluid_temperature[[0, 50, -1]]
    assert result.pressure_drop == pytest.approx(friction(last), rel=2e-3)
    assert result.pressure_drop == pytest.approx(765, rel=0.015)
    assert result.max_pressure_drop == pytest.approx(friction(first), rel=2e-3)
    assert result.static_head == pytest.approx(9.80665 * air("D", last) @ widths, rel=2e-3)
    head = 9.80665 * air("D", middle) @ widths
    assert result.pressure[50, 0] - 101325 == pytest.approx(friction(middle) + head, rel=5e-3)


def test_an_insulated_wall_has_the_coefficient_of_the_last_temperatures():
    early = solve(fault("hot-store", {"transient.duration": 1e-4}))
    hot = solve(fault("hot-store", {"transient": None, "flow.inlet_temperature": "600 C"}))
    assert early.mean_wall_coefficient == pytest.approx(hot.mean_wall_coefficient, rel=5e-3)


def test_a_packing_that_hot_gas_would_lift_on_the_way_is_said():
    cold = ordinary("cold-air", {"flow.velocity": 0.05})
    assert solve(cold).regime == "packed" and solve(cold).warnings == ()
    hot = cold.with_values({"transient": {"duration": 5, "initial_temperature": "400 C"}})
    assert "crosses-minimum-fluidization" in solve(hot).warning_codes


def rates(last):
    return {"flow.mass_rate": [[0, 0.2], [200, 0.2], [200, 0], [300, 0], [400, last]]}


@pytest.mark.parametrize("noise", [-1e-17, 1e-17, -1e-8])
def test_rounding_is_a_rest(noise):
    noisy, rest = (solve(fault("flow-noise", rates(last))) for last in (noise, 0))
    assert noisy.outlet_temperature == rest.outlet_temperature == pytest.approx(303, abs=0.5)
    assert noisy.mass_rate == noisy.pressure_drop == noisy.mass_rate_history[-1] == 0
    with pytest.raises(InputError, match="no steady state"):
        noisy.case.steady()


@pytest.mark.parametrize(("last", "warned"), [(-1e-4, True), (-0.1, False)])
def test_a_reverse_flow_that_may_be_noise_is_said(last, warned):
    assert ("reverse-trickle" in solve(fault("flow-noise", rates(last))).warning_codes) == warned


def test_the_given_pressure_is_that_of_whichever_end_is_the_outlet():
    result = solve(fault("reversed-pressure"))
    rising, falling = result.pressure[25], result.pressure[75]
    assert rising[-1] == pytest.approx(101325, abs=500) and rising[0] > 2e5
    assert falling[0] == pytest.approx(101325, abs=500) and falling[-1] > 2e5
