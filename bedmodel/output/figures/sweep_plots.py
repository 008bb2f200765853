"""The figure of a sweep."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.display import figures, printable
from bedmodel.output.figures.canvas import for_axis, legend, new_figure
from bedmodel.output.figures.plain_matplotlib import default_style
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.sweeping.sweeps import Sweep

DEFAULT_QUANTITIES = ("outlet_temperature", "mean_wall_coefficient", "pressure_drop")
_MOST_LINES = 8


def _axis(sweep: Sweep, key: str) -> tuple[Array, str, list[str] | None]:
    """An axis's positions and label, and the names on it if its values are not numbers."""
    values = sweep.plan.values[key]
    if all(isinstance(value, float) for value in values):
        return *for_axis(np.array(values), key, keys.unit_of(key)), None
    names = [printable(str(value)) for value in values]
    return np.arange(len(names), dtype=np.float64), key, names


def _label(axis: Axis, positions: Array, label: str, names: list[str] | None) -> None:
    axis.set_label_text(label)
    if names:
        axis.set_ticks(positions, names, parse_math=False)


@default_style()
def sweep_figure(sweep: Sweep, quantities: tuple[str, ...] = DEFAULT_QUANTITIES) -> Figure:
    """Lines against the first key and, with a second key, a map. Other keys keep one value."""
    plan = sweep.plan
    varied = [key for key, values in plan.values.items() if len(values) > 1]
    varied = varied or list(plan.values)[:1]
    title = sweep.case.title or "Sweep"
    if plan.grid and varied[2:]:
        title += f" (at the first {', '.join(varied[2:])})"
    mapped = plan.grid and len(varied) > 1
    columns = 2 if mapped else 1
    figure, panels = new_figure(title, len(quantities), columns)
    by_row = not plan.grid and len(varied) > 1
    x = (np.arange(1.0, sweep.cases + 1), "row", None) if by_row else _axis(sweep, varied[0])
    order = np.argsort(x[0])
    for row, name in enumerate(quantities):
        data = sweep.columns[name].reshape(len(x[0]), -1)
        lines = panels[row * columns]
        if mapped:
            data = data.reshape(len(x[0]), len(plan.values[varied[1]]), -1)[..., 0]
        values, label = for_axis(data[order], SCALARS[name]["long_name"], SCALARS[name]["units"])
        style = "o" if by_row or x[2] else ".-" if len(order) < 40 else "-"
        lines.set_ylabel(label.replace(", ", ",\n"))
        _label(lines.xaxis, *x)
        if not mapped:
            lines.plot(x[0][order], values[:, 0], style)
            continue
        y, y_label, names = _axis(sweep, varied[1])
        rising = np.argsort(y)
        shown = rising[np.unique(np.linspace(0, len(y) - 1, _MOST_LINES).round().astype(int))]
        for index, shade in zip(shown, np.linspace(0, 0.9, len(shown)), strict=True):
            text = names[index] if names else figures(y[index], 3)
            lines.plot(
                x[0][order], values[:, index], style, color=colormaps["viridis"](shade), label=text
            )
        if row == 0:
            legend(lines, title=y_label, title_fontsize="small", ncols=2)
        chart = panels[2 * row + 1]
        chart.grid(False)
        mesh = chart.pcolormesh(x[0][order], y[rising], values[:, rising].T, cmap="magma")
        figure.colorbar(mesh, ax=chart, label=label.replace(", ", ",\n"))
        _label(chart.xaxis, *x)
        _label(chart.yaxis, y, y_label, names)
    return figure
