import openpyxl
import pytest

from bedmodel import InputError, read_table

CLEAN = "Q (cm^3/s),T_in [°C],T_out [°C]\n45.5,40.0,43.25\n90.25,40.5,42.125\n"
EXPECTED = [45.5e-6, 313.15, 316.4, 90.25e-6, 313.65, 315.275]
ROWS = CLEAN.splitlines()


@pytest.fixture
def read(tmp_path):
    def load(text, encoding="utf-8", **options):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return read_table(tmp_path / "t.csv", **options)

    return load


def numbers(table):
    names = ("flow.volume_rate", "flow.inlet_temperature", "outlet_temperature")
    return [row.values[name] for row in table.rows for name in names]


VARIANTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": "\n".join(
        ",".join(f'"{c.replace(".", ",")}"' for c in r.split(",")) for r in ROWS
    ),
    "latex": CLEAN.replace("(cm^3/s)", "$cm^3/s$").replace("[°C]", r"($^\circ C$)"),
    "only a unit": CLEAN.replace("Q (cm^3/s)", "$cm^3/s$"),
    "suffixes": CLEAN.replace("Q (cm^3/s)", "flow_cm3_s").replace(" [°C]", "_degC"),
    "slashes": CLEAN.replace("Q (cm^3/s)", "Q / (cm3/s)").replace(" [°C]", " / °C"),
    "upper case": CLEAN.upper(),
    "lower case": CLEAN.lower(),
    "index": "\n".join(f"{label},{row}" for label, row in zip(["", 0, 1], ROWS, strict=True)),
    "title": "\n".join(
        ["Rig 2, in May", '# a 1" tube', "", *ROWS[:2], ",,", "# lunch", *ROWS[::2], "End"]
    ),
    "commented header": "# " + CLEAN,
    "units row": "Q,T_in,T_out\ncm3/s,[°C],degC\n" + "\n".join(ROWS[1:]),
    "units twice": f"{ROWS[0]}\n-,°C,\n" + "\n".join(ROWS[1:]),
    "units in cells": "Q,T_in,T_out\n45.5 cm3/s,40 C,43.25 C\n90.25 mL/s,104.9 F,315.275 K",
    "notes": f'{ROWS[0]},Notes\n{ROWS[1]},"noisy, 2nd try"\n{ROWS[2]}\n',
    "totals": f"run,{ROWS[0]}\n1,{ROWS[1]}\n2,{ROWS[2]}\nMean,67.9,40.3,42.7",
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant(read, name):
    assert numbers(read(VARIANTS[name])) == pytest.approx(EXPECTED)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encoding(read, encoding):
    assert numbers(read(CLEAN.replace("\n", "\r\n"), encoding)) == pytest.approx(EXPECTED)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this rig"])
    sheet = book.create_sheet("May")
    for row in (["Runs"], [], [*ROWS[0].split(","), "concentration [%]"]):
        sheet.append(row)
    sheet.append([45.5, 40, "43,25", 40])
    sheet.append([90.25, 40.5, 42.125, 0.4])
    sheet["D5"].number_format = "0%"
    book.save(tmp_path / "t.xlsx")
    table = read_table(tmp_path / "t.xlsx")
    assert numbers(table) == pytest.approx(EXPECTED)
    assert [row.values["fluid.concentration"] for row in table.rows] == pytest.approx([0.4, 0.4])
    book.copy_worksheet(sheet)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="--sheet"):
        read_table(tmp_path / "t.xlsx")
    assert numbers(read_table(tmp_path / "t.xlsx", sheet="may")) == pytest.approx(EXPECTED)


def test_unusual_names_are_mapped(read):
    text = CLEAN.replace("T_in [°C]", "TC1").replace("T_out", "TC2")
    assert "'TC1', 'TC2 [°C]'" in read(text).notes[0]
    names = {"tc1": "flow.inlet_temperature [C]", "TC2": "T_out"}
    assert numbers(read(text, names=names)) == pytest.approx(EXPECTED)


def test_what_is_passed_over_is_said(read):
    assert read(VARIANTS["totals"]).notes == (
        "taken as titles, comments or totals, and not used: file rows 4",
    )


def test_the_unit_decides_between_meanings(read):
    table = read("dp [mm],dP [kPa],h [cm],h [W/m2K],q [kW/m2],Q [W]\n1,1,1,1,1,1")
    names = [
        "particles.diameter",
        "pressure_drop",
        "bed_height",
        "wall_coefficient",
        "wall.heat_flux",
        "power",
    ]
    assert list(table.headers) == names


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u;dp [Pa]\n1;1,500", r"column 'dp \[Pa\]', row 2: '1,500' is ambiguous"),
        (CLEAN.replace("43.25", "43.2x5"), r"column 'T_out \[°C\]', row 2"),
        (CLEAN.replace("90.25", "#DIV/0!"), r"column 'Q \(cm\^3/s\)', row 3"),
        (CLEAN.replace("T_in [°C]", "T_in"), "column 'T_in': a temperature needs its unit"),
        (CLEAN.replace(" (cm^3/s)", ""), "column 'Q': it may be"),
        (CLEAN.replace("T_in [°C]", "T_in [mm]"), "'mm' is no unit of"),
        (CLEAN.replace("T_in", "Tout"), "is outlet_temperature too"),
        (CLEAN.replace(".", ","), "row 2: it has more cells"),
        (CLEAN.replace("Q (cm^3/s)", "flow.velocty"), "did you mean 'velocity'"),
        (f'{ROWS[0]},notes\n{ROWS[1]},"open\n{ROWS[2]},x\n', "quote that opens in row 2"),
        (ROWS[0], "no rows of data"),
        ("1,2,3\n4,5,6", "no header"),
        ("PK\x03\x04 nonsense", "not a workbook"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_only_looks_like_a_known_column_is_not_used(read):
    others = "Jacket inlet temp [C],u_mf [m/s],Heat loss [W],T1 [C],Tc out [C],Heater (%)"
    table = read(f"Particle diameter [mm],4\nu [m/s],T_in [C],{others}\n1,2,3,4,5,6,7,8")
    assert list(table.headers) == ["flow.velocity", "flow.inlet_temperature"]
    assert "file rows 1" in table.notes[0]
    assert all(f"'{header}'" in " ".join(table.notes) for header in others.split(","))


def test_a_formula_without_a_value_is_no_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in (["u [m/s]", "T_in [C]"], ["=1/10", 20]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match="row 2: the formula =1/10 has no value"):
        read_table(tmp_path / "t.xlsx")
