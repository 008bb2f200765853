"""The figure of a study of a case's errors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bedmodel.display import chance
from bedmodel.output.figures.canvas import COLOURS, for_axis, legend, new_figure
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.uncertainty.study import Uncertainty

BLUE, ORANGE = COLOURS[0], COLOURS[1]


def _distribution(panel: Axes, study: Uncertainty) -> None:
    about, band = SCALARS[study.quantity], study.bands[study.quantity]
    marks = [band.low, band.high, band.median if study.target is None else study.target]
    known = study.values[np.isfinite(study.values)]
    shown, label = for_axis([*marks, *known], about["long_name"], about["units"])
    (low, high, target), values = shown[:3], shown[3:]
    margin = max(0.02 * float(np.ptp(values)), 1e-4 * abs(float(values[0])), 1e-9)
    edges = np.linspace(values.min() - margin, values.max() + margin, 31).tolist()
    panel.axvspan(low, high, color=BLUE, alpha=0.15, lw=0, label="5-95 %")
    panel.hist(values, edges, weights=np.full(len(values), 100 / study.samples), color=BLUE)
    if study.chances.target_met is not None:
        panel.axvline(
            target, color=ORANGE, label=f"target, met in {chance(study.chances.target_met)}"
        )
    panel.set(xlabel=label, ylabel="share of the samples, %")
    legend(panel)


def _ranked_sources(panel: Axes, study: Uncertainty) -> None:
    shares = study.shares.get(study.quantity, {})
    ranked = sorted(shares, key=lambda key: shares[key])
    sources = [study.sources[key] for key in ranked]
    names = [f"{source.name.removeprefix('the ')}\nσ = {source}" for source in sources]
    panel.barh(range(len(ranked)), [100 * shares[key] for key in ranked], color=BLUE)
    panel.set_yticks(range(len(ranked)), names, fontsize="small")
    panel.set(xlabel="share of that variance, %", xlim=(0, 100))
    panel.grid(axis="y", visible=False)


def _profile(panel: Axes, study: Uncertainty) -> None:
    along, what = ("time", "s"), "outlet temperature"
    if study.case.transient is None:
        along, what = ("height", "m"), "fluid temperature"
    places, x_label = for_axis(study.places, *along)
    (low, median, high), y_label = for_axis(study.profile, what, "K")
    panel.fill_between(places, low, high, color=BLUE, alpha=0.25, lw=0, label="5-95 %")
    panel.plot(places, median, color=BLUE, label="median")
    panel.set(xlabel=x_label, ylabel=y_label)
    legend(panel)


def uncertainty_figure(study: Uncertainty) -> Figure:
    """The distribution against the target, the sources by their share, and the profile's band."""
    title = study.case.title or "How sure the answer is"
    figure, (spread, ranked, profile) = new_figure(title, 1, 3, size=(13, 4.2))
    _distribution(spread, study)
    _ranked_sources(ranked, study)
    _profile(profile, study)
    return figure
