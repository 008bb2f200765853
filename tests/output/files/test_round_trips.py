"""What is written reads back the same, in any unit or form of a key."""

import json
import pickle
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bedmodel import Case, design, load_case, load_result, save_result, solve
from bedmodel.case.reading import read_case
from bedmodel.output.files import case_files
from tests.support import DATA

NORMAL_FLOW = DATA / "faults" / "normal-flow.toml"


def written(low, high, *units):
    """A value between two in SI, in one of some units: each a name, its size and its zero."""

    def text(value, unit):
        name, size, zero = (*unit, 0)[:3]
        return f"{(value - zero) / size!r} {name}" if name else value

    return st.builds(text, st.floats(low, high), st.sampled_from(units))


def length(low, high):
    return written(low, high, ("", 1), ("mm", 1e-3), ("in", 0.0254), ("ft", 0.3048))


def temperature(low, high):
    return written(low, high, ("K", 1), ("°C", 1, 273.15), ("F", 1 / 1.8, 459.67 / 1.8))


def pressure(low, high):
    return written(low, high, ("", 1), ("bar", 1e5), ("barg", 1e5, 101325), ("psig", 6895, 101325))


def rate(low, high):
    return written(low, high, ("", 1), ("kg/h", 1 / 3600), ("lb/hr", 1.26e-4))


def values(**keys):
    """Dotted keys, with `__` for the dot."""
    return st.fixed_dictionaries(
        {
            key.replace("__", "."): v if isinstance(v, st.SearchStrategy) else st.just(v)
            for key, v in keys.items()
        }
    )


def joined(*parts):
    """The keys of all parts, with each section before its own keys."""
    merged = st.tuples(*parts).map(lambda all_: {k: v for one in all_ for k, v in one.items()})
    return merged.map(lambda found: dict(sorted(found.items())))


def table(positions, value):
    rows = st.tuples(*(st.tuples(st.just(x), value) for x in positions))
    return rows | rows.map(dict)


VISCOSITY = written(5e-4, 1e-3, ("", 1), ("cP", 1e-3))
OWN = {"density": "1.02 g/cm3", "specific_heat": "0.9 Btu/(lb F)", "conductivity": 0.6}
LIQUID = joined(
    values(fluid={"name": "water"})
    | values(fluid__name="seawater", fluid__concentration=written(0.02, 0.05, ("%", 0.01), ("", 1)))
    | values(fluid=OWN, fluid__viscosity=VISCOSITY | table(["10 C", "200 F"], VISCOSITY))
    | values(fluid=OWN, fluid__consistency="8 mPa s^n", fluid__flow_index=st.floats(0.7, 0.9)),
    values(flow__velocity=written(0.08, 0.1, ("cm/s", 0.01), ("ft/s", 0.3048)))
    | values(flow__mass_rate=rate(0.1, 0.14))
    | values(flow__volume_rate=written(1e-4, 1.4e-4, ("gpm", 6.3e-5), ("L/min", 1 / 6e4))),
    values(particles__material="glass", particles__diameter=length(3e-3, 4e-3))
    | values(
        particles__material="glass",
        particles__sieve=[["4 mm", "0.125 in", "40 %"], ["0.125 in", 0.0028, 0.6]],
        particles__sieve_mean="geometric",
    )
    | values(
        particles={"material": "glass", "shape": "cylinder", "diameter": "3 mm"},
        particles__length=length(3e-3, 4e-3),
    ),
    values() | values(bed__total_mass="0.5 lb") | values(bed__static_height=length(0.1, 0.2)),
    values() | values(models__expansion="richardson-zaki", models__expansion_exponent=2.5),
)
STANDARD = [("Nm3/h", 1 / 3600), ("Sm3/h", 1 / 3600), ("SCFM", 4.7e-4), ("SLPM", 1 / 6e4)]
GAS = values(fluid__name="air", flow__volume_rate=written(5e-3, 2e-2, *STANDARD, ("cfm", 4.7e-4)))
METAL = {"wall_thickness": "0.065 in", "wall_conductivity": "9.4 Btu/hr-ft-F"}
STREAM = {"fluid": "water", "direction": "counter-current", "shell": {}, **METAL}
WALL = (
    values(wall__temperature=temperature(330, 350))
    | values(
        wall__heat_flux=written(500, 900, ("kW/m2", 1e3), ("Btu/(hr ft2)", 3.15)),
        wall__ambient={"temperature": "68 F", "coefficient": 5},
    )
    | values(wall__jacket=METAL, wall__jacket__steam_pressure=pressure(5e4, 1.5e5))
    | values(
        wall__jacket=STREAM,
        wall__jacket__volume_rate=written(5e-4, 1e-3, ("gpm", 6.3e-5), ("m3/h", 1 / 3600)),
        wall__jacket__inlet_temperature=temperature(330, 350),
    )
    | values(
        wall__jacket=STREAM,
        wall__jacket__mass_rate=rate(0.5, 1),
        wall__jacket__inlet_temperature=temperature(330, 350),
        wall__jacket__outer_fouling=written(0, 3e-4, ("m2 K/kW", 1e-3), ("hr ft2 F/Btu", 0.176)),
    )
)
SCHEDULES = values(
    transient={"duration": "0.05 min", "initial_temperature": [[0, "20 C"], ["1 ft", "77 F"]]},
    flow__inlet_temperature=table(["0 s", "0.02 min"], temperature(290, 300)),
)
SHARE = written(0.01, 0.2, ("%", 0.01))
SIGMAS = values(
    uncertainty__tube__diameter=SHARE | length(1e-5, 1e-3),
    uncertainty__flow__inlet_temperature=written(0.1, 3, ("K", 1), ("°C", 1), ("F", 1 / 1.8)),
    uncertainty__flow__pressure=written(1e3, 1e4, ("", 1), ("bar", 1e5), ("psi", 6895)),
    uncertainty__models__empty_wall_factor=SHARE | st.floats(0.01, 0.5) | st.just(0),
) | values(uncertainty={"fluid.viscosity": "10 %", "models": {"dispersion_factor": 0}})
OUTER = length(0.028, 0.029)
TUBE = (
    values(tube__diameter=length(0.024, 0.026))
    | values(tube__outer_diameter=OUTER, tube__wall__thickness="0.065 in")
    | values(
        tube__outer_diameter=OUTER,
        tube__gauge=st.sampled_from(["16 BWG", "bwg 18", 14]),
        wall__jacket__wall_thickness=None,
    )
)
CASES = joined(
    values(
        tube__heated_length=length(0.5, 1),
        flow__inlet_temperature=temperature(290, 300),
        flow__pressure=pressure(3e5, 6e5),
    ),
    LIQUID | GAS,
    WALL,
    TUBE,
    values() | values() | SCHEDULES,
    values() | SIGMAS,
)
BASE = Case(
    tube={"diameter": 0.025, "heated_length": 1, "count": 3},
    fluid={"name": "water"},
    flow={"velocity": 0.1, "inlet_temperature": "20 C"},
    solver={"cells": 12},
)
NUMBERS = ("mass_rate", "outlet_temperature", "heat_duty", "pressure_drop", "solids_mass")


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(CASES)
def test_a_case_gives_the_same_numbers_after_each_way_of_writing_it(tmp_path, chosen):
    case = BASE.with_values(chosen)
    result = solve(case)
    save_result(result, tmp_path / "r.h5")
    assert load_result(tmp_path / "r.h5").case == case
    assert Case(**json.loads(json.dumps(case.to_dict()))) == case
    assert case.with_values({}) == pickle.loads(pickle.dumps(case)) == case
    text = "\n".join(case_files.case_lines(case, {}))
    again = solve(read_case(text.encode(), Path("written.toml")))
    assert again.case.uncertainty == case.uncertainty
    for name in NUMBERS:
        assert getattr(again, name) == pytest.approx(getattr(result, name), rel=1e-7), name


def test_a_normal_volume_stays_one_in_the_design_and_its_report(cli, tmp_path):
    assert cli("design", NORMAL_FLOW, "--outlet", "100C", "-o", "x.toml").status == 0
    ran = cli("run", "x.toml", "--json").json
    assert ran["outlet_temperature"] == pytest.approx(373.15, abs=0.01)
    # Air has 1.293 kg/m³ at 0 °C, and 1013 J/(kg K) at 60 °C and 5 bar.
    assert ran["heat_duty"] == pytest.approx(500 / 3600 * 1.293 * 1013 * 80, rel=2e-3)
    assert cli("report", "x.toml", "-o", "x.html").status == 0
    assert "500 Nm³/h" in (tmp_path / "x.html").read_text("utf-8")


@pytest.mark.parametrize("wrong", ["m3/h", "furlongs"])
def test_a_file_that_is_not_the_design_is_not_written(wrong, cli, tmp_path, monkeypatch):
    text = case_files.case_text(design(load_case(NORMAL_FLOW), "100 C"))
    monkeypatch.setattr(case_files, "case_text", lambda _: text.replace("Nm3/h", wrong))
    done = cli("design", NORMAL_FLOW, "--outlet", "100C", "-o", "x.toml")
    assert done.status == 1 and "x.toml is not written" in done.err
    assert list(tmp_path.iterdir()) == []
