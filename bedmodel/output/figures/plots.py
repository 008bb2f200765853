"""One entry to every figure."""

import warnings
from collections.abc import Callable
from typing import Any

from bedmodel.output.figures.plain_matplotlib import default_style

# isort: split
from matplotlib.figure import Figure

from bedmodel.errors import InputError
from bedmodel.lab.comparison import Comparison
from bedmodel.lab.reduction import Reduction
from bedmodel.lab.regression import Fit
from bedmodel.output.figures import (
    design_plots,
    lab_plots,
    run_plots,
    study_plots,
    sweep_plots,
    uncertainty_plots,
)
from bedmodel.output.figures.canvas import prepare_text, save_figure
from bedmodel.output.files.writing import PathLike
from bedmodel.solver.results.result import Result
from bedmodel.studies.curves import Curve
from bedmodel.studies.design.study import Design
from bedmodel.studies.linear_check import Linearity
from bedmodel.studies.semifluid.study import Semifluid
from bedmodel.studies.sizing.study import Sizing
from bedmodel.studies.sweeping.sweeps import Sweep
from bedmodel.studies.uncertainty.study import Uncertainty

_FIGURES: dict[type, Callable[[Any], Figure]] = {
    Result: run_plots.run_figure,
    Design: design_plots.design_figure,
    Sizing: study_plots.sizing_figure,
    Curve: study_plots.curve_figure,
    Linearity: study_plots.linearity_figure,
    Semifluid: study_plots.semifluid_figure,
    Reduction: lab_plots.reduction_figure,
    Comparison: lab_plots.comparison_figure,
    Fit: lab_plots.fit_figure,
    Uncertainty: uncertainty_plots.uncertainty_figure,
    Sweep: sweep_plots.sweep_figure,
}


def plot(result: object, path: PathLike | None = None) -> Figure:
    """Draw the result of a run or a study.

    Saving gives a UserWarning if no installed font has some character of the title.

    Parameters
    ----------
    result : Result or a study
        What `solve`, `design`, `size`, `curve`, `linearity`, `semifluid`, `sweep`,
        `uncertainty`, `reduce`, `compare` or `fit` returned.
    path : str or path, optional
        Where to save it, as .png, .svg or .pdf. Only an earlier figure of bedmodel's is replaced.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, in the units that its axes name. It is not shown, and pyplot does not hold it.

    Raises
    ------
    InputError
        If the result has no figure, or the path cannot be written or holds something else.

    Examples
    --------
    >>> figure = bedmodel.plot(bedmodel.solve(bedmodel.load_example("aghajani-water")), "run.png")
    >>> figure.axes[0].get_ylabel()
    'temperature, °C'
    """
    if type(result) not in _FIGURES:
        raise InputError(
            f"a {type(result).__name__} has no figure; give a run's or a study's result"
        )
    with default_style():
        figure = _FIGURES[type(result)](result)
    prepare_text(figure)
    if path is not None:
        for notice in save_figure(figure, path):
            warnings.warn(notice, stacklevel=2)
    return figure
