"""The figures of the lab commands."""

from collections.abc import Mapping, Sequence
from itertools import cycle, groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bedmodel.display import headed
from bedmodel.lab.comparison import Comparison
from bedmodel.lab.reduction import Reduction
from bedmodel.lab.regression import Fit
from bedmodel.output.figures.canvas import COLOURS, legend, new_figure, on_axis
from bedmodel.output.figures.fouling_plots import fouling_figure
from bedmodel.output.figures.history_plots import measured_history_figure

_REGIMES = ("fluidized", "packed", "semifluidized", "empty", "circulating")
_Pairs = Mapping[str, tuple[Sequence[float], Sequence[float]]]


def _parity(title: str, name: str, unit: str, pairs: _Pairs, margin: float) -> Figure:
    quantity = headed(name, unit)
    series = {key: on_axis(pair, unit) for key, pair in pairs.items()}
    figure, (panel,) = new_figure(title, 1, size=(6.2, 6))
    for (key, pair), marker in zip(series.items(), cycle("os^vDP<>X")):
        panel.plot(*pair, marker, label=key, ms=5, alpha=0.85)
    values = [value for pair in series.values() for side in pair for value in side]
    room = 0.08 * (max(values) - min(values)) or 1.0
    ends = [min(values) - room, max(values) + room]
    panel.plot(ends, ends, color="black", lw=1)
    for sign, label in ((1, f"± {100 * margin:g} %"), (-1, None)):
        panel.plot(ends, [(1 + sign * margin) * end for end in ends], "k:", lw=1, label=label)
    panel.set(xlim=ends, ylim=ends, aspect="equal")
    panel.set_xlabel(f"measured {quantity}", parse_math=False)
    panel.set_ylabel(f"predicted {quantity}", parse_math=False)
    legend(panel)
    return figure


def comparison_figure(comparison: Comparison) -> Figure:
    """Each closure's predictions against the measurements."""
    if comparison.series:
        return measured_history_figure(comparison.series)
    first = comparison.ranking[0].kind
    series = {}
    for score in comparison.ranking:
        zone = "" if score.kind == first else f" ({score.kind.partition('_')[0]})"
        series[score.name + zone] = score.measured, score.predicted
    if comparison.quantity == "voidage":
        return _parity("Expansion laws", "voidage", "", series, 0.05)
    if comparison.quantity == "packed_height":
        return _parity("Expansion laws", "packed height", "m", series, 0.2)
    return _parity("Wall closures", "wall coefficient", "W/(m2 K)", series, 0.2)


def _profile_figure(fit: Fit) -> Figure:
    """The bulk thermocouples along the tube, and the model at the same heights."""
    figure, (panel,) = new_figure("Bulk temperature along the tube", 1, size=(7.5, 4.5))
    values = on_axis([fit.measured, fit.predicted], fit.quantity_unit)
    points = sorted(zip(fit.rows, on_axis(fit.heights, "m"), *values, strict=True))
    for (_, own), colour in zip(groupby(points, key=lambda point: point[0]), cycle(COLOURS)):
        _, heights, measured, predicted = zip(*own, strict=True)
        panel.plot(heights, measured, "o", color=colour, ms=5)
        panel.plot(heights, predicted, "+-", color=colour, lw=1)
    panel.plot([], [], "ko", ms=5, label="measured, one colour for each row")
    panel.plot([], [], "k+-", lw=1, label="fitted")
    panel.set(xlabel=headed("height", "m"), ylabel=headed(fit.quantity_name, fit.quantity_unit))
    legend(panel)
    return figure


def fit_figure(fit: Fit) -> Figure:
    """The fitted values against the measured ones."""
    if fit.heights:
        return _profile_figure(fit)
    return _parity(
        "Fit", fit.quantity_name, fit.quantity_unit, {"rows": (fit.measured, fit.predicted)}, 0.1
    )


def _draw_model_drops(panel: Axes, reduction: Reduction) -> None:
    """Marks and no line, since the rows may differ in more than their velocity."""
    rows = [row for row in reduction.rows if row.model_pressure_drop]
    if rows:
        x = on_axis([row.velocity or 0.0 for row in rows], "m/s")
        y = on_axis([row.model_pressure_drop or 0.0 for row in rows], "Pa")
        (marks,) = panel.plot(x, y, "k+", ms=8, label="model")
        if panel is not panel.figure.axes[0]:  # the first panel has the legend of the regimes
            legend(panel, handles=[marks])


def reduction_figure(reduction: Reduction) -> Figure:
    """What was reduced, against velocity. An exchanger's log has a figure of its own."""
    if any(row.overall_coefficient for row in reduction.rows):
        return fouling_figure(reduction)
    labels = {
        "wall_coefficient": ("wall coefficient", "W/(m2 K)"),
        "voidage": ("voidage", ""),
        "pressure_drop": ("pressure drop", "Pa"),
    }
    names = [name for name in labels if any(getattr(row, name) for row in reduction.rows)]
    figure, panels = new_figure("Reduced readings", len(names), sharex=True)
    branches = list(dict.fromkeys(row.branch for row in reduction.rows if row.regime))
    onsets = {f"u_mf, {b.name}": b.minimum_fluidization_velocity for b in reduction.branches}
    onsets = onsets or {"u_mf": reduction.minimum_fluidization_velocity}
    for panel, name in zip(panels, names, strict=True):
        for branch, marker in zip(branches, cycle("ovs^D")):
            for regime, colour in zip(_REGIMES, COLOURS, strict=False):
                points = [
                    (row.velocity, getattr(row, name))
                    for row in reduction.rows
                    if (row.regime, row.branch) == (regime, branch) and getattr(row, name)
                ]
                if points:
                    label = f"{regime}, {branch}" if branch else regime
                    face = colour if marker == "o" else "none"
                    velocities, values = zip(*points, strict=True)
                    x, y = on_axis(velocities, "m/s"), on_axis(values, labels[name][1])
                    panel.plot(x, y, marker, color=colour, markerfacecolor=face, label=label)
        if name == "pressure_drop":
            _draw_model_drops(panel, reduction)
        for (label, u_mf), style in zip(onsets.items(), cycle((":", "--", "-."))):
            if u_mf:
                panel.axvline(
                    float(on_axis(u_mf, "m/s")), color=COLOURS[6], ls=style, lw=1, label=label
                )
        panel.set_ylabel(headed(*labels[name]))
    panels[-1].set_xlabel(headed("superficial velocity", "m/s"))
    legend(panels[0])
    return figure
