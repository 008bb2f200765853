import math
import tracemalloc

import numpy as np
import pytest
import xarray
from scipy.integrate import quad
from scipy.special import i0e

from bedmodel import InputError, SolveError, load_result, solve, solve_to_file
from bedmodel.case.materials import build_fluid
from bedmodel.validation import exact
from tests.support import INLET, at_flux, jacketed, plain, shipped

GAS = {"density": 1, "specific_heat": 1000, "conductivity": 1e-7, "viscosity": 2e-5}


def test_schumanns_solution_against_its_integral():
    integral = quad(lambda s: i0e(2 * (7 * s) ** 0.5) * math.exp(-((7**0.5 - s**0.5) ** 2)), 0, 5)[
        0
    ]
    assert exact.schumann(7.0, 5.0)[1] == pytest.approx(integral)
    assert exact.schumann(5.0, 7.0)[0] == pytest.approx(1 - integral)


@pytest.mark.parametrize(
    ("gas", "ntu", "step"),
    [
        (True, 5, 60),
        (True, 50, 60),
        (True, 50, 1),
        (False, 20, 60),
        (False, 20, 1),
        (False, 100, -20),
    ],
)
def test_schumann(gas, ntu, step):
    velocity, heat = (0.5, 1e3) if gas else (0.005, 4e6)
    exchange, turnover = ntu * velocity * heat, (1.2e6 + 0.4 * heat) / (velocity * heat)
    values = {
        "fluid.conductivity": 1e-7,
        "bed.static_voidage": 0.4,
        "flow": {"velocity": velocity, "inlet_temperature": f"{293 + step} K"},
        "models.interphase": exchange / 1200,
        "transient": {"duration": 2.5 * turnover, "initial_temperature": "293 K"},
    }
    result = solve(plain(at_flux(0) | values | ({"fluid": GAS} if gas else {})))
    time, z = result.time[:, None], np.append(result.z, 1)
    fluid, solids = exact.schumann(ntu * z, exchange * (time - 0.4 * z / velocity) / 1.2e6)
    ours = (np.c_[result.fluid_temperature, result.outlet_history] - 293) / step
    particles = (result.particle_temperature - 293) / step
    assert np.abs(ours - fluid)[:, -1].max() < 2e-3
    # No grid holds the jump that the fluid carries up the bed, so the fields count once it is gone.
    gone = result.time > 0.4 / velocity
    assert np.abs(ours - fluid)[gone].max() < 2e-3
    assert np.abs(particles - solids[:, :-1])[gone].max() < 2e-3
    for shares in (ours, particles):
        assert shares.min() > -1e-7 and shares.max() < 1 + 1e-7
    assert result.energy_imbalance < 1e-6


MIXED = {"models.fluid_dispersion": 1e4, "models.interphase": 1e9}


@pytest.mark.parametrize("engine", ["banded", "fipy"])
def test_a_well_mixed_bed_responds_with_one_time_constant(engine):
    # The bed holds 3.4e6 J/(m² K), and flow and wall draw 1.2e6 W/(m² K).
    values = {"transient": {"duration": 12, "initial_temperature": "300 K"}}
    result = solve(plain(MIXED | values | {"solver": {"cells": 10, "engine": engine}}))
    constant = 3.4 / 1.2
    expected = INLET - 100 / 3 * np.expm1(-result.time / constant)
    np.testing.assert_allclose(result.outlet_history, expected, rtol=0, atol=2e-3 * 100 / 3)
    assert result.time_to_63_percent == pytest.approx(constant, rel=5e-3)
    assert result.time_to_95_percent == pytest.approx(constant * math.log(20), rel=5e-3)


def test_a_ramp_and_a_late_small_step_are_followed():
    table = [[0, "300 K"], [20, "360 K"], [200, "360 K"], [200, "361 K"]]
    values = {"flow.inlet_temperature": table, "transient": {"duration": 240, "output_interval": 1}}
    result = solve(plain(MIXED | at_flux(0) | values))
    time, outlet = result.time, result.outlet_history
    np.testing.assert_allclose(
        outlet[:21], 300 + 3 * (time + 8.5 * np.expm1(-time / 8.5))[:21], 0, 0.12
    )
    np.testing.assert_allclose(outlet[200:], 360 - np.expm1(-time[:41] / 8.5), 0, 2e-3)


def test_a_short_pulse_is_never_skipped_and_outputs_land_exactly():
    pulse = [[0, 0], [500, 0], [500, 1e6], [500.01, 1e6], [500.01, 0]]
    values = {"transient": {"duration": 503, "output_interval": 100}}
    result = solve(plain(MIXED | at_flux(pulse) | values))
    assert result.time.tolist() == [0, 100, 200, 300, 400, 500, 503]
    rise = 200 * 1e6 * 0.01 / 3.4e6 * math.exp(-2.995 / 8.5)
    assert result.outlet_temperature - INLET == pytest.approx(rise, rel=2e-3)


def test_response_times_count_from_the_first_disturbance():
    table = [[0, "300 K"], [50, "300 K"], [50, "310 K"]]
    values = {"flow.inlet_temperature": table, "transient": {"duration": 70}}
    result = solve(plain(MIXED | at_flux(0) | values))
    assert result.time_to_63_percent == pytest.approx(8.5, rel=5e-3)
    assert result.time_to_95_percent is None


STREAM = {"fluid": "water", "mass_rate": 0.1, "direction": "counter", "coefficient": 5e3}
RUNS = {
    "steam": ("jacimovski-steam", {"wall.jacket.temperature": [[0, "40 C"], [9, "100 C"]]}),
    "stream": ("semifluidized", jacketed(**STREAM, inlet_temperature=[[3, "50 C"], [3, "90 C"]])),
    "flux": ("aghajani-cmc", {"wall.heat_flux": [[0, -1e4], [0, 3e4]]}),
    "wall": ("packed", {"wall.temperature": {"0 s": "45 C", "5 s": "60 C"}}),
    "empty": ("packed", {"particles": None, "flow.inlet_temperature": [[1, "59 C"], [1, "41 C"]]}),
    "gas": ("al-rubeai-sand", {"transient.duration": "40 h"}),
}


@pytest.mark.parametrize("start", ["steady", "40 C"])
@pytest.mark.parametrize("name", RUNS)
def test_a_long_run_conserves_energy_and_ends_on_the_steady_state(name, start):
    values = {"transient.duration": 600, "transient.initial_temperature": start, "solver.cells": 60}
    case = shipped(RUNS[name][0], values | RUNS[name][1])
    result, steady = solve(case), solve(case.steady())
    for field in ("fluid_temperature", "particle_temperature", "wall_temperature"):
        np.testing.assert_allclose(getattr(result, field)[-1], getattr(steady, field), 0, 1e-4)
    assert result.outlet_temperature == pytest.approx(steady.outlet_temperature, abs=1e-4)

    fluid = build_fluid(case.fluid, case.flow.pressure, 300)
    solids = result.solids_mass and result.solids_mass / (
        (1 - steady.voidage) @ np.diff(result.z_faces)
    )
    specific = {"lead": 130, "sand": 860}.get(case.particles and case.particles.material, 840)
    ends, area = [0, -1], math.pi / 4 * case.tube.diameter**2
    held = area * steady.voidage * fluid.heat_content(result.fluid_temperature[ends])
    held += (
        (1 - steady.voidage) * solids * specific * np.nan_to_num(result.particle_temperature[ends])
    )
    stored = float((held[1] - held[0]) @ np.diff(result.z_faces))
    assert result.net_heat_history[-1] == pytest.approx(stored, rel=1e-6, abs=1e-3)
    assert result.energy_imbalance < 1e-6


def test_the_net_heat_is_the_integral_of_the_histories():
    values = {
        "transient": {"duration": 20, "initial_temperature": "300 K", "output_interval": 0.02}
    }
    result = solve(plain(values | {"models.fluid_dispersion": 0.01}))
    net = result.duty_history - result.mass_rate * 4000 * (result.outlet_history - INLET)
    passed = np.trapezoid(result.duty_history, result.time)
    assert abs(np.trapezoid(net, result.time) - result.heat_stored) < 2e-3 * passed


def test_the_engines_agree_with_a_jacket_stream():
    values = RUNS["stream"][1] | {"transient.duration": 6, "solver.cells": 12}
    ours, theirs = (
        solve(shipped("semifluidized", values | {"solver.engine": e})) for e in ("banded", "fipy")
    )
    np.testing.assert_allclose(theirs.fluid_temperature, ours.fluid_temperature, 0, 1e-4)


def test_streaming_gives_the_same_fields_in_constant_memory(tmp_path):
    def peak(duration):
        case = shipped("thermal-store", {"transient.duration": duration, "solver.cells": 100})
        tracemalloc.start()
        solve_to_file(case, tmp_path / "run.h5")
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    short, long = peak(5000), peak(50000)
    assert long - short < 0.05 * (tmp_path / "run.h5").stat().st_size
    stored = load_result(tmp_path / "run.h5")
    np.testing.assert_array_equal(stored.fluid_temperature, solve(stored.case).fluid_temperature)
    with xarray.open_dataset(tmp_path / "run.h5") as data:
        assert data.fluid_temperature.dims == ("time", "z")
        assert float(data.outlet_history.sel(time=450)) == stored.outlet_history[90]


def test_boiling_on_the_way_is_an_error():
    values = {"wall.heat_flux": [[0, 0], [1, 3e6], [4, 3e6], [5, 0]], "transient.duration": 60}
    with pytest.raises(SolveError, match="boiling"):
        solve(shipped("aghajani-water", values))


def test_too_much_output_is_refused_at_once():
    with pytest.raises(InputError, match=r"transient\.output_interval.*limit"):
        solve(shipped("thermal-store", {"transient.output_interval": 1e-3}))


def test_a_grid_too_coarse_for_the_front_warns():
    result = solve(shipped("thermal-store", {"solver.cells": 10}))
    assert any("raise solver.cells" in warning for warning in result.warnings)


def test_an_outlet_that_passes_its_final_value_has_no_response_time():
    result = solve(shipped("thermal-store", {"flow.mass_rate": 0.2}))
    assert result.time_to_63_percent is None
    assert any("no response times" in warning for warning in result.warnings)
