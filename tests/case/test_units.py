import pint
import pytest

from bedmodel.case import units
from bedmodel.case.numbers import read_number
from bedmodel.case.values import Temperature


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
        ("1/2 inch", "not a unit"),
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
