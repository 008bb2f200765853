"""Run the main commands with the Python that is given, and with this one, and compare.

`make floors` gives it a Python that has the lowest versions of our dependencies. A traceback, a
wrong exit status, a file that is not written or an answer that differs is a failure.
"""

import json
import math
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import openpyxl

ROOT = Path(__file__).resolve().parents[1]
#: How far two numbers may differ: as a share, and near zero.
SHARE, NEAR_ZERO = 1e-4, 1e-6
#: Sentences, whose rounded numbers may flip; a count of steps; and the name of CoolProp's version.
UNCOMPARED = {"answer", "advice", "warnings", "iterations", "fluid_properties"}
WRITTEN_BY = {"-o", "--plot", "--csv"}

CLUSTER = """
import json

import bedmodel
import xarray
from dask.distributed import Client

if __name__ == "__main__":
    case, grid = bedmodel.load_case("aghajani-water.toml"), {"flow.velocity": "0.05:0.2:6"}
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        done = bedmodel.sweep(case, grid, executor=client.get_executor())
    assert done.failed == 0
    bedmodel.save_sweep(done, "cluster.h5")
    with xarray.open_dataset("cluster.h5") as stored:
        assert stored.outlet_temperature.equals(done.to_xarray().outlet_temperature)
        print(json.dumps(stored.outlet_temperature.values.tolist()))
"""

BRINE = """
[tube]
diameter = "34.8 mm"
heated_length = "3 m"
[fluid]
name = "coolprop:INCOMP::MCA-25%"
[particles]
material = "stainless-steel-3x3mm"
[flow]
velocity = "0.2 m/s"
inlet_temperature = "-2 C"
[wall]
temperature = "-15 C"
"""


@dataclass(frozen=True)
class Command:
    """A command line, the status that it must end with, and words that it must print."""

    line: str
    status: int = 0
    says: str = ""

    @property
    def words(self) -> list[str]:
        return shlex.split(self.line)

    @property
    def compared(self) -> bool:
        return "--json" in self.words or self.line == "python cluster.py"


WATER, READINGS = "aghajani-water.toml", "synthetic-readings.csv"
COMMANDS = [
    Command("--help", says="linearity"),
    Command("design --help", says="--outlet"),
    Command("run --no-such-flag", 2, "--no-such-flag"),
    Command("list", says="glass"),
    Command(f"run {WATER} --set tube.diameter=3kg", 2, "tube.diameter"),
    Command(f"run {WATER} -o result.h5 --plot profile.png --json"),
    Command("show result.h5 --plot shown.svg", says="outlet"),
    Command("run result.h5 --set solver.engine=fipy --set solver.cells=40 --json"),
    Command("run thermal-store.toml -o store.h5 --plot store.png --json"),
    Command("run seawater-heater.toml --json"),
    Command(
        "design shell-and-tube-cooler.toml --outlet 45C --max-length 4m --confidence 0.9 "
        "-o cooler.toml --plot design.png --json"
    ),
    Command("report cooler.toml -o cooler.html"),
    Command("uncertainty cooler.toml --outlet 45C --trim-charge --plot uncertainty.png --json"),
    Command(
        "uncertainty thermal-store.toml --set uncertainty.particles.diameter=5% --samples 16 "
        "--workers 2 --plot uncertain-store.png --json"
    ),
    Command("size bundle.toml --outlet 60C --plot size.png --json"),
    Command(f"curve {WATER} --plot curve.png --json"),
    Command(f"linearity {WATER} --plot linearity.png --json"),
    Command("semifluid semifluidized.toml --ratio 1.5 --plot semifluid.png --json"),
    Command(
        f"sweep {WATER} --vary flow.velocity=0.05:0.2:4 --vary particles.diameter=2:4mm:2 "
        "--workers 2 -o sweep.h5 --csv sweep.csv --plot sweep.png --json"
    ),
    Command("python cluster.py"),
    Command("python check_page.py", says="the page works"),
    Command(f"reduce {WATER} {READINGS} --csv reduced.csv --json"),
    Command(f"reduce {WATER} readings.xlsx --json"),
    Command(f"compare {WATER} {READINGS} --plot compare.png --json"),
    Command(f"fit {WATER} {READINGS} --json"),
    Command(f"run {WATER} --set fluid.name=coolprop:Water --json"),
    Command("run murthy-air.toml --set fluid.name=coolprop:Air --json"),
    Command("run brine.toml --json"),
    Command("run brine-chiller.toml --json"),
    Command("run brine.toml --set fluid.name=coolprop:INCOMP::AEG-40% --json"),
    Command("run brine.toml --set flow.inlet_temperature=-35C", 2, "freez"),
]


def prepare(folder: Path) -> None:
    """The shipped cases and tables, and the inputs that are not shipped."""
    shutil.copytree(ROOT / "cases", folder)
    shutil.copy(ROOT / "scripts" / "check_page.py", folder)
    (folder / "cluster.py").write_text(CLUSTER, encoding="utf-8")
    (folder / "brine.toml").write_text(BRINE, encoding="utf-8")
    _, header, *rows = (folder / READINGS).read_text(encoding="utf-8").splitlines()
    book = openpyxl.Workbook()
    book.active.append(header.split(",")[:-1])
    for row in rows:
        book.active.append([float(cell) for cell in row.split(",")[:-1]])
    book.save(folder / "readings.xlsx")


def run(python: str, command: Command, folder: Path) -> object:
    """A command's JSON, if it has any. A RuntimeError says what went wrong."""
    words = command.words
    done = subprocess.run(
        [python, *(words[1:] if words[0] == "python" else ["-m", "bedmodel", *words])],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    printed = done.stdout + done.stderr
    if done.returncode != command.status or "Traceback" in printed:
        raise RuntimeError(f"{python}: status {done.returncode}\n{done.stderr}")
    if command.says not in printed:
        raise RuntimeError(f"{python}: '{command.says}' is not in\n{printed}")
    for file in (folder / words[i + 1] for i, word in enumerate(words) if word in WRITTEN_BY):
        if not (file.exists() and file.stat().st_size):
            raise RuntimeError(f"{python}: {file.name} is not written")
    return json.loads(done.stdout) if command.compared else None


def differences(found: object, wanted: object, path: str = "") -> Iterator[str]:
    """Where two JSON values differ."""
    if isinstance(found, dict) and isinstance(wanted, dict) and found.keys() == wanted.keys():
        for key in sorted(found.keys() - UNCOMPARED):
            yield from differences(found[key], wanted[key], f"{path}.{key}")
    elif isinstance(found, list) and isinstance(wanted, list) and len(found) == len(wanted):
        for index, pair in enumerate(zip(found, wanted, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif isinstance(found, float) and isinstance(wanted, float):
        if not math.isclose(found, wanted, rel_tol=SHARE, abs_tol=NEAR_ZERO):
            yield f"{path} is {found}, and not {wanted}"
    elif found != wanted:
        yield f"{path} is {found!r}, and not {wanted!r}"


def main(python: str) -> int:
    """The exit status: 1 if any command fails."""
    failed = 0
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        lowest, ordinary = Path(scratch, "lowest"), Path(scratch, "ordinary")
        prepare(lowest)
        prepare(ordinary)
        for command in COMMANDS:
            found = pool.submit(run, python, command, lowest)
            wanted = command.compared and pool.submit(run, sys.executable, command, ordinary)
            try:
                faults = list(differences(found.result(), wanted.result() if wanted else None))
            except (RuntimeError, json.JSONDecodeError, subprocess.TimeoutExpired) as error:
                faults = [str(error)]
            print("FAILED" if faults else "ok    ", command.line, flush=True)
            for fault in faults[:10]:
                print("      ", fault)
            failed += bool(faults)
    print(f"{len(COMMANDS) - failed} of {len(COMMANDS)} commands pass on the lowest versions.")
    return 1 if failed else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: check_floors.py PYTHON")
    sys.exit(main(os.path.abspath(sys.argv[1])))
