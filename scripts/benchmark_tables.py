"""Time `bedmodel reduce` on a logger's files, each in a process of its own, and report its memory.

Exits 1 if ten times the rows cost over 12 times the time, or if a coefficient comes out wrong.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CASE = Path(__file__).parents[1] / "cases" / "aghajani-water.toml"
SIZES = (10_000, 100_000, 1_000_000)
#: Each flow, in L/min, is held for this many seconds, at a wall coefficient in W/(m² K).
FLOWS, HOLD, COEFFICIENT = (1.5, 2.0, 3.0, 4.0, 5.0), 1000, 6000
POWER, AREA = 600.0, math.pi * 0.024 * 0.16


def write_log(path, rows):
    """One sample a second. The temperatures follow each step of the flow with a lag of 60 s."""
    rng, lag = np.random.default_rng(1), np.exp(-np.arange(HOLD) / 60)
    with path.open("w", encoding="utf-8") as file:
        file.write("Time (s),Water flow (L/min),V (V),I (A),T in (C),T out (C),Tw1 (C),Tw2 (C)\n")
        before = 0.0
        for start in range(0, rows, HOLD):
            flow = FLOWS[start // HOLD % len(FLOWS)]
            steady = POWER / (flow / 60 * 0.992 * 4179)
            rise, before = steady + (before - steady) * lag, steady
            wall = 40 + 95 / 160 * rise + POWER / AREA / COEFFICIENT
            exact = np.c_[np.tile([flow, 120, POWER / 120, 40], (HOLD, 1)), 40 + rise, wall, wall]
            noisy = exact + rng.normal(0, [0.01 * flow, 0.2, 0.01, *[0.03] * 4], exact.shape)
            table = np.c_[np.arange(start, start + HOLD), noisy]
            np.savetxt(
                file, table, fmt=["%d", "%.3f", "%.1f", "%.3f", *["%.2f"] * 4], delimiter=","
            )


def reduce(path):
    """The seconds, the peak memory in MB, and the coefficients."""
    command = [sys.executable, "-m", "bedmodel", "reduce", CASE, path, "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        data = json.load(process.stdout)
        _, _, usage = os.wait4(process.pid, 0)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - began, megabytes, [row["wall_coefficient"] for row in data["rows"]]


if __name__ == "__main__":
    failed, earlier = False, math.inf
    print("rows       file, MB  time, s  memory, MB  stretches  worst error")
    with tempfile.TemporaryDirectory() as folder:
        for rows in SIZES:
            write_log(path := Path(folder, "log.csv"), rows)
            seconds, memory, found = reduce(path)
            error = max(abs(value / COEFFICIENT - 1) for value in found)
            size = path.stat().st_size / 1e6
            print(
                f"{rows:<10} {size:<9.1f} {seconds:<8.1f} {memory:<11.0f} {len(found):<10}",
                f"{error:.2%}",
            )
            failed |= seconds > 12 * earlier or error > 0.01 or len(found) != rows // HOLD
            earlier = seconds
    sys.exit(int(failed))
