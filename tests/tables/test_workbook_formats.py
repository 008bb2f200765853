"""Number formats, dates and indexes: all that a cell says is read, or the cell is refused."""

import io

import openpyxl
import pandas
import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from bedmodel import InputError, read_table
from tests.support import DATA


def drops(tmp_path, form, values, rule=None):
    book = openpyxl.Workbook()
    book.active.append(["u (m/s)", "Pressure drop (Pa)"])
    for row, value in enumerate(values, 2):
        book.active.append([0.1 * row, value])
        book.active[f"B{row}"].number_format = form
    if rule:
        style = DifferentialStyle(numFmt=NumberFormat(200, rule))
        book.active.conditional_formatting.add(
            "B2:B9", Rule("expression", dxf=style, formula=["1"])
        )
    book.save(tmp_path / "t.xlsx")
    return [row.values["pressure_drop"] for row in read_table(tmp_path / "t.xlsx").rows]


@pytest.mark.parametrize(
    ("form", "factor"),
    [
        ('0.0,"×10³"', 1),
        ('0.0,"k"', 1),
        ("0.0,\\K", 1),
        ('0.000,,"M"', 1),
        ('0.0," kPa"', 1),
        ('0.0,"k Pa"', 1),
        ('0.0," x10^3 Pa"', 1),
        ('[>=1000]0.0," kPa";0" Pa"', 1),
        ('[<1000]0" Pa";0.0," kPa"', 1),
        ('[>=1000000]0.0,,"M";[>=1000]0.0,"k";0', 1),
        ("#,##0.00", 1),
        ("0.00E+00", 1),
        ("# ?/?", 1),
        ("@", 1),
        ("[Blue]0.0;[Red]-0.0", 1),
        ('_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 1),
        ('"Δp = "0.0" kPa"', 1000),
        ('"~"0.0\\ "mbar"', 100),
        ('"kPa "0.0', 1000),
        ('General" (kPa)"', 1000),
        ("0.0\\ [$kPa-409]", 1000),
        ('0.0"×10³"', 1000),
    ],
)
def test_a_format_is_read_whole(tmp_path, form, factor):
    assert drops(tmp_path, form, [500, 50000]) == pytest.approx([500 * factor, 50000 * factor])


@pytest.mark.parametrize("form", ["0.0,", '0.0," thou"', '0" kPas."', "0\\.0", '0"000"', '0"k"'])
def test_a_format_that_leaves_doubt_is_refused(tmp_path, form):
    with pytest.raises(InputError, match=r"Pressure drop.*row 2"):
        drops(tmp_path, form, [50000])


def test_conditional_formatting_may_not_change_the_unit(tmp_path):
    assert drops(tmp_path, "0", [5], rule="0.00") == [5]
    with pytest.raises(InputError, match=r"conditional format.*plain number format"):
        drops(tmp_path, "0", [5], rule='0" kPa"')


def test_a_flux_shown_in_thousands():
    rows = read_table(DATA / "tables" / "thousands.xlsx").rows
    assert [row.values["wall.heat_flux"] for row in rows] == pytest.approx([5e4, 5e4])


def test_daily_readings_are_runs():
    assert len(read_table(DATA / "tables" / "daily.xlsx").rows) == 30


@pytest.mark.parametrize("count", [30, 365])
@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Stamp", "%d/%m/%Y %H:%M:%S"),
        ("Stamp", "%Y-%m-%dT%H:%M:%S"),
        ("Date,Time", "%m/%d/%y,%H:%M:%S"),
        ("Datum,Time", "%d.%m.%Y,%H:%M:%S"),
        ("Date,Time", "%Y-%m-%d 00:00:00,%H:%M:%S"),
    ],
)
def test_dates_part_days_but_not_a_log_over_midnight(write, header, form, count):
    def rows(start, step):
        times = pandas.date_range(start, periods=count, freq=step)
        lines = (f"{time.strftime(form)},0.1,900" for time in times)
        return read_table(write(f"{header},u (m/s),dP (Pa)", *lines)).rows

    assert len(rows("2024-03-01 08:00", "86410s")) == count
    assert len(rows("2024-03-01 23:59:45", "1s")) == 1


@pytest.mark.parametrize("flows", [(10, 20, 30), (0, 1, 2), (1.5, 2.5, 4)])
def test_an_index_under_two_header_rows_is_a_column(flows):
    text = "Flow,dP\nL/min,Pa\n" + "".join(f"{flow},100\n" for flow in flows)
    table = read_table(pandas.read_csv(io.StringIO(text), header=[0, 1], index_col=0))
    assert [row.values["flow.volume_rate"] * 6e4 for row in table.rows] == pytest.approx(flows)


def test_an_index_whose_name_pandas_lost_is_reported_and_can_be_named():
    text = "Run,Flow,dP\n,L/min,Pa\n1,12,100\n2,24,200\n"
    frame = pandas.read_csv(io.StringIO(text), header=[0, 1], index_col=[0, 1])
    assert "unnamed index 2" in read_table(frame).notes[0]
    table = read_table(frame, {"unnamed index 2": "flow.volume_rate [L/min]"})
    assert table.rows[0].values["flow.volume_rate"] == pytest.approx(2e-4)
