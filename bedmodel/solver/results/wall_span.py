"""The wall's lowest and highest temperatures.

They mostly lie at an end of a heated stretch, where no cell has its centre. So they are found on
those faces, and do not depend on the grid.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.convection import Entrance
from bedmodel.solver.equations.wall_coefficient import (
    Stretch,
    wall_factor,
    wall_parts_of,
    wall_stretches,
)
from bedmodel.solver.results.outlets import jacket_outlet, outlet_temperature
from bedmodel.solver.setup.drive import AT_REST, Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout
from bedmodel.solver.steady.solution import Solution

#: The entrance terms at X = 1e-18 D, which stands for the very start of the heating.
_AT_THE_START = Entrance(1e6, 1e12)


class Span(NamedTuple):
    """The lowest and the highest value in each of some places."""

    low: Array
    high: Array

    @classmethod
    def at(cls, values: Array) -> "Span":
        """The span of one set of values."""
        return cls(values, values)

    def joined(self, other: "Span") -> "Span":
        """The span that holds both."""
        return Span(np.minimum(self.low, other.low), np.maximum(self.high, other.high))


class _End(NamedTuple):
    """A face at the end of a stretch, its cell, and the next one inward: itself, if alone."""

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


def _coefficient_at(problem: Problem, solution: Solution, stretch: Stretch, end: _End) -> float:
    """α on a face. Where a flow's boundary layer starts, it is the closure's own limit."""
    layout, state, cells = solution.layout, solution.state, stretch.cells
    heated = layout.heated
    first = end.face == (heated.stop if solution.downward else heated.start)
    upstream = end.face == (cells.stop if solution.downward else cells.start)
    if solution.conditions.rig.mass_flux <= AT_REST * problem.rig.mass_flux:
        return float(solution.coefficients.wall_parts.total[end.cell])
    if first or (upstream and stretch.zone == "packed"):
        state = replace(state, packed_root=0.0, entrance=_AT_THE_START if first else state.entrance)
        one_cell = stretch._replace(cells=slice(end.cell, end.cell + 1))
        coefficient = wall_parts_of(problem, one_cell, state).total.item()
        return coefficient * wall_factor(problem, stretch.closure)
    coefficients = solution.coefficients.wall_parts.total
    return max(end.extend(layout, coefficients), 0.5 * float(coefficients[end.cell]))


def _wall_at(
    problem: Problem, solution: Solution, drive: Drive, stretch: Stretch, end: _End
) -> float:
    """The wall's balance on a face: the mean of the temperatures around it, by conductance."""
    layout, temperatures, c = solution.layout, solution.temperatures, solution.coefficients
    ends = solution.balanced.mixed_temperature or drive.inlet, outlet_temperature(solution)
    bed = end.stream(layout, temperatures.fluid, ends[::-1] if solution.downward else ends)
    share = np.asarray(c.wall_parts.particle)[end.cell] / c.wall_parts.total[end.cell]
    bed += float(share * (temperatures.particle - temperatures.fluid)[end.cell])
    conductance = _coefficient_at(problem, solution, stretch, end)
    heat = conductance * bed
    if c.sinks is not None:
        conductance += float(c.sinks.conductance[end.cell])
        heat += float(c.sinks.heat[end.cell])
    if c.resistance is None:
        return (heat + drive.outside) / conductance
    outside, leaving = drive.outside, jacket_outlet(problem, solution)
    if problem.stream and temperatures.jacket is not None and leaving is not None:
        ends = (leaving, outside) if problem.stream.downward else (outside, leaving)
        outside = end.stream(layout, temperatures.jacket, ends)
    outer = 1 / float(np.full_like(layout.widths, c.resistance)[end.cell])
    return (heat + outer * outside) / (conductance + outer)


def wall_span(problem: Problem, solution: Solution, drive: Drive) -> Span:
    """The span of the wall's temperature in each heated cell."""
    layout, wall = solution.layout, solution.temperatures.wall
    low, high = wall.copy(), wall.copy()
    uniform = problem.resistance == 0 or problem.insulated
    for stretch in () if uniform else wall_stretches(problem, layout, layout.heated):
        first, last = stretch.cells.start, stretch.cells.stop - 1
        bottom = _End(first, first, min(first + 1, last))
        top = _End(last + 1, last, max(last - 1, first))
        for end in (bottom, top):
            value = _wall_at(problem, solution, drive, stretch, end)
            low[end.cell], high[end.cell] = min(low[end.cell], value), max(high[end.cell], value)
    return Span(low[layout.heated], high[layout.heated])
