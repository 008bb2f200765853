"""From one run's temperatures to its heat balance, and by each method to a wall coefficient."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bedmodel.errors import BedModelError, InputError
from bedmodel.lab.inverse import invert, simulate
from bedmodel.lab.runs import Run
from bedmodel.studies.linear_check import log_mean


class HeatedSpan(NamedTuple):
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
    if ambient is None or run.problem.wall_kind != "flux":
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
    if run.problem.wall_kind != "flux":
        return run.readings.get("power")
    flux = run.problem.boundary_values().outside
    if "wall_temperature" in run.readings:
        wall = run.readings["wall_temperature"] + (0.5 - at) * (end - start)
    else:
        wall = (start + end) / 2 + flux / (run.readings.get("wall_coefficient") or math.inf)
    return (flux - room_flux(run, wall)) * run.area


def heated_span(run: Run, at: float) -> HeatedSpan:
    """The span of a run whose wall thermocouple is at a share `at` of it."""
    problem, fluid, ambient = run.problem, run.problem.system.fluid, run.case.wall.ambient
    start = problem.boundary_values().inlet
    outlet = run.readings.get("outlet_temperature", run.readings.get("bulk_temperature"))
    before, after = _kept_shares(run)
    room = ambient.temperature if ambient else 0.0
    start = room + (start - room) * before
    if outlet is not None:
        end = room + (outlet - room) / after
        return HeatedSpan(start, end, _supplied(run, at, start, end), outlet)
    end, supplied = start, None
    for _ in range(8 if ambient else 1):  # the loss depends a little on the rise
        if (supplied := _supplied(run, at, start, end)) is None:
            return HeatedSpan(start, None, None, None)
        end = fluid.temperature_at(fluid.enthalpy(start) + supplied / problem.mass_rate)
    return HeatedSpan(start, end, supplied, room + (end - room) * after)


def _known(value: float | None, name: str) -> float:
    if value is None:
        raise InputError(f"there is no {name}; add that column, or map one to it with --column")
    return value


def _wall(run: Run) -> float:
    return _known(run.readings.get("wall_temperature"), "wall_temperature")


def heat_gained(run: Run, span: HeatedSpan) -> float:
    """The heat that the fluid took up in the heated span, in W."""
    fluid, end = run.problem.system.fluid, _known(span.end, "outlet_temperature")
    return (fluid.enthalpy(end) - fluid.enthalpy(span.start)) * run.problem.mass_rate


def bulk_temperature(run: Run, span: HeatedSpan, at: float) -> float:
    """The bulk temperature: as measured around an immersed heater, or on the straight line."""
    if "bulk_temperature" in run.readings:
        return run.readings["bulk_temperature"]
    return span.start + at * ((span.end or span.start) - span.start)


def local(run: Run, span: HeatedSpan, at: float) -> float:
    """Aghajani eq. 3 and 4."""
    if run.problem.wall_kind == "flux":
        flux = run.problem.boundary_values().outside - room_flux(run, _wall(run))
    elif "bulk_temperature" in run.readings and span.supplied:
        flux = span.supplied / run.area
    else:
        flux = heat_gained(run, span) / run.area
    difference = _wall(run) - bulk_temperature(run, span, at)
    if flux * difference <= 0:
        raise InputError("the heat flows against the difference between wall and bulk")
    return flux / difference


def by_log_mean(run: Run, span: HeatedSpan) -> float:
    """Murthy eq. 4; Jaćimovski eq. 4 and 5."""
    ends = run.wall_ends or (_wall(run),) * 2
    first, second = ends[0] - span.start, ends[1] - _known(span.end, "outlet_temperature")
    gained = heat_gained(run, span)
    if first * second <= 0 or gained * first <= 0:
        raise InputError(
            "the wall is not on the side of the fluid that the heat came from, at both ends"
        )
    return gained / (run.area * log_mean(first, second))


def inverse(run: Run, span: HeatedSpan, at: float) -> tuple[float, float]:
    """The coefficient with which the model gives the reading, and its bulk temperature."""
    if {"bulk_temperature", "wall_temperature"} <= run.readings.keys():
        return local(run, span, at), run.readings["bulk_temperature"]  # no mixing to allow for
    if run.problem.wall_kind == "flux":
        return invert(run, at, _wall(run), local(run, span, at))
    guess = by_log_mean(run, span) if run.wall_ends else 1000.0
    return invert(run, None, _known(span.outlet, "outlet_temperature"), guess)


def is_local(run: Run, method: str | None) -> bool:
    """Whether a run's coefficient is the one at the thermocouple, and not a mean."""
    return method == "local" or (method != "log-mean" and run.problem.wall_kind == "flux")
