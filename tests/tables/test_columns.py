"""Saying what the columns are: [columns], formulas, the block to paste, and run sheets."""

import math
import shutil
import tomllib

import openpyxl
import pytest

import bedmodel
from bedmodel import InputError, load_case, read_table
from tests.support import DATA

FAULTS = DATA / "faults"
AIR = DATA / "tables" / "air.toml"
#: The tables' drop rises by 117.5 Pa for each L/min, up to 4700 Pa, in a bore of 100 mm.
U_MF = 4700 / 117.5 / 60e3 / (math.pi * 0.05**2)
FLOW = "flow.volume_rate [L/min]"


def air(**columns):
    return load_case(AIR, {"flow.velocity": 0.1, "columns": columns or None})


def column(table, name):
    return [row.values[name] for row in table.rows]


def with_block(tmp_path, block):
    (tmp_path / "rig.toml").write_text(f"{AIR.read_text()}\n{block}\n", "utf-8")
    return tmp_path / "rig.toml"


@pytest.mark.parametrize(
    ("table", "key", "entry"),
    [
        ("two-meters.csv", FLOW, "= {mfc1} + {mfc2}"),
        ("orifice.csv", FLOW, "= 50 * sqrt({Orifice (kPa)})"),
        ("orifice.csv", FLOW, "50 * {#1}^0.5"),
        ("tag.csv", "PT-12/AI/PV", "pressure_drop [psi]"),
        ("tag.csv", "PT-12/AI/PV psig", "pressure_drop"),
    ],
)
def test_one_entry_makes_a_table_work(cli, tmp_path, table, key, entry):
    rig = with_block(tmp_path, f'[columns]\n"{key}" = "{entry}"')
    for arguments in ([rig], [AIR, "--column", f"{key}={entry}"]):
        data = cli("reduce", arguments[0], FAULTS / table, *arguments[1:], "--json").json
        assert data["minimum_fluidization_velocity"] == pytest.approx(U_MF, rel=1e-3)
        assert not {"columns-unused", "reading-assumed"} & set(data["warning_codes"])
        first = 0.160 * 6894.757 if table == "tag.csv" else 1175
        assert data["rows"][0]["pressure_drop"] == pytest.approx(first)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-{a}^2 + 2**3", -1),
        ("({a} + {b}) / 4 × 2", 1.5),
        ("ln(exp({A})) + log10(1e3) + cbrt(8) * pi", 6 + 2 * math.pi),
        ("12", 12),
    ],
)
def test_arithmetic(write, formula, value):
    table = read_table(write("a,b", "3,0"), {"pressure_drop [Pa]": f"= {formula}"})
    assert column(table, "pressure_drop") == pytest.approx([value])


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        *[
            (text, "not arithmetic")
            for text in (
                *("__import__('os')", "{a}.real", "abs({a})", "{a} if 1 else 2", "1if 1else 2"),
                *("a + 1", "{a} % 2", "{a} // 2", "0,5 * {a}", "2{a}", "sqrt()", "sqrt", "1j"),
                *("True", "0x10", "{a} > 1", "not {a}", "", "{a", "1 # two"),
            )
        ],
        ("+".join(["{a}"] * 50_000), "too long"),
        ("(" * 30 + "1" + ")" * 30, "too deep"),
        ("-" * 900 + "1", "too deep"),
    ],
    ids=lambda text: text[:20],
)
def test_any_other_formula_is_refused_before_a_table_is_read(formula, words):
    with pytest.raises(InputError, match=f"columns.*{words}"):
        air(**{FLOW: f"= {formula}"})
    with pytest.raises(InputError, match=f"--column.*{words}"):
        read_table("no such file", {FLOW: f"= {formula}"})


@pytest.mark.parametrize("formula", ["sqrt({a})", "1 / (1 / ({a} + 1))", "9^9^(4 - {a})"])
def test_a_row_without_a_value_is_blank_and_named(write, formula):
    table = read_table(write("a", "4", "-1"), {"pressure_drop [Pa]": f"={formula}"})
    assert [value is None for value in column(table, "pressure_drop")] == [False, True]
    assert any("no value" in note and "row 3" in note for note in table.notes)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["a,c", "1,2"], "no columns 'b'"),
        (["a,b (up),b (down)", "1,2,3"], "2 columns 'b'"),
        (["a,b", "1,2 kPa", "1,900 Pa"], "row 3: a formula needs plain numbers in one unit"),
        (["a,b", "1,2", "1,OVER"], "row 3.*'OVER'"),
    ],
)
def test_a_formulas_columns_must_be_plain(write, lines, words):
    with pytest.raises(InputError, match=words):
        read_table(write(*lines), case=air(**{FLOW: "= {a} + {b}"}))


def test_a_formula_comes_before_the_mean_of_a_logger(write):
    rows = [(second, 100 + 10 * (-1) ** second) for second in range(40)]
    table = read_table(write("Time (s),x", *rows), {"pressure_drop [Pa]": "= {x}^2"})
    assert column(table, "pressure_drop") == pytest.approx([100**2 + 10**2])


def test_a_column_in_a_formula_keeps_another_meaning_with_a_warning(write):
    names = {"outlet_temperature [degC]": "= {T_in} + {rise}", FLOW: "= {Flow 1} + {Flow 2}"}
    path = write("T_in (°C),rise,Flow 1 (L/min),Flow 2 (L/min)", "25,5,20,40")
    table = read_table(path, names, case=air())
    assert table.rows[0].values == pytest.approx(
        {"flow.inlet_temperature": 298.15, "outlet_temperature": 303.15, "flow.volume_rate": 1e-3}
    )
    (note,) = table.notes
    assert "'T_in (°C)' as flow.inlet_temperature" in note


def test_the_command_line_outranks_the_case(write):
    path, case = write("u (m/s),x (Pa)", "0.1,7"), air(x="pressure_drop * 2")
    assert column(read_table(path, case=case), "pressure_drop") == [14]
    assert column(read_table(path, {"#2": "pressure_drop"}, case=case), "pressure_drop") == [7]
    assert bedmodel.reduce(
        air(**{"PT-12/AI/PV": "pressure_drop"}), read_table(FAULTS / "tag.csv")
    ).minimum_fluidization_velocity == pytest.approx(U_MF, rel=1e-3)


def test_an_entry_for_another_table_is_silent_unless_it_looks_misspelt(write):
    path = write("Rotameter (L/min),Pressure drop (Pa)", "10,1175")
    assert read_table(path, case=air(TC4="outlet_temperature", power="= {V} * {I}")).notes == ()
    (note,) = read_table(path, case=air(Rotamter=f"{FLOW} * 2")).notes
    assert "'Rotamter'" in note and "'Rotameter (L/min)'" in note
    with pytest.raises(InputError, match=r"\[columns\] \"Rotameter\"=flo: unknown"):
        read_table(path, case=air(Rotameter="flo"))


def test_a_named_column_wins_the_header_the_sheet_and_the_meaning(write, tmp_path):
    preamble = ["Flow (L/min),Temperature (°C),Pressure drop (Pa)", "nominal,room,small"]
    path = write(*preamble, "FT,PT", "10,1175")
    case = air(FT=FLOW, PT="pressure_drop [Pa]")
    assert column(read_table(path, case=case), "pressure_drop") == [1175]
    book = openpyxl.Workbook()
    for row in (preamble[0].split(","), [1, 2, 3]):
        book.active.append(row)
    for row in (["FT", "PT"], [10, 1175]):
        (book["log"] if "log" in book else book.create_sheet("log")).append(row)
    book.save(tmp_path / "t.xlsx")
    assert read_table(tmp_path / "t.xlsx", case=case).sheet == "log"
    path = write("u (m/s),Pressure drop (Pa),x (mm)", "0.1,1,100")
    table = read_table(path, case=air(x="manometer water"))
    assert column(table, "pressure_drop") == pytest.approx([0.1 * 997 * 9.80665], rel=1e-3)


def test_labels_beside_numbers_are_no_header(write):
    path = write("Pump,Valve,FT-1", "H,M,8", "L,M,4")
    with pytest.raises(InputError, match=r'"Pump" = "ignore" +# H, L'):
        read_table(path)


def test_the_error_gives_the_cause_and_a_block_that_works_after_one_edit(cli, tmp_path):
    done = cli("reduce", AIR, FAULTS / "tag.csv")
    message = done.err[done.err.index("error:") :]
    cause, block = message.split("\n\n")
    assert done.status == 2 and "PT-12/AI/PV" in cause and "0.16, 0.32, 0.48" in block
    assert tomllib.loads(block)["columns"] == {"Flow (L/min)": FLOW, "PT-12/AI/PV psig": "ignore"}
    assert "may be pressure_drop [psig]" in block
    rig = with_block(tmp_path, block.replace('"ignore"', '"pressure_drop"'))
    data = cli("reduce", rig, FAULTS / "tag.csv", "--json").json
    assert data["minimum_fluidization_velocity"] == pytest.approx(U_MF, rel=1e-3)


@pytest.mark.parametrize(
    ("rig", "name"),
    [
        ("heated.toml", "volts-and-thermocouples.csv"),
        ("heated.toml", "three-header-rows.tsv"),
        ("heated.toml", "viscosity.csv"),
        ("heated.toml", "merged.xlsx"),
        ("cold-water.toml", "student-report.csv"),
        ("cold-water.toml", "gauges-in-water.csv"),
        ("cold-water.toml", "cm-of-water.csv"),
        ("cold-air.toml", "printout.txt"),
        ("cold-air.toml", "up-and-down.csv"),
        ("cold-air.toml", "gauge-under-bed.csv"),
        ("cold-air.toml", "gbk.csv"),
    ],
)
def test_the_block_states_the_reading_that_it_came_from(rig, name):
    case, path = load_case(DATA / "tables" / rig, {"flow.velocity": 0.1}), DATA / "tables" / name
    guessed = read_table(path, case=case)
    named = read_table(path, case=case.with_values(tomllib.loads(guessed.paste)))
    for used in guessed.rows[0].values.keys() - guessed.checks:
        assert column(named, used) == column(guessed, used)
    assert not any("we guess" in note for note in named.notes)


def test_a_meaning_that_is_taken_from_the_values_is_a_warning(write):
    path = write("Qc (L/min),Pressure (kPa)", "10,1.2", "20,2.4", "30,3.5", "60,4.7")
    (note,) = read_table(path, case=air()).notes
    assert "'Qc (L/min)' as flow.volume_rate and 'Pressure (kPa)' as pressure_drop" in note


def test_the_section_survives_a_result_file(tmp_path):
    case = air(**{"T_{in} °C": "flow.inlet_temperature", FLOW: "= {a} + {b}"})
    bedmodel.save_result(bedmodel.solve(case), tmp_path / "r.h5")
    assert bedmodel.load_result(tmp_path / "r.h5").case == case


def test_a_run_sheet(cli):
    data = cli("reduce", AIR, FAULTS / "run-sheet.csv", "--json").json
    assert data["minimum_fluidization_velocity"] == pytest.approx(U_MF, rel=2e-3)
    drops = [row["pressure_drop"] for row in data["rows"]]
    assert drops == pytest.approx([1175, 2350, 3525, 4700, 4700, 4700], rel=2e-3)
    assert data["warnings"] == [] and data["stretches"][1][1].endswith("rotameter-20.csv")


def test_a_run_sheet_averages_the_steady_part_and_shares_formulas_and_buckets(write):
    write("Time (s),x", *[(s, 100 - 80 * math.exp(-s / 5)) for s in range(200)], name="a.csv")
    write("Time (s),x", "0,10", "1,30", name="b")
    sheet = write("log,gain,Volume collected (L),Time (s)", "a.csv,2,1,10", "b,3,1,5")
    table = read_table(sheet, {"log": "file", "pressure_drop [Pa]": "= {gain} * {x}"}, case=air())
    assert column(table, "pressure_drop") == pytest.approx([200, 60], rel=1e-3)
    assert column(table, "flow.volume_rate") == pytest.approx([1e-4, 2e-4])


def test_a_run_sheet_loses_no_row_in_silence(write, tmp_path):
    shutil.copy(FAULTS / "rotameter-10.csv", tmp_path / "a.csv")
    for row, words in (("b.csv,20", "row 3: cannot read .*b.csv"), (",20", "row 3: it names no")):
        with pytest.raises(InputError, match=words):
            read_table(write("file,Flow (L/min)", "a.csv,10", row), case=air())
    with pytest.raises(InputError, match="is pressure_drop too, and they differ"):
        read_table(write("file,Pressure drop (Pa)", "a.csv,2000"), case=air())
    table = read_table(write("file,Flow (L/min)", "gone.csv,10"), case=air())
    assert column(table, "flow.volume_rate") == pytest.approx([10 / 60e3])
    assert "are not read" in table.notes[0]


def pasted(path, case):
    """A table as it reads once its own block is in the case."""
    return read_table(path, case=case.with_values(tomllib.loads(read_table(path, case=case).paste)))


ODD_HEADERS = ['a "b"', "c\\d", "e.f", "e", "x\x7f\x1b", "h\ni", "#1", "", "j = k", "θ {l}", "e"]


def test_the_block_is_toml_whatever_the_headers_hold(write):
    quoted = ['"' + header.replace('"', '""') + '"' for header in ODD_HEADERS]
    path = write(["u (m/s)", *quoted], [0.1, *["x\x01\x7f"] * len(quoted)], [0.2, *range(11)])
    table = pasted(path, air())
    assert column(table, "flow.velocity") == [0.1, 0.2] and table.notes == ()
    assert len(tomllib.loads(table.paste)["columns"]) == 1 + len(ODD_HEADERS)


def test_odd_headers_survive_a_written_case_and_a_result_file(tmp_path):
    entries = dict.fromkeys(filter(None, ODD_HEADERS), "ignore")
    cooler = bedmodel.load_example("shell-and-tube-cooler").with_values({"columns": entries})
    bedmodel.save_design(bedmodel.design(cooler, "45 °C"), tmp_path / "d.toml")
    assert dict(load_case(tmp_path / "d.toml").columns) == entries
    bedmodel.save_result(bedmodel.solve(air(**entries)), tmp_path / "r.h5")
    assert dict(bedmodel.load_result(tmp_path / "r.h5").case.columns) == entries


def test_a_pasted_block_averages_no_check_and_still_adds_two_legs(write):
    path = write("u (m/s),Pressure drop (Pa),Bed pressure loss (Pa)", "0.1,1000,1020")
    assert column(pasted(path, air()), "pressure_drop") == [1000]
    legs = [f"Manometer {side} (cm of water)" for side in ("left", "right")]
    path = write(["u (m/s)", *legs], "0.1,5,5", "0.2,10,10")
    drops = column(pasted(path, air()), "pressure_drop")
    assert drops == pytest.approx([997 * 9.80665 * h for h in (0.1, 0.2)], rel=1e-3)


def test_a_pasted_block_still_averages_a_counted_log(write):
    path = write("Sample,u (m/s),dP (Pa)", *[(n, 0.1, 500 + (-1) ** n) for n in range(120)])
    assert column(pasted(path, air()), "pressure_drop") == pytest.approx([500])


def test_a_pasted_block_settles_no_doubtful_factor(write):
    path = write("Q x 10^5 (m3/s),dP (Pa)", "2,100")
    with pytest.raises(InputError, match="ambiguous") as refusal:
        read_table(path, case=air())
    with pytest.raises(InputError, match="ambiguous"):
        read_table(path, case=air(**tomllib.loads(refusal.value.paste)["columns"]))


def test_a_pasted_block_keeps_a_formula_and_no_bucket_for_the_next_table(write):
    name = "pressure_drop [Pa]"
    path = write(f"Time for 1 L (s),{name}", "10,100")
    block = tomllib.loads(read_table(path, {name: "= 2 * {#2}"}, case=air()).paste)["columns"]
    assert column(read_table(path, case=air(**block)), "pressure_drop") == [200]
    table = read_table(write("Time for 2 L (s)", "10"), case=air(**block | {name: None}))
    assert column(table, "flow.volume_rate") == pytest.approx([2e-4])


def test_a_constant_is_no_factor_of_a_column_with_its_name(write):
    table = read_table(write("Voltage (V),I (A)", "110,2"), {"voltage": "120 V"})
    assert column(table, "power") == [240] and "differs" in table.notes[0]


def test_a_constant_may_have_its_unit_in_its_name_and_may_lie_unused(write):
    case = air(**{"pressure_drop [kPa]": 2, "bed.static_height": "20 cm", "tap_distance": "1 m"})
    values = read_table(write("u (m/s)", "0.1"), case=case).rows[0].values
    assert (values["pressure_drop"], values["bed.static_height"]) == (2000, 0.2)
    assert read_table(write("u (m/s)", "0.1"), case=air(tap_distance="1 m")).notes == ()


def test_a_formula_on_the_command_line_replaces_the_cases(write):
    case = air(**{"pressure_drop [Pa]": "= {x}"})
    table = read_table(write("x", "1000"), {"pressure_drop [kPa]": "= 0.0011 * {x}"}, case=case)
    assert column(table, "pressure_drop") == pytest.approx([1100])


def test_entries_and_formulas_name_a_column_alike(write):
    path = write("t (Pa),T (Pa),PT-1 psig", "1,20,300")
    table = read_table(path, {"t": "ignore", "T": "pressure_drop"})
    assert column(table, "pressure_drop") == [20]
    names = {"t": "ignore", "power [W]": "= {T} + {pt-1}"}
    assert column(read_table(path, names), "power") == [320]
    wide = write("x \uff08kPa\uff09", "4")
    assert column(read_table(wide, {"power [W]": "= {x (kPa)}"}), "power") == [4]


def test_a_sweep_passes_over_the_readings_that_the_rig_names(write):
    named = {"PT": "pressure_drop [Pa]", "W": "power [W]", "TC": "wall_temperature [degC]"}
    named |= {"FT": FLOW, "tap_distance": "1 m", "voidage": "= {PT} / 100", "temperature": "5 C"}
    case = air(**named).with_values({"wall.heat_flux": 100})
    path = write("FT,PT,W,TC", "60,50,10,80")
    assert read_table(path, case=case, purpose="sweep").rows[0].values == pytest.approx(
        {"flow.volume_rate": 1e-3}
    )
    with pytest.raises(InputError, match="not a case key"):
        read_table(path, {"PT": "pressure_drop [Pa]"}, case=case, purpose="sweep")


@pytest.mark.parametrize("logs", [("a.csv", "b.csv"), ("up.csv", "down.csv")])
def test_a_run_sheet_in_a_workbook_keeps_its_branches(write, tmp_path, logs):
    book = openpyxl.Workbook()
    book.active.append(["log", "Direction", "Flow (L/min)"])
    for name, way, drop in zip(logs, ("up", "down"), (100, 90), strict=True):
        write("Time (s),dP (Pa)", *[(s, drop) for s in range(20)], name=name)
        book.active.append([name, way, 10])
    book.save(tmp_path / "runs.xlsx")
    table = read_table(tmp_path / "runs.xlsx", case=air())
    assert column(table, "pressure_drop") == [100, 90]
    assert table.branches == {1: "rising", 2: "falling"}
