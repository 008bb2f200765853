"""Headers by their words and units, and columns by their values against the case."""

import math

import openpyxl
import pytest

from bedmodel import InputError, load_case, read_table, reduce
from bedmodel.tables.case_rows import case_rows
from bedmodel.tables.headers import interpret
from tests.support import DATA, MASS_RATE, at_flux, jacketed, plain

AIR, WATER = (load_case(DATA / "tables" / f"cold-{name}.toml") for name in ("air", "water"))


@pytest.mark.parametrize(
    ("header", "meaning"),
    [
        ("Temp out (C)", "outlet_temperature"),
        ("Temp in (°C)", "flow.inlet_temperature"),
        ("Outlet water temperature [°C]", "outlet_temperature"),
        ("Temperature (inlet) [K]", "flow.inlet_temperature"),
        ("Heat input (W)", "power"),
        ("Superficial gas velocity, m/s", "flow.velocity"),
        ("m_dot air (kg/h)", "flow.mass_rate"),
        ("Pressure drop across the bed (in H2O)", "pressure_drop"),
        ("Δh (cm of CCl4)", "manometer"),
        ("Height of packed section (cm)", "packed_height"),
        ("Initial height (cm)", "bed.static_height"),
        ("T_120mm_C", "bulk_temperature"),
        ("Bed temp (C)", "bulk_temperature"),
        ("Pressure drop across distributor (Pa)", "distributor_pressure_drop"),
        ("Minimum fluidization velocity (m/s)", None),
        ("Cooling water flow (L/min)", None),
        ("Overall heat transfer coefficient (W/m2K)", None),
        ("Temperature rise (K)", None),
        ("Pump power (W)", None),
    ],
)
def test_header(header, meaning):
    assert interpret(header).meanings == ((meaning,) if meaning else ())


@pytest.mark.parametrize(
    ("header", "cells", "meaning"),
    [
        ("Pressure (bar)", (1.5, 2, 1.5, 2), "flow.pressure"),
        ("Pressure (kPa)", (102.3, 103.3, 104.3, 104.3), "pressure_in"),
        ("Pressure (psig)", (0.14, 0.29, 0.43, 0.43), "pressure_drop"),
        ("D (mm)", (50, 50, 80, 80), "tube.diameter"),
        ("D (mm)", (0.2, 0.2, 0.4, 0.4), "particles.diameter"),
        ("dp (mm)", (0.2, 0.3, 0.4, 0.5), "particles.diameter"),
        ("Density (g/cc)", (2.5, 2.5, 2.6, 2.6), "particles.density"),
        ("Outlet pressure (kPa)", (0.1, 0.2, 0.3, 0.4), None),
        ("dp (mm)", (90, 180, 300, 300), None),
        ("h (cm)", (3, 6, 9, 9), None),
    ],
)
def test_values_settle_a_header_or_it_is_refused(write, header, cells, meaning):
    path = write(f"Q (L/min),{header}", *zip((4, 8, 16, 30), cells, strict=True))
    if meaning:
        assert read_table(path, case=AIR).columns[1].meaning == meaning
    else:
        with pytest.raises(InputError, match=r"ambiguous.*--column"):
            read_table(path, case=AIR)


def test_a_table_that_was_read_without_its_case_is_settled_by_reduce():
    table = read_table(DATA / "tables" / "gauge-under-bed.csv")
    assert reduce(AIR, table).rows[0].pressure_drop == 900
    table.rows[0].values["bed_height"] = 0.4
    assert reduce(AIR, table).rows[0].voidage == pytest.approx(1 - (1 - 0.38075) / 2, abs=1e-5)


@pytest.mark.parametrize("wall", [{}, jacketed(coefficient=4000, temperature="350 K")])
def test_a_duty_leaves_the_wall_as_the_case_has_it(write, wall):
    rise = 50 * (1 - 1 / math.e)
    expected = 4000 if wall else 2000
    for header, row in (
        ("T_out [K],Heat duty (W)", (300 + rise, 4000 * MASS_RATE * rise)),
        ("u [m/s],q [W/m2]", (0.1, 4000 * MASS_RATE * rise / (math.pi * 0.02))),
    ):
        done = reduce(plain(wall), write(header, row))
        assert done.rows[0].wall_coefficient == pytest.approx(expected, rel=1e-4)
        assert done.rows[0].warnings == ""
    done = reduce(plain(wall), write("T_out [K],Heat duty (W)", (300 + rise, 100)))
    assert done.rows[0].warning_codes == ("heat-balance",)


def test_an_apparent_viscosity_leaves_a_power_law(write):
    rig = plain({"fluid.viscosity": None, "fluid.consistency": 0.01, "fluid.flow_index": 0.7})
    done = reduce(rig, write("u [m/s],T_out [K],Viscosity (cP)", (0.1, 320, 5)))
    assert done.runs[0].case.fluid == rig.fluid
    assert "'Viscosity (cP)' is not used" in done.warnings[0]


def test_columns_that_state_one_thing_are_checked(write):
    rate = 60e3 * MASS_RATE / 1000
    path = write("u [m/s],Q [L/min],T_out [K]", (0.1, rate, 320), (0.1, 2 * rate, 320))
    assert [row.warning_codes for row in reduce(plain(), path).rows] == [(), ("row-disagrees",)]
    path = write("Q [L/min],dP [kPa],dP [mm H2O]", (1, 0.98, 100), (2, 1.96, 200))
    assert [c.status for c in read_table(path).columns] == ["used", "used", "check"]
    path = write("u [m/s],power [W],U [V],I [A],T_w [K]", (0.1, 500, 100, 6, 320))
    assert reduce(plain(at_flux(1)), path).warning_codes == ("columns-disagree",)


def test_a_table_without_a_flow_says_so_before_it_runs(cli, write):
    done = cli("reduce", DATA / "tables" / "heated.toml", write("Valve,T_w [C]", (1, 50), (2, 49)))
    assert done.err.index("every row runs at the case's flow.velocity") < done.err.index("warning")
    with pytest.raises(InputError, match="FACTOR"):
        read_table(write("Air flow (%),dP [Pa]", (10, 50)))


def test_the_other_streams_flow_is_not_the_flow(write):
    table = read_table(write("Water flow (L/min),Air flow (L/min)", (1, 6)), case=AIR)
    assert table.rows[0].values == {"flow.volume_rate": pytest.approx(1e-4)}


def test_a_cold_column_needs_no_flow_in_its_case(cli, write):
    text = (DATA / "tables" / "cold-air.toml").read_text().replace('velocity = "5 cm/s"', "")
    case = write(text, name="c.toml")
    data = cli("reduce", case, DATA / "tables" / "gauge-under-bed.csv", "--json").json
    assert data["minimum_fluidization_velocity"] == pytest.approx(0.0797, rel=1e-3)
    assert data["columns"][0]["replaces"] is None
    done = cli("reduce", case, write("H [cm],dP [Pa]", (22, 3000)))
    assert done.status == 2 and "has a flow" in done.err


def test_what_is_impossible_is_an_error_of_its_rows(write):
    rows = [(0.1, 0.5), (0.1, 45), (0.1, 46), (0.1, 47), (0.1, -0.2)]
    done = reduce(AIR, write("u [m/s],voidage", *rows))
    assert [row.voidage for row in done.rows] == [0.5, None, None, None, None]
    assert done.warnings[0].startswith("the voidage is above 1")
    assert done.warnings[0].endswith("(data rows 2-4 left out)")


@pytest.mark.parametrize(
    "last",
    ["Averages:,2,20,", "Mean of 3 runs,2,20,", "St. Dev,1,10,", "Gemiddeld,2,20,", ",2,20,avg"],
)
def test_a_summary_is_no_run(write, last):
    path = write("run,u [m/s],dP [Pa],note", "1,1,10,", "2,2,20,max", "3,3,30,", last)
    assert [row.values["pressure_drop"] for row in read_table(path).rows] == [10, 20, 30]


@pytest.mark.parametrize(
    ("target", "litres"),
    [
        ("flow.volume_rate [L/min] * 0.25", 10),
        ("0.25*flow.volume_rate [L/min]", 10),
        ("flow.volume_rate [0.25 L/min]", 10),
        ("Q [L/min] / 4", 10),
        ("flow.volume_rate [L/min] x 2.5e-1 - 1.5", 8.5),
    ],
)
def test_a_scale_factor(write, target, litres):
    table = read_table(write("Rotameter (%),dP [Pa]", (40, 1)), {"Rotameter (%)": target})
    assert table.rows[0].values["flow.volume_rate"] == pytest.approx(litres / 60e3)


def test_two_gauges_in_a_liquid_need_their_distance(write):
    path = write("Q [L/min],P_in [kPa],P_out [kPa]", (1, 105.2, 100), (5, 105.7, 100))
    with pytest.raises(InputError, match="tap_distance="):
        reduce(WATER, path)
    table = read_table(path, {"tap_distance": "0.5 m"}, case=WATER)
    assert table.rows[1].values["pressure_drop"] == pytest.approx(5700 - 4888.9, abs=0.5)


def test_the_heights_of_wall_thermocouples_give_their_position(write):
    path = write("u [m/s],Tw at 20 cm [K],Tw at 40 cm [K]", (0.1, 314, 318))
    done = reduce(plain(at_flux(4e4)), path)
    assert (done.position, done.rows[0].wall_coefficient) == pytest.approx((0.3, 4000))


UP = [(4, 900), (8, 1800), (12, 2700), (20, 3000), (30, 3000)]
DOWN = [(28, 3000), (20, 3000), (12, 2250), (8, 1500), (4, 750)]
HEAD = "Q [L/min],dP [Pa]"


@pytest.mark.parametrize(
    "lines",
    [
        [HEAD, *UP, *DOWN],
        ["Increasing flow", HEAD, *UP, "", "Decreasing flow", HEAD, *DOWN[::-1]],
        [HEAD, *UP, "Defluidization", *DOWN],
        ["Q [L/min],dP up [Pa],dP down [Pa]", *((q, p, min(187.5 * q, 3000)) for q, p in UP)],
        ["Q [L/min],dP [Pa],", ",rising,falling", *((q, p, min(187.5 * q, 3000)) for q, p in UP)],
    ],
)
def test_branches(write, lines):
    found = {b.name: b.minimum_fluidization_velocity for b in reduce(AIR, write(*lines)).branches}
    per_litre = 1e-3 / 60 / (math.pi / 4 * 0.06**2)
    assert found == pytest.approx({"rising": 40 / 3 * per_litre, "falling": 16 * per_litre})


def test_a_standard_volume_in_a_table_and_a_sweep(write):
    path, density = write("Air flow (SLPM),Bed height (cm)", (30, 23)), 101325 / (287.05 * 273.15)
    done = reduce(AIR, path)
    assert done.runs[0].problem.mass_rate == pytest.approx(5e-4 * density, rel=2e-3)
    assert done.warning_codes == ("reference-state",)
    (row,) = case_rows(read_table(path), AIR)
    assert row == {"flow.mass_rate": pytest.approx(5e-4 * density, rel=2e-3)}


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Rig 2"])
    sheet.append(["u [m/s]", "Temperature (°C)", None, "particle size", "voidage"])
    sheet.append([None, "in", "out"])
    for row in ([0.1, 20, 30, 2, 45], [9, 9, 9, 9, 9], [0.2, 20, 25, 3, 50]):
        sheet.append(row)
    for cells in ("A1:E1", "B2:C2", "A2:A3"):
        sheet.merge_cells(cells)
    for row in (4, 6):
        sheet[f"D{row}"].number_format, sheet[f"E{row}"].number_format = '0.0 "mm"', '0"%"'
    sheet.row_dimensions[5].hidden = True
    book.save(tmp_path / "t.xlsx")
    table = read_table(tmp_path / "t.xlsx")
    assert [list(row.values.values()) for row in table.rows] == [
        pytest.approx([0.1, 293.15, 303.15, 2e-3, 0.45]),
        pytest.approx([0.2, 293.15, 298.15, 3e-3, 0.5]),
    ]
    assert [note.code for note in table.notes] == ["cells-hidden"]


def test_a_dataframe():
    pandas = pytest.importorskip("pandas")
    frame = pandas.read_csv(DATA / "tables" / "gauge-under-bed.csv", index_col=0)
    frame.iloc[-1, -1] = None
    done = reduce(AIR, frame)
    assert done.minimum_fluidization_velocity == pytest.approx(0.0797, rel=1e-3)
    assert done.rows[-1].voidage_from_height is None
    frame = pandas.read_csv(DATA / "tables" / "up-and-down.csv", header=1)
    assert len(reduce(AIR, frame).branches) == 2


def test_a_bucket_a_stopwatch_and_a_dead_thermocouple(write):
    header = "Volume collected (mL),Time (s),Voltage,Current,Tw1 [K],Tw2 [K],Tw3 [K]"
    power = 4e4 * math.pi * 0.02
    path = write(header, (1000, 1 / MASS_RATE, 100, power / 100, 320.875, 1645, 322.875))
    (row,) = reduce(plain(at_flux(1)), path).rows
    assert (row.velocity, row.wall_coefficient) == pytest.approx((0.1, 4000))
