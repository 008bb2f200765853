"""Measure how many times as long `design` takes as `run`, each as a process.

python -m scripts.benchmark_design
"""

from functools import partial

from scripts.benchmark import CASES, line, python, race

JOBS = {
    "seawater-heater": ["--outlet", "90C", "--max-length", "6m"],
    "shell-and-tube-cooler": ["--outlet", "45C", "--max-length", "3m"],
    "bundle": ["--outlet", "60C", "--confidence", "0.9"],
}

if __name__ == "__main__":
    for name, flags in JOBS.items():
        case = CASES / f"{name}.toml"
        run, design = race(
            partial(python, "-m", "bedmodel", "run", case),
            partial(python, "-m", "bedmodel", "design", case, *flags),
            rounds=7,
        )
        line(f"design over run, as processes: {name}", design / run, "under 3")
