"""A column that may be the jacket's is a question."""

import pytest

from bedmodel import InputError, load_case, read_table, reduce
from tests.support import DATA

CASE = load_case(DATA / "faults" / "double-pipe.toml")
TABLE = DATA / "tables" / "coolant-qc.csv"


@pytest.mark.parametrize("name", ["jacket_volume_rate", "wall.jacket.mass_rate"])
def test_the_coolants_flow_is_asked_about_and_then_used(name):
    with pytest.raises(InputError, match=r"tube's or the jacket's\?.*=wall.jacket.volume_rate"):
        reduce(CASE, TABLE)
    done = reduce(CASE, read_table(TABLE, {"Qc": name}, case=CASE))
    rates = [run.problem.stream.mass_flux * run.problem.flow_area for run in done.runs]
    assert rates == pytest.approx([999.1 * litres / 6e4 for litres in (3, 9, 15)], rel=2e-4)


def test_the_coefficients_with_the_jackets_flow_at_one_kilogram_a_litre():
    table = read_table(TABLE, {"Qc": "wall.jacket.mass_rate [kg/min]"}, case=CASE)
    found = [row.wall_coefficient for row in reduce(CASE, table).rows]
    assert found == pytest.approx([1988, 1943, 1942], abs=1)


@pytest.mark.parametrize(
    "header",
    [
        *("mc (kg/s)", "CW flow (L/min)", "Water flow (L/min)", "Flow 2 (L/min)"),
        *("Water in (°C)", "Water out (°C)", "TC in (°C)", "tc_out (°C)"),
        *("Tw_in (°C)", "Ts_out (°C)", "Tc (°C)", "Outlet temperature 2 (°C)"),
    ],
)
def test_a_column_of_either_stream_is_refused(write, header):
    with pytest.raises(InputError, match="tube's or the jacket's"):
        read_table(write(f"{header},dP (Pa)", (9, 100)), case=CASE)


def test_what_is_plainly_the_tubes_is_used(write):
    table = read_table(write("Tube flow (L/min),Qc (L/min),T_out (°C)", (6, 9, 43)), case=CASE)
    assert table.rows[0].values["flow.volume_rate"] == pytest.approx(1e-4)
    assert "tube's or the jacket's" in table.notes[0]
    gas = CASE.with_values({"fluid.name": "air"})
    table = read_table(write("Air flow (L/min),Air out (°C)", (6, 43)), case=gas)
    assert set(table.headers) == {"flow.volume_rate", "outlet_temperature"}
