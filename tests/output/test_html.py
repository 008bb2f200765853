import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from bedmodel import plot, solve
from bedmodel.output.canvas import rendered
from bedmodel.studies.grid_error import grid_error
from bedmodel.validation.exact import wall_share
from tests.support import CASES, at_peclet, plain

TITLE = r"<b>x</b> $x_{ & $\oops"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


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
