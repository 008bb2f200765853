"""The settings of other programs, the limits of the machine, and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import time
import weakref
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import bedmodel
from bedmodel.cli import workers
from bedmodel.output.files import hdf5
from bedmodel.output.files import writing as files
from tests.support import CASES, plain

WATER = CASES / "aghajani-water.toml"
TRANSIENT = {"transient": {"duration": 5, "initial_temperature": "300 K"}, "solver.cells": 20}


def python(script, *arguments, **variables):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env=os.environ | variables, timeout=100
    )


def command(*arguments, setup="pass", **variables):
    return python(f"{setup}\nfrom bedmodel.cli.app import main; main()", *arguments, **variables)


def test_settings_for_matplotlib_and_fipy_do_no_harm(cli):
    arguments = ("run", WATER, "--set=solver.engine=fipy", "--set=solver.cells=10", "--json")
    expected = cli(*arguments, "--plot=plain.png").json
    Path("matplotlibrc").write_text(
        "text.usetex: True\nfont.family: absent\nsavefig.bbox: tight\nbackend: module://absent\n"
    )
    done = command(
        *arguments,
        "--plot=other.png",
        MPLBACKEND="absent",
        FIPY_SOLVERS="petsc",
        FIPY_INLINE="1",
        FIPY_LOG_CONFIG="absent.json",
        FIPY_DISPLAY_MATRIX="terms",
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == expected and "findfont" not in done.stderr
    assert Path("other.png").read_bytes() == Path("plain.png").read_bytes()


def test_the_callers_settings_are_left_as_they_were(tmp_path):
    script = (
        "import os, sys, bedmodel; bedmodel.plot; import bedmodel.solver.engines.fipy, matplotlib;"
        "print(matplotlib.get_backend(), os.environ['FIPY_SOLVERS'], *sys.argv[1:])"
    )
    done = python(script, "--cache-dir=a", "--petsc", MPLBACKEND="pdf", FIPY_SOLVERS="petsc")
    assert done.stdout.split() == ["pdf", "petsc", "--cache-dir=a", "--petsc"], done.stderr
    with matplotlib.rc_context({"text.usetex": True}):
        bedmodel.plot(bedmodel.solve(plain()), tmp_path / "r.svg")
        assert matplotlib.rcParams["text.usetex"]


def test_a_missing_argument_is_a_usage_error(cli):
    done = cli("run")
    assert done.status == 2 and "CASE" in done.err


def test_more_workers_than_open_files_allow(cli):
    setup = "import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (256, 256))"
    done = command("sweep", WATER, "--vary=tube.count=1,2", "--workers=200", "-os.h5", setup=setup)
    assert done.returncode == 2 and "--workers 200" in done.stderr and "ulimit" in done.stderr
    assert not os.listdir()


def test_a_pool_that_half_starts_is_an_error_and_no_hang(cli):
    setup = (
        "import multiprocessing.process as p\n"
        "start, allowed = p.BaseProcess.start, [1]\n"
        "def limited(self):\n"
        "    if not allowed: raise BlockingIOError(11, 'no more processes')\n"
        "    allowed.pop(); start(self)\n"
        "p.BaseProcess.start = limited"
    )
    done = command("sweep", WATER, "--vary=tube.count=1:9:9", "--workers=3", setup=setup)
    assert done.returncode in (1, 2) and "Traceback" not in done.stderr
    assert "workers" in done.stderr and "no more processes" in done.stderr


def test_windows_gets_no_more_than_61_workers(monkeypatch, capsys):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(128), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert [workers.worker_count(wanted) for wanted in (None, 100, 8)] == [61, 61, 8]
    assert capsys.readouterr().err.count("61 workers") == 1


def test_running_out_of_memory_is_an_error(cli, monkeypatch):
    cli("run", WATER, "-o", "r.h5")
    monkeypatch.setattr("bedmodel.studies.uncertainty.bands.with_band", lambda _: np.empty(2**58))
    done = cli("run", WATER)
    assert done.status == 1 and "out of memory" in done.err
    monkeypatch.setattr(hdf5, "Result", lambda **_: np.empty(2**58))
    with pytest.raises(bedmodel.SolveError, match="does not fit into memory"):
        bedmodel.load_result("r.h5")


def press_ctrl_c_in_a_finalizer():
    doomed = set()
    weakref.finalize(doomed, signal.raise_signal, signal.SIGINT)
    del doomed


@pytest.mark.parametrize("presser", [press_ctrl_c_in_a_finalizer, lambda: signal.raise_signal(2)])
@pytest.mark.parametrize("moment", [0.0, 0.1, 0.5, 1.0])
def test_ctrl_c_inside_h5py_stops_a_transient(tmp_path, monkeypatch, presser, moment):
    """h5py calls the shield for each access to the disk, so a key is pressed from there."""
    lookup, calls, press_at = files.Shield.__getattr__, [], None

    def counted(shield, name):
        calls.append(name)
        if len(calls) == press_at:
            presser()
        return lookup(shield, name)

    monkeypatch.setattr(files.Shield, "__getattr__", counted)
    bedmodel.solve_to_file(plain(TRANSIENT), tmp_path / "whole.h5")
    press_at = max(1, round(moment * len(calls)))
    calls.clear()
    with pytest.raises(KeyboardInterrupt):
        bedmodel.solve_to_file(plain(TRANSIENT), tmp_path / "stopped.h5")
    assert os.listdir(tmp_path) == ["whole.h5"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_in_any_other_finalizer_stops_a_command(cli, monkeypatch):
    def slow_band(result):
        press_ctrl_c_in_a_finalizer()
        for _ in range(1000):
            time.sleep(0.01)
        return result

    monkeypatch.setattr("bedmodel.studies.uncertainty.bands.with_band", slow_band)
    assert cli("run", WATER, "-o", "r.h5").status == 130
    assert not os.listdir()
