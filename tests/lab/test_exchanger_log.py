"""An exchanger's log gives duties, the overall coefficient, and the fouling against time."""

import math
from datetime import date, datetime, timedelta

import ht
import pandas
import pytest

from bedmodel import InputError, load_case, load_example, plot, read_table, reduce, solve
from tests.support import DATA

FAULTS = DATA / "faults"
PIPE = load_case(FAULTS / "double-pipe.toml")
COOLER = load_example("shell-and-tube-cooler")
STEAM = {
    "flow.inlet_temperature": "20 C",
    "wall.jacket": {"steam_pressure": "1.2 bar", "wall_thickness": "1 mm", "wall_conductivity": 16},
}
BOTH = "Hot flow (L/min),Cold flow (L/min),Hot in (°C),Hot out (°C),Cold in (°C),Cold out (°C)"


@pytest.fixture
def log(tmp_path):
    def write(*lines):
        (path := tmp_path / "log.csv").write_text("\n".join(lines), encoding="utf-8")
        return path

    return write


def logged(case, fouling):
    result = solve(case.with_values({"wall.jacket.fouling": fouling}))
    return pandas.DataFrame({"Tube outlet [K]": [result.outlet_temperature]}), result


def test_both_streams_give_the_overall_coefficient_and_a_balance():
    done = reduce(PIPE, FAULTS / "both-streams.csv")
    assert [r.overall_coefficient for r in done.rows] == pytest.approx([1108, 1337, 1478], abs=1)
    assert all(r.jacket_heat_duty == pytest.approx(r.heat_duty, rel=0.005) for r in done.rows)
    assert done.rows[0].log_mean_temperature_difference == pytest.approx(ht.LMTD(60, 39.5, 15, 24))
    assert not done.warnings


def test_one_stream_gives_what_it_can():
    rows = reduce(PIPE, FAULTS / "levels.csv").rows
    assert len(rows) == 4 and all(r.fouling and r.jacket_heat_duty is None for r in rows)
    assert rows[0].overall_coefficient == pytest.approx(1478, rel=0.002)


def test_a_jackets_flow_that_is_not_logged_follows_from_its_outlet(log):
    case = PIPE.with_values({"wall.jacket.mass_rate": 1.0})
    (row,) = reduce(case, log("Hot out (°C),Cold out (°C)", "43,26.2")).rows
    full = reduce(PIPE, FAULTS / "both-streams.csv").rows[1]
    assert row.jacket_heat_duty is None and row.fouling == pytest.approx(full.fouling, rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        PIPE,
        PIPE.with_values({"wall.jacket.direction": "co", "wall.jacket.bare_fouling": None}),
        PIPE.with_values(STEAM),
        COOLER,
        COOLER.with_values({"wall.jacket.bare_fouling": 5e-4}),
    ],
)
def test_a_known_fouling_comes_back(case):
    table, result = logged(case, 3e-4)
    (row,) = reduce(case, table).rows
    assert row.fouling == pytest.approx(3e-4, rel=1e-3)
    assert row.heat_duty == pytest.approx(result.heat_duty, rel=1e-4)
    assert row.fouling_low < row.fouling < row.fouling_high


@pytest.mark.parametrize("fouling", [4e-4, -1e-4])
@pytest.mark.parametrize(("direction", "kind"), [("counter", "counterflow"), ("co", "parallel")])
def test_the_fouling_of_a_closed_form_comes_back_even_if_negative(fouling, direction, kind):
    fluid = {"density": 1000, "viscosity": 1e-3, "specific_heat": 4000, "conductivity": 0.6}
    values = {"fluid": fluid, "wall.jacket.fluid": fluid, "wall.jacket.direction": direction}
    case = PIPE.with_values(values | {"models.empty_wall_coefficient": 3000})
    whole = 1 / 3000 + fouling + 0.016 * math.log(18 / 16) / 760 + 16 / 18 / 6000
    exact = ht.effectiveness_NTU_method(
        0.1, 0.15, 4000, 4000, kind, Thi=60, Tci=15, UA=math.pi * 0.016 * 3 / whole
    )
    table = pandas.DataFrame({"Tube out [°C]": [exact["Tho"]], "Shell out [°C]": [exact["Tco"]]})
    (row,) = reduce(case, table).rows
    assert row.fouling == pytest.approx(fouling, rel=2e-3)
    assert row.overall_coefficient == pytest.approx(16 / 18 / whole)


def test_the_band_is_that_of_the_inner_film():
    table, result = logged(PIPE, 3e-4)
    (row,) = reduce(PIPE, table).rows
    film, factor = 1 / result.mean_wall_coefficient, math.exp(1.645 * 0.15)
    assert row.fouling - row.fouling_low == pytest.approx(film * (factor - 1), rel=0.05)
    assert row.fouling_high - row.fouling == pytest.approx(film * (1 - 1 / factor), rel=0.05)


def test_crosses_and_tiny_differences_are_errors_and_a_poor_balance_warns(log):
    bad = ("6,9,60,14,15,26", "6,9,60,59.9,15,15.1", "6,9,60,43,15,61", "6,9,60,65,15,26")
    done = reduce(PIPE, log(BOTH, "6,12,60,43,15,26.2", "6,9,60,43,15,", *bad))
    assert done.rows[0].warning_codes == ("heat-balance",)
    assert done.rows[1].fouling and not done.rows[1].error
    assert all(r.error and r.fouling is r.overall_coefficient is None for r in done.rows[2:])


def test_the_case_settles_which_stream_is_hot(log):
    table = log(BOTH, "6,9,60,43,15,26.2")
    heater = PIPE.with_values(
        {"flow.inlet_temperature": "20 C", "wall.jacket.inlet_temperature": "70 C"}
    )
    values = read_table(table, case=heater).rows[0].values
    assert values["outlet_temperature"] == pytest.approx(299.35)
    assert values["wall.jacket.volume_rate"] == pytest.approx(1e-4)
    with pytest.raises(InputError, match=r"(?s)tube's or the jacket's.*or jacket_outlet_temp"):
        read_table(table, case=PIPE.with_values({"flow.inlet_temperature": "15 C"}))
    with pytest.raises(InputError, match="do not settle which is hot"):
        read_table(log(BOTH, "6,9,15,26.2,60,43"), case=PIPE)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%Y", "%b %d %Y"])
@pytest.mark.parametrize("clock", ["", " %H:%M"])
def test_dates_reach_the_rows_and_give_the_trend(log, form, clock):
    days = [datetime(2025, 3, 1, 8, 30) + timedelta(days) for days in (0, 14, 45)]
    outlets = [logged(PIPE, 1e-4 + 2e-6 * n)[1].outlet_temperature for n in (0, 14, 45)]
    lines = (f"{day:{form}{clock}},6,{outlet}" for day, outlet in zip(days, outlets, strict=True))
    done = reduce(PIPE, log("Date,Hot flow (L/min),Hot out (K)", *lines))
    assert [r.date for r in done.rows] == [(d if clock else d.date()).isoformat() for d in days]
    assert done.fouling_trend.rate * 86400 == pytest.approx(2e-6, rel=1e-3)
    assert "grows by 2e-06 m² K/W a day" in done.answer and not done.warnings


def test_dates_of_either_order_are_not_guessed(log):
    done = reduce(PIPE, log("Date,Hot out (°C)", "01/02/2025,42", "01/03/2025,43", "01/04/2025,44"))
    assert "dates-unclear" in done.warning_codes
    assert done.fouling_trend is done.rows[0].date is None


def test_a_workbooks_dates_are_drawn(tmp_path):
    days = [date(2025, month, 1) for month in (1, 2, 3)]
    pandas.DataFrame({"Taken": days, "Hot out (°C)": [42, 42.2, 42]}).to_excel(
        path := tmp_path / "log.xlsx", index=False
    )
    done = reduce(PIPE, path)
    assert [row.date for row in done.rows] == [day.isoformat() for day in days]
    assert "no trend" in done.answer and plot(done).axes[1].get_xlabel() == "date"


def test_an_hourly_log_is_not_averaged(log):
    lines = (f"{hour},6,{42 + hour / 200}" for hour in range(240))
    assert (
        len(read_table(log("Time (h),Hot flow (L/min),Hot out (°C)", *lines), case=PIPE).rows)
        == 240
    )


def test_a_row_that_no_wall_coefficient_gives_keeps_its_fouling():
    (row,) = reduce(PIPE.with_values({"wall.jacket.fouling": 2e-3}), logged(PIPE, 1e-4)[0]).rows
    assert row.wall_coefficient is None and "no coefficient" in row.error
    assert row.fouling == pytest.approx(1e-4, rel=1e-3)


def test_a_measured_wall_leaves_the_fouling_as_it_is(log):
    (row,) = reduce(PIPE, log(f"{BOTH},T_wall (°C)", "6,9,60,43,15,26.2,30")).rows
    assert row.fouling == pytest.approx(reduce(PIPE, FAULTS / "both-streams.csv").rows[1].fouling)


@pytest.mark.parametrize(
    ("header", "first", "last"),
    [
        ("Time (h)", "0", "6"),
        ("Day", "1", "1.25"),
        ("Time", "08:00", "14:00"),
        ("Date,Time", "2025-03-01,22:00", "2025-03-02,04:00"),
        ("Timestamp", "2025-03-01T22:00:00", "2025-03-02T04:00:00"),
    ],
)
def test_each_way_to_write_the_time(log, header, first, last):
    one, other = reduce(PIPE, log(f"{header},Hot out (°C)", f"{first},42", f"{last},43")).rows
    assert other.time - one.time == 6 * 3600
