"""Linear least squares with confidence intervals, and the result of a fit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from bedmodel.basics import Array
from bedmodel.display import headed, percent, show_plain, shown_in
from bedmodel.errors import InputError
from bedmodel.lab.runs import TableStudy
from bedmodel.notices import Notice

LEVEL = 0.95
#: An exponent needs its group to vary by this much, in its logarithm.
LEAST_SPREAD = 0.1


@dataclass(frozen=True)
class Estimate:
    """A fitted value in SI, with its 95 % confidence interval. A fixed one has no width."""

    name: str
    value: float
    low: float
    high: float
    unit: str = ""
    #: What to print in place of a name that holds an SI value.
    label: str = field(default="", repr=False)

    def exponential(self, name: str, unit: str = "") -> "Estimate":
        """The parameter whose logarithm this is."""
        value, low, high = (math.exp(min(x, 700.0)) for x in (self.value, self.low, self.high))
        return Estimate(name, value, low, high, unit)


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit(TableStudy):
    """The parameters, the lines to `paste` into a case, and the fitted quantity row by row.

    A fit of the dispersion also has the thermocouples' `heights`, the `peclet` number at the case's
    own flow, and the linearity check's `verdict` over the whole interval.
    """

    parameters: tuple[Estimate, ...]
    paste: str
    quantity: str
    rows: tuple[int, ...]
    measured: tuple[float, ...]
    predicted: tuple[float, ...]
    heights: tuple[float, ...] = ()
    peclet: float | None = None
    verdict: str | None = None
    headline: str
    quantity_name: str = field(repr=False)
    quantity_unit: str = field(repr=False)


def fit_of(
    parameters: Sequence[Estimate],
    paste: Sequence[str],
    quantity: str,
    rows: Sequence[int],
    pairs: tuple[ArrayLike, ArrayLike],
    notes: Sequence[Notice],
    answer: str = "",
    unit: str = "",
) -> Fit:
    """A fit from its measured and predicted values, by default answering with their scatter."""
    measured, predicted = (np.asarray(values, np.float64) for values in pairs)
    if not answer:
        scatter = float(np.sqrt(np.mean((predicted / measured - 1) ** 2)))
        values = ", ".join(
            f"{p.label or p.name} = {show_plain(p.value, p.unit, 4)}" for p in parameters
        )
        answer = f"The {len(rows)} rows give {values}, with an rms error of {percent(scatter)}."
    with shown_in("si"):
        heading = headed(quantity, unit)
    return Fit(
        answer=answer,
        headline=answer,
        warnings=tuple(notes),
        parameters=tuple(parameters),
        paste="\n".join(paste) + "\n",
        quantity=heading,
        quantity_name=quantity,
        quantity_unit=unit,
        rows=tuple(rows),
        measured=tuple(measured.tolist()),
        predicted=tuple(predicted.tolist()),
    )


def regress(
    terms: Mapping[str, ArrayLike],
    response: ArrayLike,
    fixed: Mapping[str, float] | None = None,
    least_spread: float = 1e-9,
    cure: str = "add rows in which it varies on its own",
) -> tuple[dict[str, Estimate], Array]:
    """Fit response = Σ parameter · term. Return the parameters and the fitted response.

    A parameter is refused unless its term, apart from what the earlier terms explain, spreads by
    `least_spread`.
    """
    values, held = np.asarray(response, np.float64), fixed or {}
    columns = {
        name: np.broadcast_to(np.asarray(term, np.float64), values.shape)
        for name, term in terms.items()
    }
    known = sum((held[name] * columns[name] for name in held), np.zeros_like(values))
    free = [name for name in terms if name not in held]
    freedom = len(values) - len(free)
    if not free:
        raise InputError("every parameter is fixed; leave one to fit")
    design = np.column_stack([columns[name] for name in free])
    for index, name in enumerate(free[1 : len(values)], 1):
        earlier, term = design[:, :index], design[:, index]
        if np.ptp(term - earlier @ np.linalg.lstsq(earlier, term)[0]) < least_spread:
            raise InputError(f"the data cannot determine {name}; {cure.format(name=name)}")
    if freedom < 1:
        raise InputError(
            f"{len(values)} usable rows cannot determine {', '.join(free)} with an interval; give "
            f"at least {len(free) + 1}, or fit less"
        )
    inverse = np.linalg.pinv(design)
    best = inverse @ (values - known)
    fitted = known + design @ best
    scatter = math.sqrt(float(((values - fitted) ** 2).sum()) / freedom)
    widths = stdtrit(freedom, (1 + LEVEL) / 2) * scatter * np.linalg.norm(inverse, axis=1)
    found = {name: Estimate(name, value, value, value) for name, value in held.items()}
    for name, value, width in zip(free, best.tolist(), widths.tolist(), strict=True):
        found[name] = Estimate(name, value, value - width, value + width)
    return {name: found[name] for name in terms}, fitted
