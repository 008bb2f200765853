"""The figures of a design and of an operating window."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bedmodel.display import headed, show_plain
from bedmodel.output.figures.canvas import COLOURS, degrees, for_axis, legend, new_figure, on_axis
from bedmodel.solver.results.result import Result
from bedmodel.studies.design.study import Design
from bedmodel.studies.design.window import BedType, Exchanger, OperatingWindow, runs_across

BLUE, ORANGE, *_, GREY = COLOURS
_INSIDE = "#dff1e9"


def _mark(panel: Axes, x: float, y: float, label: str = "design point") -> None:
    panel.plot(x, y, "o", color=ORANGE, ms=8, zorder=5, label=label)


def _surface(panel: Axes, flows: list[float], runs: list[Result], point: Result) -> None:
    case = point.case
    heights = [run.bed_height or np.nan for run in runs]
    panel.plot(flows, on_axis(heights, "m"), lw=2, label="bed's surface")
    top, heated, surface = on_axis([case.height, case.heated_span[1], point.bed_height], "m")
    panel.axhline(top, color=GREY, lw=1, label="top of the tubes")
    if case.heated_span[1] < case.height:
        panel.axhline(heated, color=GREY, lw=1, ls="--", label="top of the heating")
    _mark(panel, 100, surface)
    panel.set_ylabel(headed("height", "m"))
    panel.margins(y=0.15)


def _other_measure(panel: Axes, flows: list[float], runs: list[Result], point: Result) -> None:
    name, text, unit = "pressure_drop", "pressure drop", "Pa"
    if point.solids_rate is not None:
        name, text, unit = "solids_rate", "circulating solids", "kg/s"
    values, label = for_axis([getattr(run, name) for run in (*runs, point)], text, unit)
    panel.plot(flows, values[:-1], lw=2)
    _mark(panel, 100, values[-1])
    panel.set(ylabel=label, ylim=(0, None))


def _draw_window(
    bed: Axes, heat: Axes, exchanger: Exchanger, window: OperatingWindow | None, point: Result
) -> None:
    runs = runs_across(exchanger, window)
    flows = [100 * run.mass_rate / exchanger.mass_rate for run in runs]
    if exchanger.bed_type is BedType.STATIONARY and exchanger.case.bed.has_stock:
        _surface(bed, flows, runs, point)
    else:
        _other_measure(bed, flows, runs, point)
    heat.plot(flows, degrees([run.outlet_temperature for run in runs]), lw=2)
    _mark(heat, 100, float(degrees(point.outlet_temperature)))
    heat.set_ylabel(headed("outlet temperature", "K"))
    edges = [
        100 * edge.flow / exchanger.mass_rate if edge else None for edge in window or (None, None)
    ]
    left, right = min([*flows, 0.9 * (edges[0] or 100)]), max([*flows, 110])
    for panel in (bed, heat):
        if window:
            ends = edges[0] or left, edges[1] or right
            panel.axvspan(*ends, color=_INSIDE, lw=0, zorder=0, label="operating window")
        panel.set(
            xlim=(left, right), xlabel=f"flow, % of {show_plain(exchanger.mass_rate, 'kg/s', 4)}"
        )
    legend(bed)


def window_figure(exchanger: Exchanger, window: OperatingWindow | None, point: Result) -> Figure:
    """The bed and the outlet against the flow, with the design point marked."""
    figure, (bed, heat) = new_figure("Operating window", 1, 2, size=(9.5, 3.4))
    _draw_window(bed, heat, exchanger, window, point)
    return figure


def _draw_counts(panel: Axes, design: Design) -> None:
    tried = sorted([*design.within_limits, *design.beyond_limits], key=lambda c: c.count)
    panel.plot(
        [c.count for c in tried],
        on_axis([c.area for c in tried], "m2"),
        color=BLUE,
        lw=1,
        alpha=0.4,
    )
    for candidates, face, label in (
        (design.within_limits, BLUE, "works"),
        (design.beyond_limits, "white", "exceeds a limit"),
    ):
        if candidates:
            counts, areas = (
                [c.count for c in candidates],
                on_axis([c.area for c in candidates], "m2"),
            )
            panel.plot(counts, areas, "o", ms=4, color=BLUE, mfc=face, label=label)
    chosen, rival = float(on_axis(design.area, "m2")), 0.0
    _mark(panel, design.count, chosen, "chosen")
    if plain := design.plain_tube:
        label = f"plain tubes at {show_plain(plain.velocity, 'm/s', 2)}"
        rival = float(on_axis(plain.area, "m2"))
        panel.plot(plain.count, rival, "s", color=GREY, label=label)
    panel.set(xlabel="tubes", ylabel=headed("heated area (inner)", "m2"), xlim=(0, None))
    panel.set_ylim(0, 1.15 * min(panel.get_ylim()[1], max(4 * chosen, rival)))
    panel.locator_params(axis="x", integer=True)
    legend(panel, loc="lower right")


def design_figure(design: Design) -> Figure:
    """The area of each count that was tried, and the operating window of the chosen one."""
    title = design.case.title or "Design"
    figure, (area, bed, heat) = new_figure(title, 1, 3, size=(11.5, 3.9))
    _draw_counts(area, design)
    _draw_window(bed, heat, design.exchanger, design.window, design.result)
    if design.target_quantity == "outlet_temperature":
        target = float(degrees(design.target))
        line = heat.axhline(target, color=GREY, lw=1, ls="--", label="target")
        legend(heat, handles=[line])
    for panel, text in ((area, "The choice"), (bed, "The bed"), (heat, "The outlet")):
        panel.set_title(text if design.total_mass or panel is not bed else "The tubes", size=11)
    return figure
