"""Measured temperatures in time, drawn with the model's."""

from collections.abc import Sequence
from itertools import cycle, product

import numpy as np
from matplotlib.figure import Figure

from bedmodel.display import headed
from bedmodel.lab.history import Series
from bedmodel.output.figures.canvas import BESIDE, COLOURS, degrees, legend, new_figure, on_axis
from bedmodel.output.text.history_tables import series_name

#: The most markers of one series, and the most series that a legend names.
_MOST_MARKERS, _MOST_NAMED = 300, 14


def measured_history_figure(every: Sequence[Series]) -> Figure:
    """Thermocouples against time and profiles against height, each above its errors."""
    kinds = [[s for s in every if (s.time is not None) == profile] for profile in (False, True)]
    kinds = [kind for kind in kinds if kind]
    figure, panels = new_figure(
        "Measured (points) and modelled (lines)",
        2,
        len(kinds),
        sharex="col",
        height_ratios=(5, 2),
        size=(2 + 6 * len(kinds), 6),
    )
    for column, kind in enumerate(kinds):
        above, below = panels[column :: len(kinds)]
        in_time = kind[0].time is None
        for s, (marker, colour) in zip(kind, cycle(product("os^", COLOURS))):
            x = np.array(s.times) if in_time else on_axis(s.heights, "m")
            some = slice(None, None, len(x) // _MOST_MARKERS + 1)
            errors = on_axis(np.subtract(s.predicted, s.measured), "delta K")
            above.plot(x[some], degrees(s.measured)[some], marker, color=colour, ms=3.5, alpha=0.6)
            ticks = "+-" if len(x) < 10 else "-"
            above.plot(x, degrees(s.predicted), ticks, color=colour, label=series_name(s))
            below.plot(x, errors, ".-" if len(x) < _MOST_MARKERS else "-", color=colour, lw=0.8)
        below.axhline(0, color="black", lw=1)
        above.set_ylabel(headed("temperature", "K"))
        below.set_ylabel(headed("model − measured", "delta K"))
        below.set_xlabel("time, s" if in_time else headed("height", "m"))
        if len(kind) <= _MOST_NAMED:
            legend(above, **BESIDE)
    return figure
