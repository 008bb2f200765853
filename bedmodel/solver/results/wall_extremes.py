"""The wall's lowest and highest temperatures.

They mostly lie at an end of a heated zone, where no cell has its centre. So they are found on
those faces, and do not depend on the grid.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.convection import Entrance
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.coefficients import WALL_STORE
from bedmodel.solver.equations.wall_coefficient import (
    WallZone,
    wall_factor,
    wall_parts_of,
    wall_zones,
)
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import AT_REST
from bedmodel.solver.setup.zones import Layout

#: The entrance terms at X = 1e-18 D, which stands for the very start of the heating.
_AT_THE_START = Entrance(1e6, 1e12)


class Bounds(NamedTuple):
    """The lowest and the highest value in each of some places."""

    low: Array
    high: Array

    @classmethod
    def at(cls, values: Array) -> "Bounds":
        """The bounds of one set of values."""
        return cls(values, values)

    def joined(self, other: "Bounds") -> "Bounds":
        """The bounds that hold both."""
        return Bounds(np.minimum(self.low, other.low), np.maximum(self.high, other.high))


class _End(NamedTuple):
    """A face at the end of a zone, its cell, and the next one inward: itself, if alone."""

    face: int
    cell: int
    inner: int

    def extend(self, layout: Layout, values: Array) -> float:
        """Carry the values of the two cells on to the face."""
        own, centres = float(values[self.cell]), layout.centres
        if self.inner == self.cell:
            return own
        slope = (own - values[self.inner]) / (centres[self.cell] - centres[self.inner])
        return own + float(slope * (layout.faces[self.face] - centres[self.cell]))

    def stream(self, layout: Layout, values: Array, ends: tuple[float, float]) -> float:
        """The same for a stream, kept short of its value beyond the face, or at the `ends`."""
        beyond = self.face - 1 if self.face == self.cell else self.face
        if 0 <= beyond < len(values):
            limit = float(values[beyond])
        else:
            limit = ends[0] if beyond < 0 else ends[1]
        low, high = sorted((float(values[self.cell]), limit))
        return min(max(self.extend(layout, values), low), high)


def _coefficient_at(problem: Problem, solution: Solution, wall_zone: WallZone, end: _End) -> float:
    """α on a face. Where a flow's boundary layer starts, it is the closure's own limit."""
    layout, state, cells = solution.layout, solution.state, wall_zone.cells
    heated = layout.heated
    first = end.face == (heated.stop if solution.downward else heated.start)
    upstream = end.face == (cells.stop if solution.downward else cells.start)
    if solution.conditions.system.mass_flux <= AT_REST * problem.system.mass_flux:
        return float(solution.coefficients.wall_parts.total[end.cell])
    if first or (upstream and wall_zone.zone == "packed"):
        state = replace(state, packed_root=0.0, entrance=_AT_THE_START if first else state.entrance)
        one_cell = wall_zone._replace(cells=slice(end.cell, end.cell + 1))
        coefficient = wall_parts_of(problem, one_cell, state).total.item()
        return coefficient * wall_factor(problem, wall_zone.closure)
    coefficients = solution.coefficients.wall_parts.total
    return max(end.extend(layout, coefficients), 0.5 * float(coefficients[end.cell]))


def _wall_at(solution: Solution, wall_zone: WallZone, end: _End) -> float:
    """The wall's balance on a face: the mean of the temperatures around it, by coefficient."""
    layout, temperatures, c = solution.layout, solution.temperatures, solution.coefficients
    boundary, condition, cell = solution.boundary, c.wall_condition, end.cell
    ends = solution.mixed_temperature or boundary.inlet, solution.outlet_temperature
    bed = end.stream(layout, temperatures.fluid, ends[::-1] if solution.downward else ends)
    share = c.alpha_solids[cell] / c.wall_parts.total[cell]
    bed += float(share * (temperatures.particle - temperatures.fluid)[cell])
    outside, leaving = boundary.outside, solution.jacket_outlet_temperature
    stream = solution.problem.stream
    if stream and temperatures.jacket is not None and leaving is not None:
        ends = (leaving, outside) if stream.downward else (outside, leaving)
        outside = end.stream(layout, temperatures.jacket, ends)
    if (outer_side := solution.problem.outer_side) and outer_side.refrigerant:
        outside = float(solution.problem.boiling_point(outside, layout.faces[end.face]))
    alpha = _coefficient_at(solution.problem, solution, wall_zone, end)
    heat = alpha * bed + condition.heat_flux[cell] + condition.jacket_coefficient[cell] * outside
    heat += condition.room_coefficient[cell] * condition.room_temperature
    if c.storage and c.storage.in_wall:
        heat += c.storage.known[WALL_STORE, cell] / (c.storage.interval * c.wall_area[cell])
    return float(heat / (alpha + c.beyond_the_wall[cell]))


def wall_extremes(problem: Problem, solution: Solution) -> Bounds:
    """The bounds of the wall's temperature in each heated cell."""
    layout, wall = solution.layout, solution.temperatures.wall
    low, high = wall.copy(), wall.copy()
    uniform = problem.wall_kind == "held" or problem.insulated
    for wall_zone in () if uniform else wall_zones(problem, layout, layout.heated):
        first, last = wall_zone.cells.start, wall_zone.cells.stop - 1
        bottom = _End(first, first, min(first + 1, last))
        top = _End(last + 1, last, max(last - 1, first))
        for end in (bottom, top):
            value = _wall_at(solution, wall_zone, end)
            low[end.cell], high[end.cell] = min(low[end.cell], value), max(high[end.cell], value)
    return Bounds(low[layout.heated], high[layout.heated])
