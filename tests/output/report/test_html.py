import math
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from bedmodel import plot, report, solve
from bedmodel.output.figures.canvas import rendered
from bedmodel.studies.grid_error import grid_error
from bedmodel.validation.exact import wall_share
from tests.support import CASES, DATA, at_peclet, jacketed, plain

TITLE = r"<b>x</b> $x_{ & $\oops"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links, self.cells = set(), "", [], []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data
        self.cells.append(data)

    def after(self, label, count=1):
        """The cells that follow the last one with a label."""
        start = len(self.cells) - self.cells[::-1].index(label)
        return self.cells[start : start + count]


@pytest.mark.parametrize(
    "name", ["jacimovski-steam", "murthy-air", "al-rubeai-sand", "thermal-store"]
)
def test_the_report_is_whole_and_self_contained(cli, name):
    ran = cli("run", CASES / f"{name}.toml", "--set", f"title={TITLE}", "-o", "r.h5", "--json").json
    for _ in range(2):
        assert cli("report", "r.h5").status == 0
    page = Page("r.html")
    assert TITLE in page.text and not page.tags & {"b", "script", "link"}
    assert page.links and all(link.startswith("data:image/png") for link in page.links)
    assert f"{ran['outlet_temperature'] - 273.15:.2f} °C" in page.text
    assert all(text in page.text for text in [*ran["warnings"], *ran["closures"].values()])
    assert "tube.diameter" in page.text and re.search(r"between \d+ and \d+ cells", page.text)
    assert "Not available" not in page.text


def test_another_page_is_left_alone(cli):
    Path("packed.html").write_text("<p>mine</p>")
    assert cli("report", CASES / "packed.toml").status == 2
    assert Path("packed.html").read_text() == "<p>mine</p>"


def test_a_title_stays_text_in_a_figure():
    picture = rendered(plot(solve(plain({"title": TITLE}))), "svg").decode()
    assert r"&lt;b&gt;x&lt;/b&gt; $x_{ &amp; $\oops" in picture


def test_the_grid_error_is_three_times_the_true_one():
    result = solve(plain(at_peclet(5) | {"solver.cells": 40}))
    true = abs(result.outlet_temperature - 300 - 50 * wall_share(1, 5, 2))
    assert grid_error(result).changes["outlet_temperature"] == pytest.approx(3 * true, rel=0.05)


def test_the_report_keeps_the_warnings_of_its_studies(cli):
    assert cli("report", CASES / "al-rubeai-sand.toml", "-o", "r.html").status == 0
    assert all(text in Page("r.html").text for text in ("has no peak", "(range 0 to 2050)"))


def page_of(case, tmp_path):
    report(case, tmp_path / "r.html")
    return Page(tmp_path / "r.html")


def test_a_datasheet_against_hand_calculations(tmp_path):
    jacket = jacketed(
        temperature="350 K",
        coefficient=5000,
        fouling=1e-4,
        wall_thickness=0.002,
        wall_conductivity=16,
    )
    bed = {
        "title": "a\x1b<i>",
        "models.expansion": "richardson-zaki",
        "models.expansion_exponent": 2,
        "bed": {"static_height": 1.0, "static_voidage": 0.4, "terminal_velocity": 0.2},
        "tube.height": 2.4,
    }
    page = page_of(plain(jacket | bed), tmp_path)
    resistances = [1.2 / 4000, 1.2e-4, 0.024 * math.log(1.2) / 32, 1 / 5000]
    assert page.after("overall, fouled (outer area)") == [f"{1 / sum(resistances):.4g} W/(m² K)"]
    for name, value in zip(("inner film", "fouling", "wall"), resistances, strict=False):
        share = 100 * value / sum(resistances)
        assert page.after(name, 2) == [f"{1e3 * value:.3g}", f"{share:.1f} %"]
    assert page.after("charge, in all tubes")[0].startswith(f"{2500 * 0.6 * math.pi * 1e-4:.4g} kg")
    distributor = float(page.after("distributor, at 30 % of that")[0].removesuffix(" kPa"))
    assert distributor == pytest.approx(0.3 * 0.6 * 1.5 * 9.80665, rel=1e-3)
    # ε = √(u/0.2) is 0.75 when the 0.6 m of solids fill 2.4 m, so u = 0.1125 m/s.
    assert "(112.5 %); above it solids leave" in page.after("highest flow")[0]
    assert page.after("viscosity", 2) == ["1 mPa s", "1 mPa s"]
    assert "a\\x1b<i>" in page.text and "i" not in page.tags
    assert "linear" not in page.text and "outside the window" not in page.text


def test_the_datasheet_of_a_circulating_bed_with_steam(cli):
    rate = ["--set", "bed.circulation.solids_rate=5"]
    ran = cli("report", CASES / "seawater-heater.toml", *rate, "-o", "r.html", "--json").json
    page = Page("r.html")
    assert page.after("absolute pressure", 4)[2:] == ["200 kPa", "200 kPa"]
    assert page.after("latent heat") == ["2202 kJ/kg"]  # IAPWS-IF97 has 2201.6 at 2 bar
    assert set(ran["second_opinions"]) == {"haid", "kato", "muroyama"}  # jacimovski: stationary
    for name, value in ran["second_opinions"].items():
        assert page.after(name) == [f"{value:.4g} W/(m² K)"]
    lowest = page.after("lowest flow")[0]  # A dilute bed stands still a little below u_t.
    velocity = ran["velocity"] * float(lowest.split()[0]) / ran["mass_rate"]
    assert 0.85 < velocity / ran["terminal_velocity"] < 1 and "stop circulating" in lowest
    assert all(warning in page.text for warning in ran["warnings"])
    assert "Not available" not in page.text


def test_a_design_point_outside_the_window_is_pointed_out(tmp_path):
    blown = plain(jacketed(temperature="350 K", coefficient=5000) | {"flow.velocity": 1.0})
    assert "outside the window: there the velocity passes u_t" in page_of(blown, tmp_path).text


START = {"duration": 5, "initial_temperature": [[0, "300 K"], [0.5, "310 K"]]}
DOWN = {"bed.fixed": True, "flow.direction": "down", "models.expansion": None}


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        (DOWN | jacketed(temperature="350 K", coefficient=5000), "packed, between screens"),
        (DOWN | {"wall": None}, "There are none"),
        (jacketed(steam_pressure=2e4) | {"transient": START, "solver.cells": 20}, "at 500 mm"),
    ],
    ids=["fixed", "insulated", "transient"],
)
def test_every_kind_of_case_has_a_report(tmp_path, values, shown):
    page = page_of(plain(values), tmp_path)
    assert shown in page.text and "Second opinions" in page.text
    assert "Not available" not in page.text


def test_a_stored_result_of_format_1_has_a_datasheet(cli):
    ran = cli("report", DATA / "format-1" / "steady.h5", "-o", "r.html", "--json").json
    page = Page("r.html")
    assert f"{ran['outlet_temperature'] - 273.15:.2f} °C" in page.text
    assert "does not hold them" in page.text and ran["second_opinions"]
