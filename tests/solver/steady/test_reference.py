"""Whole cases against the solution of tests/plain_solver.py on 20,000 cells."""

import inspect
import json
import re
import sys

import numpy as np
import pytest

from bedmodel import load_case, solve
from tests import plain_solver
from tests.support import DATA, check_conservation

EXPECTED = json.loads((DATA / "reference" / "expected.json").read_text())


@pytest.mark.parametrize("engine", ["banded", "fipy"])
@pytest.mark.parametrize("name", EXPECTED)
def test_reference_case(name, engine):
    result = solve(load_case(DATA / "reference" / f"{name}.toml", {"solver.engine": engine}))
    expected, inlet = EXPECTED[name], result.inlet_temperature
    rise = expected["outlet_temperature"] - inlet
    assert result.outlet_temperature - inlet == pytest.approx(rise, rel=3e-3)
    assert result.heat_duty == pytest.approx(expected["heat_duty"], rel=3e-3)
    for key in (
        "bed_height",
        "packed_height",
        "minimum_fluidization_velocity",
        "terminal_velocity",
    ):
        assert getattr(result, key) == pytest.approx(expected[key], rel=5e-3)
    if "solids_rate" in expected:
        assert result.solids_rate == pytest.approx(expected["solids_rate"], rel=5e-3)
        mixing = expected["mixed_inlet_temperature"] - inlet
        assert result.mixed_inlet_temperature - inlet == pytest.approx(mixing, rel=3e-3)
    probe = expected["probe"]
    for key, zero in (("fluid_temperature", inlet), ("voidage", 0), ("wall_coefficient", 0)):
        local = np.interp(probe["z"], result.z, getattr(result, key))
        assert local - zero == pytest.approx(probe[key] - zero, rel=1e-2)
    check_conservation(result)


def test_every_case_has_its_expected_values():
    assert sorted(path.stem for path in plain_solver.FOLDER.glob("*.toml")) == sorted(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_expected_values_are_the_plain_solvers(name):
    path = plain_solver.FOLDER / f"{name}.toml"
    inlet = plain_solver.Column(path).T_in

    def rises(values):
        flat = values | values["probe"]
        return {key: flat[key] - inlet * ("temperature" in key) for key in flat if key != "probe"}

    coarse = plain_solver.solve(path, cells=2000)
    assert rises(coarse) == pytest.approx(rises(EXPECTED[name]), rel=2e-4)


def test_the_plain_solver_imports_nothing_of_the_project():
    source = inspect.getsource(plain_solver)
    imported = set(re.findall(r"^\s*(?:from|import) (\w*)", source, re.MULTILINE))
    assert imported - sys.stdlib_module_names == {"numpy", "scipy", "CoolProp"}
