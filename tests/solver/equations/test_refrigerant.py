"""A refrigerant that boils in a flooded shell, against ht, CoolProp and a plain integration."""

import math

import ht
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from bedmodel import InputError, SolveError, design, load_example, size, solve, uncertainty
from bedmodel.closures.outside import cooper, critical_heat_flux
from bedmodel.materials.coolprop.refrigerant import refrigerant_named

PropsSI = pytest.importorskip("CoolProp.CoolProp").PropsSI
TOP, J = 258.15, "wall.jacket."
BRINE = {"density": 1240, "specific_heat": 2900, "conductivity": 0.53, "viscosity": 5e-3}
PLAIN = {"particles": None, "fluid": BRINE, "models.empty_wall_coefficient": 3000}


def chiller(values=None):
    return load_example("brine-chiller", values)


def ammonia(name, quality=0):
    return PropsSI(name, "T", TOP, "Q", quality, "Ammonia")


def test_the_film_of_ammonia():
    fluid = refrigerant_named("R-717")
    reduced = fluid.pressure(TOP) / fluid.critical_pressure
    assert cooper(1e4, reduced, fluid.molar_mass) == pytest.approx(3010, rel=3e-3)


@pytest.mark.parametrize("pressure", [2e4, 3e5, 3e6])
def test_the_formulas_against_ht(pressure):
    assert cooper(2e4, pressure / 4e6, 102) == pytest.approx(ht.Cooper(pressure, 4e6, 102, q=2e4))
    assert critical_heat_flux(pressure, 4e6) == pytest.approx(ht.HEDH_Montinsky(pressure, 4e6))


@pytest.mark.parametrize(
    "values",
    [{}, {"models.outer_film_factor": 0.7}, {J + "coefficient": 2500}, {"flow.direction": "down"}],
)
def test_a_plain_tube_against_an_integration(values):
    outer, bore, rate = 0.0381, 0.0381 - 2 * 0.001651, 40 / 3600 * 1240
    inside = outer / bore / 3000 + outer * math.log(outer / bore) / 90
    critical, factor = PropsSI("pcrit", "Ammonia"), values.get("models.outer_film_factor", 1)

    def slope(way, temperature):
        depth = way if "flow.direction" in values else 3 - way
        pressure = ammonia("P") + ammonia("D") * 9.80665 * depth
        difference = temperature[0] - PropsSI("T", "P", pressure, "Q", 0, "Ammonia")

        def miss(flux):
            film = factor * ht.Cooper(pressure, critical, 17.031, q=flux)
            return flux * (inside + 1 / values.get(J + "coefficient", film)) - difference

        return [-brentq(miss, 1, 1e6) * 60 * math.pi * outer / (rate * 2900)]

    duty = rate * 2900 * (271.15 - solve_ivp(slope, (0, 3), [271.15], rtol=1e-8).y[0, -1])
    run = solve(chiller(PLAIN | values))
    assert -run.heat_duty == pytest.approx(duty, rel=3e-4)
    latent_heat = ammonia("H", 1) - ammonia("H")
    assert run.refrigerant_rate == pytest.approx(duty / latent_heat, rel=3e-4)
    assert run.steam_rate is None
    assert ("outer_film" in run.closures) == (J + "coefficient" not in values)


def test_the_shipped_chiller_runs_quietly_and_its_shell_is_not_kerns():
    bare, shelled = solve(chiller()), solve(chiller({J + "shell.diameter": "1 m"}))
    assert bare.warnings == shelled.warnings == ()
    assert shelled.heat_duty == bare.heat_duty
    assert shelled.jacket_pressure_drop is shelled.jacket_velocity is None
    assert shelled.closures["outer_film"].startswith("cooper")


def test_a_shell_changes_nothing_for_steam():
    bare = solve(load_example("seawater-heater", {J + "shell": None}))
    shelled = solve(load_example("seawater-heater", {J + "shell.diameter": "3 m"}))
    assert (shelled.heat_duty, shelled.warnings) == (bare.heat_duty, bare.warnings)
    assert shelled.jacket_pressure_drop is shelled.jacket_velocity is None


def test_a_head_that_stops_the_boiling_is_warned_of():
    tall = {"tube.heated_length": 12, J + "refrigerant": "R134a", J + "temperature": "-8 C"}
    run = solve(chiller(tall))
    assert "not-boiling" in run.warning_codes
    assert run.fluid_temperature.max() > run.inlet_temperature > run.outlet_temperature
    assert run.energy_imbalance < 1e-6


def test_a_flux_near_the_critical_one_is_warned_of():
    hot = {"fluid.name": "water", "flow.inlet_temperature": "95 C", J + "temperature": "5 C"}
    assert "critical-flux" in solve(chiller(hot)).warning_codes


def test_a_transient_with_a_heavy_wall_ends_in_the_steady_state():
    values = {"tube.wall": {"density": 7800, "specific_heat": 480}, "solver.cells": 20}
    start = {"transient": {"duration": 200, "initial_temperature": "-15 C"}}
    ended, steady = solve(chiller(values | start)), solve(chiller(values))
    assert ended.heat_duty == pytest.approx(steady.heat_duty, rel=1e-3)


def test_a_design_in_tons_and_its_pinch():
    machine = design(chiller(), duty="60 TR", max_length=6)
    assert machine.heat_duty == pytest.approx(-60 * 3516.85, rel=1e-3)
    flux = -machine.heat_duty / machine.outer_area
    assert machine.jacket_coefficient == pytest.approx(3010 * (flux / 1e4) ** 0.67, rel=0.02)
    with pytest.raises(SolveError, match=r"-15\.00 °C of the refrigerant"):
        design(chiller(), "-16 C")
    with pytest.raises(InputError, match=r"vary wall\.jacket\.temperature"):
        size(chiller(), "-8 C", vary=J + "steam_pressure")


def test_the_film_is_a_source_of_error():
    study = uncertainty(chiller({"solver.cells": 20}), samples=16)
    assert study.sources["models.outer_film_factor"].sigma == 0.2


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"temperature": "5 C"}, "can only cool"),
        ({"temperature": "140 C"}, "critical point"),
        ({"temperature": "-90 C"}, "known as a liquid only"),
        ({"temperature": None}, "temperature: missing"),
        ({"refrigerant": "amonia"}, "did you mean 'Ammonia'"),
        ({"refrigerant": "R407C"}, "boils over a range"),
        ({"refrigerant": "INCOMP::MEG-30%"}, "no one boiling point"),
        ({"steam_pressure": "1 bar"}, "needs only its temperature"),
        ({"shell.baffle_spacing": 0.3}, "only a stream crosses"),
    ],
)
def test_refusals(values, words):
    with pytest.raises(InputError, match=words):
        solve(chiller({J + key: value for key, value in values.items()}))
