import pickle

import pint
import pytest

import bedmodel
from bedmodel.case import units
from bedmodel.case.numbers import read_number
from bedmodel.case.values import Temperature
from tests.support import plain


@pytest.mark.parametrize(
    ("text", "target", "expected"),
    [
        ("25.4 mm", "m", 0.0254),
        ("1 inch", "m", 0.0254),
        ("1in", "m", 0.0254),
        ('1"', "m", 0.0254),
        ("63 µm", "m", 63e-6),
        ("63 μm", "m", 63e-6),
        ("63um", "m", 63e-6),
        ("3 MM", "m", 3e-3),
        ("1,5 mm", "m", 1.5e-3),
        ("0,500 m", "m", 0.5),
        ("1 500 mm", "m", 1.5),
        ("1.5e-3", "m", 1.5e-3),
        ("3.6 m3/h", "m3/s", 1e-3),
        ("3.6 m³/h", "m3/s", 1e-3),
        ("3 L/min", "m3/s", 5e-5),
        ("3 l/min", "m3/s", 5e-5),
        ("1 gpm", "m3/s", 6.30901964e-5),
        ("2 $cm^3/s$", "m3/s", 2e-6),
        ("5 W/m2K", "W/(m2 K)", 5),
        ("5 W/m²·K", "W/(m2 K)", 5),
        ("5 W m-2 K-1", "W/(m2 K)", 5),
        ("5 W/m^2/K", "W/(m2 K)", 5),
        ("5 kW/m2°C", "W/(m2 K)", 5e3),
        ("5 W/(m**2*K)", "W/(m2 K)", 5),
        ("5 W m⁻² K⁻¹", "W/(m2 K)", 5),
        ("1 kcal/h m2 C", "W/(m2 K)", 1.163),
        ("1 kcal/(h m2 K)", "W/(m2 K)", 1.163),
        ("1 kcal/m²-h-°C", "W/(m2 K)", 1.163),
        ("1 kcal/hm2C", "W/(m2 K)", 1.163),
        ("1 Btu/hr ft2 F", "W/(m2 K)", 5.678263),
        ("0.6 W/mK", "W/(m K)", 0.6),
        ("0.6 W/m.K", "W/(m K)", 0.6),
        ("4.2 kJ/kgK", "J/(kg K)", 4200),
        ("1 Btu/lb degF", "J/(kg K)", 4186.8),
        ("2 cP", "Pa s", 2e-3),
        ("2 cp", "Pa s", 2e-3),
        ("2 mPas", "Pa s", 2e-3),
        ("2 mPa·s", "Pa s", 2e-3),
        ("0.1 Pa s^n", "Pa s", 0.1),
        ("0.1 Pa.s^0.76", "Pa s", 0.1),
        ("40 wt%", "", 0.4),
        ("40 %", "", 0.4),
        ("40 % w/w", "", 0.4),
        ("2 barg", "Pa", 301325),
        ("2 MPa", "Pa", 2e6),
        ("10 cm H2O", "Pa", 980.665),
        ("−5 kW/m2", "W/m2", -5e3),
        ("2.7 g/cm3", "kg/m3", 2700),
        ("2 m2K/W", "m2 K/W", 2),
        ("1 mm Hg", "Pa", 133.3224),
        ("1 cm Hg", "Pa", 1333.224),
        ("1 inHg", "Pa", 3386.389),
        ("1 mm of mercury", "Pa", 133.3224),
        ("760 torr", "Pa", 101325),
        ("1 in. H2O", "Pa", 249.0889),
        ("1 inches of water", "Pa", 249.0889),
        ('1 "WC', "Pa", 249.0889),
        ("1 in. w.g.", "Pa", 249.0889),
        ("1 m H2O", "Pa", 9806.65),
        ("1 mH₂O", "Pa", 9806.65),
        ("1 mmWG", "Pa", 9.80665),
        ("1 cm of water", "Pa", 98.0665),
        ("1 kg/cm2", "Pa", 98066.5),
        ("1 kgf/cm²", "Pa", 98066.5),
        ("1 kg/cm2(g)", "Pa", 199391.5),
        ("1 psid", "Pa", 6894.757),
        ("1 lb/in2", "Pa", 6894.757),
        ("2 bar(a)", "Pa", 2e5),
        ("2 bar abs", "Pa", 2e5),
        ("2 bar(g)", "Pa", 301325),
        ("20 mbarg", "Pa", 103325),
        ("3600 lbs/hr", "kg/s", 0.45359237),
        ("5 gm/s", "kg/s", 5e-3),
        ("2.5 gm/cc", "kg/m3", 2500),
        ("2.5 Mg/m3", "kg/m3", 2500),
        ("3600 lit/hr", "m3/s", 1e-3),
        ("60 cu ft/min", "m3/s", 0.3048**3),
        ("2 kg/ms", "Pa s", 2),
        ("3/4 in", "m", 0.01905),
        ("1 1/2 in", "m", 0.0381),
        ('1-1/2"', "m", 0.0381),
        ("1½ inch", "m", 0.0381),
    ],
)
def test_quantity(text, target, expected):
    assert units.read_quantity(text, target) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "20C",
        "20 °C",
        "20 degC",
        "20 deg C",
        "20ºC",
        "20 ℃",
        "68 F",
        "68°f",
        "293.15 K",
        "20,0 celsius",
    ],
)
def test_temperature(text):
    assert Temperature()(text) == pytest.approx(293.15)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,500 mm", "ambiguous"),
        ("9**9**9 m", "not a unit"),
        ("1 m**9**9**9", "not a unit"),
        ("1 m^999999999", "not a unit"),
        ("3 kg", "dimension"),
        ("3 C", "dimension"),
        ("3 %", "dimension"),
        ("nan m", "number"),
        ("1e999 m", "too large"),
        ("11/2 inch", "ambiguous"),
        ("1/0 inch", "not a unit"),
        ("35 mesh", "sieve series differ; give the opening"),
        ("3 Mm", "ambiguous"),
        ("3 furlong", "unknown"),
        ("1.2.3 m", "not a number"),
        ("2 m 30 cm", "not a unit"),
        ("2-3 mm", "not a unit"),
        ("1 " + "m/" * 999, "long"),
    ],
)
def test_refused(text, reason):
    with pytest.raises(ValueError, match=reason):
        units.read_quantity(text, "m")


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("1,500", ",", 1.5),
        ("1,500", ".", 1500),
        ("1.500", ",", 1500),
        ("1.500", None, 1.5),
        ("1.234,5", None, 1234.5),
        ("1,234.5", None, 1234.5),
        ("1,234,567", None, 1234567),
        ("1234,567", None, 1234.567),
        ("1,500e3", None, 1500),
        ("-,5", None, -0.5),
    ],
)
def test_number(text, decimal, expected):
    assert read_number(text, decimal) == expected


@pytest.mark.parametrize(
    ("ours", "target", "theirs"),
    [
        ("ft", "m", "foot"),
        ("lb", "kg", "pound"),
        ("gal", "m3", "gallon"),
        ("psi", "Pa", "psi"),
        ("mmHg", "Pa", "mmHg"),
        ("atm", "Pa", "atm"),
        ("Btu", "J", "Btu_it"),
        ("cal", "J", "cal_it"),
        ("P", "Pa s", "poise"),
        ("day", "s", "day"),
        ("t", "kg", "tonne"),
        ("mL", "m3", "mL"),
        ("cfm", "m3/s", "ft**3/min"),
        ("in H2O", "Pa", "inch_H2O"),
        ("mbar", "Pa", "mbar"),
    ],
)
def test_definitions_match_pints_own(ours, target, theirs):
    expected = pint.Quantity(1.0, theirs).to_base_units().magnitude
    assert units.convert(1.0, ours, target) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("unit", ["mmWX", "mmHq", "kPaa2x", "nanometer", "mlpx", "tor"])
def test_no_other_unit_is_suggested(unit):
    with pytest.raises(ValueError, match=r"is unknown; convert the value to Pa$"):
        units.convert(1.0, unit, "Pa")


def gas(rate, **values):
    air = {"fluid": {"name": "air"}, "particles": None, "models": None, "flow.pressure": "2 bar"}
    return plain(air | {"flow.volume_rate": rate} | values)


@pytest.mark.parametrize(
    ("text", "volume", "kelvin", "said"),
    [
        ("1 Nm3/h", 1 / 3600, 273.15, "0.0 °C"),
        ("1 Nm³/hr", 1 / 3600, 273.15, "0.0 °C"),
        ("10 SLPM", 0.01 / 60, 273.15, "0.0 °C"),
        ("10 NL/min", 0.01 / 60, 273.15, "0.0 °C"),
        ("1 Sm3/h", 1 / 3600, 288.15, "15.0 °C"),
        ("1 SCFM", 0.3048**3 / 60, 288.706, "15.6 °C"),
    ],
)
def test_a_standard_volume_is_a_mass_of_gas(text, volume, kelvin, said, tmp_path):
    case = gas(text).with_values({"tube.heated_length": 0.5})
    result = bedmodel.solve(case)
    assert result.mass_rate == pytest.approx(volume * 101325 / (287.05 * kelvin), rel=2e-3)
    assert any(w.code == "reference-state" and said in w for w in result.warnings)
    bedmodel.save_result(result, tmp_path / "r.h5")
    stored = bedmodel.load_result(tmp_path / "r.h5").case
    for copy in (stored, bedmodel.Case(**case.to_dict()), pickle.loads(pickle.dumps(case))):
        assert copy == case
        assert bedmodel.solve(copy).mass_rate == result.mass_rate
    assert case != case.with_values({"flow.volume_rate": float(case.flow.volume_rate)})


def test_a_standard_volume_of_a_gas_with_a_given_density():
    result = bedmodel.solve(gas("3600 Nm3/h", **{"fluid.density": 2, "tube.diameter": 1}))
    assert result.mass_rate == pytest.approx(2 * 101325 / 2e5 * 300 / 273.15)


def test_a_standard_volume_of_a_liquid_is_refused():
    with pytest.raises(bedmodel.InputError, match=r"flow.volume_rate.*is a liquid"):
        bedmodel.solve(plain({"flow.volume_rate": "1 Nm3/h"}))


def test_the_common_units_have_pints_sizes():
    for pair, size in units.COMMON.items():
        assert size == pytest.approx(units.by_pint(*pair), rel=1e-14)
