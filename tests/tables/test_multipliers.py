"""Factors in headers and in --column: each is applied or refused, and never dropped."""

import re
import shlex

import pytest

from bedmodel import InputError, read_table
from bedmodel.tables.headers import interpret


def only_value(path, names=None):
    values = read_table(path, names).rows[0].values
    return next(value for name, value in values.items() if name != "voidage")


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("u (10^-2 m/s)", 0.04),
        ("u [10⁻² m/s]", 0.04),
        ("u (×10^-2 m/s)", 0.04),
        ("u (x10-2 m/s)", 0.04),
        ("u (1e-2 m/s)", 0.04),
        ("u (10^(-2) m/s)", 0.04),
        ("u / 10^-2 m s-1", 0.04),
        ("u ($10^{-2}$ m/s)", 0.04),
        ("Bed height (10^-1 m)", 0.4),
        ("dP (10³ Pa)", 4000),
        ("h (10^3 W/(m2 K))", 4000),
    ],
)
def test_a_power_of_ten_in_the_unit_is_applied(write, header, expected):
    assert only_value(write(f"{header},voidage", (4, 0.5))) == pytest.approx(expected)


def test_a_power_of_ten_in_the_row_of_units(write):
    path = write("u,dP", "10⁻² m/s,Pa", (4, 100))
    assert only_value(path) == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("header", "size", "unit"),
    [
        ("Q x 10^5 (m3/s)", 1e5, 1),
        ("Q×10⁵ [m3/s]", 1e5, 1),
        ("Qx10^5 m3/s", 1e5, 1),
        ("10^5 Q (m3/s)", 1e5, 1),
        ("Q (m3/s x 10^-5)", 1e-5, 1),
        ("Flow rate x10 (L/min)", 10, 1 / 60e3),
        ("Flow (x10) (L/min)", 10, 1 / 60e3),
        ("Flow x 2 (L/min)", 2, 1 / 60e3),
        ("dP (100 Pa)", 100, 1),
        ("dP (×10^3 Pa)", 1000, 1),
    ],
)
def test_a_factor_that_reads_both_ways_is_refused_with_both_cures(write, header, size, unit):
    path = write(f"{header},voidage", (4, 0.5))
    with pytest.raises(InputError, match="factor is ambiguous") as refusal:
        read_table(path)
    cures = [shlex.split(cure)[0] for cure in re.findall(r"--column ('.*?')", str(refusal.value))]
    values = [only_value(path, dict([cure.rsplit("=", 1)])) for cure in cures]
    assert values == pytest.approx([4 / size * unit, 4 * size * unit])


def test_another_number_in_the_unit_is_refused(write):
    with pytest.raises(InputError, match="FACTOR"):
        read_table(write("Flow (0.5 L/min),voidage", (4, 0.5)))


@pytest.mark.parametrize(
    "header",
    [
        "Tw10 (C)",
        "Tw 10-2 (C)",
        "Tw (10 mm) (C)",
        "Tw, 10 mm (C)",
        "T (x 10 cm) [C]",
        "T x 100 mm (C)",
        "T_100mm_C",
        "FT 102 (L/min)",
    ],
)
def test_a_count_or_a_height_is_no_factor(header):
    read = interpret(header)
    assert read.meanings and (read.scale, read.doubtful_scale) == (1, None)


@pytest.mark.parametrize(
    ("header", "target", "pascals"),
    [
        ("Gauge", "pressure_drop [kPa] * -1", -4000),
        ("Gauge", "pressure_drop [kPa] * -0.5 + 3", 1000),
        ("Gauge", "pressure_drop [kPa] * 1/4", 1000),
        ("Gauge", "pressure_drop [kPa] * 3 / 4 - 1", 2000),
        ("Gauge", "pressure_drop [kPa] * 10^-2", 40),
        ("Gauge", "pressure_drop [10^2 Pa]", 400),
        ("Gauge (kPa)", "pressure_drop * 1/4", 1000),
        ("Gauge (10^2 Pa)", "pressure_drop", 400),
        ("Gauge (10^2 Pa)", "pressure_drop * 2 + 1", 900),
        ("Gauge (10^2 Pa)", "pressure_drop [mbar]", 400),
    ],
)
def test_a_calibration(write, header, target, pascals):
    path = write(f"{header},voidage", (4, 0.5))
    assert only_value(path, {header: target}) == pytest.approx(pascals)


@pytest.mark.parametrize("tail", ["* k", "+ 1 * 2", "/ 0", "* 2 + 1 + 1"])
def test_a_calibration_that_cannot_be_read_is_refused(write, tail):
    with pytest.raises(InputError, match="--column Gauge="):
        read_table(write("Gauge,voidage", (4, 0.5)), {"Gauge": f"pressure_drop [kPa] {tail}"})


@pytest.mark.parametrize(
    "header",
    ["ln Q (L/min)", "log10(u) (m/s)", "Q-Qmf (L/min)", "Tw - Tb (K)", "Tw-Tin (C)", "H-H0 (cm)"],
)
def test_a_formula_is_no_reading_and_is_not_offered_as_one(write, header):
    first = read_table(write(f"{header},voidage", (4, 0.5))).columns[0]
    assert first.status == "unused" and "=NAME" in first.note


@pytest.mark.parametrize("header", ["T-in (C)", "T-outlet (C)", "Tw-1 (C)", "P1-P2 (kPa)"])
def test_a_hyphen_makes_no_formula(header):
    assert interpret(header).meanings


@pytest.mark.parametrize(("unit", "pascals"), [("kg/m2", 9.80665), ("lb/ft2", 47.8803)])
def test_a_weight_on_an_area_is_a_pressure(write, unit, pascals):
    assert only_value(write(f"dP ({unit}),voidage", (1, 0.5))) == pytest.approx(pascals, rel=1e-5)
