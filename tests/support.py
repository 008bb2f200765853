"""Cases and checks that the tests share."""

import math
from pathlib import Path

import numpy as np
import pytest

from bedmodel import Case, load_case
from bedmodel.case.materials import build_fluid

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
DATA = ROOT / "tests" / "data"

# The plain case has round numbers: G c_p = 4e5 W/(m² K), a_w = 200 /m, L = 1 m, ε = 0.7.
FLOW_CAPACITY = 4e5
MASS_RATE = 100 * math.pi / 4 * 0.02**2
LIQUID = {"density": 1000, "specific_heat": 4000, "conductivity": 0.6, "viscosity": 1e-3}
INLET = 300.0


#: Leaves the errors of the wall coefficients as the only sources.
WALL_ERROR_ALONE = {
    f"uncertainty.models.{name}_factor": 0 for name in ("settling", "dispersion", "outer_film")
}


def plain(values=None):
    """Constant coefficients in plug flow, with NTU = 2 at a wall 50 K above the inlet."""
    return Case(
        tube={"diameter": 0.02, "heated_length": 1.0},
        fluid=LIQUID,
        particles={"diameter": 0.003, "density": 2500, "specific_heat": 800, "conductivity": 1},
        flow={"velocity": 0.1, "inlet_temperature": "300 K"},
        wall={"temperature": "350 K"},
        models={
            "expansion": 0.7,
            "wall_coefficient": 4000,
            "fluid_dispersion": 0,
            "solids_dispersion": 0,
        },
    ).with_values(values or {})


def at_flux(flux):
    return {"wall.temperature": None, "wall.heat_flux": flux}


def at_peclet(peclet):
    """The dispersion that gives the plain case a Péclet number, molecular conduction included."""
    return {"models.fluid_dispersion": (FLOW_CAPACITY / peclet / 0.7 - 0.6) / 4e6}


def jacketed(**keys):
    return {"wall.temperature": None, "wall.heat_flux": None, "wall.jacket": keys}


def shipped(name, values=None):
    return load_case(CASES / f"{name}.toml", values)


def ordinary(name, values=None):
    """An everyday case that leaves every closure to its default."""
    return load_case(DATA / "physics" / f"{name}.toml", values)


def fault(name, values=None):
    """An input that once gave a wrong or a misleading answer."""
    return load_case(DATA / "faults" / f"{name}.toml", values)


def check_conservation(result):
    """Energy and solids, from the stored fields alone."""
    case, widths = result.case, np.diff(result.z_faces)
    bore, heater = case.tube.diameter, case.wall.immersed
    perimeter = math.pi * (heater.length if heater else bore) * case.tube.count
    duty = perimeter * float(result.wall_heat_flux @ widths)
    fluid = build_fluid(case.fluid, case.flow.pressure, result.inlet_temperature)
    ends = fluid.at(np.array([result.inlet_temperature, result.outlet_temperature]))
    gained = result.mass_rate * float(np.diff(ends.enthalpy)[0])
    rounding = 1e-12 * result.mass_rate * ends.specific_heat[0]
    assert gained == pytest.approx(duty, rel=1e-8, abs=rounding)
    assert result.heat_duty == pytest.approx(duty, rel=1e-10, abs=rounding)
    assert result.energy_imbalance < 1e-8
    if case.bed.static_height:
        offset = 0.39 if case.particles.shape == "cylinder" else 0.38
        static = case.bed.static_voidage or offset + 0.15 / (bore / case.particles.diameter - 1)
        stock = case.bed.static_height * (1 - static)
        kept = result.solids_mass / (result.solids_mass + result.solids_lost)
        assert (1 - result.voidage) @ widths == pytest.approx(stock * kept, rel=1e-6, abs=1e-12)
