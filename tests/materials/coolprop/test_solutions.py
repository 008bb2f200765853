"""Solutions in water, by mass and by volume, on every CoolProp that pyproject.toml allows."""

from types import SimpleNamespace

import numpy as np
import pytest
from CoolProp import CoolProp
from CoolProp.CoolProp import PropsSI

from bedmodel import Case, InputError, SolveError, solve
from bedmodel.materials.coolprop import liquids, names
from bedmodel.materials.coolprop.building import coolprop_fluid


class StateOfVersion6:
    """A state without the `using_..._fractions` methods, which CoolProp 6.6 to 7.2 lack."""

    def __init__(self, *arguments):
        self._state = CoolProp.AbstractState(*arguments)

    def __getattr__(self, name):
        if name.startswith("using_"):
            raise AttributeError(name)
        return getattr(self._state, name)


@pytest.fixture(autouse=True)
def old_coolprop(monkeypatch):
    old = SimpleNamespace(**vars(CoolProp) | {"AbstractState": StateOfVersion6})
    monkeypatch.setattr(names, "library", lambda: old)
    names._by_volume.cache_clear()
    coolprop_fluid.cache_clear()
    yield
    coolprop_fluid.cache_clear()


def chiller(name, inlet, wall):
    return Case(
        tube={"diameter": 0.024, "heated_length": 3},
        fluid={"name": f"coolprop:{name}"},
        flow={"mass_rate": 0.002, "inlet_temperature": f"{inlet} K"},
        wall={"temperature": f"{wall} K"},
    )


# The first two are by mass, and the others by volume. PropsSI reads the name by itself.
SOLUTIONS = ["INCOMP::MCA-25%", "INCOMP::MEG-30%", "INCOMP::AEG-40%", "INCOMP::ZM-50%"]


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_solution_has_coolprops_properties(name):
    curves = coolprop_fluid(name, 1e5, 270.0).curves
    keys = {"density": "D", "specific_heat": "C", "conductivity": "L", "consistency": "V"}
    for quantity, key in keys.items():
        found = np.interp(265.0, curves[quantity].temperatures, curves[quantity].values)
        assert found == pytest.approx(PropsSI(key, "T", 265.0, "P", 1e5, name), rel=1e-3)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_a_solution_is_refused_once_it_freezes(name):
    freezing = PropsSI("T_freeze", "T", 270.0, "P", 1e5, name)
    assert coolprop_fluid(name, 1e5, 270.0).freezing_point == pytest.approx(freezing)
    assert freezing < solve(chiller(name, 270.0, freezing + 1)).outlet_temperature < 270
    with pytest.raises(SolveError, match="freez"):
        solve(chiller(name, freezing + 1, freezing - 10))
    with pytest.raises(InputError, match="freez"):
        chiller(name, freezing - 1, 270.0)


@pytest.mark.parametrize(("name", "basis"), [("MCA", "mass"), ("APG", "volume")])
def test_a_missing_concentration_is_asked_for_on_its_basis(name, basis):
    with pytest.raises(InputError, match=f"by {basis}"):
        names.read_name(f"INCOMP::{name}")


def test_seawater_has_a_freezing_point():
    with pytest.raises(SolveError, match="freez"):
        solve(chiller("INCOMP::MITSW-3.5%", 277.0, 263.0))


@pytest.mark.parametrize(
    ("name", "like", "factor"),
    [("MPG2-36%", "MPG-36%", 1.1), ("PCL", "TD12", 2), ("LiBr-40%", "Water", 3)],
)
def test_a_viscosity_is_near_a_like_liquids_or_left_out(name, like, factor):
    curve = coolprop_fluid(f"INCOMP::{name}", 1e5, 293.0).curves.get("consistency")
    if curve is None:
        assert liquids.release() < (8, 1)
    else:
        found = np.interp(293.0, curve.temperatures, curve.values)
        assert 1 / factor < found / PropsSI("V", "T", 293.0, "P", 1e5, f"INCOMP::{like}") < factor


@pytest.mark.parametrize("name", ["INCOMP::MPG2-36%", "INCOMP::PCL"])
def test_a_viscosity_that_an_old_coolprop_has_wrong_is_asked_for(name, monkeypatch):
    monkeypatch.setattr(liquids, "release", lambda: (7, 2))
    with pytest.raises(InputError, match=r"fluid\.viscosity: missing"):
        chiller(name, 293.0, 283.0)
