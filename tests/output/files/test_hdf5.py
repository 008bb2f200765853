import json
import os
import subprocess
import sys

import h5py
import numpy as np
import pytest
import xarray

from bedmodel import InputError, load_result, save_result, solve
from bedmodel.solver.results.result import DATASETS
from tests.support import CASES, shipped


@pytest.fixture
def stored(tmp_path):
    result = solve(shipped("jacimovski-steam"))
    save_result(result, tmp_path / "result.h5")
    return result, tmp_path / "result.h5"


def test_round_trip_and_rerun(stored):
    result, path = stored
    loaded = load_result(path)
    assert loaded.to_dict() == result.to_dict() == solve(loaded.case).to_dict()
    for name in DATASETS:
        np.testing.assert_array_equal(getattr(loaded, name), getattr(result, name))
    with pytest.raises(ValueError, match="read-only"):
        loaded.voidage[0] = 0


def test_xarray_and_h5py_need_no_help(stored):
    result, path = stored
    with xarray.open_dataset(path) as data:
        assert data.fluid_temperature.dims == ("z",)
        assert set(data.coords) == {"z", "z_faces"}
        assert all(v.attrs["units"] and v.attrs["long_name"] for v in data.variables.values())
        np.testing.assert_array_equal(data.voidage, result.voidage)
    with h5py.File(path) as file:
        assert file.attrs["format_version"] == 3
        assert json.loads(file.attrs["warnings"]) == list(result.warnings)
        assert "aghajani" in json.loads(file.attrs["closures"])["wall_coefficient"]


def test_a_rerun_while_another_program_has_the_file_open(stored):
    result, path = stored
    script = (
        "import h5py, sys; f = h5py.File(sys.argv[1], 'r+'); print(flush=True); input();"
        "print(f['z_faces'][-1])"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script, path], **pipes) as reader:
        reader.stdout.readline()
        save_result(solve(shipped("packed")), path)
        assert float(reader.communicate("\n")[0]) == result.z_faces[-1]
    assert load_result(path).regime == "packed"


@pytest.mark.parametrize(
    ("setup", "status"),
    [
        ("import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (20000, 20000))", 2),
        ("import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (0, 0))", 2),
        ("import os; os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
    ],
    ids=["disk fills", "disk is full", "kill"],
)
@pytest.mark.parametrize("case", ["packed", "thermal-store"])
def test_a_failed_write_leaves_the_earlier_result(stored, setup, status, case):
    _, path = stored
    before = path.read_bytes()
    script = f"{setup}; from bedmodel.cli.app import main; main()"
    arguments = [sys.executable, "-c", script, "run", CASES / f"{case}.toml", "-o", path]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert done.returncode == status
    assert "Traceback" not in done.stderr
    assert path.read_bytes() == before
    assert status < 0 or os.listdir(path.parent) == [path.name]


def test_only_a_result_is_replaced(stored, tmp_path):
    (tmp_path / "notes.h5").write_text("precious")
    with h5py.File(tmp_path / "theirs.h5", "w") as file:
        file.attrs["format_version"] = 1
    for name in ("notes.h5", "theirs.h5"):
        before = (tmp_path / name).read_bytes()
        with pytest.raises(InputError, match="left alone"):
            save_result(stored[0], tmp_path / name)
        assert (tmp_path / name).read_bytes() == before
    with pytest.raises(InputError, match="not a bedmodel result"):
        load_result(tmp_path / "theirs.h5")


def test_newer_and_truncated_files(stored):
    _, path = stored
    whole = path.read_bytes()
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 4
    with pytest.raises(InputError, match="upgrade bedmodel"):
        load_result(path)
    for size in (100, len(whole) // 2, len(whole) - 100):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match="truncated"):
            load_result(path)


def as_netcdf4_saves_it(path):
    """netCDF4 keeps text as bytes, an empty text as nothing, and a number as an array of one."""
    with h5py.File(path, "r+") as file:
        for holder in (file, *file.values()):
            for name, value in list(holder.attrs.items()):
                if isinstance(value, str) and name not in ("CLASS", "NAME"):
                    holder.attrs[name] = np.bytes_(value.encode()) if value else h5py.Empty("S1")


@pytest.mark.parametrize("title", ["", "20 °C"])
@pytest.mark.parametrize("name", ["jacimovski-steam", "thermal-store"])
def test_a_result_saved_again_by_xarray_is_read_but_never_replaced(cli, name, title):
    save_result(result := solve(shipped(name, {"title": title, "solver.cells": 20})), "r.h5")
    xarray.load_dataset("r.h5").to_netcdf("again.h5", engine="h5netcdf")
    as_netcdf4_saves_it("again.h5")
    again = load_result("again.h5")
    assert again.to_dict() == result.to_dict() and again.case == result.case
    np.testing.assert_array_equal(again.fluid_temperature, result.fluid_temperature)
    assert cli("show", "again.h5") == cli("show", "r.h5")
    assert "left alone" in cli("run", "again.h5", "-o", "again.h5").err


def in_celsius(data):
    celsius = (data.wall_temperature - 273.15).assign_attrs(units="degC")
    return data.assign(wall_temperature=celsius)


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.isel(z=slice(5)),
        lambda data: data.isel(time=-1),
        lambda data: data.transpose(),
        lambda data: data.drop_vars("voidage"),
        in_celsius,
    ],
)
def test_a_result_that_xarray_changed_is_called_so(tmp_path, change):
    save_result(solve(shipped("thermal-store", {"solver.cells": 20})), tmp_path / "r.h5")
    change(xarray.load_dataset(tmp_path / "r.h5")).to_netcdf(tmp_path / "x.h5", engine="h5netcdf")
    with pytest.raises(InputError, match="changed by another program"):
        load_result(tmp_path / "x.h5")
