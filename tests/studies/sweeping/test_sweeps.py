import csv
import math
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas
import pytest
import xarray

from bedmodel import InputError, SolveError, plot, save_sweep, sweep
from bedmodel.output.files.csv_files import write_csv
from bedmodel.studies.sweeping.journal import open_journal
from bedmodel.studies.sweeping.plan import plan_grid
from tests.support import CASES, plain

GRID = {"tube.heated_length": [0.5, -1, "2 m"], "wall.temperature": "320, 340 K"}
WATER = CASES / "aghajani-water.toml"


def check(done):
    expected = [
        [300 - d * math.expm1(-2 * length) for d in (20, 40)] for length in (0.5, math.nan, 2)
    ]
    np.testing.assert_allclose(done.columns["outlet_temperature"], expected, rtol=1e-6)
    assert done.failed == 2 and "tube.heated_length" in done.columns["error"][1, 0]


def test_a_grid_with_a_failure_into_hdf5_and_csv(tmp_path):
    check(done := sweep(plain(), GRID))
    for name in ("s.h5", "s.csv") * 2:
        save_sweep(done, tmp_path / name)
    with xarray.open_dataset(tmp_path / "s.h5") as data:
        cell = data.sel({"tube.heated_length": 2, "wall.temperature": 320})
        assert float(cell.outlet_temperature) == pytest.approx(320 - 20 * math.exp(-4))
        assert (str(cell.regime.values), data["wall.temperature"].units) == ("fluidized", "K")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8").splitlines()))
    assert float(rows[4]["outlet_temperature [K]"]) == done.columns["outlet_temperature"][2, 0]
    assert rows[2]["outlet_temperature [K]"] == "" and "above 0" in rows[2]["error"]


def test_on_threads():
    with ThreadPoolExecutor(2) as pool:
        check(sweep(plain(), GRID, executor=pool))


def test_on_a_local_dask_cluster_until_it_closes(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": None,
        "host": "127.0.0.1",
    }
    grid, journal = {"flow.velocity": "0.05:0.1:600"}, tmp_path / "journal"
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        executor = client.get_executor()
        check(sweep(plain(), GRID, executor=executor))
        with pytest.raises(SolveError, match="run it again to resume") as stop:
            sweep(
                plain(), grid, executor=executor, journal=journal, progress=lambda _: client.close()
            )
    kept = 600 - stop.value.sweep.failed
    assert 0 < kept == sweep(plain(), grid, journal=journal).resumed


class Failing(Executor):
    """Solves four batches, and then fails in some way."""

    def __init__(self, fail):
        self.fail, self.solved = fail, 0

    def submit(self, function, *arguments):
        future = Future()
        if self.solved < 4:
            self.solved += 1
            future.set_result(function(*arguments))
        else:
            self.fail(future)
        return future


def refuse(future):
    raise RuntimeError("cannot schedule new futures after shutdown")


@pytest.mark.parametrize(
    "fail", [refuse, Future.cancel, lambda future: future.set_exception(OSError("worker lost"))]
)
def test_failing_workers_are_a_solve_error_that_keeps_the_finished_cases(tmp_path, fail):
    with pytest.raises(SolveError, match="4 of 6 cases had finished") as stop:
        sweep(plain(), GRID, executor=Failing(fail), journal=tmp_path / "journal")
    columns = stop.value.sweep.columns
    assert columns["outlet_temperature"][0, 0] == pytest.approx(320 - 20 / math.e)
    assert "stopped before" in columns["error"][2, 0]
    check(done := sweep(plain(), GRID, journal=tmp_path / "journal"))
    assert done.resumed == 4


def test_a_second_sweep_on_the_same_output_is_refused(cli):
    arguments = ["sweep", WATER, "--vary=tube.count=1,2", "--workers=1", "-o", "s.h5"]
    with open_journal(Path("s.h5.partial")):
        here = cli(*arguments)
        command = [sys.executable, "-m", "bedmodel", *arguments]
        there = subprocess.run(command, capture_output=True, text=True)
        assert Path("s.h5.partial").exists()
    assert here.status == there.returncode == 2
    assert "another sweep is running" in here.err and here.err == there.stderr
    assert cli(*arguments).status == 0 and not Path("s.h5.partial").exists()


def test_a_write_protected_journal_is_refused(tmp_path):
    (journal := tmp_path / "journal").touch(0o444)
    with pytest.raises(InputError, match="write-protected"):
        sweep(plain(), GRID, journal=journal)
    assert journal.read_bytes() == b""


@pytest.mark.parametrize(
    "plan",
    [
        {"grid": GRID | {"particles.material": ["glass", "lead"]}},
        {"rows": [{"tube.heated_length": 2}, {"particles.material": "lead"}]},
    ],
)
def test_to_xarray_is_what_xarray_reads_from_the_file(tmp_path, plan):
    save_sweep(done := sweep(plain(), **plan), tmp_path / "s.h5")
    stored = xarray.load_dataset(tmp_path / "s.h5")
    del stored.attrs["format_version"]
    xarray.testing.assert_identical(data := done.to_xarray(), stored)
    assert float(data.outlet_temperature.max()) == pytest.approx(
        340 - 40 * math.exp(-4) if "grid" in plan else 350 - 50 * math.exp(-4)
    )


def test_to_xarray_without_xarray(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(InputError, match="pip install xarray"):
        sweep(plain(), {"tube.count": [1]}).to_xarray()


VELOCITIES = {"flow.velocity": [0.08, 0.1]}


@pytest.mark.parametrize(
    ("values", "grid", "refilled"),
    [
        ({}, VELOCITIES, True),
        ({}, {"flow.mass_rate": [0.025, 0.03]}, True),
        ({"flow.mass_rate": 0.05}, {"tube.count": [1, 2]}, True),
        ({}, {"tube.count": [1, 2]}, False),
        ({}, {"flow.velocity": [0.1], "wall.temperature": "320, 340 K"}, False),
        ({}, {"flow.velocity": [0.001, 0.002]}, False),  # packed throughout
        ({"bed.static_height": 0.2}, VELOCITIES, False),
        ({}, VELOCITIES | {"bed.mass": [0.1, 0.15]}, False),
        ({"particles": None}, VELOCITIES, False),
    ],
)
def test_a_sweep_says_when_the_tube_is_refilled(values, grid, refilled):
    done = sweep(plain(values | {"models.expansion": None}), grid)
    assert done.failed == 0
    assert ("tube-refilled" in done.warning_codes) == refilled


def test_an_interrupted_sweep_resumes_even_from_a_torn_line(tmp_path):
    def interrupt(share):
        if share >= 0.5:
            raise KeyboardInterrupt

    journal = tmp_path / "journal"
    with pytest.raises(KeyboardInterrupt):
        sweep(plain(), GRID, journal=journal, progress=interrupt)
    journal.write_bytes(journal.read_bytes() + b"[[3, 31")
    check(done := sweep(plain(), GRID, journal=journal))
    assert (done.resumed, sweep(plain(), GRID, journal=journal).resumed) == (3, 6)
    with pytest.raises(InputError, match="not the journal of this sweep"):
        sweep(plain({"flow.velocity": 0.2}), GRID, journal=journal)


def test_a_killed_command_resumes_and_leaves_no_workers(cli):
    arguments = ["sweep", WATER, "--vary", "flow.velocity=0.05:0.2:600", "--csv", "s.csv"]
    journal = Path("s.csv.partial")
    with subprocess.Popen(
        [sys.executable, "-m", "bedmodel", *arguments, "--workers=2"], stdout=subprocess.PIPE
    ) as first:
        while first.poll() is None and not (journal.exists() and journal.stat().st_size > 20000):
            time.sleep(0.005)
        first.kill()
        first.communicate(timeout=60)  # this returns only once the workers have closed the pipe
    done = cli(*arguments, "--workers=1", "--json").json
    assert 0 < done["resumed"] < 600 and done["failed"] == 0 and not journal.exists()
    assert [row["velocity"] for row in done["rows"]] == pytest.approx(np.linspace(0.05, 0.2, 600))


def test_the_rows_of_a_table(cli):
    Path("t.csv").write_text("particles.material;u [cm/s];notes\nlead;20,5;a\nGlass;;b\nlead;0;c\n")
    done = cli(
        "sweep", WATER, "--table", "t.csv", "-o", "s.h5", "--plot", "s.png", "--workers=1", "--json"
    ).json
    assert [row["velocity"] for row in done["rows"]] == pytest.approx([0.205, 0.1, None])
    with xarray.open_dataset("s.h5") as data:
        assert data["particles.material"].values.tolist() == ["lead", "glass", "lead"]
    assert "2 of 3" in cli("show", "s.h5").out
    assert cli("run", WATER, "-o", "s.h5").status == 2


def test_names_on_an_axis_are_drawn():
    grid = {
        "models.interphase": ["gunn", 5000.0],
        "particles.material": "glass, lead",
        "tube.count": [1, 2],
    }
    figure = plot(sweep(plain(), grid))
    assert [label.get_text() for label in figure.axes[0].get_xticklabels()] == ["gunn", "5000.0"]


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("particles.diameter", "2:4 mm:3", (2e-3, 3e-3, 4e-3)),
        ("flow.velocity", "1cm/s:1:3:log", None),
        ("flow.inlet_temperature", "20,30,40 C", (293.15, 303.15, 313.15)),
        ("particles.diameter", "1,5 mm; 2,5 mm", (1.5e-3, 2.5e-3)),
        ("solver.cells", "100,200", (100, 200)),
    ],
)
def test_axes(key, text, expected):
    assert plan_grid({key: text}).values[key] == pytest.approx(expected or (0.01, 0.1, 1))


@pytest.mark.parametrize(
    ("grid", "text"),
    [
        ({"particles.diameter": "1,5 mm"}, "a comma may part"),
        ({"particles.diameter": "2,5 mm, 3,5 mm"}, "a comma may part"),
        ({"particles.diameter": "2,5mm,3,5mm"}, "a comma may part"),
        ({"wall.heat_flux": "10,000,20,000"}, "a comma may part"),
        ({"flow.velocity": "1:2:2000", "tube.diameter": "1:2:2000"}, "over the limit"),
        ({"flow.velocity": "1:2:1e12"}, "limit"),
        ({"flow.velocity": "1 kg, 2 kg"}, "dimension"),
        ({"flow.inlet_temperature": "20, 30"}, "needs its unit"),
        ({"flow.velocity": "1, 2" + " " * 80 + "m/s"}, "flow.velocity: it is over 80"),
        ({"flow.velocity": "1:" + "2" * 81 + ":3"}, "flow.velocity: it is over 80"),
        ({"flow.velocity": "-1e308:1e308:3"}, "flow.velocity"),
        ({"flow.speed": "1, 2"}, "unknown key"),
    ],
)
def test_bad_axes(grid, text):
    with pytest.raises(InputError, match=text):
        plan_grid(grid)


def test_text_stays_text_in_a_csv(tmp_path):
    write_csv(tmp_path / "t.csv", ["x", "warnings", "error"], [[-1.5, "=1+1", "@x"]])
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "-1.5,'=1+1,'@x"


def test_a_table_is_read_in_python_and_its_reading_is_in_the_json(cli, tmp_path):
    frame = pandas.DataFrame({"Water velocity (cm/s)": [5, 10], "Mystery": [1, 2]})
    done = sweep(plain(), rows=frame)
    assert done.columns["velocity"] == pytest.approx([0.05, 0.1])
    assert "columns-unused" in done.warning_codes
    frame.to_csv(tmp_path / "t.csv", index=False)
    data = cli("sweep", CASES / "packed.toml", "--table=t.csv", "--workers=1", "--json").json
    assert [column["meaning"] for column in data["columns"]] == ["flow.velocity", None]
    assert "columns-unused" in data["warning_codes"]
