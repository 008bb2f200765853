"""The figures of one run."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bedmodel.closures.liquid_wall import WallParts
from bedmodel.display import headed
from bedmodel.output.figures.canvas import (
    BESIDE,
    COLOURS,
    degrees,
    for_axis,
    legend,
    new_figure,
    on_axis,
)
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.zones import ZONE_NAMES

ZONE_COLOURS = {"fluidized": "#dcecf7", "packed": "#f3e3c7"}


def _shade_zones(panel: Axes, result: Result, labelled: bool) -> None:
    start, faces = 0, on_axis(result.z_faces, "m")
    for code, run in groupby(np.atleast_2d(result.zone)[-1]):
        stop, name = start + len(list(run)), ZONE_NAMES[int(code)]
        if name in ZONE_COLOURS:
            ends = faces[start], faces[stop]
            label = name if labelled else None
            panel.axvspan(*ends, color=ZONE_COLOURS[name], lw=0, zorder=0, label=label)
        start = stop
    for end in on_axis(result.case.heated_span, "m"):
        panel.axvline(end, color=COLOURS[6], lw=0.8, ls=":")
    panel.set_xlim(0, faces[-1])


def profile_figure(result: Result) -> Figure:
    """Temperatures, voidage and wall coefficient along the tube."""
    title = result.case.title or f"{result.regime.capitalize()} tube"
    figure, (heat, room, wall) = new_figure(title, 3, sharex=True, height_ratios=[3, 1.4, 2.2])
    z, total = on_axis(result.z, "m"), on_axis(result.wall_coefficient, "W/(m2 K)")
    heated = np.where(total > 0, 1.0, np.nan)
    heat.plot(z, degrees(result.fluid_temperature), label="fluid", lw=2)
    if result.wall_heat_flux.any():
        wall_temperature = np.where(result.wall_heat_flux == 0, np.nan, result.wall_temperature)
        heat.plot(z, degrees(wall_temperature), label="wall")
    if result.bed_height:
        heat.plot(
            z, degrees(result.particle_temperature), "--", color=COLOURS[2], label="particles"
        )
    if result.jacket_temperature is not None:
        jacket = degrees(result.jacket_temperature)
        heat.plot(z, jacket, color=COLOURS[3], label="jacket stream")
    heat.set_ylabel(headed("temperature", "K"))
    room.stairs(
        result.voidage, on_axis(result.z_faces, "m"), baseline=None, color=COLOURS[6], lw=1.5
    )
    room.set(ylabel="voidage", ylim=(min(0.3, float(result.voidage.min()) - 0.05), 1.05))
    wall.plot(z, total * heated, color="black", lw=2, label="total")
    parts = {
        name: values
        for name in WallParts._fields
        if (values := getattr(result, f"wall_coefficient_{name}")).any()
    }
    for name, values in parts.items() if "renewal" in parts else ():
        wall.plot(z, on_axis(values, "W/(m2 K)") * heated, label=name, lw=1.2)
    # The coefficient is singular where the heating starts, so the first cells set no scale.
    bottom, top = on_axis(result.case.heated_span, "m")
    start = top if result.case.flow.direction == "down" else bottom
    wall.set_ylim(0, 1.25 * total[np.abs(z - start) > 0.02 * (top - bottom)].max(initial=0) or None)
    way = "; the flow runs downward" if result.case.flow.direction == "down" else ""
    wall.set(
        ylabel=headed("wall coefficient", "W/(m2 K)"),
        xlabel=f"{headed('height', 'm')} (dotted: the heated span{way})",
    )
    for panel in (heat, room, wall):
        _shade_zones(panel, result, labelled=panel is heat)
    for panel in (heat, wall):
        legend(panel, **BESIDE)
    return figure


def history_figure(result: Result) -> Figure:
    """Inlet and outlet against time, the duty and the flow if they matter, and some profiles."""
    assert result.time is not None and result.duty_history is not None
    time, duty = result.time, result.duty_history
    extras = [(duty, "heat duty", "W")] if duty.any() else []
    if result.mass_rate_history is not None:
        extras.append((result.mass_rate_history, "mass flow rate", "kg/s"))
    figure, panels = new_figure(result.case.title or "Transient", 2 + len(extras))
    for name, history in (("outlet", result.outlet_history), ("inlet", result.inlet_history)):
        assert history is not None
        panels[0].plot(time, degrees(history), label=name)
    panels[0].set(xlabel="time, s", ylabel=headed("temperature", "K"), xlim=(0, time[-1]))
    for panel, extra in zip(panels[1:], extras, strict=False):
        values, label = for_axis(*extra)
        panel.plot(time, values)
        panel.set(xlabel="time, s", ylabel=label, xlim=(0, time[-1]))
    along, z = panels[-1], on_axis(result.z, "m")
    shown = np.unique(np.linspace(0, len(time) - 1, 7).round().astype(int))
    for index, colour in zip(shown, COLOURS, strict=False):
        fluid, particles = result.fluid_temperature[index], result.particle_temperature[index]
        along.plot(z, degrees(fluid), color=colour, label=f"{time[index]:.4g} s")
        along.plot(z, degrees(particles), "--", color=colour, lw=1)
    along.set(
        xlabel=f"{headed('height', 'm')} (dashed: the particles)", ylabel=headed("temperature", "K")
    )
    _shade_zones(along, result, labelled=True)
    for panel in (panels[0], along):
        legend(panel, **BESIDE)
    return figure


def run_figure(result: Result) -> Figure:
    """The profiles of a steady run, or the history of a transient."""
    return profile_figure(result) if result.time is None else history_figure(result)
