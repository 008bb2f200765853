"""What the studies share: reading their arguments, and finding roots among solvable cases."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from bedmodel.bisection import bisect
from bedmodel.case.schema import Case
from bedmodel.case.values import Count, Reader
from bedmodel.closures import Closure
from bedmodel.errors import BedModelError, InputError
from bedmodel.notebook import InNotebook
from bedmodel.notices import Notice, codes_of
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import CLOSURE_CAVEAT
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.results.result import Result, as_plain
from bedmodel.solver.run import guarded, require_case
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.setup.zones import ZONE_NAMES

POINTS = Count("", "40", low=3, high=2000)
#: This share of u_mf or u_t lies in the regime below it.
JUST_BELOW = 1 - 1e-7


@dataclass(frozen=True, kw_only=True, eq=False)
class Study(InNotebook):
    """What every study gives: a sentence that answers its question, and its warnings."""

    answer: str
    warnings: tuple[Notice, ...] = ()

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """The code of each warning."""
        return codes_of(self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The study as plain data: what its command prints with --json."""
        return dict(as_plain(self))


def argument(name: str, reader: Reader, value: object) -> Any:
    """Read a study's argument as a case's value would be read, or from a ratio such as 1/3."""
    try:
        if isinstance(value, str) and (
            ratio := re.fullmatch(r"([\d.]+) */ *([\d.]*[1-9][\d.]*)", value)
        ):
            value = float(ratio[1]) / float(ratio[2])
        return reader(value)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def steady_case(case: Case) -> Case:
    """The case that a study works on: a transient's final values."""
    require_case(case)
    return case.steady()


def bed_velocities(case: Case) -> tuple[float, float]:
    """u_mf and u_t at the inlet."""
    if case.particles is None:
        raise InputError("particles: missing; this study is about a bed, so add [particles]")
    with guarded():
        inlet = resolve(case).inlet
        return float(inlet.minimum_fluidization_velocity), float(inlet.terminal_velocity)


def without_bed(case: Case) -> Case:
    """The same tube and flow with no particles, and with no factor fitted to the bed."""
    kept = ("empty_wall_coefficient", "empty_wall_factor", "outer_film_factor")
    empty = {name: getattr(case.models, name) for name in kept}
    return case.with_values(
        {"particles": None, "bed": None, "models": empty, "tube.height": case.height}
    )


def caveats(closure: Closure) -> list[Notice]:
    """A closure's known weakness, for a study that shows it beside others."""
    if not closure.caveat:
        return []
    text = f"'{closure.name}': {closure.caveat}"
    return [CLOSURE_CAVEAT(text, kind=closure.kind, closure=closure.name)]


class DutyShares(NamedTuple):
    """The share of the wall's heat that each zone takes."""

    empty: float
    fluidized: float
    packed: float


def duty_shares(result: Result) -> DutyShares | None:
    """Each zone's share of the duty, unless there is none."""
    heat = result.wall_heat_flux * np.diff(result.z_faces)
    if not heat.sum():
        return None
    shares = {
        name: float(heat[result.zone == code].sum() / heat.sum())
        for code, name in enumerate(ZONE_NAMES)
    }
    return DutyShares(**shares)


class Search:
    """One number of a run as a function of one input, where some inputs have no solution."""

    def __init__(
        self, variant: Callable[[float], Case], measure: Callable[[Result], float]
    ) -> None:
        self.variant, self.measure = variant, measure
        self.values: dict[float, float] = {}
        self.failures: dict[float, BedModelError] = {}
        #: The inputs at which a wall closure is used outside what it was made for.
        self.doubtful: set[float] = set()

    def at(self, x: float) -> float | None:
        """The measure at an input, or None where there is no solution."""
        if x not in self.values and x not in self.failures:
            try:
                result = solve(self.variant(x))
                self.values[x] = self.measure(result)
                if any(warning.kind in WALL_KINDS.values() for warning in result.warnings):
                    self.doubtful.add(x)
            except BedModelError as error:
                self.failures[x] = error
        return self.values.get(x)

    def strictly_at(self, x: float) -> float:
        """The measure at an input, or the reason why there is none."""
        if (value := self.at(x)) is None:
            raise self.failures[x]
        return value

    def scan(self, grid: Iterable[float]) -> None:
        """Explore a grid, and raise a typical reason if no input has a solution."""
        self.explore(grid)
        if not self.values:
            raise self.typical_failure()

    def typical_failure(self) -> BedModelError:
        """The reason why the middle one of the failed inputs has no solution."""
        return self.failures[sorted(self.failures)[len(self.failures) // 2]]

    def explore(self, grid: Iterable[float], whole: bool = False) -> None:
        """Evaluate a grid, and close in on each edge between solvable and unsolvable inputs."""

        def solvable(x: float) -> bool:
            return self.at(float(x)) is not None

        for low, high in pairwise(sorted(map(int if whole else float, grid))):
            if solvable(low) != solvable(high):
                good, bad = (low, high) if solvable(low) else (high, low)
                bisect(solvable, good, bad, 1e-6 * (high - low))

    def sharpen(self, sign: float) -> float:
        """Close in on the highest value of sign · measure, and return its input."""
        for _ in range(14):
            points = sorted(self.values)
            best = max(points, key=lambda x: sign * self.values[x])
            index = points.index(best)
            for neighbour in points[max(index - 1, 0) : index + 2]:
                self.at((best + neighbour) / 2)
        return max(self.values, key=lambda x: sign * self.values[x])

    def roots(self, target: float, noise: float) -> tuple[list[float], list[float]]:
        """The inputs that give a target, and those at which the measure jumps across it.

        The measure must pass the target by more than `noise` on both sides, so that an asymptote
        is never taken for a root.
        """
        from scipy.optimize import brentq

        clear = sorted(x for x, value in self.values.items() if abs(value - target) > noise)
        roots: list[float] = []
        jumps: list[float] = []
        for low, high in pairwise(clear):
            if (self.values[low] - target) * (self.values[high] - target) > 0:
                continue
            try:
                x = brentq(
                    lambda x: self.strictly_at(x) - target, low, high, xtol=1e-300, rtol=1e-11
                )
            except BedModelError:
                continue
            (roots if abs(self.strictly_at(x) - target) <= 10 * noise else jumps).append(float(x))
        return roots, jumps
