"""What `design` writes is proved by running it."""

import dataclasses
import math
import re
from pathlib import Path

import ht
import pytest

from bedmodel import InputError, SolveError, design, load_case, plot, save_design, solve
from tests.support import CASES, plain, shipped

COOLER, HEATER = "shell-and-tube-cooler", "seawater-heater"


def at_flow(case, rate):
    return solve(case.with_values({"flow.mass_rate": rate}))


def covered(result):
    return result.bed_height >= result.case.heated_span[1]


@pytest.mark.parametrize(
    ("name", "outlet", "sign"),
    [(COOLER, 318.15, -1), ("bundle", 333.15, 1)],
    ids=["cools", "heats"],
)
def test_a_stationary_design_works_up_to_its_limits_and_no_further(cli, name, outlet, sign):
    flags = ["--outlet", f"{outlet} K", "--flow-range", "80%:115%", "--max-length", "3m"]
    found = cli("design", CASES / f"{name}.toml", *flags, "-o", "d.toml", "--json").json
    ran, case = cli("run", "d.toml", "--json").json, load_case("d.toml")
    assert (
        set(ran) <= set(found) and ran["second_opinions"].keys() == found["second_opinions"].keys()
    )
    assert ran["outlet_temperature"] == pytest.approx(found["outlet_temperature"], abs=1e-8)
    assert 0 <= sign * (ran["outlet_temperature"] - outlet) < 0.005
    assert (case.tube.count, case.height) == (found["count"], found["height"]) and case.height <= 3
    assert case.bed.total_mass == pytest.approx(found["total_mass"])
    low, high, rate = found["minimum_flow"], found["maximum_flow"], ran["mass_rate"]
    assert (low / rate, high / rate) == pytest.approx((0.8, 1.15), rel=2e-3)
    for flow in (low, 0.8 * rate, rate, 1.15 * rate, high):
        result = at_flow(case, flow)
        assert covered(result) and result.solids_lost == 0
    assert not covered(at_flow(case, 0.999 * low))
    assert at_flow(case, 1.001 * high).solids_lost > 0
    idle, cold = case.with_values({"wall": None}), found["unheated_maximum_flow"]
    assert at_flow(idle, cold).solids_lost == 0 < at_flow(idle, 1.001 * cold).solids_lost


def test_no_other_count_has_a_smaller_area():
    case = shipped("bundle", {"solver.cells": 40})
    found = design(case, "75 °C", flow_range="100%:100%")
    perimeter = math.pi * case.tube.diameter
    for count in (found.count - 2, found.count + 2):
        same_area = {"tube.count": count, "tube.heated_length": found.area / count / perimeter}
        assert solve(case.with_values(same_area)).outlet_temperature < 348.15
    assert "unheated-overflow" in found.warning_codes  # Cold water lifts the bed further.


def test_a_circulating_design_circulates_down_to_its_limit(tmp_path):
    found = design(shipped(HEATER), duty="3 MW", max_length="6 m")
    save_design(found, tmp_path / "d.toml")
    case = load_case(tmp_path / "d.toml")
    assert solve(case).heat_duty == pytest.approx(3e6, rel=1e-4) and case.height <= 6
    assert at_flow(case, found.minimum_flow).solids_rate > 0
    assert found.minimum_flow < 0.9 * found.mass_rate
    with pytest.raises(InputError, match="no solids rise"):
        at_flow(case, 0.999 * found.minimum_flow)
    fewer = case.with_values({"tube.count": found.count - 1, "tube.heated_length": 6})
    assert solve(fewer).heat_duty < 3e6
    assert found.cautious_length > found.heated_length
    assert "assumed for the fluidized bed's wall coefficient" in found.band.covers
    assert "Warning: the model of a circulating bed" in (tmp_path / "d.toml").read_text("utf-8")
    assert any("operating window" in p.get_legend_handles_labels()[1] for p in plot(found).axes)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.count = 1


def test_a_solids_rate_becomes_the_voidage_that_gives_it():
    case = shipped(HEATER, {"bed.circulation.solids_rate": 5, "tube.count": 5000})
    found = design(case, "80 °C", velocity=0.8)
    assert found.case.bed.circulation.voidage and found.solids_rate == pytest.approx(5, rel=1e-6)


def test_a_slow_circulation_is_warned_of():
    found = design(shipped(HEATER), "80 °C", velocity=0.4, voidage=0.85)
    assert "weak-circulation" in found.warning_codes


def test_a_given_shell_bounds_the_count():
    def in_shell(diameter):
        values = {"wall.jacket.shell.diameter": diameter, "solver.cells": 20}
        return design(shipped(COOLER, values), "45 °C")

    bundle = 0.27 - ht.shell_clearance(DShell=0.27)
    assert in_shell(0.27).count == ht.Ntubes_HEDH(bundle, Do=0.028, pitch=0.035, angle=30)
    with pytest.raises(SolveError, match=r"shell\.diameter binds"):
        in_shell(0.15)


@pytest.mark.parametrize(
    ("name", "flags", "status", "words"),
    [
        (COOLER, [], 2, "give one target"),
        (COOLER, ["--outlet", "24C"], 1, "pinch"),
        (COOLER, ["--outlet", "45C", "--flow-range", "80:110"], 2, "80%:110%"),
        (COOLER, ["--outlet", "45C", "--flow-range", "110%:80%"], 2, "flow_range"),
        (COOLER, ["--outlet", "45C", "--flow-range", "80%"], 2, "lowest and the highest"),
        (COOLER, ["--outlet", "45C", "--voidage", "0.7", "--velocity", "0.1"], 2, "one of the two"),
        (COOLER, ["--outlet", "45C", "--voidage", "0.3"], 2, "static voidage"),
        (COOLER, ["--outlet", "45C", "--max-length", "3 kg"], 2, "max_length"),
        (COOLER, ["--outlet", "45C", "-o", "d.h5"], 2, ".toml"),
        (HEATER, ["--outlet", "90C", "--confidence", "90"], 2, "confidence"),
        ("semifluidized", ["--outlet", "45C"], 2, "bed.restraint_height"),
        ("al-rubeai-sand", ["--outlet", "45C"], 2, "wall.immersed"),
        ("thermal-store", ["--outlet", "45C"], 2, "passes no heat"),
    ],
)
def test_refusals(cli, name, flags, status, words):
    done = cli("design", CASES / f"{name}.toml", *flags)
    assert done.status == status and words in done.err


def test_only_an_unedited_design_is_replaced(tmp_path):
    found, path = design(plain(), "320 K"), tmp_path / "d.toml"
    for _ in range(2):
        save_design(found, path)
    edited = path.read_text("utf-8").replace("count = 1", "count = 2")
    for text in (edited, (CASES / "bundle.toml").read_text("utf-8"), ""):
        path.write_text(text, "utf-8")
        with pytest.raises(InputError, match="left alone"):
            save_design(found, path)
        assert Path(path).read_text("utf-8") == text


def test_every_kind_of_value_is_written_so_that_it_reads_back(tmp_path):
    values = {
        "title": 'two\nlines, "quoted" \\ 漢',
        "fluid.viscosity": [["20 °C", "1 mPa s"], ["90 °C", "0.3 mPa s"]],
        "particles.sieve": [["2 mm", "3 mm", 0.5], ["3 mm", "4 mm", 0.5]],
        "bed.fixed": True,
        "tube.heated_start": 0.1,
        "wall": {
            "jacket": {"fluid": "water", "mass_rate": 1, "direction": "co", "shell": {}}
            | {"inlet_temperature": "60 °C"},
            "ambient": {"temperature": "0 °C", "coefficient": 5},
        },
    }
    found = design(plain(values), "310 K")
    save_design(found, tmp_path / "d.toml")
    case = load_case(tmp_path / "d.toml")
    assert case.title == values["title"] and case.wall.jacket.shell is not None
    assert solve(case).outlet_temperature == pytest.approx(found.outlet_temperature, abs=1e-9)


def test_the_limit_that_a_refusal_advises_gives_a_confident_design():
    case = load_case(CASES / f"{HEATER}.toml")
    with pytest.raises(SolveError, match="with 90 % confidence") as refused:
        design(case, "90 C", max_length=6, confidence=0.9)
    advised = float(re.search(r"raise --max-length to ([\d.]+) m", str(refused.value))[1])
    found = design(case, "90 C", max_length=advised, confidence=0.9)
    assert 6 < found.height <= advised and found.chances.target_met >= 0.9
