"""Rows and instruments that are easy to take for something else. All numbers are made up."""

import math

import openpyxl
import pytest

from bedmodel import InputError, compare, load_case, read_table, reduce
from bedmodel.tables.case_rows import case_rows
from tests.support import DATA, at_flux, plain, shipped

AIR_FILE = DATA / "tables" / "cold-air.toml"
AIR = load_case(AIR_FILE)
PER_LITRE = 1e-3 / 60 / (math.pi / 4 * 0.06**2)
FLOWS = (4, 8, 12, 20, 30)
RUNS = ["Run,u [m/s],dP [Pa]", "1,1,10", "2,2,20", "3,4,40"]


def curve(slope):
    """Its knee is at 3000/slope L/min."""
    return [(flow, min(slope * flow, 3000)) for flow in FLOWS]


def column(table, name="pressure_drop"):
    return [row.values[name] for row in table.rows]


@pytest.mark.parametrize(
    "label",
    ["Theory", "Least count", "±", "Accuracy", "R2", "Design", "At minimum fluidization"],
)
def test_a_labelled_row_that_is_no_run(write, label):
    table = read_table(write(*RUNS, f"{label},0.1,1"))
    assert column(table) == [10, 20, 40]
    assert [note.code for note in table.notes] == ["rows-skipped"]


def test_any_other_label_among_numbered_rows_is_a_run_and_is_named(write):
    table = read_table(write(*RUNS, "again,4,41"))
    assert column(table) == [10, 20, 40, 41]
    assert [(note.code, note[-1]) for note in table.notes] == [("rows-labelled", "5")]


def test_quartiles_are_no_runs_but_valve_settings_are(write):
    block = ["count,3,3", "min,1,10", "25%,1.5,15", "50%,2,20", "75%,3,30", "max,4,40"]
    assert column(read_table(write(*RUNS, *block))) == [10, 20, 40]
    assert column(read_table(write(RUNS[0], "0,1,10", "25%,2,20", "50%,3,30"))) == [10, 20, 30]


@pytest.mark.parametrize("counter", ["Sample", "millis", "X_Value"])
def test_a_loggers_counter_stands_for_its_times(write, counter):
    samples = [(q, p + 3 * (-1) ** n) for q, p in curve(225) for n in range(30)]
    rows = [(1000 * n, *sample) for n, sample in enumerate(samples)]
    path = write(f"{counter},Q [L/min],dP [Pa]", *rows)
    assert column(read_table(path)) == pytest.approx([p for _, p in curve(225)], abs=1)
    assert len(read_table(path, {counter: "ignore"}).rows) == 150


def test_the_distributor_comes_off_a_total_and_not_off_the_bed(write):
    rows = [(q, p + 2 * q * q, 2 * q * q) for q, p in curve(225)]
    path = write("Q [L/min],Total pressure drop (Pa),Empty column pressure drop (Pa)", *rows)
    assert reduce(AIR, path).minimum_fluidization_velocity == pytest.approx(40 / 3 * PER_LITRE)

    path = write("Q [L/min],dP [Pa],dP distributor [Pa]", *rows)
    table = read_table(path, case=AIR)
    assert column(table)[-1] == 4800
    assert "=distributor_pressure_drop" in table.notes[0]
    named = {"dP distributor": "distributor_pressure_drop"}
    assert column(read_table(path, named, case=AIR))[-1] == 3000

    alone = read_table(write("Q [L/min],Total dP [Pa]", (4, 900)), case=AIR)
    assert [note.code for note in alone.notes] == ["reading-assumed"]
    both = read_table(write("Q [L/min],Total dP [Pa],Bed dP [Pa]", (4, 950, 900)), case=AIR)
    assert column(both) == [900]


@pytest.mark.parametrize(
    "marks", [("", "decreasing flow"), ("Opening valve", "Closing valve"), ("loading", "unloading")]
)
def test_branches_that_are_marked_in_other_words(write, marks):
    rows = [
        (*row, "" if count else mark)
        for slope, mark in zip((225, 187.5), marks, strict=True)
        for count, row in enumerate(curve(slope))
    ]
    done = reduce(AIR, write("Q [L/min],dP [Pa],Remarks", *rows))
    found = {branch.name: branch.minimum_fluidization_velocity for branch in done.branches}
    assert found == pytest.approx({"rising": 40 / 3 * PER_LITRE, "falling": 16 * PER_LITRE})


@pytest.mark.parametrize("remark", ["flow increasing", "bed rising", "level falling"])
def test_a_passing_remark_opens_no_branch(write, remark):
    rows = [(q, p, remark if q == 12 else "") for q, p in curve(225)]
    assert read_table(write("Q [L/min],dP [Pa],Remarks", *rows)).branches == {}


def test_unmarked_series_are_pooled_in_silence_only_if_they_agree(write):
    head = "Q [L/min],dP [Pa]"
    assert reduce(AIR, write(head, *curve(225), *curve(226))).warning_codes == ()
    assert reduce(AIR, write(head, *curve(225), *curve(187.5))).warning_codes == ("series-pooled",)


def test_a_height_that_the_rig_cannot_have_is_doubted(write):
    rows = [(0.01, 20), (0.01, 80), (0.3, 30), (0.3, 300)]
    done = reduce(AIR.with_values({"tube.height": 1}), write("u [m/s],Bed height (cm)", *rows))
    assert [row.warning_codes for row in done.rows] == [(), ("height-in-doubt",)] * 2


def test_a_flow_per_nozzle_is_not_the_flow(write):
    table = read_table(write("Gas flow per nozzle (L/min),dP [Pa]", *curve(225)), case=AIR)
    assert "flow.volume_rate" not in table.headers
    with pytest.raises(InputError, match="no column is the flow"):
        reduce(AIR, table)


@pytest.mark.parametrize("method", [None, "local", "inverse"])
def test_an_immersed_heater_is_reduced_against_the_measured_bed(write, method):
    rig = shipped("al-rubeai-sand")
    path = write("u [m/s],T_s [C],Bed temperature (C)", (0.06, 70, 50), (0.07, 62, 44))
    found = [row.wall_coefficient for row in reduce(rig, path, method=method).rows]
    assert found == pytest.approx([4446 / 20, 4446 / 18])
    assert compare(rig, path).ranking[0].measured == pytest.approx(found)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Left leg (cm),Right leg (cm)", lambda h: (25 + h / 2, 25 - h / 2)),
        ("Left leg (cm),Right leg (cm)", lambda h: (h / 2, -h / 2)),
        ("Left leg (cm),Right leg (cm)", lambda h: (h / 2, h / 2)),
        ("Left (cm),Right (cm),Manometer (cm)", lambda h: (25 + h / 2, 25 - h / 2, h)),
    ],
)
def test_the_legs_of_a_manometer(write, header, cells):
    path = write(f"Q [L/min],{header}", *((h, *cells(h)) for h in (10, 20, 30)))
    table = read_table(path, {"manometer_density": "1000 kg/m3"}, case=AIR)
    assert column(table) == pytest.approx([998.8 * 9.80665 * h for h in (0.1, 0.2, 0.3)], rel=1e-4)


def test_a_thermocouple_that_stays_at_zero_is_left_out(write):
    path = write("u [m/s],Tw1 [C],Tw2 [C]", (0.1, 48.725, 0), (0.1, 48.725, 0))
    done = reduce(plain(at_flux(4e4)), path)
    assert done.rows[0].wall_coefficient == pytest.approx(4000)
    assert "'Tw2 [C]' stays at 0 °C" in done.warnings[0]


@pytest.mark.parametrize(
    ("header", "cells", "name", "flow"),
    [
        ("Time for 2 L (s)", "40", "flow.volume_rate", 5e-5),
        ("Time to collect 500 g (s)", "10", "flow.mass_rate", 0.05),
        ("Mass collected (g),Time (s)", "600,30", "flow.mass_rate", 0.02),
        ("Q (L/min)", "6 ± 0.2", "flow.volume_rate", 1e-4),
    ],
)
def test_other_ways_to_note_a_flow(write, header, cells, name, flow):
    table = read_table(write(f"{header},dP [Pa]", f"{cells},100"))
    assert column(table, name) == pytest.approx([flow])


def test_the_bed_mass_and_an_overall_coefficient(write):
    table = read_table(write("Q [L/min],Bed mass (g),U (W/m2K)", (4, 800, 300)), case=AIR)
    assert column(table, "bed.mass") == [0.8]
    assert (table.columns[2].status, "=NAME" in table.columns[2].note) == ("unused", True)


def test_notes_beside_a_table(tmp_path, write):
    lines = [
        ["Q [L/min]", "dP [Pa]"],
        [4, 900, "", "Bed mass", 0.8],
        [8, 1800],
        ["", "", "", "D", 6],
    ]
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append([cell or None for cell in line])
    book.save(tmp_path / "t.xlsx")
    for path in (tmp_path / "t.xlsx", write(*lines)):
        table = read_table(path)
        assert column(table) == [900, 1800]
        assert {note.code for note in table.notes} == {"rows-skipped", "columns-unused"}


def test_a_stray_note_beyond_the_header(write):
    assert column(read_table(write(*RUNS, ",,,,checked"))) == [10, 20, 40]


def test_a_measured_wall_leaves_a_sweep_at_its_flux(write):
    table = read_table(write("u [m/s],T_w [K]", (0.1, 330)))
    assert case_rows(table, plain(at_flux(4e4))) == [{"flow.velocity": 0.1}]
    assert case_rows(table, plain())[0]["wall.temperature"] == 330


def test_a_knee_that_cannot_be_is_an_error_and_draws_nothing(cli, write):
    path = write("Q [L/s],dP [Pa]", *curve(225))
    done = cli("reduce", AIR_FILE, path, "--plot", "r.png")
    assert done.status == 2 and "check the flow's unit" in done.err


def test_rows_with_impossible_heights_still_give_their_knee(write):
    done = reduce(AIR, write("Q [L/min],dP [Pa],Bed height (cm)", *((*r, 2) for r in curve(225))))
    assert done.minimum_fluidization_velocity == pytest.approx(40 / 3 * PER_LITRE)
    assert done.answer.startswith("Every row has an error")
