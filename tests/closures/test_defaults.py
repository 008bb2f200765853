"""The default closures, in whole runs, against textbook limits and other implementations."""

import math

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

from bedmodel import Case, size, solve
from bedmodel.closures.packed_wall import radial_resistance
from tests.support import LIQUID, at_flux, fault, ordinary, plain, shipped

FLUIDS = {"water": {"name": "water"}, "syrup": {"name": "sucrose", "concentration": 0.6}}


@pytest.mark.parametrize("viscosity", [1e-3, 0.05])
@pytest.mark.parametrize("reynolds", [100, 500, 2000, 1e4, 3e4, 1e5])
def test_an_empty_tube_against_ht(reynolds, viscosity):
    values = {"particles": None, "models": None, "fluid.viscosity": viscosity}
    result = solve(plain(values | {"flow.velocity": reynolds * viscosity / 20}))
    prandtl = viscosity * 4000 / 0.6
    if reynolds < 2300:
        nusselt = ht.laminar_entry_thermal_Hausen(reynolds, prandtl, 1.0, 0.02)
    else:
        nusselt = ht.turbulent_Gnielinski(reynolds, prandtl, ht.conv_internal.Clamond(reynolds, 0))
        nusselt *= 1 + 0.02 ** (2 / 3)  # Gnielinski's factor for the entrance, which ht leaves out
    assert result.mean_wall_coefficient == pytest.approx(nusselt * 30, rel=0.2)
    assert result.warnings == ()


def test_a_long_viscous_tube_against_leveque():
    graetz = 750 * (0.05 * 3000 / 0.45) * 0.03 / 6
    expected = 1.615 * graetz ** (1 / 3) * 15
    assert solve(ordinary("laminar")).mean_wall_coefficient == pytest.approx(expected, rel=0.05)


def series_coefficient(biot, fourier, uniform_flux):
    """Local α R/k_r of plug flow with radial conduction behind a film, at k_r X/(G c_p R²)."""
    upper = jn_zeros(1, 400)
    if uniform_flux:
        return 1 / (1 / biot + 0.25 - 2 * (np.exp(-(upper**2) * fourier) / upper**2).sum())
    brackets = zip(np.r_[0, upper[:-1]], jn_zeros(0, 400), strict=True)
    roots = np.array([brentq(lambda x: x * j1(x) - biot * j0(x), a, b) for a, b in brackets])
    terms = np.exp(-(roots**2) * fourier) / (roots**2 * (roots**2 + biot**2))
    return (terms @ roots**2) / (2 * terms.sum())


@pytest.mark.parametrize("uniform_flux", [False, True])
@pytest.mark.parametrize("biot", [0.3, 3, 30])
def test_dixon_against_the_series_for_radial_conduction(biot, uniform_flux):
    for fourier in np.geomspace(1e-4, 2, 12):
        bed = radial_resistance(biot, 1.0, 2.0, 1.0, fourier**0.5, uniform_flux)
        expected = series_coefficient(biot, fourier, uniform_flux)
        assert 1 / (1 / biot + bed) == pytest.approx(expected, rel=0.08)


def test_a_wide_packed_tube_is_sized_with_its_radial_resistance():
    dark = size(ordinary("wide-packed", {"particles.emissivity": 0}), "80 C").value
    assert 1.1 < dark < 1.2
    assert size(ordinary("wide-packed"), "80 C").value < dark
    film = solve(ordinary("wide-packed", {"models.packed_wall_coefficient": "yagi-wakao"}))
    assert film.warning_codes == ("radial-resistance",)


def test_a_packing_at_rest_conducts_as_krupiczka_says():
    values = {"models": None, "flow.velocity": 1e-9, "bed.static_voidage": 0.4}
    result = solve(plain(values | {"particles.conductivity": 6}))
    stagnant = 0.6 * 10 ** (0.28 - 0.757 * math.log10(0.4) - 0.057)
    assert result.axial_conductivity == pytest.approx(stagnant, rel=1e-3)
    film = (1.3 + 0.75) * stagnant / 0.003
    biot = film * 0.01 / stagnant
    expected = 1 / (1 / film + 0.02 / (6 * stagnant) * (biot + 3) / (biot + 4))
    assert result.mean_wall_coefficient == pytest.approx(expected, rel=1e-3)


def test_conduction_in_the_particles_is_in_series_with_a_correlation_alone():
    def lag(values):
        result = solve(
            plain({"models": {"wall_coefficient": 400, "dispersion_factor": 0}} | values)
        )
        return (result.particle_temperature - result.fluid_temperature)[100]

    gas = {"fluid": LIQUID | {"phase": "gas"}, "models.expansion": 0.7} | at_flux(1e4)
    extra = lag(gas | {"particles.conductivity": 0.1}) - lag(gas | {"particles.conductivity": None})
    assert extra == pytest.approx(1e4 * 200 / 600 * 0.003, rel=1e-3)
    assert lag(gas | {"models.interphase": 1000}) == pytest.approx(1e4 * 200 / 600e3, rel=1e-3)


def beside(case, name, quantity):
    """A quantity just below and just above one of the bed's velocities, with hardly any heat."""
    edge = getattr(solve(case), name)
    sides = (case.with_values({"flow.velocity": edge * side}) for side in (1 - 1e-7, 1 + 1e-7))
    results = [solve(side) for side in sides]
    assert results[0].regime != results[1].regime
    return [getattr(result, quantity) for result in results]


@pytest.mark.parametrize("fluid", FLUIDS.values(), ids=FLUIDS)
def test_the_bed_is_continuous_at_both_ends(fluid):
    case = shipped("aghajani-water", {"models": None, "fluid": fluid, "wall.heat_flux": 1e-4})
    below, above = beside(case, "minimum_fluidization_velocity", "mean_voidage")
    assert above == pytest.approx(below, rel=1e-5)
    for closure in ("aghajani", "haid"):
        by_name = case.with_values({"models.wall_coefficient": closure})
        below, above = beside(by_name, "terminal_velocity", "mean_wall_coefficient")
        assert above == pytest.approx(below, rel=1e-3 if closure == "aghajani" else 0.1)


@pytest.mark.parametrize("consistency", [1e-3, 0.05])
@pytest.mark.parametrize("index", [0.95, 1.0])
def test_the_wall_coefficient_is_continuous_in_the_flow_index(consistency, index):
    cases = (
        ordinary("nearly-newtonian", {"fluid.consistency": consistency, "fluid.flow_index": n})
        for n in (index - 1e-6, index, index + 1e-6)
    )
    below, at, above = (solve(case).mean_wall_coefficient for case in cases)
    assert [below, above] == pytest.approx([at, at], rel=1e-4)


def test_a_nearly_newtonian_liquid_needs_nearly_the_same_length():
    near, exact = (
        size(ordinary("nearly-newtonian", {"fluid.flow_index": n}), "85 C") for n in (0.999, 1)
    )
    assert near.value == pytest.approx(exact.value, rel=0.04)
    assert "flow-index" in near.warning_codes and "flow-index" not in exact.warning_codes


def test_the_expansion_law_does_not_move_the_wall_model():
    def coefficient(**models):
        case = shipped("aghajani-water", {"models": models, "wall.heat_flux": 1})
        return solve(case).mean_wall_coefficient

    paper = coefficient(expansion="aghajani", wall_voidage="bed")
    assert coefficient() == pytest.approx(paper, rel=1e-6)
    assert coefficient(wall_voidage="bed") > 1.05 * paper


def test_molerus_against_its_worked_example():
    case = Case(
        tube={"diameter": 0.3, "heated_length": 0.2},
        fluid={"density": 1.2, "viscosity": 1.8e-5, "conductivity": 0.026, "specific_heat": 1007},
        particles={"diameter": 3e-4, "density": 2650, "specific_heat": 800},
        bed={"static_voidage": 0.42, "minimum_fluidization_velocity": 0.0769},
        flow={"velocity": 0.3, "inlet_temperature": "20 C"},
        wall={"temperature": "60 C"},
    )
    result = solve(case)
    assert result.mean_wall_coefficient == pytest.approx(405, abs=1)
    assert [w.code for w in result.warnings if w.closure == "molerus"] == ["closure-caveat"]
    film = 0.6 * (1.2 * 0.0769 * 3e-4 / 1.8e-5) ** 0.5 * (1.8e-5 * 1007 / 0.026) ** (1 / 3)
    lifted = solve(case.with_values({"flow.velocity": 0.0769}))
    assert lifted.mean_wall_coefficient == pytest.approx(film * 0.026 / 3e-4)
    hot = solve(case.with_values({"wall.temperature": "600 C"})).warnings
    assert [w.quantity for w in hot if w.closure == "molerus"] == ["highest_temperature"]


def test_a_free_packing_loses_no_more_than_its_weight():
    free = solve(ordinary("heavier-than-the-bed", {"models.minimum_fluidization": "wen-yu"}))
    weight = 6 * (1 - free.mean_voidage) * (7900 - 998.2) * 9.80665
    assert free.pressure_drop == pytest.approx(weight, rel=1e-4)
    assert free.warning_codes == ("friction-capped",)
    held = free.case.with_values({"bed": {"static_height": 6, "restraint_height": 6}})
    assert solve(held).pressure_drop > 1.15 * weight
    assert solve(ordinary("heavier-than-the-bed")).regime == "fluidized"


@pytest.mark.parametrize(
    ("fluid", "material", "formula"),
    [
        ("water", "stainless-steel-2x2mm", "ergun"),
        ("water", "glass-2mm", "wen-yu"),
        ("air", "stainless-steel-2x2mm", "wen-yu"),
    ],
)
def test_a_liquid_lifts_other_shapes_by_erguns_gradient(fluid, material, formula):
    case = ordinary("heavier-than-the-bed", {"fluid.name": fluid, "particles.material": material})
    assert solve(case).closures["minimum_fluidization"].startswith(formula)


def test_a_hot_packing_radiates_as_yagi_and_kunii_calculate():
    def over_air(values):
        result = solve(fault("hot-packing", {"transient.duration": 1} | values))
        return result.axial_conductivity.mean() / PropsSI("L", "T", 1236, "P", 101325, "Air")

    assert over_air({}) == pytest.approx(22, abs=0.6)
    assert over_air({"particles.emissivity": 0}) == pytest.approx(4, abs=0.3)


def test_a_liquid_passes_no_radiation():
    bright, dark = (solve(shipped("packed", {"particles.emissivity": e})) for e in (1, 0))
    assert bright.heat_duty == dark.heat_duty
