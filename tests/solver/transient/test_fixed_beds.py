"""Fixed beds: any direction, any flow, any start, and a wall that stores and loses heat."""

import math

import fluids
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.special import erf

from bedmodel import InputError, SolveError, load_result, solve, solve_to_file
from bedmodel.validation import exact
from tests.support import (
    INLET,
    LIQUID,
    MASS_RATE,
    at_flux,
    check_conservation,
    jacketed,
    plain,
    shipped,
)

AREA = math.pi * 1e-4
ENGINES = ["banded", "fipy"]
STEEL = {"thickness": 0.002, "density": 8000, "specific_heat": 500}
#: Heat capacities per metre of the plain tube, in J/(m K): the packing with its liquid; the steel.
BED, WALL = AREA * (0.4 * 4e6 + 0.6 * 2e6), math.pi / 4 * (0.024**2 - 0.02**2) * 4e6
ROOM = {"temperature": "280 K", "coefficient": 1000}
STREAM = {"fluid": LIQUID, "mass_rate": 0.05, "inlet_temperature": "350 K", "coefficient": 5e3}


def fixed(values=None):
    models = {"packed_wall_coefficient": 4000, "fluid_dispersion": 0}
    bed = {"fixed": True, "static_voidage": 0.4}
    return plain({"bed": bed, "models": models}).with_values(values or {})


def test_a_fixed_bed_stays_packed_at_any_velocity_and_may_float():
    for density in (2500, 800):
        result = solve(fixed({"flow.velocity": 1, "particles.density": density}))
        assert (result.regime, result.packed_height, result.warnings) == ("packed", 1, ())
        assert result.pressure_drop == pytest.approx(fluids.Ergun(0.003, 0.4, 1, 1000, 1e-3))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "values",
    [
        {},
        {"particles": None, "bed": None, "wall.ambient": ROOM} | at_flux(1e4),
        jacketed(direction="counter", **STREAM),
        jacketed(direction="co", **STREAM) | {"particles": None, "bed": None},
    ],
)
def test_a_downward_flow_mirrors_an_upward_one(values, engine):
    real = {"models": None, "fluid": {"name": "water"}, "tube.height": 1.6, "solver.cells": 160}
    case = fixed(real | {"solver.engine": engine}).with_values(values)
    up = solve(case.with_values({"tube.heated_start": 0.2}))
    down = solve(case.with_values({"tube.heated_start": 0.4, "flow.direction": "down"}))
    assert 1.6 - down.z[::-1] == pytest.approx(up.z)
    for name in ("fluid_temperature", "wall_temperature", "wall_coefficient"):
        assert getattr(down, name)[::-1] == pytest.approx(getattr(up, name), rel=1e-7)
    for name in ("heat_duty", "max_wall_temperature", "min_wall_temperature", "pressure_drop"):
        assert getattr(down, name) == pytest.approx(getattr(up, name), rel=1e-6)
    assert down.static_head == pytest.approx(-up.static_head)
    check_conservation(down)


def test_the_pressure_of_a_downward_flow():
    result = solve(fixed({"flow.direction": "down", "flow.velocity": 0.01}))
    gradient = fluids.Ergun(0.003, 0.4, 0.01, 1000, 1e-3) - 9806.65
    assert result.pressure == pytest.approx(101325 + gradient * result.z)
    assert "vacuum" in solve(result.case.with_values({"tube.heated_length": 20})).warning_codes


@pytest.mark.parametrize("engine", ENGINES)
def test_the_loss_to_the_room_against_its_exponential(engine):
    result = solve(fixed({"wall": {"ambient": ROOM}, "solver.engine": engine}))
    left = 20 * np.exp(-200 * 800 / 4e5 * np.append(result.z, 1))
    assert result.fluid_temperature - 280 == pytest.approx(left[:-1], abs=1e-3)
    assert result.wall_temperature - 280 == pytest.approx(0.8 * left[:-1], abs=1e-3)
    assert result.heat_loss == pytest.approx(MASS_RATE * 4000 * (20 - left[-1]), rel=1e-4)
    assert result.heat_duty == pytest.approx(-result.heat_loss)


def test_the_loss_comes_off_a_flux_and_spares_a_covered_wall():
    heated = solve(plain(at_flux(5e4) | {"wall.ambient": ROOM}))
    assert heated.heat_duty + heated.heat_loss == pytest.approx(5e4 * math.pi * 0.02)
    rise = 30 * (1 - math.exp(-0.4))  # toward 280 K + q/U_a
    assert heated.outlet_temperature - INLET == pytest.approx(rise, rel=1e-4)
    held = solve(plain({"wall.ambient": ROOM, "tube.height": 2}))
    outlet = 280 + (70 - 50 * math.exp(-2)) * math.exp(-0.4)
    assert held.outlet_temperature == pytest.approx(outlet, abs=2e-3)
    for result in (heated, held):
        check_conservation(result)


@pytest.mark.parametrize("fluidized", [False, True])
def test_a_charged_bed_holds_the_heat_of_fluid_solids_and_wall(fluidized):
    charge = {"duration": 600, "initial_temperature": "290 K"}
    values = {"wall": None, "tube.wall": STEEL, "transient": charge, "solver.cells": 50}
    result = solve(plain(values) if fluidized else fixed(values))
    bed = AREA * (0.7 * 4e6 + 0.3 * 2e6) if fluidized else BED
    assert result.heat_stored == pytest.approx(10 * (bed + WALL), rel=1e-6)
    assert result.net_heat_history[-1] == pytest.approx(result.heat_stored, rel=1e-9)
    assert result.wall_temperature[0] == pytest.approx(290)


def test_a_wall_with_heat_capacity_is_schumanns_solid():
    values = {"particles": None, "bed": None, "wall": None, "tube.wall": STEEL}
    step = {"transient": {"duration": 60, "initial_temperature": "299 K"}, "solver.cells": 400}
    result = solve(plain(values | step | {"models": {"empty_wall_coefficient": 2e4}}))
    lag = WALL / (2e4 * math.pi * 0.02)
    assert result.outlet_history - 299 == pytest.approx(
        exact.schumann(10.0, (result.time - 10) / lag)[0], abs=3e-3
    )


@pytest.mark.parametrize("outside", ["flux", "jacket"])
def test_a_resting_bed_and_its_wall_against_two_lumps(outside):
    wall = at_flux(2e3) | {"wall.ambient": {"temperature": "300 K", "coefficient": 50}}
    if outside == "jacket":  # the same 50 W/(m² K) toward 340 K
        wall = jacketed(temperature="340 K", coefficient=50 / 1.2, wall_conductivity=1e9)
    values = {
        "flow.mass_rate": [[0, 0], [1, 0]],
        "tube.wall": STEEL,
        "models.packed_wall_coefficient": 100,
        "models.interphase": 1e6,
        "transient": {"duration": 1500, "initial_temperature": "300 K", "output_interval": 50},
    }
    result = solve(fixed(values | wall | {"solver.cells": 20}))
    rates = math.pi * 0.02 * np.array([[-100 / BED, 100 / BED], [100 / WALL, -150 / WALL]])
    lumps = np.array([340 + expm(rates * time) @ [-40, -40] for time in result.time])
    assert result.fluid_temperature[:, 10] == pytest.approx(lumps[:, 0], abs=0.08)
    assert result.wall_temperature[:, 10] == pytest.approx(lumps[:, 1], abs=0.08)
    assert result.energy_imbalance < 1e-6


def test_a_resting_bed_against_the_conduction_solution():
    start = [[0, "300 K"], [0.5, "300 K"], [0.5, "360 K"], [1, "360 K"]]
    rest = {"duration": 4e4, "initial_temperature": start, "output_interval": 1e4}
    values = {"wall": None, "flow.mass_rate": [[0, 0], [5e4, 0], [6e4, 0.01]], "transient": rest}
    result = solve(fixed(values | {"particles.conductivity": 0.6, "solver.cells": 201}))
    for time, profile in zip(result.time[1:], result.fluid_temperature[1:], strict=True):
        spread = 2 * math.sqrt(0.6 / 2.8e6 * time)
        assert profile == pytest.approx(330 + 30 * erf((result.z - 0.5) / spread), abs=0.06)
    assert abs(result.heat_stored) < 1e-6 * 30 * BED
    assert (result.mass_rate, result.pressure_drop, result.warnings) == (0, 0, ())


def test_a_starting_profile_is_held_beyond_its_rows_and_may_run_downward():
    start = [["80 cm", "340 K"], ["20 cm", "310 K"]]
    result = solve(fixed({"transient": {"duration": 1, "initial_temperature": start}}))
    expected = np.interp(result.z, [0.2, 0.8], [310, 340])
    assert result.fluid_temperature[0] == pytest.approx(expected, abs=0.03)
    assert result.outlet_history[0] == 340


@pytest.mark.parametrize("ramp", [0, 40])
@pytest.mark.parametrize("extra", [{}, {"tube.wall": STEEL}, {"particles": None, "bed": None}])
def test_a_cycle_closes_its_energy_with_no_overshoot(ramp, extra, tmp_path):
    rates = [
        [0, 0.2],
        [200, 0.2],
        [200 + ramp, 0],
        [500, 0],
        [500 + ramp, -0.3],
        [700, -0.3],
        [750, 0.1],
    ]
    inlets = [[0, "80 C"], [400, "80 C"], [400, "20 C"], [730, "20 C"], [740, "80 C"]]
    values = {"flow.mass_rate": rates, "flow.inlet_temperature": inlets, "solver.cells": 80}
    solve_to_file(shipped("thermal-store", values | extra), tmp_path / "cycle.h5")
    result = load_result(tmp_path / "cycle.h5")
    assert result.energy_imbalance < 1e-6
    for values in (result.fluid_temperature, result.wall_temperature, result.outlet_history):
        assert values.min() > 293.15 - 1e-5 and values.max() < 353.15 + 1e-5
    resting = (result.time > 250) & (result.time < 500)
    assert np.ptp(result.net_heat_history[resting]) < 1e-6 * result.net_heat_history.max()
    assert not result.mass_rate_history[resting].any()
    charged = result.net_heat_history[result.time == 100]
    assert charged == pytest.approx(0.2 * 100 * 60 * 4185, rel=5e-3)
    assert result.outlet_history[result.time == 510] > 350  # the hot top leaves first


def test_both_engines_follow_a_flow_that_rests_and_reverses():
    values = {
        "flow.mass_rate": [[0, 0.03], [1, 0.03], [1, 0], [2, 0], [2, -0.03]],
        "tube.wall": STEEL,
        "wall": {"ambient": ROOM | {"coefficient": 10}},
        "transient": {"duration": 3, "initial_temperature": "290 K", "output_interval": 1},
        "solver.cells": 8,
    }
    banded, fipy = (solve(fixed(values | {"solver.engine": engine})) for engine in ENGINES)
    assert fipy.wall_temperature == pytest.approx(banded.wall_temperature, abs=1e-5)
    assert fipy.heat_stored == pytest.approx(banded.heat_stored, rel=1e-6)


def test_a_reversed_flow_is_a_flow_in_the_other_direction():
    charge = {"flow.inlet_temperature": "80 C", "transient.duration": 300, "solver.cells": 60}
    down = solve(shipped("thermal-store", charge | {"flow.mass_rate": 0.2}))
    backward = {"flow.direction": "up", "flow.mass_rate": [[0, -0.2], [1e3, -0.2]]}
    reversed_up = solve(shipped("thermal-store", charge | backward))
    assert reversed_up.outlet_history == pytest.approx(down.outlet_history, abs=0.06)
    assert reversed_up.case.steady().flow == down.case.steady().flow


def test_hot_fluid_beneath_cold_is_said_in_a_slow_wide_bed_alone():
    def overturns(values):
        short = {"transient.duration": 200, "solver.cells": 60, "flow.mass_rate": 0.2}
        return "overturn" in solve(shipped("thermal-store", short | values)).warning_codes

    up = {"flow.direction": "up"}
    assert overturns(up) and overturns(up | {"particles": None, "bed": None})
    assert not overturns({}) and not overturns(up | {"flow.mass_rate": 3})
    assert not overturns(
        up | {"tube.diameter": 0.01, "particles.diameter": 1e-3, "flow.mass_rate": 1e-6}
    )


def test_either_key_gives_the_thickness():
    jacket = {"temperature": "350 K", "coefficient": 5e3, "wall_conductivity": 16}
    first = solve(plain(jacketed(**jacket, wall_thickness=0.002)))
    second = solve(plain(jacketed(**jacket) | {"tube.wall.thickness": "2 mm"}))
    both = solve(first.case.with_values({"tube.wall": STEEL}))
    assert first.heat_duty == second.heat_duty == both.heat_duty
    with pytest.raises(InputError, match=r"tube\.wall\.thickness.*one thickness"):
        first.case.with_values({"tube.wall.thickness": "3 mm"})


TABLE = {"flow.mass_rate": [[0, 0], [9, 1]], "transient.duration": 9}


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ({"bed": None, "flow.direction": "down"}, "flow.direction: a downward flow needs"),
        ({"bed": None} | TABLE, "flow.mass_rate: a bed that can fluidize would rise"),
        (TABLE, "transient.initial_temperature: missing"),
        (TABLE | {"transient": None}, "needs a [transient] section"),
        ({"flow.mass_rate": -1}, "flow.mass_rate: -1 kg/s must be above 0"),
        ({"bed.fixed": "maybe"}, "bed.fixed"),
        ({"tube.wall.density": 8000}, "tube.wall.specific_heat: missing"),
        ({"wall.ambient.coefficient": 5}, "wall.ambient.temperature: missing"),
        (
            {"transient": {"duration": 9, "initial_temperature": [[0, "9 C"], [100, "20 C"]]}},
            "a bare number is in metres",
        ),
    ],
)
def test_refusals(values, text):
    with pytest.raises(InputError) as error:
        fixed(values)
    assert text in str(error.value)


REST = {"flow.mass_rate": [[0, 0], [1, 0]], "solver.cells": 20}


def test_a_radial_profile_that_has_no_time_to_build_up_is_said():
    def lags(values):
        hot = {"tube.heated_length": 1, "wall.temperature": "60 C"}
        return "radial-lag" in solve(shipped("thermal-store", REST | hot | values)).warning_codes

    assert lags({}) and not lags({"transient": {"duration": 1e6, "initial_temperature": "20 C"}})


def test_an_overturn_above_a_short_bed_is_said():
    layers = {
        "bed.static_height": 0.2,
        "transient.initial_temperature": [[0.6, "80 C"], [0.6, "20 C"]],
    }
    assert "overturn" in solve(shipped("thermal-store", REST | layers)).warning_codes


def test_a_fluid_at_rest_has_no_entrance():
    values = {"particles": None, "bed": None, "models": None} | REST | at_flux(100)
    result = solve(fixed(values | {"transient": {"duration": 60, "initial_temperature": "300 K"}}))
    wall = 300 + 100 * 200 * 60 / 4e6 + 100 * 0.02 / (4.364 * 0.6)
    assert (result.min_wall_temperature, result.max_wall_temperature) == pytest.approx(
        (wall, wall), abs=0.01
    )


def test_steam_cannot_cool():
    start = {"transient": {"duration": 1, "initial_temperature": "95 C"}}
    with pytest.raises(SolveError, match="none condenses"):
        solve(fixed(jacketed(steam_pressure="0.5 bar") | start))
