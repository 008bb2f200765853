"""The figures of the studies."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from bedmodel.basics import Array
from bedmodel.case import keys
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
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.curves import PARTS, Curve
from bedmodel.studies.linear_check import Linearity
from bedmodel.studies.semifluid.study import Semifluid, Series
from bedmodel.studies.sizing.study import Sizing
from bedmodel.studies.targets import VARIABLES

_COEFFICIENT = "W/(m2 K)"


def _column(points: Sequence[object], name: str, unit: str = "") -> Array:
    """A number of each point: in SI, or given its unit, as an axis shows it."""
    return on_axis([getattr(point, name) for point in points], unit)


def sizing_figure(study: Sizing) -> Figure:
    """The outlet or the duty against the varied input, near the value that was found."""
    figure, (panel,) = new_figure(study.result.case.title or "Sizing", 1, size=(7, 4.2))
    quantity = SCALARS[study.target_quantity]
    unit = keys.unit_of(study.key)
    opinions = [value for value in study.second_opinions.values() if np.isfinite(value)]
    values, x_label = for_axis(
        [*opinions, *study.trials[:, 0], study.value], VARIABLES[study.key], unit
    )
    others, x = np.split(values, [len(opinions)])
    y, y_label = for_axis(
        np.append(study.trials[:, 1], study.target), quantity["long_name"], quantity["units"]
    )
    found = (
        f"value for {100 * study.confidence:g} % confidence" if study.confidence else "value found"
    )
    panel.plot(x[:-1], y[:-1], ".-" if study.key == "tube.count" else "-", label="predicted")
    panel.axhline(y[-1], color=COLOURS[6], ls="--", lw=1, label="target")
    panel.axvline(x[-1], color=COLOURS[1], lw=1, label=found)
    if opinions:
        level = np.full_like(others, y[-1])
        panel.plot(others, level, "x", color="black", label="by the other correlations, nominal")
    panel.set(xlabel=x_label, ylabel=y_label)
    legend(panel)
    return figure


def curve_figure(study: Curve) -> Figure:
    """The wall coefficient, the voidage and the pressure drop against velocity."""
    title = study.case.title or "Wall coefficient against velocity"
    figure, (wall, room, drop) = new_figure(title, 3, sharex=True, height_ratios=[3, 1.3, 1.3])
    points = study.curve
    velocity = _column(points, "velocity", "m/s")
    wall.plot(
        velocity,
        _column(points, "wall_coefficient", _COEFFICIENT),
        color="black",
        lw=2.5,
        label="total",
    )
    parts = {
        part: _column(points, part, _COEFFICIENT)
        for part in PARTS
        if np.nanmax(_column(points, part)) > 0
    }
    lines = {
        name: on_axis(np.array(values, float), _COEFFICIENT)
        for name, values in study.overlays.items()
    }
    for name, values in (lines or (parts if "renewal" in parts else {})).items():
        wall.plot(velocity, values, lw=1.2, label=name)
    if study.gain:
        empty = _column(points, "empty_wall_coefficient", _COEFFICIENT)
        wall.plot(velocity, empty, "--", color=COLOURS[6], label="empty tube")
    best = on_axis(study.best_velocity, "m/s"), on_axis(study.best_wall_coefficient, _COEFFICIENT)
    wall.plot(*best, "o", color="black", label="best")
    wall.set(ylabel=headed("wall coefficient", "W/(m2 K)"), ylim=(0, None))
    legend(wall, **BESIDE)
    room.plot(velocity, _column(points, "voidage"))
    room.set(ylabel="voidage")
    pressures, label = for_axis(_column(points, "pressure_drop"), "pressure drop", "Pa")
    drop.plot(velocity, pressures)
    drop.set(
        ylabel=label,
        ylim=(0, 1.1 * np.nanmax(pressures)),
        xlabel=f"{headed('superficial velocity', 'm/s')} (dotted: u_mf and u_t)",
    )
    if study.case.bed.circulation:
        drop.set_xlabel(headed("superficial velocity of the feed", "m/s"))
        return figure
    for panel in (wall, room, drop):
        for edge in on_axis([study.minimum_fluidization_velocity, study.terminal_velocity], "m/s"):
            panel.axvline(edge, color=COLOURS[6], lw=0.8, ls=":")
    if study.terminal_velocity > 30 * study.minimum_fluidization_velocity:
        drop.set_xscale("log")
    return figure


def linearity_figure(study: Linearity) -> Figure:
    """The solved bulk temperature beside the straight line, and the line's error."""
    own = study.profiles[1]
    figure, (bulk, error) = new_figure(own.case.title or "Linearity", 2, sharex=True)
    bottom, top = own.case.heated_span
    styles = [("half the dispersion", 5, 1.0), ("solved", 0, 2.0), ("twice the dispersion", 3, 1.0)]
    for result, (name, colour, width) in zip(study.profiles, styles, strict=True):
        heated = result.wall_coefficient > 0
        x, solved = (result.z[heated] - bottom) / (top - bottom), result.fluid_temperature[heated]
        if own.case.flow.direction == "down":
            x = 1 - x
        line = result.inlet_temperature + x * (result.outlet_temperature - result.inlet_temperature)
        bulk.plot(x, degrees(solved), color=COLOURS[colour], lw=width, label=name)
        error.plot(x, on_axis(line - solved, "delta K"), color=COLOURS[colour], lw=width)
    ends = degrees([own.inlet_temperature, own.outlet_temperature])
    bulk.plot([0, 1], ends, "--", color="black", lw=1, label="straight line")
    for panel in (bulk, error):
        panel.axvline(study.linear_fraction, color=COLOURS[1], lw=1, label="thermocouple")
    bulk.set(ylabel=headed("bulk temperature", "K"))
    error.set(
        ylabel=headed("line − solved", "delta K"),
        xlabel="share of the heated span, along the flow",
        xlim=(0, 1),
    )
    legend(bulk, **BESIDE)
    return figure


def _with_band(series: Series, name: str) -> list[Array]:
    """A number along a curve, and the low and high ends of its band: NaN where it has none."""
    bands = [point.bands.get(name) for point in series.curve]
    ends = np.array([(band.low, band.high) if band else (np.nan, np.nan) for band in bands])
    return [_column(series.curve, name), *ends.T]


def semifluid_figure(study: Semifluid) -> Figure:
    """Four results against velocity: a colour for each ratio, and a line style for each law."""
    figure, panels = new_figure(study.case.title or "Semifluidization", 2, 2, sharex=True)
    ratios = list(dict.fromkeys(series.expansion_ratio for series in study.series))
    laws = list(dict.fromkeys(series.expansion for series in study.series))
    quantities = [
        ("packed_height", "packed height", "m"),
        ("pressure_drop", "pressure drop", "Pa"),
        ("packed_duty_share", "packed section's share of the duty", ""),
        ("outlet_temperature", "outlet temperature", "K"),
    ]
    for panel, (name, text, unit) in zip(panels, quantities, strict=True):
        values, label = for_axis([_with_band(s, name) for s in study.series], text, unit)
        for series, (row, low, high) in zip(study.series, values, strict=True):
            velocity = _column(series.curve, "velocity", "m/s")
            colour = COLOURS[ratios.index(series.expansion_ratio) % len(COLOURS)]
            if np.isfinite(low).any():
                shade = f"R = {series.expansion_ratio:.3g}, 5-95 %"
                panel.fill_between(velocity, low, high, color=colour, alpha=0.18, lw=0, label=shade)
            panel.plot(
                velocity,
                row,
                color=colour,
                ls=("-", "--", ":", "-.")[laws.index(series.expansion)],
                label=f"R = {series.expansion_ratio:.3g}, {series.expansion}",
            )
        panel.set_ylabel(label)
    for panel in panels[2:]:
        panel.set_xlabel(headed("superficial velocity", "m/s"))
    legend(panels[1])
    return figure
