"""`compare` on temperatures in time, against Schumann's solution and states known exactly."""

import json
import math
from pathlib import Path

import numpy as np
import pandas
import pytest
from scipy.stats import ncx2

import bedmodel
from bedmodel import InputError, compare

STORE = Path(__file__).parents[1] / "data" / "faults" / "store.csv"
OUTLET = "Outlet temperature (°C)"
# Salt and rock store the same heat per volume, so a linear profile moves at u: 18 K an hour.
SALT = {
    "tube": {"diameter": 1, "height": 2},
    "fluid": {"density": 2000, "specific_heat": 1000, "conductivity": 0.5, "viscosity": 0.002},
    "particles": {"diameter": 0.005, "density": 2500, "specific_heat": 800, "conductivity": 5},
    "bed": {"fixed": True},
    "flow": {"mass_rate": 0.2 * math.pi / 4, "inlet_temperature": "300 C"},
    "transient": {"duration": 3600, "initial_temperature": [["0 m", "300 C"], ["2 m", "400 C"]]},
}
RATE = SALT["flow"]["mass_rate"]


def salt(values=None):
    return bedmodel.Case(**SALT).with_values(values or {})


def drifting(time, height, way=1):
    return 300 + 50 * (height - way * 1e-4 * np.asarray(time))


def log(times=(600, 1800, 3000), **more):
    return pandas.DataFrame({"time [s]": times, "T at 100 cm [°C]": drifting(times, 1), **more})


def own_codes(found):
    return [code for code in found.warning_codes if code != "out-of-range"]


def test_schumanns_outlet_between_the_cases_output_times():
    """Schumann's fluid temperature is the tail of a noncentral chi-square."""
    case = salt(
        {
            "bed.static_voidage": 0.4,
            "fluid.density": 1,
            "fluid.conductivity": 1e-3,
            "models.interphase": 5 * 200 / (720 * 2),
            "models.fluid_dispersion": 0,
            "particles.conductivity": 1e-3,
            "transient.initial_temperature": "200 C",
            "transient.duration": 40000,
            "transient.output_interval": 20000,
        }
    )
    times = np.geomspace(500, 39000, 25)
    exact = 200 + 100 * ncx2.sf(2 * 5, 2, 2 * times * 500 / (0.6 * 2e6))
    found = compare(case, pandas.DataFrame({"time [s]": times, OUTLET: exact}))
    assert np.ptp(exact) > 90 and abs(found.largest_error) < 0.3


@pytest.mark.parametrize(("direction", "way"), [("up", 1), ("down", -1)])
def test_known_offsets_come_back_for_each_height(direction, way):
    times = np.array([0, 333.3333, 1000.1, 2500])
    table = pandas.DataFrame(
        {
            "time [s]": times,
            "T at 90 cm [°C]": drifting(times, 0.9, way) - 3,
            "TC2": drifting(times, 1.1, way) + 4,
        }
    )
    columns = {"TC2": "bulk_temperature at 110 cm [degC]"}
    case = bedmodel.Case(**SALT, columns=columns).with_values({"flow.direction": direction})
    found = compare(case, table)
    figures = found.rms_error, found.mean_error, found.largest_error
    assert figures == pytest.approx((12.5**0.5, -0.5, -4), abs=0.05)
    assert [s.height for s in found.series] == pytest.approx([0.9, 1.1])
    assert [s.mean_error for s in found.series] == pytest.approx([3, -4], abs=0.05)
    assert (found.ranking, own_codes(found), len(found.series[0].times)) == ((), [], 3)


def test_a_long_table_of_profiles_is_grouped_by_time():
    times, heights = np.repeat([900, 1800], 10), np.linspace(0.8, 1.4, 20)
    table = {"time_s": times, "height_m": heights, "temperature_degC": drifting(times, heights) - 2}
    found = compare(salt(), pandas.DataFrame(table))
    assert [s.time for s in found.series] == [900, 1800]
    assert found.rms_error == pytest.approx(2, abs=0.05)
    assert bedmodel.plot(found).axes[1].get_xlabel() == "height, m"


def test_the_outlet_changes_ends_with_the_flow_and_the_flow_may_end_at_rest():
    rates = [[0, RATE], [1, RATE], [1, -RATE], [2, -RATE], [2, 0]]
    start = [["0 m", "320 C"], ["1 m", "320 C"], ["1 m", "380 C"], ["2 m", "380 C"]]
    case = salt({"flow.mass_rate": rates, "transient.initial_temperature": start})
    case = case.with_values({"flow.inlet_temperature": "320 C"})
    table = pandas.DataFrame({"time [s]": [0.99999, 1.00001], OUTLET: [380, 320]})
    found = compare(case, table)
    assert abs(found.largest_error) < 0.1 and "outlet-moves" in found.warning_codes


def test_times_of_day_count_from_the_first_row_and_pass_midnight():
    table = log((0, 600, 1800)).drop(columns="time [s]")
    found = compare(salt(), table.assign(Time=["23:45:00", "23:55:00", "00:15:00"]))
    assert found.series[0].times == (600, 1800) and own_codes(found) == ["times-of-day"]


def test_points_outside_the_run_are_left_out_with_the_cure():
    found = compare(salt(), log((-5, 600, 4000), **{"T at 3 m [°C]": 1}))
    assert found.series[0].times == (600,) and found.rms_error < 0.05
    assert own_codes(found) == ["points-left-out"] * 3
    assert "transient.duration to 4000 s" in " ".join(found.warnings)
    with pytest.raises(InputError, match="lengthen transient"):
        compare(salt(), log((5000, 6000)))


@pytest.mark.parametrize(
    ("column", "same", "other", "said"),
    [
        ("T_in [°C]", 300, 305, "by 5 K rms"),
        ("u [mm/s]", 0.1, 0.12, "by 20.0 % rms"),
        ("flow [L/s]", RATE / 2, RATE / 4, "by 50.0 % rms"),
    ],
)
def test_a_logged_setting_checks_the_cases(column, same, other, said):
    assert own_codes(compare(salt(), log(**{column: same}))) == []
    assert said in " ".join(compare(salt(), log(**{column: other})).warnings)


def test_a_long_log_is_not_averaged():
    found = compare(salt(), log(np.arange(1, 30001) / 10))
    assert len(found.series[0].times) == 30000 and abs(found.largest_error) < 0.05


def test_steady_runs_on_a_transient_case_are_still_ranked():
    held = {"wall": {"temperature": "60 C"}}
    steady = bedmodel.load_example("aghajani-water", held)
    case = steady.with_values({"transient.duration": 60})
    runs = pandas.DataFrame({"time [s]": [10, 20, 30], "u [m/s]": [0.06, 0.1, 0.15], OUTLET: 50})
    found = compare(case, runs)
    assert found.ranking == compare(steady, runs).ranking and found.rms_error is None
    assert "schedule-differs" in compare(case, runs, "history").warning_codes
    with pytest.raises(InputError, match=r"add \[transient\]"):
        compare(steady, runs, "history")


@pytest.mark.parametrize(
    ("table", "said"),
    [({OUTLET: [1, 2]}, "no times"), ({"time [s]": [1, 2], "TC1": [1, 2]}, "no temperature at")],
)
def test_what_a_history_lacks_is_named(table, said):
    with pytest.raises(InputError, match=said):
        compare(salt(), pandas.DataFrame(table))


def test_the_command_on_the_shipped_store(cli):
    case = Path(__file__).parents[2] / "cases" / "thermal-store.toml"
    run = bedmodel.solve(bedmodel.load_case(case))
    errors = run.outlet_history[6:91:6] - 273.15 - pandas.read_csv(STORE)[OUTLET][1:]
    _, out, _ = cli("compare", case, STORE, "--json", "--plot", "store.png")
    found = json.loads(out)
    assert found["rms_error"] == pytest.approx(np.sqrt(np.mean(errors**2)), abs=0.05)
    assert not found["warnings"] and Path("store.png").exists()
    _, out, _ = cli("compare", case, STORE, "--all", "--units", "us")
    assert f"{1.8 * found['rms_error']:.2f} °F rms" in out and "measured, °F" in out
