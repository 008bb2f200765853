"""The wall coefficient, zone by zone."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Real
from bedmodel.closures import Closure
from bedmodel.closures.conditions import BedState
from bedmodel.closures.liquid_wall import WallParts
from bedmodel.errors import SolveError
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout

#: A gas bed takes the wall's heat through its particles. Below this fraction of solids the gas
#: takes it over, since particles that vanish would otherwise insulate the wall.
THIN_BED = 0.01
WALL_KINDS = {
    "fluidized": "wall_coefficient",
    "packed": "packed_wall_coefficient",
    "empty": "empty_wall_coefficient",
}


def _part(values: Real, cells: slice) -> Real:
    return values[cells] if isinstance(values, np.ndarray) and values.ndim else values


class WallZone(NamedTuple):
    """Some cells of one zone, and their wall closure."""

    zone: str
    closure: Closure
    cells: slice


def active_wall(problem: Problem, layout: Layout) -> slice:
    """The cells in which heat may cross the wall."""
    return slice(0, len(layout.widths)) if problem.whole_wall else layout.heated


def wall_zones(problem: Problem, layout: Layout, within: slice) -> list[WallZone]:
    """The zones of some cells, from the bottom. An insulated one may do without a closure."""
    zones = [(name, WALL_KINDS[name], cells) for name, cells in layout.zones]
    if problem.whole_column:
        restraint = int(layout.centres.searchsorted(problem.case.bed.restraint_height or 0.0))
        zones = [
            (name, "wall_coefficient", slice(cells.start, min(cells.stop, restraint)))
            for name, _, cells in zones
        ]
        zones.append(("empty", WALL_KINDS["empty"], slice(restraint, len(layout.widths))))
    found = []
    for name, kind, cells in zones:
        start, stop = max(cells.start, within.start), min(cells.stop, within.stop)
        if start < stop and (problem.has_closure(kind) or not problem.insulated):
            found.append(WallZone(name, problem.closure(kind), slice(start, stop)))
    return found


def wall_parts_of(problem: Problem, wall_zone: WallZone, state: BedState) -> WallParts:
    """The wall coefficient of a zone's cells, by mechanism."""
    closure, cells = wall_zone.closure, wall_zone.cells
    value = closure(state)
    if isinstance(value, WallParts):
        return WallParts(*[_part(values, cells) for values in value])
    total = _part(value, cells)
    if not np.min(total) > 0:
        if problem.insulated:
            return WallParts(0.0, 0.0, 0.0)
        raise SolveError(
            f"the '{closure.name}' closure gives no positive wall coefficient this far "
            f"outside its range; choose another models.{closure.kind} or give a value"
        )
    if wall_zone.zone == "fluidized" and problem.system.fluid.phase == "gas":
        contact = total * np.minimum((1 - state.voidage[cells]) / THIN_BED, 1.0)
        return WallParts(total - contact, 0.0, contact)
    return WallParts(total, 0.0, 0.0)


def wall_factor(problem: Problem, closure: Closure) -> float:
    """The case's factor on a wall closure."""
    models = problem.case.models
    own = {
        "wall_coefficient": models.fluidized_wall_factor,
        "packed_wall_coefficient": models.packed_wall_factor,
        "empty_wall_coefficient": models.empty_wall_factor,
    }
    return models.wall_factor * own[closure.kind]


def wall_parts(problem: Problem, layout: Layout, state: BedState) -> WallParts:
    """The wall coefficient of every cell. It is 0 where no heat crosses the wall."""
    parts = np.zeros((len(WallParts._fields), len(layout.widths)))
    for wall_zone in wall_zones(problem, layout, active_wall(problem, layout)):
        for row, values in enumerate(wall_parts_of(problem, wall_zone, state)):
            parts[row, wall_zone.cells] = values
        parts[:, wall_zone.cells] *= wall_factor(problem, wall_zone.closure)
    return WallParts(*parts)
