"""Finding the values of an input that meet a target, or the reason why none does."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.display import show, show_range
from bedmodel.errors import BedModelError, SolveError
from bedmodel.notices import Notice
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import BED_OVERFLOWS, SOLIDS_BLOWN_OUT
from bedmodel.solver.results.result import Result
from bedmodel.studies.common import Search
from bedmodel.studies.confidence import at_quantile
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


class Caution(NamedTuple):
    """The wall closure's rms error, and the quantile of it at which a target must be met."""

    error: float
    quantile: float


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
    caution: Caution | None = None
    tall: bool = False
    keeps_bed: bool = True

    def design(self, value: float) -> Case:
        """The nominal case at a value."""
        if self.key != LENGTH:
            return self.case.with_values({self.key: keys.from_si(self.key, value)})
        case = with_length(self.case, value)
        if self.tall and case.height < self.case.height:
            return case.with_values({"tube.height": self.case.height})
        return case

    def show(self, value: float) -> str:
        """A value with its unit."""
        return str(round(value)) if self.key == COUNT else show(value, keys.unit_of(self.key))

    def search(self) -> Search:
        """A new search, in which a design that loses its bed has no solution."""
        return Search(self._judged_case, self._measure)

    def _judged_case(self, value: float) -> Case:
        case = self.design(value)
        return at_quantile(case, *self.caution) if self.caution else case

    def _measure(self, result: Result) -> float:
        if self.keeps_bed:
            loss = _loss(result)
            if self.caution and not loss and result.bed_height > 0.8 * result.case.height:
                loss = self._nominal_loss(result)
            if loss:
                raise LostBedError(loss)
        return self.target.measure(result)

    def _nominal_loss(self, result: Result) -> Notice | None:
        """A stock near the top of an open tube may overflow at the nominal temperatures alone."""
        if result.bed_height >= result.case.height or result.case.bed.restraint_height:
            return None
        factor = {"models.fluidized_wall_factor": self.case.models.fluidized_wall_factor}
        return _loss(solve(result.case.with_values(factor)))


class Found(NamedTuple):
    """The values that meet a question's target, and those at which a result jumps across it."""

    request: SizingRequest
    search: Search
    values: list[float]
    jumps: list[float]

    @property
    def lost_beds(self) -> list[float]:
        """The values that were tried, and at which the bed is lost."""
        return [x for x, error in self.search.failures.items() if isinstance(error, LostBedError)]


def _fewest_tubes(search: Search, target: Target) -> list[float]:
    def meets(count: float) -> bool:
        value = search.at(count)
        return value is not None and (value - target.value) / target.change >= -1e-9

    high = next((count for count in sorted(search.values) if meets(count)), None)
    if high is None:
        return []
    low = max((c for c in (*search.values, *search.failures) if c < high), default=0.0)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if meets(middle) else (middle, high)
    return [high]


def _look(request: SizingRequest, grid: Array, sharpen: bool = True) -> Found:
    search, target = request.search(), request.target
    search.explore(grid, whole=request.key == COUNT)
    if request.key == COUNT:
        return Found(request, search, _fewest_tubes(search, target), [])
    noise = 1e-6 * abs(target.change)
    values, jumps = search.roots(target.value, noise)
    if sharpen and search.values and not values and not jumps:
        search.sharpen(1.0 if target.value > max(search.values.values()) else -1.0)
        values, jumps = search.roots(target.value, noise)
    return Found(request, search, values, jumps)


def find(request: SizingRequest) -> Found:
    """Every value that meets the target and keeps the bed, or an error that says why none does."""
    case, key = request.case, request.key
    grid = first_values(case, key)
    found = _look(request, grid)
    if not found.values and found.lost_beds and key == LENGTH and case.tube.height:
        found = _look(replace(request, tall=True), grid)
    if found.values:
        return found
    head = f"no {VARIABLES[key]} gives {request.target}"
    if found.lost_beds:
        careless = _look(replace(found.request, keeps_bed=False), grid)
        if careless.values:
            raise LostBedError(f"{head} and keeps the bed: {_only_if_lost(found, careless)}")
    if not found.search.values:
        raise found.search.typical_failure()
    raise SolveError(f"{head}: {_why_not(found)}")


def find_near(request: SizingRequest, guess: float) -> float | None:
    """The value nearest to a guess that meets the target, if there is one."""
    grid = values_around(request.case, request.key, guess, np.array([0.6, 1.0, 1.7]))
    values = _look(request, grid, sharpen=False).values
    if not values or (request.key == COUNT and values[0] < grid[0]):
        try:
            values = find(request).values
        except BedModelError:
            return None
    return min(values, key=lambda value: abs(value - guess))


def _reach(found: Found) -> str:
    request, search = found.request, found.search
    kept = " with the bed kept" if found.lost_beds else ""
    reach = (
        f"From {show_range(search.values, keys.unit_of(request.key))}{kept}, the reachable range "
        f"is {show_range(search.values.values(), request.target.unit)}"
    )
    return f"{reach} (in part {DOUBT})" if search.doubtful else reach


def _only_if_lost(found: Found, careless: Found) -> str:
    request, value = found.request, careless.values[0]
    found.search.at(value)
    loss = found.search.failures.get(value, "the bed is lost")
    text = f"it would be met at {request.show(value)}, but there {loss}"
    return f"{text}. {_reach(found)}" if found.search.values else text


def _why_not(found: Found) -> str:
    request, search = found.request, found.search
    target, values = request.target, search.values
    if found.jumps:
        sides = [search.variant(found.jumps[0] * side) for side in (1 - 1e-6, 1 + 1e-6)]
        below, above = (solve(side) for side in sides)
        gap = show_range([target.measure(below), target.measure(above)], target.unit)
        return (
            f"it lies in the jump from {gap} where the bed turns from {below.regime} to "
            f"{above.regime}, at {request.show(found.jumps[0])}. {_reach(found)}, less that gap"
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
    return f"{why or f'it comes closest at {request.show(nearest)}'}. {_reach(found)}"
