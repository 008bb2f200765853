import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import bedmodel
from tests.support import CASES

WATER = CASES / "aghajani-water.toml"
KEYS = (
    "regime outlet_temperature heat_duty energy_imbalance mean_wall_coefficient "
    "max_wall_temperature mean_voidage bed_height packed_height pressure_drop "
    "minimum_fluidization_velocity terminal_velocity warnings"
)


@pytest.mark.parametrize("name", [path.stem for path in sorted(CASES.glob("*.toml"))])
def test_every_example_is_copied_run_stored_and_drawn(cli, name):
    assert name in cli("example").out
    assert cli("example", name).status == 0
    ran = cli("run", f"{name}.toml", "-o", "r.h5", "--plot", "r.png", "--json").json
    assert set(KEYS.split()) <= set(ran)
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")
    assert cli("show", "r.h5", "--json").json == ran
    assert cli("run", "r.h5", "--json").json == ran


def test_the_table_is_in_engineering_units_and_warnings_go_to_stderr(cli):
    done = cli("run", WATER, "--set", "particles.diameter=5 mm")
    assert "43.22 °C" in done.out and "603.2 W" in done.out
    assert "d/D" in done.err and "d/D" not in done.out


def test_set(cli):
    settings = ["wall.heat_flux=none", "Wall.Temperature=60C", "flow.volume_rate=0.5 L/min"]
    ran = cli("run", WATER, "--json", *(f"--set={text}" for text in settings)).json
    assert (ran["regime"], ran["max_wall_temperature"]) == ("packed", pytest.approx(333.15))


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        (["run", "absent.toml"], 2, "cannot read absent.toml"),
        (["run", "."], 2, "cannot read"),
        (["run", WATER, "--set", "flow.velocty=1"], 2, "did you mean 'velocity'"),
        (["run", WATER, "--set", "flow.velocity"], 2, "KEY=VALUE"),
        (["run", WATER, "--set", "flow.velocity=-1"], 2, "--set flow.velocity"),
        (["run", WATER, "--set", "wall.heat_flux=2 MW/m2"], 1, "boiling"),
        (["run", WATER, "-o", "nowhere/r.h5"], 2, "folder does not exist"),
        (["run", WATER, "-o", WATER], 2, "left alone"),
        (["run", WATER, "--plot", "figure.txt"], 2, ".png"),
        (["show", WATER], 2, "not an HDF5 file"),
        (["example", "aghajani-watr"], 2, "did you mean 'aghajani-water'"),
        (["list", "fluds"], 2, "did you mean 'fluids'"),
    ],
)
def test_failures(cli, arguments, status, text):
    done = cli(*arguments)
    assert (done.status, done.out) == (status, "")
    assert text in done.err


def test_an_edited_example_is_not_overwritten(cli):
    Path("packed.toml").write_text("mine")
    assert cli("example", "packed").status == 2
    assert Path("packed.toml").read_text() == "mine"


def test_list_and_version(cli):
    text = cli("list").out
    assert all(word in text for word in ("sucrose", "tantalum-4x4mm", "yagi-wakao", "†"))
    assert {"name": "water"}.items() <= cli("list", "--json").json["fluids"][0].items()
    assert cli("--version").out == f"bedmodel {bedmodel.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "scipy", "h5py", "pydantic"}),
        (["run", WATER], {"fipy", "matplotlib", "CoolProp", "scipy.optimize", "scipy.stats"}),
    ],
)
def test_heavy_modules_load_only_when_used(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "bedmodel", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded and not loaded & unwanted


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_only_our_own_figure_is_replaced(cli, kind):
    Figure().savefig(f"photo.{kind}")
    assert cli("run", WATER, "--plot", f"photo.{kind}").status == 2
    assert [cli("run", WATER, "--plot", f"ours.{kind}").status for _ in range(2)] == [0, 0]


def test_one_commands_table_is_not_replaced_by_anothers(cli):
    assert cli("reduce", WATER, CASES / "synthetic-readings.csv", "--csv", "t.csv").status == 0
    assert "left alone" in cli("sweep", WATER, "--vary", "tube.count=1", "--csv", "t.csv").err


def test_a_sweep_of_bad_input_alone_is_bad_input(cli):
    done = cli("sweep", WATER, "--vary", "particles.diameter=2,3,4", "--workers=1")
    assert done.status == 2 and '"3 mm"' in done.err


@pytest.mark.parametrize("name", ["solve", "curve", "linearity", "semifluid", "size", "sweep"])
def test_a_path_is_not_taken_for_a_case(name):
    with pytest.raises(bedmodel.InputError, match="load_case"):
        getattr(bedmodel, name)(str(WATER))
