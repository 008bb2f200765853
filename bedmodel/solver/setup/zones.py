"""Where the bed is: the zones, from the balance of the solids, on a mesh that fits them."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures import Closure
from bedmodel.closures.conditions import CONVECTIVE, Conditions, Upflow
from bedmodel.closures.convection import Entrance
from bedmodel.solver.setup import mesh
from bedmodel.solver.setup.circulation import CirculationLoop, circulating_voidage
from bedmodel.solver.setup.problem import Problem

#: A fluidized cell keeps this trace of solids where the local velocity passes u_t.
LEAST_SOLIDS = 1e-9
ZONE_NAMES = ("empty", "fluidized", "packed")


@dataclass(frozen=True, eq=False)
class Layout:
    """The mesh and its zones. From the bottom: `lower`, packed, empty.

    `lower` is fluidized, or is empty where the flow has carried every particle to the restraint.
    The packed zone starts at the face `packed_start` and ends at the face `bed_top`.
    `lost` is the share of the solids that has left the tube. `whole_wall` says that heat crosses
    the wall outside the heated span too. `pass_length` is that of a folded tube's passes.
    """

    faces: Array
    heated: slice
    regime: str
    lower: str
    packed_start: int
    bed_top: int
    lost: float = 0.0
    whole_wall: bool = False
    pass_length: float | None = None

    @cached_property
    def widths(self) -> Array:
        """Cell heights."""
        return self.faces[1:] - self.faces[:-1]

    @cached_property
    def centres(self) -> Array:
        """Cell centres."""
        return self.faces[:-1] + 0.5 * self.widths

    @cached_property
    def heated_widths(self) -> Array:
        """The heights of the heated cells, and 0 for the others."""
        widths = np.zeros(len(self.widths))
        widths[self.heated] = self.widths[self.heated]
        return widths

    @cached_property
    def zones(self) -> list[tuple[str, slice]]:
        """Each zone that has cells, from the bottom."""
        bounds = (0, self.packed_start, self.bed_top, len(self.faces) - 1)
        names = (self.lower, "packed", "empty")
        return [
            (name, slice(bounds[i], bounds[i + 1]))
            for i, name in enumerate(names)
            if bounds[i] < bounds[i + 1]
        ]

    @cached_property
    def fluidized(self) -> slice:
        """The fluidized cells."""
        return slice(0, self.packed_start if self.lower == "fluidized" else 0)

    @cached_property
    def packed(self) -> slice:
        """The packed cells."""
        return slice(self.packed_start, self.bed_top)

    @property
    def bed(self) -> slice:
        """The cells that hold particles."""
        return slice(0 if self.lower == "fluidized" else self.packed_start, self.bed_top)

    def extent(self, cells: slice) -> float:
        """The height of some cells."""
        return float(self.faces[cells.stop] - self.faces[cells.start])

    def _roots(
        self, root: np.ufunc, start: int, origin: int, downward: bool
    ) -> tuple[Array, Array]:
        """A root of the distance X of each cell's two faces from the face `start`.

        Cells that the flow passes before it count from the face `origin`, if their wall matters.
        """
        roots = root(np.abs(self.faces - self.faces[start]))
        if start == origin or not self.whole_wall:
            return roots[:-1], roots[1:]
        before = root(np.abs(self.faces - self.faces[origin]))
        cells = np.arange(len(self.widths))
        earlier = cells >= start if downward else cells < start
        return np.where(earlier, before[:-1], roots[:-1]), np.where(earlier, before[1:], roots[1:])

    @cached_property
    def _entrances(self) -> dict[bool, tuple[Entrance, Array | float]]:
        return {}

    def entrance(self, bore: float, downward: bool) -> tuple[Entrance, Array | float]:
        """Each cell's entrance terms, and its mean of √X from where the heated packing starts."""
        if downward not in self._entrances:
            thermal = self._thermal_entrance(bore, downward)
            self._entrances[downward] = thermal, self._packed_root(downward)
        return self._entrances[downward]

    def _thermal_entrance(self, bore: float, downward: bool) -> Entrance:
        ends = (self.heated.stop, len(self.widths)) if downward else (self.heated.start, 0)
        if self.pass_length:
            return self._folded_entrance(bore, self.pass_length, ends[0])
        a, b = self._roots(np.cbrt, *ends, downward)
        both, root = a + b, bore ** (1 / 3)
        inverse = 3 * root * root / (both * both - a * b)
        return Entrance(0.5 / root * both * inverse, inverse)

    def _folded_entrance(self, bore: float, length: float, start: int) -> Entrance:
        """The means of (D/X)^⅓ and (D/X)^⅔, with X from the start of each pass."""
        passes, rest = np.divmod(np.abs(self.faces - self.faces[start]), length)

        def mean(power: float) -> Array:
            integral = (passes * length ** (1 - power) + rest ** (1 - power)) / (1 - power)
            means: Array = bore**power * np.abs(np.diff(integral)) / self.widths
            return means

        return Entrance(mean(1 / 3), mean(2 / 3))

    def _packed_root(self, downward: bool) -> Array | float:
        if self.packed_start == self.bed_top:
            return 0.0
        if downward:
            ends = min(self.bed_top, self.heated.stop), self.bed_top
        else:
            ends = max(self.packed_start, self.heated.start), self.packed_start
        a, b = self._roots(np.sqrt, *ends, downward)
        means: Array = 2 / 3 * (a * a + a * b + b * b) / (a + b)
        return means


def voidage_by_law(
    law: Closure, conditions: Conditions, heights: Array, loop: CirculationLoop | None = None
) -> Array:
    """The voidage that a fluidized bed would have in each cell."""
    if loop is None:
        voidage = law(Upflow(conditions, heights, conditions.velocity))
    else:
        voidage = circulating_voidage(law, conditions, heights, loop)
    return np.full_like(heights, np.minimum(voidage, 1 - LEAST_SOLIDS))


def _height_holding(faces: Array, density: Array, amount: float) -> float:
    """The height below which a density adds up to an amount. The last cell continues upward."""
    totals = (density * (faces[1:] - faces[:-1])).cumsum()
    cell = min(int(totals.searchsorted(amount)), len(density) - 1)
    return float(faces[cell + 1] - (totals[cell] - amount) / max(density[cell], 1e-300))


class Heights(NamedTuple):
    """The height of the fluidized zone, and that of the packed one above it."""

    fluidized: float
    packed: float


def bed_heights(problem: Problem, faces: Array, voidage: Array) -> Heights:
    """The heights that hold the stock of solids, for a profile of free voidage."""
    stock, restraint = problem.stock, problem.case.bed.restraint_height
    assert stock is not None
    surface = _height_holding(faces, 1 - voidage, stock)
    if restraint is None or surface <= restraint:
        return Heights(surface, 0.0)
    # Each metre that is fluidized instead of packed gives up ε − ε_SB of the room for solids.
    static = problem.inlet.static_voidage
    room = restraint * (1 - static) - stock
    bottom = min(_height_holding(faces, voidage - static, room), restraint) if room > 0 else 0.0
    return Heights(bottom, restraint - bottom)


class Zoning:
    """Lays out the zones of a problem on its mesh.

    With a `surface`, a fluidized bed's charge is whatever makes it stand at that height.
    """

    def __init__(self, problem: Problem, cells: int, surface: float | None = None) -> None:
        self.problem = problem
        self._layout = partial(
            Layout, whole_wall=problem.whole_wall, pass_length=problem.pass_length
        )
        case, start, static = problem.case, problem.inlet_regime, problem.static_height
        self.height, self.restraint = case.height, case.bed.restraint_height
        self._surface = surface if start == "fluidized" else None
        #: Whether the bed has a boundary that depends on the temperatures.
        self.moving = start == "fluidized" and static is not None and self._surface is None
        marks = [self.restraint] if self.restraint else []
        self.packed_span = (0.0, 0.0)
        if start == "packed":
            self.packed_span = (0.0, static or self.height)
        elif start == "empty" and self.restraint and static:
            self.packed_span = (max(self.restraint - static, 0.0), self.restraint)
        if self.moving or self._surface:  # that boundary will cut one cell in two
            cells -= 1
        self.base = mesh.fixed_faces(
            self.height, case.heated_span, (*marks, *self.packed_span), cells, self._singular_end()
        )
        self._span = [mesh.nearest_face(self.base, end) for end in case.heated_span]
        self._restraint_face = mesh.nearest_face(self.base, self.restraint or 0.0)

    def _singular_end(self) -> str | None:
        """The end of the heated span at which the wall coefficient may be singular."""
        problem, (low, high) = self.problem, self.packed_span
        bottom, top = problem.case.heated_span
        downward = problem.schedule.downward
        in_packing = low < top <= high if downward else low <= bottom < high
        kind = (
            "wall_coefficient" if problem.inlet_regime == "fluidized" else "empty_wall_coefficient"
        )
        closure = problem.closures.get(kind)
        if in_packing or closure is None or CONVECTIVE.isdisjoint(closure.arguments):
            return None
        return "top" if downward else "bottom"

    def first(self) -> Layout:
        """The layout if it is fixed; otherwise a first one, with the tube full."""
        start, cells = self.problem.inlet_regime, len(self.base) - 1
        if self.moving or self._surface:
            return self._cut(self._surface, 0.0, 0.0)
        heated = slice(*self._span)
        if start == "fluidized":
            regime = "circulating" if self.problem.loop else start
            return self._layout(self.base, heated, regime, start, cells, cells)
        bottom, top = (mesh.nearest_face(self.base, end) for end in self.packed_span)
        if start == "packed":
            lost = 1 - self.height / self.packed_span[1]
            return self._layout(
                self.base, heated, start, "empty", 0, top, lost if lost > 1e-9 else 0.0
            )
        if self.restraint:
            return self._layout(self.base, heated, "semifluidized", "empty", bottom, top)
        lost = 1.0 if self.problem.system.particle else 0.0
        return self._layout(self.base, heated, start, "empty", 0, 0, lost)

    def fit(self, layout: Layout, voidage: Array) -> Layout:
        """The layout in which the solids balance, given the free voidage on an earlier layout."""
        fluidized, packed = bed_heights(self.problem, layout.faces, voidage)
        if fluidized < self.height or self.restraint:
            return self._cut(fluidized, packed, 0.0)
        in_tube = float((1 - voidage) @ layout.widths)
        return self._cut(None, 0.0, 1 - in_tube / (self.problem.stock or 1.0))

    def filled(self, share: float) -> Layout:
        """The layouts in order of the solids that they hold, from none at 0 to the most at 1."""
        if self.restraint is None:
            return self._cut(share * self.height if share < 1 else None, 0.0, 0.0)
        packed = max(2 * share - 1, 0.0) * self.restraint
        return self._cut(min(2 * share, 1.0) * self.restraint - packed, packed, 0.0)

    def _cut(self, boundary: float | None, packed: float, lost: float) -> Layout:
        faces, index = mesh.with_face(self.base, boundary)
        heated = slice(*(face + 1 if face >= index else face for face in self._span))
        if boundary is None:
            index = len(faces) - 1
        if packed > 0:
            top = self._restraint_face + 1
            return self._layout(faces, heated, "semifluidized", "fluidized", index, top)
        return self._layout(faces, heated, "fluidized", "fluidized", index, index, lost)
