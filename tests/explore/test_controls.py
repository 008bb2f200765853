"""The page's fields and its picture, without a browser."""

import shlex
import sys
from xml.etree import ElementTree

import pytest

import bedmodel
from bedmodel.case import keys
from bedmodel.explore.controls import controls_of, flow_marks
from bedmodel.explore.draft import Draft
from bedmodel.explore.server import is_our_own
from bedmodel.output.profile_sketch import profile_sketch
from tests.support import CASES, DATA


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(
    "path",
    [*sorted(CASES.glob("*.toml")), DATA / "faults" / "normal-flow.toml"],
    ids=lambda p: p.stem,
)
def test_each_field_shows_the_cases_value_within_its_slider(path, units):
    case = bedmodel.load_case(path)
    with bedmodel.shown_in(units):
        controls = [control for control in controls_of(case, case) if control.value is not None]
    settings = tuple((control.key, control.text) for control in controls)
    retyped = Draft(path.name, path.read_text("utf-8"), settings=settings).case()
    assert len(controls) > 3
    for control in controls:
        value, again = (keys.lookup(x, control.key) for x in (case, retyped))
        assert float(again) == pytest.approx(float(value), rel=1e-5) and type(again) is type(value)
        assert 0 <= control.place(control.value) <= 1


def test_a_size_that_comes_with_the_material_has_a_field_for_the_next_material():
    case = bedmodel.load_example("seawater-heater")
    assert case.particles.diameter is None
    assert "particles.diameter" in [control.key for control in controls_of(case, case)]


def test_the_marks_lie_where_the_regime_changes():
    case = bedmodel.load_example("semifluidized", {"flow.volume_rate": "10 L/min", "wall": None})
    flow = controls_of(case, case)[0]

    def regime(place):
        rate = flow.low * (flow.high / flow.low) ** place
        run = bedmodel.solve(case.with_values({flow.key: f"{rate} {flow.unit}"}))
        return "all packed" if run.packed_height == pytest.approx(0.3) else run.regime

    marks = flow_marks(case, flow)
    assert {name: (regime(x - 0.003), regime(x + 0.003)) for name, x in marks.items()} == {
        "u_mf": ("all packed", "fluidized"),
        "packs": ("fluidized", "semifluidized"),
        "u_t": ("semifluidized", "all packed"),
    }


def test_the_picture_is_to_scale_and_its_line_joins_the_ends_of_the_heated_span():
    result = bedmodel.solve(
        bedmodel.load_example("semifluidized", {"tube.heated_length": 0.3, "tube.height": 0.6})
    )
    parts = {
        x.get("class"): x.attrib for x in ElementTree.fromstring(profile_sketch(result)).iter()
    }
    frame = float(parts["frame"]["height"])
    assert float(parts["packed"]["width"]) / frame == pytest.approx(50 / 600, rel=1e-3)
    assert float(parts["packed"]["height"]) / frame == pytest.approx(
        result.packed_height / 0.6, rel=1e-3
    )
    assert float(parts["heated"]["height"]) / frame == pytest.approx(0.5, rel=1e-3)
    (start, bottom), (end, top) = (
        map(float, p.split(",")) for p in parts["straight line"]["points"].split()
    )
    wall = float(parts["wall"]["points"].split(",")[0])
    rise = (result.outlet_temperature - 313.15) / 30
    assert ((bottom - top) / frame, (end - start) / (wall - start)) == pytest.approx(
        (0.5, rise), abs=2e-3
    )


def test_the_command_and_the_download_give_the_drafts_answer(cli, tmp_path):
    shipped = Draft.shipped("bundle")
    draft = Draft(
        shipped.name, shipped.text, shipped.source, (("flow.inlet_temperature", "90 °F"),)
    )
    (tmp_path / "download.toml").write_text(draft.written(), "utf-8")
    copy, run = (shlex.split(line)[1:] for line in draft.command("run").splitlines())
    cli(*copy)
    expected = bedmodel.solve(bedmodel.load_example("bundle", dict(draft.settings)))
    for arguments in (run, ["run", "download.toml"]):
        outlet = cli(*arguments, "--json").json["outlet_temperature"]
        assert outlet == pytest.approx(expected.outlet_temperature, abs=1e-7)


@pytest.mark.parametrize(
    ("headers", "ours"),
    [
        ({}, True),
        ({"host": "localhost:9000", "origin": "http://localhost:9000"}, True),
        ({"sec-fetch-site": "same-origin", "referer": "http://127.0.0.1:8000/"}, True),
        ({"host": "rebound.example:8000"}, False),
        ({"host": "127.0.0.1.example:8000"}, False),
        ({"origin": "http://127.0.0.1:8001"}, False),
        ({"origin": "null"}, False),
        ({"origin": "http://["}, False),
        ({"referer": "https://site.example/"}, False),
        ({"sec-fetch-site": "cross-site"}, False),
        ({"sec-fetch-site": "same-site"}, False),
    ],
)
def test_only_the_pages_own_requests_count(headers, ours):
    assert is_our_own({"host": "127.0.0.1:8000"} | headers) is ours


def test_without_the_extra_the_command_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "shiny", None)
    done = cli("explore")
    assert done.status == 2 and "pip install 'bedmodel[explore]'" in done.err
