"""Odd characters in what users write, on their way to the terminal, figures and files."""

import json
from pathlib import Path
from xml.etree import ElementTree

import h5py
import matplotlib
import pytest

from bedmodel import load_result, plot, solve
from bedmodel.display import printable
from bedmodel.output.figures import canvas
from bedmodel.output.files.csv_files import write_csv
from bedmodel.output.text.tables import summary_rows
from bedmodel.solver.results.result import SCALARS, Summary
from tests.support import CASES, plain, shipped

WATER = CASES / "aghajani-water.toml"
ODD = r'title="a\u0000b\u001b[2Jc\uffff--"'
SPELLED = r"a\x00b\x1b[2Jc\uffff--"


@pytest.fixture
def only_bundled_fonts(monkeypatch):
    bundled = [
        f for f in canvas.installed_fonts() if f.fname.startswith(matplotlib.get_data_path())
    ]
    monkeypatch.setattr(canvas, "installed_fonts", lambda: iter(bundled))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("流化床, 20 °C\tµm\nשלום", "流化床, 20 °C\tµm\nשלום"),
        ("one\r\ntwo\rthree", "one\ntwo\\x0dthree"),
        ("\x07\x7f\x9b\u202e", r"\x07\x7f\x9b\u202e"),
        (b"caf\xe9".decode(errors="surrogateescape") + "\ud800", r"caf\xe9\ud800"),
    ],
)
def test_printable(text, expected):
    assert printable(text) == expected == printable(expected)


def test_an_odd_title_stays_text_everywhere_and_the_case_keeps_it(cli):
    done = cli("run", WATER, "--set", ODD, "-o", "r.h5", "--plot", "r.svg", "--all")
    assert done.out.splitlines()[2] == cli("show", "r.h5", "--all").out.splitlines()[2] == SPELLED
    assert ElementTree.parse("r.svg").getroot().tag.endswith("svg")
    assert load_result("r.h5").case.title == "a\0b\x1b[2Jc\uffff--"
    swept = cli("sweep", "r.h5", "--vary=tube.count=1,2", "--workers=1", "-o", "s.h5")
    assert swept.status == 0
    for name in ("r.h5", "s.h5"):
        with h5py.File(name) as file:
            assert file.attrs["title"] == SPELLED


def test_an_escape_in_an_older_file_does_not_reach_the_terminal(cli):
    cli("run", WATER, "-o", "r.h5")
    with h5py.File("r.h5", "r+") as file:
        file.attrs["title"] = "\x1b[31mred"
        summary = json.loads(file.attrs["summary"])
        file.attrs["summary"] = json.dumps(summary | {"closures": {"a": "\x1b[2J"}})
    shown = cli("show", "r.h5", "--all").out
    assert "\x1b" not in shown and r"\x1b[31mred" in shown and r"\x1b[2J" in shown


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["run", WATER, "--set", "title=caf\udce9"], r"caf\xe9: it holds a byte that is not UTF-8"),
        (["run", WATER, "--set", "fluid.name=\x1b[2J"], r"\x1b[2J"),
        (["run", "caf\udce9\x1b.toml"], r"cannot read caf\xe9\x1b.toml"),
        (["sweep", WATER, "--vary", "particles.material=\udce9"], r"'\xe9' is unknown"),
    ],
)
def test_odd_arguments_get_a_clean_error(cli, arguments, text):
    done = cli(*arguments)
    assert done.status == 2 and text in done.err and "\x1b" not in done.err


def test_odd_text_in_a_csv(tmp_path):
    write_csv(tmp_path / "t.csv", ["a\x1b", "b", "c"], [["\0", "\udce9", "\t=1"]])
    assert (tmp_path / "t.csv").read_text().splitlines() == [r"a\x1b,b,c", "\\x00,\\xe9,'\t=1"]


def test_characters_that_no_font_has_are_warned_of(cli, only_bundled_fonts):
    done = cli("run", WATER, "--set", "title=流化床 α", "--plot", "r.png", "--json")
    assert done.json["warning_codes"].count("missing-glyphs") == 1
    assert "r.png shows boxes for '流化床'," in done.err and Path("r.png").exists()
    assert "missing-glyphs" not in cli("run", WATER, "--json").json["warning_codes"]
    with pytest.warns(UserWarning, match="boxes for '床'"):
        plot(solve(plain({"title": "床"})), "r.svg")


def test_another_font_draws_what_the_first_lacks(tmp_path, only_bundled_fonts, recwarn):
    plot(solve(plain({"title": "\N{MATHEMATICAL SCRIPT CAPITAL A}"})), tmp_path / "r.svg")
    assert not [warning for warning in recwarn if warning.category is UserWarning]
    glyphs = (tmp_path / "r.svg").read_text("utf-8")
    assert 'id="STIX' in glyphs and "LastResort" not in glyphs


def test_a_declared_result_gets_its_row(monkeypatch):
    declared = SCALARS["heat_loss"] | {"long_name": "a new figure"}
    monkeypatch.setitem(SCALARS, "new_figure", declared)
    monkeypatch.setattr(Summary, "new_figure", 2500.0, raising=False)
    assert ("a new figure", "2.5 kW") in summary_rows(solve(shipped("aghajani-water")))
