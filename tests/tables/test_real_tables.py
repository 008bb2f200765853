"""Tables as labs save them, through the commands. All their numbers are made up."""

import math
import re
import shlex

import pytest

from bedmodel import load_case
from bedmodel.cli.tables import open_sweep_table
from bedmodel.errors import InputError
from tests.support import DATA

TABLES = DATA / "tables"
AIR, WATER, HEATED = (TABLES / f"{name}.toml" for name in ("cold-air", "cold-water", "heated"))
#: The velocity of 1 L/min in the two cold columns, and the heated area.
IN_AIR, IN_WATER = (1e-3 / 60 / (math.pi / 4 * bore**2) for bore in (0.06, 0.05))
AREA = math.pi * 0.024 * 0.16


@pytest.fixture
def reduced(cli):
    return lambda case, name, *more: cli("reduce", case, TABLES / name, "--json", *more).json


def values(data, key):
    return [row[key] for row in data["rows"]]


def meanings(data):
    return [c["meaning"] if c["status"] == "used" else c["status"] for c in data["columns"]]


def local(flux, inlet, outlet, wall):
    return flux / (wall - inlet - 95 / 160 * (outlet - inlet))


@pytest.mark.parametrize("name", ["gauge-under-bed.csv", "drop-in-psig.csv"])
def test_a_gauge_under_the_bed_is_the_pressure_drop(reduced, name):
    data = reduced(AIR, name)
    assert meanings(data) == ["flow.volume_rate", "pressure_drop", "bed_height"]
    assert values(data, "pressure_drop")[0] == pytest.approx(900, rel=1e-3)
    assert data["minimum_fluidization_velocity"] == pytest.approx(0.0797, rel=1e-3)


def test_the_reading_comes_first_and_names_what_it_replaces(cli):
    done = cli("reduce", AIR, TABLES / "gauge-under-bed.csv", "--json")
    assert re.search(r"L/min\) +flow.volume_rate +L/min +replaces flow.velocity = 0.05", done.err)
    first = done.json["columns"][0]
    assert (first["unit"], first["replaces"], first["case_value"]) == (
        "L/min",
        "flow.velocity",
        0.05,
    )


def test_a_manometer_is_not_the_particle_size_and_the_cure_works(cli):
    table = TABLES / "manometer-dp.csv"
    done = cli("reduce", WATER, table)
    assert done.status == 2 and "ambiguous" in done.err
    assert done.err.startswith("error:") and '"dP (mm)" = "manometer"' in done.err
    cure = shlex.split(re.search(r"--column '[^']*'", done.err)[0])
    data = cli("reduce", WATER, table, *cure, "--json").json
    assert values(data, "pressure_drop")[-1] == pytest.approx(0.019 * 12549 * 9.80665, rel=1e-4)
    assert "plateau-off" in data["warning_codes"]


def test_a_height_below_the_static_one_is_doubted(reduced):
    data = reduced(WATER, "manometer-h.csv")
    assert meanings(data)[1] == "bed_height"
    assert values(data, "warning_codes")[:2] == [["height-in-doubt"], []]
    data = reduced(WATER, "manometer-h.csv", "--column", "h=manometer CCl4")
    assert values(data, "pressure_drop")[-1] == pytest.approx(0.1333 * 597 * 9.80665, rel=1e-3)


def test_a_viscosity_is_used(reduced):
    reynolds = 4 * 992.2 * 1.5e-3 / 60 / (math.pi * 0.024 * 5e-3)
    assert values(reduced(HEATED, "viscosity.csv"), "reynolds")[0] == pytest.approx(
        reynolds, rel=1e-3
    )


def test_wordy_headers(cli, reduced):
    data = cli("fit", HEATED, TABLES / "wordy-flow.csv", "--closure=aghajani", "--json").json
    assert data["parameters"][0]["value"] == pytest.approx(1.14, abs=0.01)
    assert meanings(data)[0] == "flow.volume_rate"
    data = reduced(AIR, "wordy-height.csv")
    assert values(data, "voidage")[-1] == 0.4945
    assert values(data, "voidage_from_height")[-1] == pytest.approx(0.4945, abs=1e-4)


def test_centimetres_of_water(reduced):
    assert values(reduced(WATER, "cm-of-water.csv"), "pressure_drop")[0] == pytest.approx(
        2.1 * 98.0665
    )


def test_volts_amps_and_several_thermocouples(reduced):
    found = values(reduced(HEATED, "volts-and-thermocouples.csv"), "wall_coefficient")
    assert found[0] == pytest.approx(local(120 * 5.03 / AREA, 40, 44.35, 51.1))


def test_branches_side_by_side(reduced):
    data = reduced(AIR, "up-and-down.csv")
    rising, falling = data["branches"]
    assert (rising["name"], falling["name"], falling["rows"][0]) == ("rising", "falling", 9)
    assert rising["minimum_fluidization_velocity"] == pytest.approx(0.0797, rel=1e-3)
    # By hand, the line of 0.19 kPa per L/min meets the plateau of 2.97 kPa at 15.5 L/min.
    assert falling["minimum_fluidization_velocity"] == pytest.approx(15.5 * IN_AIR, rel=0.02)
    assert data["minimum_fluidization_velocity"] == falling["minimum_fluidization_velocity"]


def test_a_chinese_code_page(reduced):
    data = reduced(HEATED, "gbk.csv")
    assert values(data, "wall_coefficient")[0] == pytest.approx(local(5e4, 40, 45.8, 52.8))
    assert "gbk" in data["warnings"][0]


def test_workbooks_in_a_sweep(capsys):
    def swept(name):
        return open_sweep_table(TABLES / name, load_case(HEATED), None, None)

    sizes = [row["particles.diameter"] for row in swept("merged.xlsx").rows]
    assert sizes == pytest.approx([2e-3] * 3 + [4e-3] * 3)
    assert swept("hidden-sheet.xlsx").rows == [{"flow.velocity": 0.2}, {"flow.velocity": 0.25}]
    assert "sheet 'New'" in capsys.readouterr().err
    with pytest.raises(InputError, match=r"(?s)row 2: the formula =A2\*500 has no.*wall.heat_flux"):
        swept("uncomputed.xlsx")


def test_a_students_report_with_two_limbs_and_footers(reduced):
    data = reduced(WATER, "student-report.csv")
    assert values(data, "error") == ["there is no flow"] + [""] * 6
    assert values(data, "pressure_drop")[-1] == pytest.approx(0.127 * 597 * 9.80665, rel=1e-3)
    assert data["minimum_fluidization_velocity"] == pytest.approx(12.7 / 3.4 * IN_WATER, rel=1e-3)


def test_a_german_header_of_three_rows(reduced):
    found = values(reduced(HEATED, "three-header-rows.tsv"), "wall_coefficient")
    flux = 603.2 / AREA
    assert found == pytest.approx([local(flux, 40, 44.35, 51.2), local(flux, 40, 42.9, 49.7)])


def test_a_printout_with_a_tag_two_gauges_and_a_marked_turn(reduced):
    found = [b["minimum_fluidization_velocity"] for b in reduced(AIR, "printout.txt")["branches"]]
    assert found == pytest.approx([3000 / 225 * IN_AIR, 16 * IN_AIR], rel=1e-6)


def test_two_days_in_other_orders_and_units(reduced):
    data = reduced(HEATED, "two-days.csv")
    assert values(data, "wall_coefficient") == pytest.approx(
        [local(5e4, 40, 44.35, 51.2), local(5e4, 40, 42.9, 49.7)]
    )
    assert values(data, "velocity")[1] / values(data, "velocity")[0] == pytest.approx(1.5, rel=1e-4)


def test_gauges_in_water_lose_its_head_and_a_ratio_adds_no_restraint(reduced):
    data = reduced(WATER, "gauges-in-water.csv")
    head = 997.05 * 9.80665 * 0.3
    assert values(data, "pressure_drop")[-1] == pytest.approx(3678 - head, rel=1e-3)
    assert values(data, "regime") == ["packed"] * 3 + ["fluidized"] * 3
    assert values(data, "voidage")[-1] == pytest.approx(1 - (1 - 0.38625) / 1.5)
    assert values(data, "warnings") == [""] * 6
