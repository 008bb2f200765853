"""Paths that must not be written, through every command that writes."""

import os
from pathlib import Path

import pytest

from bedmodel import InputError, save_result, solve, solve_to_file
from tests.support import CASES, plain

WATER = CASES / "aghajani-water.toml"
SWEEP = ("sweep", WATER, "--vary=tube.count=1", "--workers=1")
WRITERS = {
    "result.h5": ("run", WATER, "-o"),
    "figure.svg": ("run", WATER, "--plot"),
    "sweep.h5": (*SWEEP, "-o"),
    "sweep.csv": (*SWEEP, "--csv"),
    "reduced.csv": ("reduce", WATER, CASES / "synthetic-readings.csv", "--csv"),
    "report.html": ("report", CASES / "packed.toml", "-o"),
    "case.toml": ("example", "packed"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_write_protected_file_is_refused_even_to_an_administrator(cli, name):
    assert cli(*WRITERS[name], name).status == 0
    Path(name).chmod(0o444)
    Path(link := f"link-{name}").symlink_to(name)
    before = Path(name).stat()
    for path in (name, link):
        done = cli(*WRITERS[name], path)
        assert done.status == 2 and f"{path} is write-protected" in done.err
    after = Path(name).stat()
    assert (after.st_ino, after.st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert sorted(os.listdir()) == sorted([name, link])


@pytest.mark.parametrize("name", WRITERS)
def test_a_link_that_leads_nowhere_is_refused(cli, name):
    Path(name).symlink_to(name)
    Path("loop").symlink_to("loop")
    Path(f"stray-{name}").symlink_to(f"absent/{name}")
    for path in (name, f"loop/{name}", f"stray-{name}"):
        done = cli(*WRITERS[name], path)
        assert done.status == 2 and f"cannot write {path}" in done.err


def test_a_file_that_is_protected_during_the_run_is_kept(tmp_path):
    save_result(solve(plain()), path := tmp_path / "r.h5")
    before = path.read_bytes()
    transient = plain({"transient": {"duration": 1, "initial_temperature": "300 K"}})
    with pytest.raises(InputError, match="write-protected"):
        solve_to_file(transient, path, progress=lambda _: path.chmod(0o444))
    assert path.read_bytes() == before and os.listdir(tmp_path) == ["r.h5"]


@pytest.mark.parametrize("name", ["a\0.h5", "x" * 300 + ".h5"], ids=["NUL", "too long"])
def test_a_name_that_no_file_can_have(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        save_result(solve(plain()), tmp_path / name)


def test_a_long_name_of_wide_characters_is_written(tmp_path):
    save_result(solve(plain()), tmp_path / (name := "床" * 82 + ".h5"))
    assert os.listdir(tmp_path) == [name]
