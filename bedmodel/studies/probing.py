"""Reading a steady result at a point, where no cell need have its centre."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bedmodel.basics import Array
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.zones import ZONE_NAMES


class Probe(NamedTuple):
    """The state at one height."""

    fluid_temperature: float
    wall_temperature: float
    wall_coefficient: float
    zone: float


def _through(points: Array, values: Array, at: float) -> float:
    """The parabola through the three points around a place, which may lie just beyond them."""
    start = int(np.clip(np.abs(points - at).argmin() - 1, 0, max(len(points) - 3, 0)))
    x, y = points[start : start + 3].tolist(), values[start : start + 3].tolist()
    value = y[0]
    if len(x) > 1:
        slope = (y[1] - y[0]) / (x[1] - x[0])
        value += slope * (at - x[0])
        if len(x) > 2:
            bend = ((y[2] - y[1]) / (x[2] - x[1]) - slope) / (x[2] - x[0])
            value += bend * (at - x[0]) * (at - x[1])
    return float(value)


class HeatedZone:
    """The heated cells of one zone, in the order of the flow.

    Places are shares of the heated span, and the zone reaches from `start` to `end`. `leaving` is
    the fluid's temperature at that end, where it is known.
    """

    def __init__(
        self, result: Result, cells: NDArray[np.intp], faces: Array, leaving: float | None
    ) -> None:
        self._leaving = leaving
        self.start, self.end = float(faces[0]), float(faces[-1])
        self.centres = (faces[:-1] + faces[1:]) / 2
        self._zone = float(result.zone[cells[0]])
        self._fluid = result.fluid_temperature[cells]
        self._wall = result.wall_temperature[cells]
        self._coefficient = result.wall_coefficient[cells]
        # A packing's resistance grows as √X, and each cell holds it at its own mean of √X.
        self._packed = ZONE_NAMES[round(self._zone)] == "packed"
        a, b = np.sqrt(faces[:-1] - self.start), np.sqrt(faces[1:] - self.start)
        self._mean_roots = 2 / 3 * (a * a + a * b + b * b) / (a + b)

    def at(self, place: float) -> Probe:
        """The state at a place in the zone, or on one of its ends."""
        fluid = _through(self.centres, self._fluid, place)
        if self._leaving is not None and place > self.centres[-1]:
            # Mixing flattens the profile there, in a layer that may be thinner than a cell.
            last = (self.centres[-1], self.end), (self._fluid[-1], self._leaving)
            fluid = float(np.interp(place, *last))
        points, here = self.centres, place
        if self._packed:
            points, here = self._mean_roots, max(place - self.start, 0.0) ** 0.5
        coefficient = _through(points, self._coefficient, here)
        if np.ptp(self._wall) == 0:
            wall = float(self._wall[0])
        else:
            wall = fluid + _through(points, self._wall - self._fluid, here)
        if coefficient <= 0:  # beside the singular start, the trend says nothing
            coefficient = float(self._coefficient[np.abs(self.centres - place).argmin()])
        return Probe(fluid, wall, coefficient, self._zone)


def heated_zones(result: Result) -> list[HeatedZone]:
    """The zones of the heated span, in the order of the flow."""
    bottom, top = result.case.heated_span
    cells = np.flatnonzero((result.z > bottom) & (result.z < top))
    faces = (result.z_faces[cells[0] : cells[-1] + 2] - bottom) / (top - bottom)
    beyond = cells[-1] + 1
    if result.case.flow.direction == "down":
        cells, faces, beyond = cells[::-1], 1 - faces[::-1], cells[0] - 1
    cuts = [0, *(np.flatnonzero(np.diff(result.zone[cells])) + 1), len(cells)]
    leaving = result.outlet_temperature
    if 0 <= beyond < len(result.z):
        leaving = float(result.fluid_temperature[beyond])
    return [
        HeatedZone(result, cells[a:b], faces[a : b + 1], leaving if b == len(cells) else None)
        for a, b in pairwise(cuts)
    ]


def probe(result: Result, fraction: float) -> Probe:
    """Read a steady result at a share of the heated span, counted along the flow.

    The values of two zones are never mixed.
    """
    zones = heated_zones(result)
    return next((zone for zone in zones if fraction <= zone.end), zones[-1]).at(fraction)
