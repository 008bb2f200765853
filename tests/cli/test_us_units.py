"""With --units us nothing that is printed or drawn is in SI, and files and JSON are unchanged."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text

import bedmodel
from bedmodel.basics import celsius
from bedmodel.display import kelvin, show, show_interval
from bedmodel.output.figures import canvas
from tests.support import CASES, plain, shipped

SI = re.compile(
    r"°C|W/|J/|kg|m/s|m²|m³|L/min|Pa\b|(?:\d|,) (?:[mµ]?m|[kM]?[WJ]|K|N|bar)\b(?![-_'])"
)
RIG, COOLER = CASES / "aghajani-water.toml", CASES / "shell-and-tube-cooler.toml"
READINGS = CASES / "synthetic-readings.csv"
WASHED_OUT = ("--set", "flow.velocity=2")
DRAWING = {
    "run": ("run", CASES / "bundle.toml"),
    "warned": ("run", RIG, *WASHED_OUT),
    "transient": ("run", CASES / "thermal-store.toml"),
    "design": ("design", COOLER, "--outlet", "113F"),
    "size": ("size", CASES / "bundle.toml", "--outlet", "140F"),
    "uncertainty": ("uncertainty", COOLER, "--samples=32"),
    "curve": ("curve", RIG, "--points=6", "--all-closures"),
    "linearity": ("linearity", RIG, "--tolerance=0.1K"),
    "semifluid": ("semifluid", CASES / "semifluidized.toml", "--points=3"),
    "sweep": ("sweep", RIG, "--vary=flow.velocity=0.1,2", "--workers=1"),
    "reduce": ("reduce", RIG, READINGS),
    "compare": ("compare", RIG, READINGS),
    "factor": ("fit", RIG, READINGS),
    "dispersion": ("fit", RIG, CASES / "synthetic-profile.csv", "--what=dispersion"),
    "expansion": (
        "fit",
        CASES / "jacimovski-steam.toml",
        CASES / "synthetic-heights.csv",
        "--what=expansion",
    ),
}


def si_lines(text):
    return [line for line in text.splitlines() if SI.search(line)]


@pytest.mark.parametrize("name", DRAWING)
def test_no_si_unit_is_printed_or_drawn(cli, monkeypatch, name):
    labels = []

    def keep_labels(figure, path):
        titles = {text.get_text() for text in figure.texts}  # the case's own words
        labels.extend({text.get_text() for text in figure.findobj(Text)} - titles)
        return []

    monkeypatch.setattr(canvas, "save_figure", keep_labels)
    done = cli(*DRAWING[name], "--units", "us", "--all", "--plot", "figure.png")
    assert done.status == 0, done.err
    case = bedmodel.load_case(DRAWING[name][1])
    printed = done.out.partition("# Put these keys")[0].replace(case.title, "")
    warnings = "\n".join(line for line in done.err.splitlines() if line.startswith("warning"))
    assert si_lines("\n".join([printed, warnings, *labels])) == []
    assert any(re.search("°F|ft|psi|, in", label) for label in labels)
    assert re.fullmatch(r"[A-Z\d].*\.", done.out.splitlines()[0]), "the answer comes first"


def test_a_datasheet_is_in_us_units(cli):
    assert cli("report", COOLER, "--units=us", "-o", "sheet.html").status == 0
    body = Path("sheet.html").read_text("utf-8").partition("</style>")[2]
    text = re.sub(r"<[^>]*>", "\n", body)
    assert "°F" in text and si_lines(text) == []


def test_a_stored_result_and_the_particles_are_shown_in_us_units(cli):
    cli("run", RIG, "-o", "run.h5")
    assert si_lines(cli("show", "run.h5").out)
    assert si_lines(cli("show", "run.h5", "--units=us").out) == []
    assert "lb/ft³" in cli("list", "particles", "--units=us").out


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [  # The factors are those of NIST Special Publication 811, appendix B.
        (373.15, "K", "212.00 °F"),
        (233.15, "K", "-40.00 °F"),
        (10, "delta K", "18 °F"),
        (0.0254, "m", "1 in"),
        (6.096, "m", "20 ft"),
        (1.524, "bore", "60 in"),
        (0.1524, "head", "0.5 ft"),
        (0.09290304, "m2", "1 ft²"),
        (0.3048, "m/s", "1 ft/s"),
        (6.309020e-5, "m3/s", "1 gpm"),
        (0.4535924, "kg", "1 lb"),
        (251.9958, "kg/s", "2000000 lb/hr"),
        (16.01846, "kg/m3", "1 lb/ft³"),
        (4.448222, "N", "1 lbf"),
        (101325, "Pa", "14.7 psi"),
        (1e-3, "Pa s", "1 cP"),
        (1055.056, "J", "1 Btu"),
        (1000, "W", "3412 Btu/hr"),
        (-1e6, "W", "-3.412 MMBtu/hr"),
        (745.6999, "shaft W", "1 hp"),
        (3.154591, "W/m2", "1 Btu/(hr ft²)"),
        (4186.8, "J/(kg K)", "1 Btu/(lb °F)"),
        (1.730735, "W/(m K)", "1 Btu/(hr ft °F)"),
        (5.678263, "W/(m2 K)", "1 Btu/(hr ft² °F)"),
        (1.761102e-4, "m2 K/W", "0.001 hr ft² °F/Btu"),
    ],
)
def test_conversions(value, unit, text):
    with bedmodel.shown_in("us"):
        assert show(value, unit) == text


def test_the_units_hold_for_one_block_and_one_thread():
    with bedmodel.shown_in("US"), ThreadPoolExecutor(1) as pool:
        assert (celsius(273.15), kelvin(-1)) == ("32.0 °F", "-1.800 °F")
        assert show_interval(273.15, 283.15, "K") == "32.0 to 50.0 °F"
        assert pool.submit(celsius, 273.15).result() == "0.0 °C"
    assert celsius(273.15) == "0.0 °C"


def test_a_figure_converts_its_lines_with_its_labels():
    result = bedmodel.solve(plain())
    with bedmodel.shown_in("us"):
        heat, _, wall = bedmodel.plot(result).axes
    x, y = heat.lines[0].get_data()
    assert x == pytest.approx(result.z / 0.3048)
    assert y == pytest.approx(1.8 * result.fluid_temperature - 459.67)
    assert np.nanmax(wall.lines[0].get_ydata()) == pytest.approx(4000 / 5.678263)
    assert wall.get_xlim() == pytest.approx((0, 1 / 0.3048))


def test_json_and_result_files_stay_in_si(cli):
    si = cli("run", RIG, *WASHED_OUT, "--json").json
    assert si_lines("\n".join(si["warnings"]))
    assert cli("run", RIG, *WASHED_OUT, "--json", "--units=us").json == si
    assert "ft/s" in cli("run", RIG, *WASHED_OUT, "--units=us", "-o", "run.h5").err
    assert list(bedmodel.load_result("run.h5").warnings) == si["warnings"]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((*DRAWING["design"], "-o"), "design.toml"),
        ((*DRAWING["sweep"], "--csv"), "sweep.csv"),
        ((*DRAWING["reduce"], "--csv"), "rows.csv"),
    ],
)
def test_written_files_stay_in_si(cli, arguments, name):
    for units in ("si", "us"):
        assert cli(*arguments, f"{units}-{name}", "--units", units).status == 0
    assert Path(f"us-{name}").read_bytes() == Path(f"si-{name}").read_bytes()


def test_the_lines_to_paste_stay_in_si(cli):
    paste = cli(*DRAWING["expansion"], "--json").json["paste"]
    assert "m/s" in paste and paste in cli(*DRAWING["expansion"], "--units=us").out


def test_unknown_units_are_refused(cli):
    done = cli("run", RIG, "--units", "imperial")
    assert done.status == 2 and "si or us" in done.err


def test_all_adds_rows_to_the_main_ones(cli):
    short, whole = (cli("run", COOLER, *flag).out.splitlines() for flag in ((), ("--all",)))
    assert short[0] == whole[0] and short[0].startswith("The fluid is cooled")
    assert len(short) <= 18 < len(whole)
    labels = [{line.split("  ")[0] for line in lines if "  " in line} for lines in (short, whole)]
    assert {"outlet temperature", "heat duty"} < labels[0] < labels[1]


def test_a_store_that_is_full_leads_with_its_heat():
    case = shipped("thermal-store", {"uncertainty.particles.specific_heat": "5 %"})
    study = bedmodel.uncertainty(case, samples=16)
    assert study.headline.startswith("The heat stored is")
    assert study.answer.endswith(study.advice) and study.advice.startswith("Measure first")
