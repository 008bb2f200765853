"""Measure each speed and memory target as a ratio within one run.

python scripts/benchmark.py [--quick]     --quick leaves out the 10,000-case sweeps
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASES = Path(__file__).parents[1] / "cases"
SAMPLES = 512


def race(*jobs, rounds=15):
    """The best time of each job. They take turns, so that a busy spell hits them all."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def fipy_sweep():
    """One warm sweep of the linear problem on 200 cells, in T and Δ = θ − T."""
    import fipy

    mesh = fipy.Grid1D(nx=200, dx=0.0008)
    fluid, gap = (fipy.CellVariable(mesh=mesh, value=0.0) for _ in range(2))
    flow, k_f, k_s, exchange, wall = 4e5, 5e3, 7e2, 6e6, 9e5
    outflow = (mesh.facesRight * mesh.faceNormals * flow).divergence
    carried = fipy.ExponentialConvectionTerm((flow,), var=fluid)
    lost = fipy.ImplicitSourceTerm(outflow + wall, var=fluid)
    spread = fipy.DiffusionTerm(k_f + k_s, var=fluid) + fipy.DiffusionTerm(k_s, var=gap)
    conducted = fipy.DiffusionTerm(k_s, var=fluid) + fipy.DiffusionTerm(k_s, var=gap)
    both = (carried + lost == spread + 20 * wall) & (
        fipy.ImplicitSourceTerm(exchange, var=gap) == conducted
    )
    return both.sweep


def python(*arguments):
    """Run Python, and return the peak memory of its largest process in MB."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *map(str, arguments)], **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return usage.ru_maxrss / 1024


def line(name, value, target=""):
    print(f"{name:<66}{value:>8.2f}  {target}", flush=True)


def solving(name, values):
    import bedmodel

    case = bedmodel.load_case(CASES / f"{name}.toml", values)
    return lambda: bedmodel.solve(case)


def sampling(name, values):
    """A whole study, so that a sample bears its share of what is done once."""
    import bedmodel

    case = bedmodel.load_case(CASES / f"{name}.toml", values)
    return lambda: bedmodel.uncertainty(case, samples=SAMPLES)


def in_process():
    held = {"wall": {"temperature": "70 °C"}}
    charge = {"flow.mass_rate": 0.1, "flow.inlet_temperature": "80 °C", "solver.cells": 100}
    sweep, filled, free, transient, filled_samples, free_samples = race(
        fipy_sweep(),
        solving("aghajani-water", held),
        solving("jacimovski-steam", held),
        solving("thermal-store", charge),
        sampling("aghajani-water", held),
        sampling("jacimovski-steam", held),
    )
    line("one warm FiPy sweep, ms", 1e3 * sweep)
    line("that sweep over a steady solve, bed fills the tube", sweep / filled, "at least 4")
    line("that sweep over a steady solve, free surface", sweep / free, "at least 4")
    for label, time_of_all in (
        ("bed fills the tube", filled_samples),
        ("free surface", free_samples),
    ):
        line(
            f"that sweep over a sample, {label}",
            SAMPLES * sweep / time_of_all,
            "at least 12, aim 20",
        )
    line("a 900 s packed transient on 100 cells, in sweeps", transient / sweep, "at most 6")
    for label, name, key, sizes in (
        ("cells, 2,000 to 20,000", "aghajani-water", "solver.cells", (2000, 20000)),
        ("output times, 900 to 9,000", "thermal-store", "transient.output_interval", (1, 0.1)),
    ):
        small, large = race(*(solving(name, {key: size}) for size in sizes), rounds=5)
        line(f"ten times the {label}", large / small, "at most about 12")


def as_processes(folder):
    base, run = race(
        lambda: python("-c", "import numpy, scipy.linalg, h5py"),
        lambda: python(
            "-m", "bedmodel", "run", CASES / "aghajani-water.toml", "-o", folder / "r.h5"
        ),
        rounds=7,
    )
    line(
        "bedmodel run, with bands, over importing numpy, scipy.linalg, h5py",
        run / base,
        "at most 3",
    )
    store = ("-m", "bedmodel", "run", CASES / "thermal-store.toml", "-o", folder / "r.h5")
    short, long = (python(*store, "--set", f"transient.duration={d}") for d in (900, 90000))
    line("memory of a transient a hundred times as long", long / short, "about 1")


def sweeps(folder):
    memory = []

    def sweep(count, workers):
        axes = (
            "--vary",
            "flow.velocity=0.02:0.35:100",
            "--vary",
            f"particles.diameter=2:4mm:{count}",
        )
        options = ("--workers", workers, "-o", folder / "s.h5")
        command = ("-m", "bedmodel", "sweep", CASES / "aghajani-water.toml", *axes, *options)
        return lambda: memory.append(python(*command))

    small, one, two = race(sweep(10, 1), sweep(100, 1), sweep(100, 2), rounds=2)
    line("ten times the sweep cases, 1,000 to 10,000", one / small, "at most about 12")
    line("10,000 cases on two cores over one", one / two, "at least 1.6")
    line("their memory in MB, as three times the largest process", 3 * max(memory), "under 500")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        # A child's peak memory counts from its parent's, so those run before any import.
        as_processes(Path(scratch))
        if "--quick" not in sys.argv:
            sweeps(Path(scratch))
    in_process()
