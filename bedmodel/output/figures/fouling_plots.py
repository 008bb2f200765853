"""The figure of an exchanger's log."""

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from bedmodel.display import headed
from bedmodel.lab.exchanger_log import RESISTANCE
from bedmodel.lab.reduction import Reduction
from bedmodel.output.figures.canvas import COLOURS, legend, new_figure, on_axis
from bedmodel.tables.cells import DAY


def fouling_figure(reduction: Reduction) -> Figure:
    """The fouling with its band, and the overall coefficient, against time or else the row."""
    rows = [row for row in reduction.rows if row.overall_coefficient]
    timed = sorted((row for row in rows if row.time is not None), key=lambda row: row.time or 0.0)
    rows = timed or rows
    x = np.array([row.row if row.time is None else row.time / DAY for row in rows])
    fouling, low, high = on_axis(
        np.array([(row.fouling, row.fouling_low, row.fouling_high) for row in rows], float).T,
        RESISTANCE,
    )
    figure, (top, bottom) = new_figure("Fouling inside the tubes", 2, sharex=True)
    size, band = 5 if len(rows) < 60 else 2.5, "5-95 % band: the model's error, common to all rows"
    if (high > low).any() and timed[1:]:
        top.fill_between(x, low, high, color=COLOURS[0], alpha=0.2, lw=0, label=band)
    elif (high > low).any():
        top.vlines(x, low, high, color=COLOURS[0], alpha=0.3, lw=size + 2, label=band)
    top.plot(x, fouling, "o", color=COLOURS[0], ms=size, label="matches the row")
    if trend := reduction.fouling_trend:
        known = np.isfinite(fouling)
        rise = on_axis(trend.rate * DAY * (x - x[known].mean()), RESISTANCE)
        top.plot(x, fouling[known].mean() + rise, color=COLOURS[1], lw=1.5, label="trend")
    top.axhline(0, color="black", lw=0.8)
    top.set_ylabel(headed("fouling", RESISTANCE))
    overall = on_axis([row.overall_coefficient or 0.0 for row in rows], "W/(m2 K)")
    bottom.plot(x, overall, "o", color=COLOURS[0], ms=size)
    bottom.set_ylabel(headed("overall", "W/(m2 K)"))
    if rows[0].date:  # Matplotlib's dates are days from 1970 too
        bottom.xaxis.set_major_locator(locator := AutoDateLocator())  # type: ignore[no-untyped-call]
        bottom.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif not timed:
        bottom.locator_params(axis="x", integer=True, min_n_ticks=1)
    bottom.set_xlabel("date" if rows[0].date else "time, days" if timed else "row")
    legend(top)
    return figure
