"""The heat balance of a run's heated span, allowing for any loss to the room."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bedmodel.errors import BedModelError
from bedmodel.lab.inverse import simulate
from bedmodel.lab.runs import Run


class Span(NamedTuple):
    """The fluid's temperature where the heating starts and ends, and the heat supplied between.

    `supplied`, in W, is net of the loss. Where no reading or flux tells a value, it is None.
    """

    start: float
    end: float | None
    supplied: float | None
    #: The temperature at which the fluid leaves the tube.
    outlet: float | None


def room_flux(run: Run, wall: float) -> float:
    """What a wall at a given flux loses to the room, in W/m²."""
    ambient = run.case.wall.ambient
    if ambient is None or run.problem.resistance is not None:
        return 0.0
    return ambient.coefficient * (wall - ambient.temperature)


def _kept_shares(run: Run) -> tuple[float, float]:
    """The share of its excess over the room that the fluid keeps before and after the heating."""
    ambient, case = run.case.wall.ambient, run.case
    bottom, top = case.heated_span
    lengths = np.array([bottom, case.height - top])
    if ambient is None or lengths.max() <= 0:
        return 1.0, 1.0
    # The inner film lies in series with the room's, and only the model knows it.
    with suppress(BedModelError):
        result = simulate(run, {}, factors=True)
        widths = np.diff(result.z_faces)
        for side, cells in enumerate((result.z < bottom, result.z > top)):
            wall = (result.wall_temperature[cells] - ambient.temperature) @ widths[cells]
            fluid = (result.fluid_temperature[cells] - ambient.temperature) @ widths[cells]
            if wall * fluid > 0:
                lengths[side] *= min(wall / fluid, 1.0)
    problem = run.problem
    capacity = problem.mass_rate * float(problem.inlet.specific_heat)
    per_metre = ambient.coefficient * problem.surface * problem.flow_area / capacity
    below, above = (math.exp(-min(per_metre * length, 30.0)) for length in lengths)
    return (above, below) if case.flow.direction == "down" else (below, above)


def _supplied(run: Run, at: float, start: float, end: float) -> float | None:
    if run.problem.resistance is not None:
        return run.readings.get("power")
    flux = run.problem.boundary_values().outside
    if "wall_temperature" in run.readings:
        wall = run.readings["wall_temperature"] + (0.5 - at) * (end - start)
    else:
        wall = (start + end) / 2 + flux / (run.readings.get("wall_coefficient") or math.inf)
    return (flux - room_flux(run, wall)) * run.area


def heated_span(run: Run, at: float) -> Span:
    """The span of a run whose wall thermocouple is at a share `at` of it."""
    problem, fluid, ambient = run.problem, run.problem.system.fluid, run.case.wall.ambient
    start = problem.boundary_values().inlet
    outlet = run.readings.get("outlet_temperature", run.readings.get("bulk_temperature"))
    before, after = _kept_shares(run)
    room = ambient.temperature if ambient else 0.0
    start = room + (start - room) * before
    if outlet is not None:
        end = room + (outlet - room) / after
        return Span(start, end, _supplied(run, at, start, end), outlet)
    end, supplied = start, None
    for _ in range(8 if ambient else 1):  # the loss depends a little on the rise
        if (supplied := _supplied(run, at, start, end)) is None:
            return Span(start, None, None, None)
        end = fluid.temperature_at(fluid.enthalpy(start) + supplied / problem.mass_rate)
    return Span(start, end, supplied, room + (end - room) * after)
