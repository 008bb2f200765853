"""What a design and its datasheet tell their reader."""

import pytest

from bedmodel import design, load_case, report
from tests.support import DATA, shipped

NORMAL_FLOW = DATA / "faults" / "normal-flow.toml"


def test_a_gas_gets_a_fans_pressure_and_no_head(cli, tmp_path):
    steam = ("--set=wall.temperature=none", "--set=wall.jacket.steam_pressure=5bar")
    command = ("design", NORMAL_FLOW, *steam, "--outlet", "100C")
    said, found = cli(*command, "-o", "x.toml").out, cli(*command, "--json").json
    assert found["pump_pressure"] == pytest.approx(found["pressure_drop"] + found["static_head"])
    density = 5e5 / (287.05 * 293.15)
    assert found["pump_head"] == pytest.approx(found["pump_pressure"] / density / 9.81, rel=5e-3)
    assert 1.1 < found["pump_pressure_at_highest_flow"] / found["pump_pressure"] < 1.1**2
    assert cli("report", "x.toml", "-o", "x.html").status == 0
    sheet = (tmp_path / "x.html").read_text("utf-8")
    for text in (said, sheet):
        assert "fan pressure" in text and "pump" not in text
        assert f"{found['pump_pressure'] / 1e3:.4g} kPa" in text
    assert "volume flow at 0.00 °C and 1 atm" in sheet


@pytest.mark.parametrize(
    ("name", "outlet"), [("shell-and-tube-cooler", "45 C"), ("bundle", "60 C")]
)
def test_an_ordinary_design_and_its_datasheet_have_no_warning(name, outlet, tmp_path):
    found = design(shipped(name), outlet, max_length="3 m")
    assert found.warnings == ()
    for case in (shipped(name), found.case):
        report(case, tmp_path / "a.html")
        assert "None for this run." in (tmp_path / "a.html").read_text("utf-8")


def test_a_doubt_about_heat_at_an_end_of_the_range_is_no_warning():
    case = load_case(NORMAL_FLOW, {"flow.mass_rate": 0.18})
    assert not [warning for warning in design(case, "100 C").warnings if "% of the flow" in warning]
