"""Measure how many times as long `design` and `uncertainty` take as `run`, each as a process.

python -m scripts.benchmark_design
"""

from functools import partial

from scripts.benchmark import CASES, line, python, race

JOBS = {
    "seawater-heater": ["--outlet", "90C", "--max-length", "8m"],
    "shell-and-tube-cooler": ["--outlet", "45C", "--max-length", "3m"],
    "bundle": ["--outlet", "60C"],
}

if __name__ == "__main__":
    for name, flags in JOBS.items():
        case = CASES / f"{name}.toml"
        run, design, confident, uncertainty = race(
            partial(python, "-m", "bedmodel", "run", case),
            partial(python, "-m", "bedmodel", "design", case, *flags),
            partial(python, "-m", "bedmodel", "design", case, *flags, "--confidence", "0.9"),
            partial(python, "-m", "bedmodel", "uncertainty", case, *flags[:2]),
            rounds=3,
        )
        line(f"{name}: run, in s", run)
        line(f"{name}: design over run", design / run, "at most 3")
        line(f"{name}: design --confidence over run", confident / run, "at most 6")
        line(f"{name}: uncertainty over run", uncertainty / run, "at most 2.5")
