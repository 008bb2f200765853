"""The closures that a solution rests on, and whether each is used as it was meant to be."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from bedmodel.closures import Closure
from bedmodel.closures.conditions import LABELS, BedState, worded_range
from bedmodel.closures.registry import reader
from bedmodel.display import column_unit, in_column
from bedmodel.notices import Code, Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.influence import matters
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS, active_wall, wall_zones
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.selection import surface_of
from bedmodel.solver.setup.zones import Layout

#: A range's ends are known to two or three figures.
RANGE_SLACK = 1.005


@dataclass
class ClosureUse:
    """A closure, the cells that it governs, and the span there of each quantity with a range."""

    closure: Closure
    cells: slice
    seen: dict[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def on_wall(self) -> bool:
        """Whether it is a wall closure."""
        return self.closure.kind in WALL_KINDS.values()

    def warning(self, code: Code, text: str, *quantities: str) -> Notice:
        """A warning that names the closure."""
        kind, name = self.closure.kind, self.closure.name
        return code(f"{kind} '{name}': {text}", *quantities, kind=kind, closure=name)

    def see(self, state: BedState) -> None:
        """Widen the spans to hold a state."""
        for name in self.closure.ranges:
            values = reader(BedState, name)(state)
            if isinstance(values, np.ndarray) and values.ndim:
                low, high = values[self.cells].min(), values[self.cells].max()
            else:
                low = high = float(values)
            lowest, highest = self.seen.get(name, (low, high))
            self.seen[name] = min(low, lowest), max(high, highest)


def closures_in_use(problem: Problem, layout: Layout) -> dict[str, ClosureUse]:
    """Each closure that the result depends on, by kind."""
    chosen, uses = problem.closures, {}
    bed = problem.case.bed
    if problem.system.particle and not (bed.minimum_fluidization_velocity or bed.fixed):
        uses["minimum_fluidization"] = ClosureUse(chosen["minimum_fluidization"], slice(0, 1))
    for kinds, cells in (
        (("expansion", "solids_dispersion"), layout.fluidized),
        (("interphase", "fluid_dispersion"), layout.bed),
    ):
        if cells.start < cells.stop:
            uses |= {kind: ClosureUse(chosen[kind], cells) for kind in kinds}
    for _, closure, cells in wall_zones(problem, layout, active_wall(problem, layout)):
        start = uses[closure.kind].cells.start if closure.kind in uses else cells.start
        uses[closure.kind] = ClosureUse(closure, slice(start, cells.stop))
    return uses


def _outside(use: ClosureUse, fluidized: bool) -> dict[str, str]:
    """Word each quantity that has left its range."""
    found = {}
    for name, (low, high) in use.closure.ranges.items():
        lowest, highest = use.seen[name]
        least, most = use.closure.tolerated.get(name, (low, high))
        values = []
        if lowest * RANGE_SLACK < least:
            values.append(lowest)
        if highest > most * RANGE_SLACK:
            values.append(highest)
        if values and (fluidized or name not in use.closure.fluidized_only):
            label, unit = LABELS.get(name, (name.replace("_", " "), ""))
            shown = " to ".join(in_column(value, unit, 3) for value in values)
            fitted = worded_range(low, high, unit)
            found[name] = (
                f"{label} = {shown} {column_unit(unit).name}".rstrip() + f" (range {fitted})"
            )
    return found


def _misapplied(closure: Closure, problem: Problem) -> Iterator[str]:
    phase, surface = problem.system.fluid.phase, surface_of(problem.case)
    if phase not in closure.phases:
        yield f"it was made for a {closure.phases[0]}, and this is a {phase}"
    if surface not in closure.surfaces:
        made_for = "an immersed heater" if surface == "wall" else "the tube's wall"
        yield f"it was made for {made_for}"
    if closure.stationary_only and problem.loop:
        yield "it was made for a stationary bed, and leaves out the convection of a circulating one"


def _cure(closure: Closure) -> str:
    if closure.kind in WALL_KINDS.values():
        return "allow a margin, or measure the coefficient and run `fit`"
    if closure.kind.endswith("dispersion"):
        return "see whether models.dispersion_factor = 2 changes your answer"
    if closure.kind == "minimum_fluidization":
        return "measure bed.minimum_fluidization_velocity"
    return f"compare another models.{closure.kind}, or give a measured value"


def closure_warnings(
    problem: Problem, bed: Solution, uses: dict[str, ClosureUse]
) -> Iterator[Notice]:
    """At most one warning for each closure that matters, under the code of its gravest fault."""
    for kind, use in uses.items():
        closure = use.closure
        code, faults = codes.CLOSURE_CAVEAT, [closure.caveat] if closure.caveat else []
        if closure.wall_caveat and surface_of(problem.case) == "wall":
            faults.append(closure.wall_caveat)
        if misapplied := list(_misapplied(closure, problem)):
            code = codes.CLOSURE_MISAPPLIED
            faults += misapplied
        if outside := _outside(use, problem.inlet_regime == "fluidized"):
            code = codes.OUT_OF_RANGE
            faults.append(f"outside its fitted range, {'; '.join(outside.values())}")
        if faults and matters(problem, bed, kind, use.cells):
            yield use.warning(code, "; ".join([*faults, _cure(closure)]), *outside)
