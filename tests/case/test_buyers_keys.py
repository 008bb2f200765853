"""A job as a buyer states it: tubes by outer diameter and gauge, volume rates, and US units."""

import pytest

from bedmodel import Case, InputError, design, load_example, size, solve, sweep, uncertainty
from bedmodel.case.sections import DUTY

J = "wall.jacket."
GAUGE = {"tube.outer_diameter": "1 in", "tube.gauge": "16 BWG"}
FORMS = [
    GAUGE,
    {"tube.outer_diameter": "1 in", J + "wall_thickness": "0.065 in"},
    {"tube.outer_diameter": "1 in", J + "wall_thickness": None, "tube.wall.thickness": "0.065 in"},
]
BORE, WALL = 0.870 * 0.0254, 0.065 * 0.0254


def cooler(values=None):
    return load_example("shell-and-tube-cooler", values)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_the_same_tube_and_outlasts_its_wall(form):
    case = cooler(form)
    by_bore = cooler({"tube.diameter": BORE, J + "wall_thickness": WALL})
    assert solve(case).heat_duty == pytest.approx(solve(by_bore).heat_duty)
    for removed in ((), ("wall",), ("tube.wall",), ("wall", "tube.wall")):
        left = case.with_values(dict.fromkeys(removed))
        assert (left.tube.diameter, left.wall_thickness) == pytest.approx((BORE, WALL))
        assert "diameter" not in left.to_dict()["tube"]
        assert Case(**left.to_dict()) == left


def test_setting_one_form_drops_the_other():
    case = cooler(GAUGE).with_values({"tube.diameter": 0.03})
    assert (case.tube.diameter, case.tube.outer_diameter) == (0.03, None)
    case = cooler(GAUGE).with_values({J + "wall_thickness": "2 mm"})
    assert (case.tube.gauge, case.tube.diameter) == (None, pytest.approx(0.0214))


def test_a_sweep_over_gauges():
    table = sweep(cooler(GAUGE), {"tube.gauge": ["14 BWG", 16]}).to_xarray()
    thick, thin = table.area.values
    assert thick / thin == pytest.approx(0.834 / 0.870)


@pytest.mark.parametrize(
    "key", ["tube.diameter", "tube.outer_diameter", J + "wall_thickness", J + "mass_rate"]
)
def test_a_sigma_moves_the_buyers_form(key):
    values = GAUGE | {J + "volume_rate": "36 m3/h", "solver.cells": 12, "particles": None}
    values |= {"models.empty_wall_coefficient": 3000, J + "coefficient": 4000}
    study = uncertainty(cooler(values | {f"uncertainty.{key}": "3 %"}), samples=16)
    assert study.bands["heat_duty"].high - study.bands["heat_duty"].low > 100


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (GAUGE | {"tube.diameter": 0.02}, "both given; keep one"),
        (GAUGE | {J + "wall_thickness": 0.001}, "both give the wall's thickness"),
        (GAUGE | {"tube.gauge": "16 AWG"}, 'like "16 BWG"'),
        (GAUGE | {"tube.outer_diameter": "3 mm"}, "leaves no bore"),
        ({"tube.outer_diameter": "1 in", J + "wall_thickness": None}, "tube.gauge: missing"),
        ({"tube.diameter": None}, "tube.diameter: missing"),
        ({J + "mass_rate": 1, J + "volume_rate": 0.001}, "both given; keep one"),
        ({J + "volume_rate": "30 Nm3/h"}, "jacket.volume_rate: a normal or standard volume"),
    ],
)
def test_refusals(values, words):
    with pytest.raises(InputError, match=words):
        solve(cooler(values))


def test_a_jackets_volume_is_counted_at_its_inlet_or_at_the_normal_state():
    water = solve(cooler({J + "volume_rate": "36 m3/h"}))
    assert water.jacket_mass_rate == pytest.approx(9.971, rel=2e-4)
    air = solve(cooler({J + "volume_rate": "3600 Nm3/h", J + "fluid": "air"}))
    assert air.jacket_mass_rate == pytest.approx(1.293, rel=1e-3)
    assert "reference-state" in air.warning_codes


def test_a_jackets_volume_without_its_unit_is_a_slip():
    slipped = solve(cooler({J + "volume_rate": 36, J + "shell": None, J + "coefficient": 4000}))
    assert any('"36 m3/h"' in str(warning) for warning in slipped.warnings)


def test_the_jackets_rate_is_sized_from_either_form():
    cases = cooler({"solver.cells": 20}), cooler({J + "volume_rate": 0.01, "solver.cells": 20})
    by_mass, by_volume = (size(case, "46 C", vary=J + "mass_rate").value for case in cases)
    assert by_volume == pytest.approx(by_mass, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "watts"),
    [
        ("-2 MMBtu/hr", -586_142),
        ("2 mmbtu/h", 586_142),
        ("2e6 Btu/hr", 586_142),
        *((f"100 {tons}", -351_685) for tons in ("TR", "RT", "ton", "tons")),
        ("-100 TR", -351_685),
    ],
)
def test_duties(text, watts):
    assert DUTY(text) == pytest.approx(watts, abs=1)


def test_mbtu_is_ambiguous():
    with pytest.raises(ValueError, match="kBtu or MMBtu"):
        DUTY("2 MBtu/hr")


def test_the_same_job_in_us_units_and_in_si_gives_the_same_machine():
    us = GAUGE | {
        "flow.volume_rate": "66 gpm",
        "flow.inlet_temperature": "158 F",
        "particles.diameter": "1/8 in",
        J + "volume_rate": "160 gpm",
        J + "inlet_temperature": "77 F",
        J + "wall_conductivity": "9.4 Btu/hr-ft-F",
        J + "outer_fouling": "0.001 hr ft2 F/Btu",
    }
    si = {
        "tube.diameter": "22.098 mm",
        J + "wall_thickness": "1.651 mm",
        "flow.volume_rate": "14.99023 m3/h",
        "particles.diameter": "3.175 mm",
        J + "volume_rate": "36.33995 m3/h",
        J + "wall_conductivity": 16.26891,
        J + "outer_fouling": 1.761102e-4,
    }
    first = design(cooler(us), duty="-1.4 MMBtu/hr", max_length="12 ft")
    second = design(cooler(si), duty="-410.2995 kW", max_length=3.6576)
    assert (first.count, first.shell_diameter) == (second.count, second.shell_diameter)
    for name in ("heated_length", "solids_mass", "outlet_temperature", "jacket_pressure_drop"):
        assert getattr(first, name) == pytest.approx(getattr(second, name), rel=1e-4)
    assert first.case.tube.gauge == "16 BWG"
    assert first.case.wall.jacket.volume_rate
