"""Finding the values of an input that meet a target, or the reason why none does."""

from dataclasses import dataclass, replace

import numpy as np

from bedmodel.basics import Array
from bedmodel.bisection import bisect
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.display import show, show_range
from bedmodel.errors import SolveError
from bedmodel.notices import Notice
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import BED_OVERFLOWS, SOLIDS_BLOWN_OUT
from bedmodel.solver.results.result import Result
from bedmodel.studies.common import Search
from bedmodel.studies.pinch import mixing_pinch, out_of_reach
from bedmodel.studies.targets import (
    COUNT,
    LENGTH,
    VARIABLES,
    Target,
    first_values,
    values_around,
    with_length,
)

DOUBT = "with a wall closure outside its fitted range"


class LostBedError(SolveError):
    """A design is of no use, because the flow carries solids out of the tube."""


def _loss(result: Result) -> Notice | None:
    lost = (w for w in result.warnings if SOLIDS_BLOWN_OUT.marks(w) or BED_OVERFLOWS.marks(w))
    return next(lost, None)


@dataclass(frozen=True)
class SizingRequest:
    """Which value of `key` meets a target?

    With `tall`, the tube's top does not come down with the heated length.
    """

    case: Case
    key: str
    target: Target
    tall: bool = False
    keeps_bed: bool = True

    def design(self, value: float) -> Case:
        """The case at a value."""
        if self.key != LENGTH:
            return self.case.with_values({self.key: keys.from_si(self.key, value)})
        case = with_length(self.case, value)
        if self.tall and case.height < self.case.height:
            return case.with_values({"tube.height": self.case.height})
        return case

    def show(self, value: float) -> str:
        """A value with its unit."""
        return str(round(value)) if self.key == COUNT else show(value, keys.unit_of(self.key))

    def measure(self, result: Result) -> float:
        """The target's quantity. A design that loses its bed has no solution."""
        if self.keeps_bed and (loss := _loss(result)):
            raise LostBedError(loss)
        return self.target.measure(result)


class SizingSearch(Search):
    """A search from a grid, for the `solutions` that meet a target and the `jumps` across it."""

    def __init__(self, request: SizingRequest, grid: Array, sharpen: bool = True) -> None:
        super().__init__(request.design, request.measure)
        self.request, target = request, request.target
        self.explore(grid, whole=request.key == COUNT)
        self.jumps: list[float] = []
        if request.key == COUNT:
            self.solutions = self._fewest_tubes()
            return
        noise = 1e-6 * abs(target.change)
        self.solutions, self.jumps = self.roots(target.value, noise)
        if sharpen and self.values and not self.solutions and not self.jumps:
            self.sharpen(1.0 if target.value > max(self.values.values()) else -1.0)
            self.solutions, self.jumps = self.roots(target.value, noise)

    @property
    def lost_beds(self) -> list[float]:
        """The values that were tried, and at which the bed is lost."""
        return [x for x, error in self.failures.items() if isinstance(error, LostBedError)]

    def _fewest_tubes(self) -> list[float]:
        def meets(count: float) -> bool:
            value = self.at(float(count))
            return value is not None and self.request.target.is_reached_by(value)

        if (enough := next(filter(meets, sorted(self.values)), None)) is None:
            return []
        too_few = max((n for n in (*self.values, *self.failures) if n < enough), default=0)
        return [bisect(meets, int(enough), int(too_few))[0]]


def find(request: SizingRequest) -> SizingSearch:
    """Every value that meets the target and keeps the bed, or an error that says why none does."""
    case, key = request.case, request.key
    grid = first_values(case, key)
    search = SizingSearch(request, grid)
    if not search.solutions and search.lost_beds and key == LENGTH and case.tube.height:
        search = SizingSearch(replace(request, tall=True), grid)
    if search.solutions:
        return search
    head = f"no {VARIABLES[key]} gives {request.target}"
    if search.lost_beds:
        bed_ignored = SizingSearch(replace(search.request, keeps_bed=False), grid)
        if bed_ignored.solutions:
            raise LostBedError(f"{head} and keeps the bed: {_only_if_lost(search, bed_ignored)}")
    if not search.values:
        raise search.typical_failure()
    raise SolveError(f"{head}: {_why_not(search)}")


def find_near(request: SizingRequest, guess: float) -> float:
    """The value nearest to a guess that meets the target."""
    grid = values_around(request.case, request.key, guess, np.array([0.6, 1.0, 1.7]))
    values = SizingSearch(request, grid, sharpen=False).solutions
    if not values or (request.key == COUNT and values[0] < grid[0]):
        values = find(request).solutions
    return min(values, key=lambda value: abs(value - guess))


def _reach(search: SizingSearch) -> str:
    request = search.request
    kept = " with the bed kept" if search.lost_beds else ""
    reach = (
        f"From {show_range(search.values, keys.unit_of(request.key))}{kept}, the reachable range "
        f"is {show_range(search.values.values(), request.target.unit)}"
    )
    return f"{reach} (in part {DOUBT})" if search.doubtful else reach


def _only_if_lost(search: SizingSearch, bed_ignored: SizingSearch) -> str:
    request, value = search.request, bed_ignored.solutions[0]
    search.at(value)
    loss = search.failures.get(value, "the bed is lost")
    text = f"it would be met at {request.show(value)}, but there {loss}"
    return f"{text}. {_reach(search)}" if search.values else text


def _why_not(search: SizingSearch) -> str:
    request, target, values = search.request, search.request.target, search.values
    if search.jumps:
        sides = [search.variant(search.jumps[0] * side) for side in (1 - 1e-6, 1 + 1e-6)]
        below, above = (solve(side) for side in sides)
        gap = show_range([target.measure(below), target.measure(above)], target.unit)
        return (
            f"it lies in the jump from {gap} where the bed turns from {below.regime} to "
            f"{above.regime}, at {request.show(search.jumps[0])}. {_reach(search)}, less that gap"
        )
    nearest = min(values, key=lambda x: abs(values[x] - target.value))
    tried = sorted((*values, *search.failures))
    index = tried.index(nearest)
    blocked = [search.failures[x] for x in tried[max(index - 1, 0) : index + 2] if x not in values]
    why = out_of_reach(request.case, request.key, target)
    if why is None and blocked:
        why = f"just past the closest, {request.show(nearest)}, the case fails ({blocked[0]})"
    if why is None and request.key == LENGTH:
        why = mixing_pinch(solve(search.variant(nearest)))
    return f"{why or f'it comes closest at {request.show(nearest)}'}. {_reach(search)}"
