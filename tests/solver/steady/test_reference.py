"""Whole cases against an independent solution on 20,000 cells."""

import json

import numpy as np
import pytest

from bedmodel import load_case, solve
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
