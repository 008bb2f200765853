"""The minimum fluidization velocity of each branch of a pressure-drop curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import nnls

from bedmodel.basics import Array
from bedmodel.display import percent, show, show_range
from bedmodel.lab import codes
from bedmodel.lab.hydraulics import regime, weight
from bedmodel.lab.runs import Run, one_bed
from bedmodel.notices import Notice

#: Branches whose u_mf differ by less than this share are one curve.
SAME_CURVE = 0.03
#: Repeats of one curve may differ by this share without a warning.
SAME_SERIES = 0.08
#: A plateau may be this share from the bed's weight without a warning.
PLATEAU = 0.25
_LEAST_ROWS = 4


@dataclass(frozen=True)
class Branch:
    """Some rows that were taken in one direction, or as one series, and their u_mf."""

    name: str
    minimum_fluidization_velocity: float | None
    rows: tuple[int, ...]


@dataclass(frozen=True)
class MinimumFluidization:
    """`velocity` is the u_mf of the whole table: the falling branch's, where branches differ."""

    velocity: float | None = None
    branches: tuple[Branch, ...] = ()
    notes: list[Notice] = field(default_factory=list)
    #: The branches that have a u_mf of their own to sort their rows by.
    apart: tuple[Branch, ...] = ()


def _meeting(gap: Polynomial) -> float | None:
    """The positive root of c + a u + b u², in the form that stays exact as b vanishes."""
    c, a, b = np.pad(gap.coef, (0, 2))[:3].tolist()
    if c >= 0 or (a <= 0 and b <= 0):
        return None
    return float(-2 * c / (a + np.sqrt(a * a - 4 * b * c)))


def _knee(velocity: Array, drop: Array, level: bool) -> float | None:
    """Where the best rising branch, a u + b u², meets the best plateau or falling line."""

    def rising(count: int) -> tuple[Polynomial, float]:
        u = velocity[:count]
        factors, misfit = nnls(np.c_[u, u * u], drop[:count])
        return Polynomial([0.0, *factors]), float(misfit) ** 2

    # A knee must explain the curve clearly better than either branch does alone.
    best, knee = 0.25 * min(rising(len(drop))[1], float(drop.var()) * len(drop)), None
    for split in range(2, len(drop) - 1):
        u, rest = velocity[split:], drop[split:]
        plateau = Polynomial([rest.mean()])
        if not level and u[-1] > u[0] and (line := np.polyfit(u, rest, 1))[0] < 0:
            plateau = Polynomial(line[::-1])
        branch, misfit = rising(split)
        misfit += float(((plateau(u) - rest) ** 2).sum())
        meeting = _meeting(branch - plateau)
        if misfit < best and meeting and velocity[0] < meeting < velocity[-1]:
            best, knee = misfit, meeting
    return knee


def _speed(run: Run) -> float:
    return float(run.problem.inlet.velocity)


def _plateau_doubt(runs: Sequence[Run], knee: float) -> list[Notice]:
    level = float(np.median([run.readings["pressure_drop"] for run in runs if _speed(run) > knee]))
    carried = weight(runs[0], runs[0].problem.stock or 0.0)
    if abs(level / carried - 1) <= PLATEAU:
        return []
    side = "above" if level > carried else "below"
    text = (
        f"the pressure drop levels off {percent(abs(level / carried - 1))} {side} "
        f"the bed's weight, {show(carried, 'Pa')}; check the unit, the stock of solids and the taps"
    )
    return [codes.PLATEAU_OFF(text)]


def _curve(runs: Sequence[Run], subject: str) -> tuple[float | None, list[Notice]]:
    """u_mf from the knee of the pressure drop against velocity, or a note on why not."""
    if not one_bed(runs):
        text = f"the rows are of different beds, so {subject} give no u_mf"
        return None, [codes.NO_MINIMUM_FLUIDIZATION(text)]
    velocity, drop = np.array(sorted((_speed(r), r.readings["pressure_drop"]) for r in runs)).T
    level = runs[0].problem.stock is not None and "tap_distance" not in runs[0].readings
    if knee := _knee(velocity, drop, level):
        return knee, _plateau_doubt(runs, knee) if level else []
    text = f"there is no clear knee with two rows on each side, so {subject} give no u_mf"
    return None, [codes.NO_MINIMUM_FLUIDIZATION(text)]


def _by_order(runs: Sequence[Run]) -> dict[str, list[Run]]:
    """The branches of rows that go up and down in turn; none if they are in any other order."""
    ways: list[str] = []
    for before, after in pairwise(runs):
        change = _speed(after) / _speed(before) - 1
        if abs(change) < 0.01:
            ways.append(ways[-1] if ways else "rising")
        else:
            ways.append("rising" if change > 0 else "falling")
    lengths = [len(list(same)) for _, same in groupby(ways)]
    if len(lengths) < 2 or min(lengths) < _LEAST_ROWS - 1:
        return {}
    branches: dict[str, list[Run]] = {}
    for run, way in zip(runs, [ways[0], *ways], strict=True):
        branches.setdefault(way, []).append(run)
    return branches


def _pooling_doubt(runs: Sequence[Run]) -> list[Notice]:
    """Unmarked series that each start again from a low flow are one curve only if they agree."""
    speeds = [_speed(run) for run in runs]
    starts = [n for n in range(1, len(runs)) if speeds[n] < 0.5 * speeds[n - 1]]
    series = [runs[start:end] for start, end in pairwise([0, *starts, len(runs)])]
    if not starts or min(map(len, series)) < _LEAST_ROWS:
        return []
    knees = [knee for own in series if (knee := _curve(own, "")[0])]
    if not knees or max(knees) < (1 + SAME_SERIES) * min(knees):
        return []
    text = (
        f"u_mf pools {len(series)} series of rows, whose own are {show_range(knees, 'm/s')}; if "
        "they are branches, add a column of 'up' and 'down'"
    )
    return [codes.SERIES_POOLED(text)]


def find_minimum_fluidization(runs: Sequence[Run]) -> MinimumFluidization:
    """u_mf of a table's runs, and of each of its branches if it has several."""
    runs = [
        run
        for run in runs
        if run.readings.get("pressure_drop", -1.0) >= 0
        and run.problem.can_lift
        and not run.case.bed.fixed
        and regime(run) not in ("semifluidized", "circulating")
    ]
    if not runs:
        return MinimumFluidization()
    pooled, remarks = _curve(runs, "the pressure drops")
    named: dict[str, list[Run]] = {}
    for run in runs:
        named.setdefault(run.branch or "", []).append(run)
    if "" in named and len(named) == 2:  # only the turn is marked
        (marked,) = set(named) - {""}
        other = {"rising": "falling", "falling": "rising"}.get(marked, "first")
        named = {name or other: own for name, own in named.items()}
    groups = named if len(named) > 1 else _by_order(runs)
    branches, notes = [], []
    for name, own in groups.items():
        knee, said = _curve(own, f"the pressure drops of the branch '{name}'")
        branches.append(Branch(name or "unmarked", knee, tuple(run.row for run in own)))
        notes += said
    knees = {b.name: knee for b in branches if (knee := b.minimum_fluidization_velocity)}
    if not knees or (len(named) == 1 and len(knees) < len(branches)):
        return MinimumFluidization(pooled, notes=remarks + (_pooling_doubt(runs) if pooled else []))
    notes = list(dict.fromkeys(notes))
    if pooled and max(knees.values()) < (1 + SAME_CURVE) * min(knees.values()):
        return MinimumFluidization(pooled, tuple(branches), notes)
    return MinimumFluidization(knees.get("falling"), tuple(branches), notes, tuple(branches))
