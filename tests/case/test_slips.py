"""Slips of unit are refused or get a warning, and so does geometry that cannot be built."""

import math
from dataclasses import replace

import pytest

from bedmodel import InputError, SolveError, load_case, load_result, save_result, size, solve
from bedmodel.case import keys
from bedmodel.case.slips import slip_warnings
from bedmodel.case.usual_values import RANGES
from bedmodel.case.values import quantity_of
from bedmodel.solver.setup.jacket import most_that_fit
from bedmodel.solver.setup.problem import resolve
from tests.support import CASES, DATA, shipped

COOLER, WATER, SAND = "shell-and-tube-cooler", "aghajani-water", "al-rubeai-sand"
SHELL = "wall.jacket.shell."
AIR = {"density": 1.2, "specific_heat": 1005, "conductivity": 0.026, "viscosity": 1.8e-5}
TOLUENE = {"density": 810, "specific_heat": 1900, "conductivity": 0.12, "viscosity": 3e-4}


def slips(case):
    return {w.quantity: str(w) for w in slip_warnings(case, resolve(case).system)}


@pytest.mark.parametrize(
    "path", [*sorted(CASES.glob("*.toml")), *sorted((DATA / "physics").glob("*.toml"))], ids=str
)
def test_an_ordinary_case_has_no_unusual_value(path):
    assert slips(load_case(path)) == {}


@pytest.mark.parametrize(
    ("name", "others", "key", "value", "meant"),
    [
        (COOLER, {}, "wall.jacket.outer_fouling", 0.18, "0.18 m2 K/kW"),
        (COOLER, {}, "wall.jacket.bare_fouling", 0.5, "0.5 m2 K/kW"),
        (COOLER, {}, "wall.jacket.mass_rate", 36000, "36000 kg/h"),
        (COOLER, {}, "wall.jacket.wall_thickness", 0.065, "0.065 mm"),
        (COOLER, {}, "wall.jacket.wall_conductivity", 0.016, "0.016 kW/(m K)"),
        (COOLER, {}, "wall.jacket.fluid.viscosity", 0.89, "0.89 mPa s"),
        (COOLER, {}, "flow.volume_rate", 15, "15 m3/h"),
        (COOLER, {}, "flow.mass_rate", 15000, "15000 kg/h"),
        (COOLER, {}, "tube.diameter", 1, "1 mm"),
        (COOLER, {}, "bed.total_mass", 60000, "60000 g"),
        (COOLER, {}, SHELL + "diameter", 14, "14 mm"),
        ("bundle", {}, "wall.jacket.coefficient", 6, "6 kW/(m2 K)"),
        ("jacimovski-steam", {}, "wall.jacket.coefficient", 10, "10 kW/(m2 K)"),
        (WATER, {}, "tube.heated_length", 160, "160 mm"),
        (WATER, {}, "tube.diameter", 12, "12 mm"),
        (WATER, {}, "wall.heat_flux", 50, "50 kW/m2"),
        (WATER, {}, "wall.heat_flux", -50, "-50 kW/m2"),
        (WATER, {}, "particles.diameter", "0.003 mm", "0.003 cm"),
        (WATER, {}, "bed.static_height", 80, "80 mm"),
        (WATER, {}, "models.wall_factor", 80, "80 %"),
        (WATER, {}, "models.wall_coefficient", 5, "5 kW/(m2 K)"),
        (WATER, {}, "models.fluid_dispersion", 20, "20 cm2/s"),
        (WATER, {}, "fluid.conductivity", 630, "630 mW/(m K)"),
        (WATER, {"fluid": TOLUENE}, "fluid.viscosity", 0.3, "0.3 mPa s"),
        ("packed", {}, "fluid.viscosity", [["40 C", 0.65], ["60 C", 0.47]], "0.65 mPa s"),
        ("packed", {}, "fluid.specific_heat", "4179 kJ/(kg K)", None),
        ("packed", {}, "wall.temperature", "60 K", "60 °C"),
        (SAND, {}, "flow.pressure", 1013, "1013 kPa"),
        (SAND, {}, "bed.minimum_fluidization_velocity", 0.002e-2, None),
        ("jacimovski-analogy", {}, "bed.terminal_velocity", 37, "37 cm/s"),
        ("murthy-air", {"fluid": AIR}, "fluid.viscosity", 0.018, "0.018 mPa s"),
        (SAND, {"fluid": AIR}, "fluid.conductivity", 26, "26 mW/(m K)"),
        (SAND, {"fluid": AIR}, "fluid.density", 0.0012, "0.0012 g/cm3"),
        ("murthy-air", {}, "bed.maximum_semifluidization_flux", 15210, "15210 kg/(h m2)"),
    ],
)
def test_a_slip_is_named_with_what_was_meant(name, others, key, value, meant):
    try:
        text = slips(shipped(name, others).with_values({key: value}))[key]
    except InputError as error:
        assert meant is None and key in str(error)
    else:
        assert meant is None or f'"{meant}"' in text


def test_a_run_gives_the_warning():
    result = solve(shipped(COOLER, {"wall.jacket.outer_fouling": 0.18}))
    assert [w.quantity for w in result.warnings if w.code == "unusual-value"] == [
        "wall.jacket.outer_fouling"
    ]


def test_each_numeric_key_has_a_range_or_needs_none():
    ranged = {key for row in RANGES for key in row.keys.split()}
    numeric = {key for key, reader in keys.all_keys().items() if quantity_of(reader)}
    assert ranged - numeric == {"particles.sieve"}
    # A percentage is above the limit of these shares and small numbers.
    bounded = {key for key in numeric if quantity_of(keys.all_keys()[key]).high <= 100}
    bounded = {key for key in bounded if not keys.unit_of(key)}
    # The tube's height bounds the heater's. The others may be of any size.
    free = {"wall.immersed.height", "tube.count", "solver.cells", "transient.duration"}
    free |= {"models.dispersion_factor", "models.nusselt_constant"}
    free |= {key for key in numeric if key.startswith("datasheet.")}  # They change no run.
    assert numeric - ranged - bounded == free - bounded


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        (COOLER, {SHELL + "diameter": "280 mm"}, "at most 49 of the 60 fit"),
        (COOLER, {SHELL + "diameter": "20 mm"}, "at most 0 of the 60 fit"),
        (COOLER, {SHELL + "pitch": "28 mm"}, "not above the tubes' outer diameter"),
        (COOLER, {SHELL + "pitch": 0.35}, "shell.pitch: 350 mm is not possible"),
        (COOLER, {SHELL + "baffle_spacing": 3}, "above the heated length"),
        (COOLER, {SHELL + "baffle_spacing": "0.3 mm"}, '"0.3 inch"|"0.3 m"'),
        (SAND, {"wall.immersed.length": "200 mm"}, "immersed.length: 200 mm is not possible"),
        (SAND, {"bed.static_height": 0.1, "bed.restraint_height": 0.15}, "cuts the restraint"),
        (SAND, {"particles.density": 2.6}, '"2.6 g/cm3"'),
        (WATER, {"particles.shape": "cylinder", "particles.length": 0.03}, "particles.length"),
        ("packed", {"fluid.density": 0.99, "fluid.phase": "liquid"}, '"0.99 g/cm3"'),
    ],
)
def test_what_cannot_be_is_refused(name, values, words):
    with pytest.raises(InputError, match=words):
        solve(shipped(name, values))


def test_a_ratio_for_the_pitch_is_refused_with_the_length(cli):
    done = cli("run", DATA / "faults" / "pitch-ratio.toml")
    assert done.status == 2 and f'write "{1.25 * (25 + 2 * 2)} mm"' in done.err


@pytest.mark.parametrize(
    ("layout", "reach", "count", "fewer"),
    [
        ("triangular", 1 / 2, 2, 1),
        ("triangular", 1 / math.sqrt(3), 3, 2),
        ("triangular", math.sqrt(3) / 2, 4, 3),
        ("triangular", 1, 7, 4),
        ("square", 1 / math.sqrt(2), 4, 2),
        ("square", math.sqrt(2), 9, 7),
    ],
)
def test_the_smallest_circles_around_a_few_tubes(layout, reach, count, fewer):
    assert most_that_fit(reach, layout) == count
    assert fewer <= most_that_fit(0.999 * reach, layout) < count


def test_sizing_the_count_stays_within_a_given_shell():
    case = shipped(COOLER, {SHELL + "diameter": "280 mm", "solver.cells": 20})
    with pytest.raises(SolveError, match="at most 49 of the 50 fit"):
        size(case, "45 C", vary="tube.count")


@pytest.mark.parametrize("values", [{SHELL + "diameter": 0.28}, {SHELL + "pitch": 1.25}])
def test_a_stored_result_opens_although_its_case_is_refused(values, cli, tmp_path):
    result = solve(shipped(COOLER, {"solver.cells": 20, "bed.total_mass": 60, "tube.height": 3}))
    save_result(replace(result, case=result.case.with_values(values)), "old.h5")
    assert load_result("old.h5").heat_duty == result.heat_duty
    assert cli("report", "old.h5", "-o", "old.html").status == 0
    assert "no longer solves" in (tmp_path / "old.html").read_text("utf-8")
    assert cli("run", "old.h5").status == 2
