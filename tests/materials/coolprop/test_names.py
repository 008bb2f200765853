import pytest

from bedmodel import InputError, solve
from bedmodel.materials.coolprop.building import coolprop_fluid
from bedmodel.materials.coolprop.names import read_name
from tests.support import shipped


@pytest.mark.parametrize(
    ("given", "proper"),
    [
        ("n-heptane", "n-Heptane"),
        ("heptane", "n-Heptane"),
        ("Co2", "CarbonDioxide"),
        ("r1234ZE(e)", "R1234ze(E)"),
        ("1,2-Dichloroethane", "Dichloroethane"),
        ("7732-18-5", "Water"),
        ("heos::h2o", "HEOS::Water"),
        ("Ethanol[1]", "Ethanol"),
        ("r410a.MIX", "R410A.mix"),
        ("incomp::meg[0.3]", "INCOMP::MEG-30%"),
        ("incomp::meg-30 %", "INCOMP::MEG-30%"),
        ("INCOMP::dowq", "INCOMP::DowQ"),
        ("n2[0.79] & o2[.21]", "Nitrogen[0.79]&Oxygen[0.21]"),
        ("N2[1]&O2[0]", "Nitrogen"),
    ],
)
def test_any_spelling_is_read(given, proper):
    assert read_name(given).name == proper


@pytest.mark.parametrize(
    ("given", "cure"),
    [
        ("Ethanol-30%", "INCOMP::MEA-30%"),
        ("methanol[0.2]", "INCOMP::MMA-20%"),
        ("INCOMP::Ethanol-30%", "INCOMP::MEA-30%"),
        ("INCOMP::T66-30%", "would ignore"),
        ("R410A.mix[0.5]", "would ignore"),
        ("MEG-30%", "INCOMP::MEG"),
        ("INCOMP::MEG", "0 to 60 % by mass"),
        ("INCOMP::AEG-90%", "10 to 60 % by volume"),
        ("INCOMP::MEG[0.3]&MPG[0.2]", "cannot be blended"),
        ("Nitrogen[0.7]&Oxygen[0.2]", "add up to 0.9"),
        ("Nitrogen[79]&Oxygen[21]", "add up to 100"),
        ("Nitrogen[1.2]&Oxygen[-0.2]", "cannot read"),
        ("Nitrogen&Oxygen", "no mole fraction"),
        ("N2[0.5]&Nitrogen[0.5]", "twice"),
        ("Nitrogn", "did you mean 'Nitrogen'"),
        ("", "no fluid"),
        ("nonsense::Water", "check the name"),
    ],
)
def test_a_name_that_would_be_misread_is_refused(given, cure):
    with pytest.raises(InputError, match=r"fluid\.name") as refusal:
        shipped("aghajani-water", {"fluid.name": f"coolprop:{given}"})
    assert cure in str(refusal.value)


def test_a_concentration_beside_the_name_is_refused():
    values = {"fluid.name": "coolprop:INCOMP::MEG-30%", "fluid.concentration": 0.4}
    with pytest.raises(InputError, match=r"fluid\.concentration.*into the name"):
        shipped("aghajani-water", values)


def test_the_case_supplies_what_coolprop_lacks():
    acetone = {"fluid.name": "coolprop:Acetone", "flow.pressure": 5e5, "fluid.viscosity": 3e-4}
    with pytest.raises(InputError, match=r"fluid\.conductivity: missing") as refusal:
        shipped("aghajani-water", acetone)
    assert "fluid.viscosity" not in str(refusal.value)
    result = solve(shipped("aghajani-water", acetone | {"fluid.conductivity": 0.16}))
    rise = result.outlet_temperature - result.inlet_temperature
    assert result.heat_duty / result.mass_rate / rise == pytest.approx(2200, rel=0.02)


def test_every_listed_name_works(cli):
    names = [fluid["name"] for fluid in cli("list", "fluids", "--json").json["fluids"]]
    solutions = [name for name in names if name.startswith("coolprop:INCOMP::")]
    assert {"coolprop:INCOMP::MEG-30%", "coolprop:INCOMP::MCA-20%"} <= set(solutions)
    text = cli("list").out
    for name in solutions:
        assert name in text
        case = shipped("aghajani-water", {"fluid.name": name, "flow.inlet_temperature": "10 C"})
        assert solve(case).outlet_temperature > 283.15
        assert coolprop_fluid(name.removeprefix("coolprop:"), 1e5, 283.15).freezing_point < 270
