import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel import InputError
from bedmodel.case.materials import build_fluid, build_particle
from bedmodel.materials.builtin import seawater
from tests.support import shipped


def of_case(values):
    case = shipped("aghajani-water", {"fluid.name": "seawater"} | values)
    return build_fluid(case.fluid, 1e5, 298.15).at(298.15)


def test_seawater_has_the_oceans_salt_by_default():
    assert of_case({})[:4] == pytest.approx((1023.6, 4001, 0.609, 9.59e-4), rel=6e-4)


def test_a_concentration_is_used_even_if_it_is_zero():
    assert of_case({"fluid.concentration": 0}).density == pytest.approx(997.05, rel=3e-4)
    with pytest.raises(InputError, match=r"fluid\.concentration.*15 %"):
        of_case({"fluid.concentration": "20 %"})


@pytest.mark.parametrize("fraction", [0.01, 0.035, 0.07, 0.12])
def test_seawater_against_coolprops_fit_of_the_same_formulas(fraction):
    temperatures = np.linspace(274, 393, 25)
    ours = seawater(5e5, fraction).at(temperatures)
    for values, output, tolerance in zip(ours[:4], "DCLV", (2e-3, 3e-3, 3e-3, 2e-2), strict=True):
        theirs = PropsSI(output, "T", temperatures, "P", 5e5, f"INCOMP::MITSW[{fraction}]")
        np.testing.assert_allclose(values, theirs, rtol=tolerance)


def test_ceramic_is_alumina_and_marked_as_unchecked(cli):
    values = {"particles.material": "ceramic", "particles.diameter": 0.002}
    particle = build_particle(shipped("aghajani-water", values).particles)
    assert (particle.density, particle.specific_heat, particle.conductivity) == (3900, 780, 30)
    listed = {item["name"]: item for item in cli("list", "particles", "--json").json["particles"]}
    assert "†" in listed["ceramic"]["source"]
