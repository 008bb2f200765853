"""The lines of [uncertainty] with which a fit narrows the source of error that it has measured."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit

from bedmodel.case.sigmas import LARGEST_SHARE

#: No σ is put below this, since the rows cannot show a bias of the rig itself. It is assumed.
RIG_BIAS = 0.05


def prediction_sigma(misses: ArrayLike, parameters: int) -> float:
    """The σ whose 5-95 % band is the prediction interval of a new row.

    `misses` are the residuals in the logarithm of the source's factor. Their scatter is widened by
    the error of the fitted parameters, at the rows' mean leverage, and by Student's t.
    """
    rows = np.size(misses)
    freedom = rows - parameters
    variance = float(np.square(misses).sum()) / freedom * (1 + parameters / rows)
    return math.sqrt(variance) * float(stdtrit(freedom, 0.95) / ndtri(0.95))


def as_factor(misses: ArrayLike, slopes: ArrayLike) -> ArrayLike:
    """Residuals of any quantity as errors of a factor, from its slopes by that one's logarithm."""
    return np.divide(misses, max(math.sqrt(np.mean(np.square(slopes))), 1e-100))


def narrowing(key: str, misses: ArrayLike, parameters: int) -> list[str]:
    """The section to paste, which gives a source the σ of a fit."""
    sigma = prediction_sigma(misses, parameters)
    if sigma > LARGEST_SHARE:
        return [f"# These rows are too few or too scattered to narrow {key}; add rows."]
    basis = "what a new prediction can be off by"
    if sigma < RIG_BIAS:
        basis = f"the floor for the rig's own bias; the rows alone give {100 * sigma:.1f} %"
    return ["[uncertainty]", f'"{key}" = "{100 * max(sigma, RIG_BIAS):.3g} %"   # {basis}']
