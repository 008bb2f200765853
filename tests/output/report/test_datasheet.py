import math
import re
from xml.etree import ElementTree

import pytest

from bedmodel import report, shown_in
from bedmodel.output.sketch import Elevation, Level, Zone, sketch, zones_of
from tests.output.report.test_html import Page, page_of
from tests.support import jacketed, plain, shipped

WALL = {"wall_thickness": 0.002, "wall_conductivity": 16, "coefficient": 5000}
#: With ε = √(u/0.2), the 0.6 m of solids stand 0.6/(1 − ε) high.
BED = {
    "models.expansion": "richardson-zaki",
    "models.expansion_exponent": 2,
    "bed": {"static_height": 1.0, "static_voidage": 0.4, "terminal_velocity": 0.2},
    "tube.height": 3.0,
    "tube.heated_start": 0.25,
}
CLEAN = 1.2 / 4000 + 0.024 * math.log(1.2) / 32 + 1 / 5000
FOULED = CLEAN + 1.2e-4 + 2e-4


def surface(share):
    return 0.6 / (1 - math.sqrt(0.5 * share))


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", text)]


def written(case, folder):
    page = page_of(case, folder)
    return page, (folder / "r.html").read_text("utf-8")


class Drawing:
    """A sketch read back in metres, by the length of its tubes."""

    def __init__(self, html, height):
        self.svg = ElementTree.fromstring(re.search("<svg.*</svg>", html)[0])
        tube = self.all("tube")[0]
        self.base = float(tube["y"]) + float(tube["height"])
        self.scale = float(tube["height"]) / height

    def all(self, name):
        return [item.attrib for item in self.svg.iter() if item.get("class") == name]

    def heights(self, name):
        return [(self.base - float(a.get("y") or a["y1"])) / self.scale for a in self.all(name)]

    def size(self, name, side):
        return float(self.all(name)[0][side]) / self.scale


@pytest.fixture(scope="module")
def heater(tmp_path_factory):
    jacket = jacketed(temperature="350 K", fouling=1e-4, outer_fouling=2e-4, **WALL)
    sheet = {"tag": "<i>E-101", "outlet_temperature": "320 K", "lowest_flow": 0.8}
    return written(plain(jacket | BED | {"datasheet": sheet}), tmp_path_factory.mktemp("sheet"))


def test_the_thermal_figures_against_plug_flow(heater):
    page, _ = heater
    units = 2 * 1.2 / FOULED / 4000  # NTU is 2 at 4000 W/(m² K) on the inner area.
    rise = 50 * (1 - math.exp(-units))
    for label, value in {
        "overall, fouled (outer area)": 1 / FOULED,
        "overall, clean (outer area)": 1 / CLEAN,
        "log-mean difference": rise / units,
        "  its correction factor": 1,
        "fouling allowed inside": 1e-4,
        "fouling allowed outside": 2e-4,
        "clean walls": 76.85 - 50 * math.exp(-units * FOULED / CLEAN),
        "80 % flow": 76.85 - 50 * math.exp(-units / 0.8),
    }.items():
        assert numbers(page.after(label)[0])[0] == pytest.approx(value, rel=2e-3), label
    overdesign = numbers(page.after("overdesign, in area")[0])[0]
    assert overdesign == pytest.approx(100 * (units / math.log(50 / 30) - 1), abs=0.2)
    assert "meets the target of 46.85 °C" in page.text


def test_the_pump_is_given_for_the_highest_flow(heater):
    bed = 0.6 * 1.5  # The bed's weight in metres of liquid; the empty tube's friction is slight.
    for label, share in (("pump head", 1), ("  at 110 % of the flow", 1.1)):
        head = numbers(heater[0].after(label)[0])[0]
        assert head == pytest.approx(3 + bed * (1 + 0.3 * share**2), rel=1e-3)


def test_the_charge_has_its_range_and_its_trim_is_said_once(heater):
    page, _ = heater
    mass, low, high = numbers(page.after("charge, in all tubes")[0])
    assert mass == pytest.approx(2500 * 0.6 * math.pi * 1e-4, rel=1e-3) and low < mass < high
    rest = numbers(page.after("height at rest")[0])
    assert rest == pytest.approx([1, low / mass, high / mass], abs=0.01)
    assert page.after("surface to trim to") == [f"{surface(1):.4g} m"]
    assert page.text.count("bands assume") == 1 and "taken as trimmed" not in page.text


def test_the_answer_is_first_and_the_tag_is_text(heater):
    page, html = heater
    assert re.search(r'</h1>\s*<div class="order"><p class="answer">1 tube of 3 m, ', html)
    assert page.after("Tag") == ["<i>E-101"] and "i" not in page.tags
    assert "Revision<strong></strong>" in html
    assert html.index("Compared with a plain") < html.index("Resistances") < html.index("<img")


def test_the_sketch_has_the_bed_at_both_ends_of_the_range(heater):
    drawn, ends = Drawing(heater[1], 3.0), [surface(0.8), surface(1.1)]
    assert drawn.heights("fluidized") == pytest.approx(ends, abs=1e-3)
    assert sorted(drawn.heights("level")) == pytest.approx([0, 0.25, *ends], abs=1e-3)
    assert drawn.heights("floor") == pytest.approx([0], abs=1e-3)
    assert drawn.heights("shell") == pytest.approx([1.25], abs=1e-3)
    assert drawn.size("shell", "height") == pytest.approx(1, abs=1e-3)
    assert drawn.size("tube", "width") == pytest.approx(0.024, abs=1e-4)


def test_a_baffled_shell(tmp_path):
    shell = {"diameter": 0.4, "baffle_spacing": 0.3, "pitch": 0.035}
    tube = {"tube.heated_length": 1.6, "tube.height": 2.0, "tube.count": 97, "bed.total_mass": 104}
    case = shipped("shell-and-tube-cooler", tube | {"wall.jacket.shell": shell})
    page, html = written(case, tmp_path)
    drawn = Drawing(html, 2.0)
    assert drawn.size("shell", "width") == pytest.approx(0.4, abs=1e-3)
    assert drawn.heights("baffle") == pytest.approx([0.35, 0.65, 0.95, 1.25], abs=1e-3)
    velocity = 10 / 995.5 / (0.4 * 0.3 * 7 / 35)
    assert numbers(page.after("velocity in the shell")[0]) == pytest.approx([velocity], rel=3e-3)
    assert page.after("overdesign, in area") == ["no target in [datasheet]"]


def test_a_restraint_and_a_missed_target(tmp_path):
    values = {"bed.restraint_height": 1.5, "tube.height": 1.5}
    values |= {"datasheet.outlet_temperature": "345 K"}
    page, html = written(plain(jacketed(temperature="350 K", **WALL) | BED | values), tmp_path)
    drawn = Drawing(html, 1.5)
    assert drawn.heights("restraint") == pytest.approx([1.5], abs=1e-3)
    voidage = math.sqrt(0.45)  # The solids of both zones add up to 0.6 m.
    packed = (0.6 - 1.5 * (1 - voidage)) / (voidage - 0.4)
    assert drawn.size("packed", "height") == pytest.approx(packed, abs=1e-3)
    assert "misses the target" in page.text and "Not available" not in page.text


@pytest.mark.parametrize("name", ["shell-and-tube-cooler", "seawater-heater"])
def test_us_units_leave_no_si(name, tmp_path):
    with shown_in("us"):
        report(shipped(name), tmp_path / "r.html")
    order = " ".join(Page(tmp_path / "r.html").cells).split("Equations and sources")[0]
    order = order.split("}")[-1]  # after the style sheet
    assert "Btu/(hr ft² °F)" in order
    assert not re.findall(r"\d (?:°C|K|mm|m|[kM]?W|k?Pa|kg|k?J)\b.{0,20}", order)


def test_cells_join_into_zones():
    assert zones_of([0, 1, 2, 3, 5], [1, 1, 0, 2]) == [Zone(1, 0, 2), Zone(0, 2, 3), Zone(2, 3, 5)]


def test_close_labels_move_apart_and_stay_text():
    levels = [Level("<a>", 0.001), Level("b", 0.002)]
    view = Elevation(
        count=1, outer_diameter=0.02, pitch=0.03, height=2, heated_span=(0, 2), levels=levels
    )
    drawn = Drawing(sketch(view), 2)
    first, second = (float(leader["y2"]) for leader in drawn.all("leader"))
    assert second - first >= 20 and "<a>" in drawn.svg.itertext()


@pytest.mark.parametrize(
    ("values", "zones"),
    [
        (BED | {"flow.velocity": 0.005}, {"packed", "empty"}),
        (BED | {"flow.velocity": 1.0}, {"empty"}),
        ({"particles": None, "models": {"wall_coefficient": 4000}}, set()),
        (BED | {"transient.duration": 5, "solver.cells": 20}, {"fluidized", "empty"}),
    ],
    ids=["packed", "blown out", "plain tubes", "transient"],
)
def test_every_kind_of_bed_is_drawn(values, zones, tmp_path):
    case = plain(jacketed(temperature="350 K", **WALL) | values)
    page, html = written(case, tmp_path)
    drawn = Drawing(html, case.height)
    assert {name for name in ("empty", "fluidized", "packed") if drawn.all(name)} == zones
    assert "Not available" not in page.text and "nan" not in page.text.split()


def test_a_chiller_shows_its_gauge_and_its_refrigerant(tmp_path):
    coolprop = pytest.importorskip("CoolProp.CoolProp")
    page = page_of(shipped("brine-chiller"), tmp_path)
    assert page.after("gauge") == ["16 BWG"]
    assert page.after("outer diameter × wall") == ["38.1 mm × 1.651 mm"]  # 0.065 in
    pressure, density, liquid = (coolprop.PropsSI(x, "T", 258.15, "Q", 0, "NH3") for x in "PDH")
    latent = coolprop.PropsSI("H", "T", 258.15, "Q", 1, "NH3") - liquid
    shown = [1e3 * numbers(cell)[0] for cell in page.after("absolute pressure", 4)[2:]]
    assert shown == pytest.approx([pressure + density * 9.80665 * 3, pressure], rel=1e-3)
    duty, rate = (
        float(re.search(r"a duty of (\S+) kW", page.text)[1]),
        numbers(page.after("mass flow", 4)[3])[0],
    )
    assert rate == pytest.approx(1e3 * duty / latent, rel=2e-3)
    assert "Not available" not in page.text and "steam" not in page.text


def test_a_jacket_given_by_its_volume_shows_both_rates(tmp_path):
    case = shipped("shell-and-tube-cooler", {"wall.jacket.volume_rate": "36 m3/h"})
    page = page_of(case, tmp_path)
    assert page.after("volume flow") == ["600 L/min"]
    assert numbers(page.after("mass flow", 3)[2]) == pytest.approx([9.97], abs=0.005)
