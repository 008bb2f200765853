"""A design that can be ordered: its lengths, its shell, and its runs off design."""

import math
import re

import pytest

from bedmodel import InputError, SolveError, design, load_case, solve
from bedmodel.studies.design.review import review
from tests.support import CASES, DATA, LIQUID, MASS_RATE, at_flux, fault, jacketed, plain, shipped

COOLER = CASES / "shell-and-tube-cooler.toml"
OPEN_BAFFLES = {"wall.jacket.shell.baffle_spacing": None}
HALF_WAY = math.log(2) / 2  # the plain case's length to 325 K


def test_an_overdesign_lengthens_the_tubes_by_that_share():
    machine = design(plain(), "325 K", velocity=0.1, overdesign="20 %")
    assert machine.heated_length == pytest.approx(1.2 * HALF_WAY, rel=1e-3)
    assert machine.overdesign == pytest.approx(0.2, abs=1e-3)
    assert machine.outlet_temperature == pytest.approx(350 - 50 * 0.5**1.2, abs=0.02)


@pytest.mark.parametrize(
    ("lengths", "overdesign", "height"),
    [
        ("30, 40, 60 cm", None, 0.4),
        ([0.3, 0.4, 0.6], 0.2, 0.6),
        ("1 ft; 0.5 m", None, 0.5),
        ("metric", None, 1),
    ],
)
def test_what_a_listed_length_has_to_spare_is_overdesign(lengths, overdesign, height):
    machine = design(plain(), "325 K", velocity=0.1, lengths=lengths, overdesign=overdesign)
    assert machine.height == height
    assert machine.overdesign == pytest.approx(height / HALF_WAY - 1, abs=3e-3)


def test_at_a_given_flux_the_rest_of_a_listed_length_is_not_heated():
    machine = design(plain(at_flux(1e4)), "310 K", velocity=0.1, lengths="3 m")
    assert (machine.heated_length, machine.height) == pytest.approx((2, 3), rel=1e-4)


def test_the_least_tubing_is_chosen_among_the_lengths():
    case = load_case(COOLER)
    each = [design(case, "45 C", lengths=[length]) for length in (2, 3, 4)]
    best = design(case, "45 C", lengths="2, 3, 4 m")
    assert best.count * best.height == min(one.count * one.height for one in each)


def test_a_written_design_is_listed_overdesigned_within_its_drop_and_reproduced(cli):
    options = (
        "--outlet=45C",
        "--lengths=3, 4, 6 m",
        "--overdesign=10%",
        "--max-shell-pressure-drop=8kPa",
    )
    open_baffles = "--set=wall.jacket.shell.baffle_spacing=none"
    machine = cli("design", COOLER, *options, open_baffles, "-o", "d.toml", "--json").json
    ran = cli("run", "d.toml", "--json").json
    assert load_case("d.toml").tube.height == machine["height"] in (3, 4, 6)
    assert machine["overdesign"] >= 0.1
    assert 7e3 < ran["jacket_pressure_drop"] == pytest.approx(machine["jacket_pressure_drop"])
    assert ran["jacket_pressure_drop"] <= 8e3
    assert 0.4 < machine["baffle_spacing"] / machine["shell_diameter"] <= 1
    assert ran["outlet_temperature"] == pytest.approx(machine["outlet_temperature"], abs=1e-6)
    needed = cli("size", "d.toml", "--outlet=45C", "--set=bed=none", "--json").json["value"]
    assert machine["heated_length"] / needed - 1 == pytest.approx(machine["overdesign"], abs=5e-3)
    reviewed = review(solve(load_case("d.toml")))
    assert reviewed.overdesign == pytest.approx(machine["overdesign"], abs=1e-3)
    assert reviewed.plain_tube.area == pytest.approx(machine["plain_tube"]["area"], rel=2e-3)


def test_plugged_tubes_leave_the_shell_and_its_baffles_as_built():
    machine = design(load_case(COOLER, OPEN_BAFFLES), "45 C", max_length=3)
    plugged = solve(machine.case.with_values({"tube.count": machine.count - 8}))
    assert plugged.case.wall.jacket.shell.diameter == machine.shell_diameter
    assert plugged.jacket_pressure_drop == pytest.approx(machine.jacket_pressure_drop, rel=0.01)


def test_the_quench_cooler_keeps_its_shell_within_70_kpa_or_names_the_limit():
    quench, duty = fault("quench-cooler"), "-90e6 Btu/hr"
    with pytest.raises(SolveError, match="--max-shell-pressure-drop of 70 kPa") as error:
        design(quench, duty=duty, max_length="24 ft")
    assert "max_shell_pressure_drop" in error.value.limits
    machine = design(quench, duty=duty, max_length="26 ft", max_shell_pressure_drop="15 psi")
    assert machine.jacket_pressure_drop <= 103422 and machine.height <= 7.9248
    assert "shell-drop" not in machine.warning_codes


def test_given_baffles_stay_and_only_a_given_limit_refuses_them():
    tight = load_case(COOLER, {"wall.jacket.shell.baffle_spacing": "90 mm"})
    machine = design(tight, "45 C", velocity=0.15)
    assert machine.baffle_spacing == 0.09 and machine.jacket_pressure_drop > 70e3
    assert "shell-drop" in machine.warning_codes
    with pytest.raises(SolveError, match=r"widen or remove wall\.jacket\.shell\.baffle_spacing"):
        design(tight, "45 C", velocity=0.15, max_shell_pressure_drop="70 kPa")


def test_the_jackets_outlet_sets_its_flow():
    stream = {"fluid": LIQUID, "mass_rate": 1, "inlet_temperature": "350 K", "direction": "counter"}
    case = plain(jacketed(coefficient=4000, **stream))
    machine = design(case, "325 K", velocity=0.1, jacket_outlet="340 K")
    assert machine.case.wall.jacket.mass_rate == pytest.approx(2.5 * MASS_RATE, rel=1e-5)
    assert machine.jacket_outlet_temperature == pytest.approx(340, abs=1e-3)


def test_a_design_asks_for_nothing_that_it_chooses(cli, tmp_path):
    chosen = ("heated_length", "count", "mass_rate", "baffle_spacing")
    lines = [x for x in COOLER.read_text("utf-8").splitlines() if not x.startswith(chosen)]
    (tmp_path / "job.toml").write_text("\n".join(lines), "utf-8")
    machine = cli("design", "job.toml", "--outlet=45C", "--jacket-outlet=35C", "--json").json
    assert machine["jacket_outlet_temperature"] == pytest.approx(308.15, abs=0.01)
    assert design("job.toml", "45 C", jacket_outlet="35 C").count == machine["count"]
    assert "wall.jacket.mass_rate" in cli("design", "job.toml", "--outlet=45C").err
    assert "tube.heated_length" in cli("run", "job.toml").err


@pytest.mark.parametrize(
    ("case", "options", "text"),
    [
        (plain, {"lengths": "long"}, "name metric or us"),
        (plain, {"lengths": "3 kg"}, "lengths"),
        (plain, {"lengths": "3, 4 m", "max_length": 2}, "within max_length"),
        (plain, {"overdesign": 10}, "overdesign"),
        (plain, {"max_shell_pressure_drop": "1 bar"}, "only a stream"),
        (plain, {"jacket_outlet": "330 K"}, "only a stream"),
        (lambda: plain(at_flux(1e4)), {"overdesign": 0.1}, "at a given flux"),
        (lambda: shipped("bundle"), {"jacket_outlet": "95 C"}, "between 20.00 °C and 90.00 °C"),
    ],
)
def test_bad_options_name_their_cure(case, options, text):
    with pytest.raises(InputError, match=text):
        design(case(), "325 K", **options)


def test_each_off_design_row_is_the_run_that_it_stands_for():
    machine = design(load_case(DATA / "faults" / "fines.toml"), "60 C", velocity=0.14)
    clean = {f"wall.jacket.{name}": 0 for name in ("fouling", "bare_fouling", "outer_fouling")}
    cold = {"wall": None, "flow.inlet_temperature": "20 C", "flow.mass_rate": machine.mass_rate}
    coarse = [["1.7 mm", "2 mm", 1 / 9], ["2 mm", "2.8 mm", 3.5 / 9], ["2.8 mm", "3.35 mm", 0.5]]
    runs = [
        ("lowest_flow", {"flow.volume_rate": "45 m3/h"}),
        ("highest_flow", {"flow.volume_rate": "55 m3/h"}),
        ("cold_start", cold),
        ("clean_walls", clean),
        ("particles_lost", {"bed.total_mass": 0.8 * machine.total_mass}),
        ("sieve_cut", {"particles.sieve": coarse, "bed.total_mass": 0.9 * machine.total_mass}),
        *[("sieve_cut", {})] * 3,
    ]
    for row, (name, values) in zip(machine.to_dict()["off_design"], runs, strict=True):
        for run in (solve(machine.case.with_values(v)) for v in (values, row["values"])):
            for key in ("outlet_temperature", "bed_height", "pressure_drop"):
                assert (row["name"], row[key]) == (name, pytest.approx(getattr(run, key), rel=1e-6))
    holds = [row.holds for row in machine.off_design]
    assert holds == [True, True, False, True, False, False, True, True, True]


def test_a_loop_that_has_lost_a_fifth_of_its_solids_is_thinner():
    machine = design(shipped("seawater-heater"), "90 C", max_length=6)
    (row,) = [row for row in machine.off_design if row.name == "particles_lost"]
    assert row.values == {"bed.circulation.voidage": pytest.approx(0.96)} and row.holds


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("shell-and-tube-cooler", ["--outlet=45C", "--lengths=3, 4 m", "--confidence=0.9"]),
        ("shell-and-tube-cooler", ["--outlet=45C"]),
        ("seawater-heater", ["--outlet=90C", "--max-length=6m"]),
    ],
)
def test_the_answer_comes_first_and_all_fits_a_screen(cli, name, options):
    out = cli("design", CASES / f"{name}.toml", *options).out
    assert len(out.splitlines()) <= 35 and len(out.split()) <= 250
    assert "an outlet of" in out.splitlines()[0]


def test_a_cold_start_that_loses_solids_gives_the_flow_to_start_at():
    case = load_case(COOLER, {"particles.diameter": "1.5 mm"})
    machine = design(case, "45 C")
    row = next(row for row in machine.off_design if row.name == "cold_start")
    percent = int(re.search(r"start at (\d+) % flow", row.remark)[1])
    cold = {"wall": None, "flow.inlet_temperature": "20 C"}
    safe, fast = (
        solve(machine.case.with_values(cold | {"flow.mass_rate": x * machine.mass_rate}))
        for x in (percent / 100, (percent + 1) / 100)
    )
    assert not row.holds and safe.solids_lost == 0 < fast.solids_lost
